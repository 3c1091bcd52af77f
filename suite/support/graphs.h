/* The lists and graphs that experiments take as input. Each is the same on RV32 and RV64. */
#ifndef SUITE_SUPPORT_GRAPHS_H
#define SUITE_SUPPORT_GRAPHS_H

#include <ricochet.h>
#include <ricochet/graph.h>

#define SUITE_LIST_SHAPES                                                                         \
    (1U << RC_SHAPE_SORTED | 1U << RC_SHAPE_REVERSED | 1U << RC_SHAPE_PATH | 1U << RC_SHAPE_FEW | \
     1U << RC_SHAPE_EMPTY)

/*
 * Each node's successor. Random is one list in random order; sorted and path run up through the
 * ids, and reversed down; few is eight random lists; empty has no links.
 */
uint32_t *suite_list(size_t n, rc_shape shape, uint64_t seed);

typedef struct suite_graph {
    size_t n, edge_count;
    rc_edge *edges;
} suite_graph;

/* Random has 4n edges. Path, star and grid have their vertices numbered at random. */
suite_graph suite_shaped_graph(size_t n, rc_shape shape, uint64_t seed);

/* For setup: the user's graph if there is one, else one of n vertices in the chosen shape. */
suite_graph suite_input_graph(size_t n, uint64_t seed);

/* For setup: room for n results, each at first a value that no check accepts. */
uint32_t *suite_unset_ids(size_t n);

/* For check: rc_result of 32-bit values, each as a word. */
void suite_result_ids(const uint32_t *ids, size_t n);

#endif
