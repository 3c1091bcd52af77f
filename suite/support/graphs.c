#include "suite/support/graphs.h"

enum { FEW_LISTS = 8, EDGES_PER_VERTEX = 4 };

static uint32_t random_below(uint32_t limit, uint64_t *seed) {
    return (uint32_t)((rc_random(seed) >> 32) * limit >> 32);
}

static uint32_t *shuffled_ids(size_t n, uint64_t seed) {
    uint32_t *ids = rc_alloc_array(n, sizeof *ids);
    for (uint32_t i = 0; i < n; i++) {
        uint32_t other = random_below(i + 1, &seed);
        ids[i] = ids[other];
        ids[other] = i;
    }
    return ids;
}

uint32_t *suite_list(size_t n, rc_shape shape, uint64_t seed) {
    if (n > RC_MAX_LIST_NODES)
        rc_fail("%zu nodes are too many for 32-bit ids", n);
    uint32_t *next = rc_alloc_array(n, sizeof *next);
    if (shape == RC_SHAPE_SORTED || shape == RC_SHAPE_PATH) {
        for (uint32_t v = 0; v < n; v++)
            next[v] = v + 1 < n ? v + 1 : RC_LIST_END;
    } else if (shape == RC_SHAPE_REVERSED || shape == RC_SHAPE_EMPTY) {
        for (uint32_t v = 0; v < n; v++)
            next[v] = v > 0 && shape == RC_SHAPE_REVERSED ? v - 1 : RC_LIST_END;
    } else {
        const uint32_t *order = shuffled_ids(n, seed);
        size_t lists = shape == RC_SHAPE_FEW ? FEW_LISTS : 1;
        for (size_t i = 0; i < n; i++)
            next[order[i]] = n - i > lists ? order[i + lists] : RC_LIST_END;
    }
    return next;
}

static suite_graph graph_with_room(size_t n, size_t count, size_t edges_each) {
    if (n > RC_MAX_VERTICES)
        rc_fail("%zu vertices are too many; the limit is 2^31", n);
    return (suite_graph){.n = n, .edges = rc_alloc_array(count, edges_each * sizeof(rc_edge))};
}

static void add_edge(suite_graph *graph, uint32_t from, uint32_t to) {
    graph->edges[graph->edge_count++] = (rc_edge){from, to};
}

static suite_graph random_graph(size_t n, uint64_t seed) {
    suite_graph graph = graph_with_room(n, n, EDGES_PER_VERTEX);
    for (size_t i = 0; i < n * EDGES_PER_VERTEX; i++) {
        uint32_t from = random_below(n, &seed);
        add_edge(&graph, from, random_below(n, &seed));
    }
    return graph;
}

/* The last row may be short. */
static suite_graph grid(size_t n, uint64_t seed) {
    suite_graph graph = graph_with_room(n, n, 2);
    const uint32_t *ids = shuffled_ids(n, seed);
    size_t side = 1;
    while (side * side < n)
        side++;
    for (size_t i = 0; i < n; i++) {
        if (i % side > 0)
            add_edge(&graph, ids[i - 1], ids[i]);
        if (i >= side)
            add_edge(&graph, ids[i - side], ids[i]);
    }
    return graph;
}

suite_graph suite_shaped_graph(size_t n, rc_shape shape, uint64_t seed) {
    if (shape == RC_SHAPE_EMPTY)
        return graph_with_room(n, 0, 1);
    if (shape == RC_SHAPE_GRID)
        return grid(n, seed);
    if (shape != RC_SHAPE_PATH && shape != RC_SHAPE_STAR)
        return random_graph(n, seed);
    suite_graph graph = graph_with_room(n, n, 1);
    const uint32_t *ids = shuffled_ids(n, seed);
    for (size_t i = 1; i < n; i++)
        add_edge(&graph, ids[shape == RC_SHAPE_STAR ? 0 : i - 1], ids[i]);
    return graph;
}

suite_graph suite_input_graph(size_t n, uint64_t seed) {
    const rc_input *input = rc_user_input();
    if (!input || input->kind != RC_INPUT_GRAPH)
        return suite_shaped_graph(n, rc_input_shape(), seed);
    suite_graph graph = graph_with_room(n, (size_t)input->edges, 1);
    for (size_t i = 0; i < input->edges; i++) {
        const uint64_t *ends = &input->words[2 * i];
        if (ends[0] >= n || ends[1] >= n)
            rc_fail("the input's edge %zu names a vertex that is not below %zu", i, n);
        add_edge(&graph, (uint32_t)ends[0], (uint32_t)ends[1]);
    }
    return graph;
}

uint32_t *suite_unset_ids(size_t n) {
    uint32_t *ids = rc_alloc_array(n, sizeof *ids);
    for (size_t i = 0; i < n; i++)
        ids[i] = UINT32_MAX;
    return ids;
}

void suite_result_ids(const uint32_t *ids, size_t n) {
    uint64_t *words = rc_alloc_array(n, sizeof *words);
    for (size_t i = 0; i < n; i++)
        words[i] = ids[i];
    rc_result(words, n);
}
