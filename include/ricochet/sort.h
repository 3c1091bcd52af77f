/*
 * Sorting by SPMS (Sample, Partition and Merge Sort): work n log n, depth log n log log n and
 * (n/B) log_M n misses, for any n. Local arrays take one to four times the input's size.
 */
#ifndef RICOCHET_SORT_H
#define RICOCHET_SORT_H

#include <stddef.h>
#include <stdint.h>

/* The tuned leaf size, in keys. Records take half as many; no leaf size is below 16. */
#define RC_SORT_GRAIN 1024

typedef struct rc_record {
    uint64_t key;
    uint64_t value;
} rc_record;

/* Writes in's n keys to out in ascending order. out is in itself, or does not overlap it. */
void rc_sort(uint64_t *out, const uint64_t *in, size_t n);

/* The same for records, by key. Records with equal keys keep their order. */
void rc_sort_records(rc_record *out, const rc_record *in, size_t n);

#endif
