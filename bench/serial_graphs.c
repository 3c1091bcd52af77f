/*
 * The serial pointer chase and union-find, on the same inputs as list_rank and components:
 *
 *     make qemu APP=bench/serial_graphs.c HARTS=1 RUN=list_chase,list_rank,union_find,components
 *
 * Each pair gives the same digest.
 */
#include <ricochet.h>

#include "../suite/support/graphs.h"
#include "../suite/support/serial.h"

typedef struct chase_state {
    size_t n;
    const uint32_t *next;
    uint32_t *rank;
    uint32_t head;
} chase_state;

/* The chase is told where the list starts, which list_rank is not. */
static void *chase_setup(size_t n, uint64_t seed) {
    chase_state *s = rc_alloc(sizeof *s);
    s->n = n;
    s->next = suite_list(n, rc_input_shape(), seed);
    s->rank = suite_unset_ids(n);
    /* Every node but the head is some node's successor, and so is the end. */
    s->head = RC_LIST_END;
    for (size_t v = 0; v < n; v++)
        s->head ^= v ^ s->next[v];
    return s;
}

static void chase_run(void *state) {
    const chase_state s = *(const chase_state *)state;
    uint32_t after = s.n;
    for (uint32_t v = s.head; v != RC_LIST_END; v = s.next[v])
        s.rank[v] = --after;
}

static bool chase_check(void *state) {
    const chase_state *s = state;
    suite_result_ids(s->rank, s->n);
    return suite_ranks_hold(s->next, s->rank, s->n);
}

RC_EXPERIMENT(list_chase, .n = 1 << 16, .max_n = RC_MAX_LIST_NODES, .setup = chase_setup,
              .run = chase_run, .check = chase_check,
              .shapes = 1U << RC_SHAPE_SORTED | 1U << RC_SHAPE_REVERSED | 1U << RC_SHAPE_PATH);

typedef struct union_state {
    suite_graph graph;
    uint32_t *label;
} union_state;

static void *union_setup(size_t n, uint64_t seed) {
    union_state *s = rc_alloc(sizeof *s);
    s->graph = suite_input_graph(n, seed);
    s->label = suite_unset_ids(n);
    return s;
}

static void union_run(void *state) {
    const union_state *s = state;
    suite_union_find(s->graph.edges, s->graph.edge_count, s->label, s->graph.n);
}

/* Only that no edge joins two labels: the digest shows the rest, beside that of components. */
static bool union_check(void *state) {
    const union_state *s = state;
    suite_result_ids(s->label, s->graph.n);
    for (size_t i = 0; i < s->graph.edge_count; i++)
        if (s->label[s->graph.edges[i].from] != s->label[s->graph.edges[i].to])
            return false;
    return true;
}

RC_EXPERIMENT(union_find, .n = 1 << 14, .max_n = RC_MAX_VERTICES, .setup = union_setup,
              .run = union_run, .check = union_check, .shapes = RC_GRAPH_SHAPES,
              .input = RC_INPUT_GRAPH);
