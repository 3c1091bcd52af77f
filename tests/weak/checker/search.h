/* Choosing the machine's steps: all ways, or at random. */
#ifndef WEAK_SEARCH_H
#define WEAK_SEARCH_H

#include "machine.h"

typedef struct search_totals {
    uint64_t executions; /* that ran to their end */
    uint64_t states;     /* of an exhaustive search */
} search_totals;

search_totals search_all(char **arguments);
search_totals search_seeds(char **arguments, uint64_t first, uint64_t count);

/* For the running hart, at the end of each turn of the waiting loop that pc names. */
void search_relax(const void *pc);

#endif
