/* How a run fails. One hart reports, on a stack kept for that; the others stop. */
#ifndef PLATFORM_ENDING_H
#define PLATFORM_ENDING_H

/* Starts an error line, has explain print the rest, and ends the run with status 1. */
_Noreturn void ending_fail(void (*explain)(void *), void *context);

#endif
