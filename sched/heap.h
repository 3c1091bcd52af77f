/*
 * Memory in whole lines. rc_alloc takes from the low end for good. Local arrays borrow extents
 * from the high end, first fit; most never get here, as each task stack holds an extent for them.
 */
#ifndef SCHED_HEAP_H
#define SCHED_HEAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct extent {
    uintptr_t begin, end;
    struct extent *next;
    uintptr_t position; /* the borrower's */
} extent;

typedef struct heap {
    uintptr_t lock;
    uintptr_t low, high; /* all between is free */
    uintptr_t peak;
    extent *holes; /* free extents above high, highest first */
    extent *spare_records;
    size_t records_used, record_count;
    extent records[];
} heap;

/* Takes back every extent. */
void heap_begin_phase(void);

/* count * size, rounded up to at least one line. Fails the run if no heap could hold it. */
uintptr_t heap_size_of(size_t count, size_t size, void *caller);

extent *heap_borrow(uintptr_t bytes, void *caller);
void heap_return(extent *borrowed);

#endif
