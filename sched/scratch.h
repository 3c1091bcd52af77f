/*
 * A task stack's local arrays. They come and go in stack order, so they are cut from a chain of
 * extents, and a scope is just a position: the bytes cut before it opened.
 */
#ifndef SCHED_SCRATCH_H
#define SCHED_SCRATCH_H

#include "heap.h"

typedef struct scratch_area {
    uintptr_t position;
    uintptr_t floor, ceiling; /* the positions at which the newest extent begins and ends */
    uintptr_t origin;         /* the address that position 0 would have in that extent */
    extent *newest;
    extent *spare; /* one of the usual size, kept so that small arrays seldom need the heap */
} scratch_area;

#endif
