/* The two jobs of the host program, which share one build because sanitized builds are slow. */
#ifndef TESTS_ALGOS_HOST_H
#define TESTS_ALGOS_HOST_H

/* With no arguments. */
void run_experiments(void);

/* With the arguments CASE HARTS GRAIN N... */
void call_library(char **argv);

#endif
