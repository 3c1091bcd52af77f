/* Plain serial answers to check against. They share no method and no code with algos/. */
#ifndef SUITE_SUPPORT_SERIAL_H
#define SUITE_SUPPORT_SERIAL_H

#include <ricochet.h>
#include <ricochet/graph.h>

/* A radix sort into a new array. */
const uint64_t *suite_sorted_keys(const uint64_t *keys, size_t n);

/* True if every tail has rank 0 and every other node one more than its successor. */
bool suite_ranks_hold(const uint32_t *next, const uint32_t *rank, size_t n);

/* Union-find, with rc_components's result. */
void suite_union_find(const rc_edge *edges, size_t edge_count, uint32_t *label, size_t n);

#endif
