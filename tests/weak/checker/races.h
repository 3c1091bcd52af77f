/*
 * Finds data races with vector clocks, a word at a time. If there are none, no reordering of plain
 * accesses can be seen, so they need no modelling.
 */
#ifndef WEAK_RACES_H
#define WEAK_RACES_H

#include "weak.h"

typedef struct vector_clock {
    uint32_t of[WEAK_MAX_HARTS];
} vector_clock;

static inline void clock_merge(vector_clock *into, const vector_clock *other) {
    for (unsigned rank = 0; rank < WEAK_MAX_HARTS; rank++)
        if (other->of[rank] > into->of[rank])
            into->of[rank] = other->of[rank];
}

typedef enum access_kind { PLAIN_READ, PLAIN_WRITE, ATOMIC_READ, ATOMIC_WRITE } access_kind;

void races_reset(void);

/* Fails on a race. Returns a place, at first NULL, for the caller's own record of the word. */
struct word **races_check(uintptr_t address, access_kind kind, unsigned rank,
                          const vector_clock *now, const void *pc);

#endif
