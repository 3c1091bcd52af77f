#ifndef SUITE_H
#define SUITE_H

/* Every working hart calls this once all have arrived. Rank 0 runs the experiments. */
_Noreturn void suite_hart(unsigned rank);

#endif
