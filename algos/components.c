/*
 * Connected components by repeated list ranking. Type 4 HBP. For N vertices and edges,
 * W = N log^2 N, D = log^3 N log log N and Q = (N/B) log_M N log N.
 *
 * In a round every vertex hooks onto its smallest neighbour, if that is smaller than itself. List
 * ranking finds the roots of the resulting trees, and each tree shrinks to its root, its smallest
 * vertex. A root that gained no child has a smaller neighbour afterwards, so every two rounds at
 * least halve the vertices that have edges. Undoing the rounds gives each vertex its last root.
 *
 * Every round has fresh arrays, in which a word is written at most three times.
 */
#include <inttypes.h>

#include <ricochet/graph.h>

#include "algos/forest_roots.h"
#include "algos/kernels/search.h"
#include "algos/packed.h"
#include "algos/tally.h"

/* Either edges, as (larger end, smaller end), or a map of vertices, as (vertex, new name). */
typedef struct words {
    uint64_t *at;
    size_t count;
} words;

typedef struct hooking {
    const struct hooking *previous;
    words roots; /* of the vertices that this round hooked, sorted */
    words edges; /* that remain after it, sorted */
} hooking;

/* A BP pass from one array to another, perhaps renaming vertices on the way. */
typedef struct step {
    words from, map;
    uint64_t *to;
} step;

static words new_words(size_t count) {
    return (words){rc_scratch(count, sizeof(uint64_t)), count};
}

/* Looks a vertex up in a sorted map. Vertices must come in ascending order for one cursor. */
static inline uint32_t renamed(const uint64_t **cursor, words map, uint32_t vertex) {
    const uint64_t *end = map.at + map.count, *entry = seek(*cursor, end, pack(vertex, 0));
    *cursor = entry;
    return entry != end && high_half(*entry) == vertex ? low_half(*entry) : vertex;
}

static uint64_t edge_between(uint32_t a, uint32_t b) {
    return a > b ? pack(a, b) : pack(b, a);
}

static bool is_loop(uint64_t edge) {
    return high_half(edge) == low_half(edge);
}

/* No edge has RC_LIST_END for an end, so that can stand before the first. */
static uint64_t edge_before(words edges, size_t i) {
    return i ? edges.at[i - 1] : pack(RC_LIST_END, 0);
}

/* A vertex's first edge in sorted order leads to its smallest neighbour. */
static bool is_hook(uint64_t edge, uint64_t previous) {
    return high_half(edge ^ previous) != 0;
}

static bool is_spare(uint64_t edge, uint64_t previous) {
    return !is_hook(edge, previous) && edge != previous;
}

static size_t count_hooks(size_t begin, size_t end, void *arg) {
    const step s = *(const step *)arg;
    size_t count = 0;
    for (uint64_t previous = edge_before(s.from, begin); begin < end; previous = s.from.at[begin++])
        count += is_hook(s.from.at[begin], previous);
    return count;
}

static void copy_hooks(size_t begin, size_t end, size_t before, void *arg) {
    const step s = *(const step *)arg;
    uint64_t previous = edge_before(s.from, begin);
    for (size_t i = begin; i < end; i++) {
        uint64_t edge = s.from.at[i];
        if (is_hook(edge, previous))
            s.to[before++] = edge;
        previous = edge;
    }
}

static size_t count_spares(size_t begin, size_t end, void *arg) {
    const step s = *(const step *)arg;
    size_t count = 0;
    for (uint64_t previous = edge_before(s.from, begin); begin < end; previous = s.from.at[begin++])
        count += is_spare(s.from.at[begin], previous);
    return count;
}

/* Renames each spare edge's larger end, and turns the edge round to be sorted by the other. */
static void rename_and_turn(size_t begin, size_t end, size_t before, void *arg) {
    const step s = *(const step *)arg;
    const uint64_t *cursor = s.map.at;
    uint64_t previous = edge_before(s.from, begin);
    for (size_t i = begin; i < end; i++) {
        uint64_t edge = s.from.at[i];
        if (is_spare(edge, previous))
            s.to[before++] = pack(low_half(edge), renamed(&cursor, s.map, high_half(edge)));
        previous = edge;
    }
}

/* Renames the other end, in place, and counts the edges that have not become loops. */
static size_t rename_and_count(size_t begin, size_t end, void *arg) {
    const step s = *(const step *)arg;
    const uint64_t *cursor = s.map.at;
    size_t count = 0;
    for (size_t i = begin; i < end; i++) {
        uint32_t a = renamed(&cursor, s.map, high_half(s.from.at[i])), b = low_half(s.from.at[i]);
        s.from.at[i] = edge_between(a, b);
        count += a != b;
    }
    return count;
}

static void drop_loops(size_t begin, size_t end, size_t before, void *arg) {
    const step s = *(const step *)arg;
    for (size_t i = begin; i < end; i++)
        if (!is_loop(s.from.at[i]))
            s.to[before++] = s.from.at[i];
}

static void hook(words edges, const tally *hooks, words roots) {
    rc_scope scope = rc_scope_open();
    words links = new_words(hooks->total);
    hbp_tally_emit(hooks, copy_hooks, &(step){.from = edges, .to = links.at});
    hbp_forest_roots(links.at, links.count, roots.at);
    rc_scope_close(scope);
}

/* Writes the edges between different trees, sorted, and returns their number. */
static size_t shrink_trees(words edges, const tally *spares, words roots, uint64_t *out) {
    rc_scope scope = rc_scope_open();
    words turned = new_words(spares->total);
    hbp_tally_emit(spares, rename_and_turn, &(step){edges, roots, turned.at});
    rc_sort(turned.at, turned.at, turned.count);
    step s = {turned, roots, out};
    tally kept;
    hbp_tally_count(&kept, turned.count, pass_grain(), rename_and_count, &s);
    hbp_tally_emit(&kept, drop_loops, &s);
    rc_scope_close(scope);
    rc_sort(out, out, kept.total);
    return kept.total;
}

/* The result lives in the caller's scope. */
static const hooking *run_round(const hooking *previous, words edges) {
    tally hooks, spares;
    hbp_tally_count(&hooks, edges.count, pass_grain(), count_hooks, &(step){.from = edges});
    hbp_tally_count(&spares, edges.count, pass_grain(), count_spares, &(step){.from = edges});
    hooking *round = rc_scratch(1, sizeof *round);
    round->previous = previous;
    round->roots = new_words(hooks.total);
    hook(edges, &hooks, round->roots);
    round->edges.at = new_words(spares.total).at;
    round->edges.count = shrink_trees(edges, &spares, round->roots, round->edges.at);
    return round;
}

static void turn(size_t begin, size_t end, void *arg) {
    const step s = *(const step *)arg;
    for (size_t i = begin; i < end; i++)
        s.to[i] = pack(low_half(s.from.at[i]), high_half(s.from.at[i]));
}

/* Turns (root, vertex) into (vertex, label), and appends the later labels themselves. */
static void rename_roots(size_t begin, size_t end, void *arg) {
    const step s = *(const step *)arg;
    const uint64_t *cursor = s.map.at;
    for (size_t i = begin; i < end; i++) {
        if (i < s.from.count)
            s.to[i] =
                pack(low_half(s.from.at[i]), renamed(&cursor, s.map, high_half(s.from.at[i])));
        else
            s.to[i] = s.map.at[i - s.from.count];
    }
}

/* Extends the labels of vertices hooked in later rounds to those hooked in this one. */
static words undo_round(words roots, words later) {
    if (later.count == 0)
        return roots;
    words labels = new_words(roots.count + later.count);
    rc_scope scope = rc_scope_open();
    words by_root = new_words(roots.count);
    rc_for(0, roots.count, pass_grain(), turn, &(step){.from = roots, .to = by_root.at});
    rc_sort(by_root.at, by_root.at, by_root.count);
    rc_for(0, labels.count, pass_grain(), rename_roots, &(step){by_root, later, labels.at});
    rc_scope_close(scope);
    rc_sort(labels.at, labels.at, labels.count);
    return labels;
}

typedef struct graph {
    const rc_edge *edges;
    size_t n;
    uint32_t *label;
    words sorted, labels;
} graph;

static size_t count_proper_edges(size_t begin, size_t end, void *arg) {
    const graph g = *(const graph *)arg;
    size_t count = 0;
    for (size_t i = begin; i < end; i++) {
        rc_edge edge = g.edges[i];
        if (edge.from >= g.n || edge.to >= g.n)
            rc_fail("components: edge %zu joins %" PRIu32 " and %" PRIu32
                    ", but there are only %zu vertices",
                    i, edge.from, edge.to, g.n);
        count += edge.from != edge.to;
    }
    return count;
}

static void copy_proper_edges(size_t begin, size_t end, size_t before, void *arg) {
    const graph g = *(const graph *)arg;
    for (size_t i = begin; i < end; i++)
        if (g.edges[i].from != g.edges[i].to)
            g.sorted.at[before++] = edge_between(g.edges[i].from, g.edges[i].to);
}

static void write_labels(size_t begin, size_t end, void *arg) {
    const graph g = *(const graph *)arg;
    const uint64_t *cursor = g.labels.at;
    for (size_t v = begin; v < end; v++)
        g.label[v] = renamed(&cursor, g.labels, v);
}

void rc_components(const rc_edge *edges, size_t edge_count, uint32_t *label, size_t n) {
    if (n > RC_MAX_VERTICES)
        rc_fail("components: %zu vertices are too many; the limit is 2^31", n);
    rc_scope scope = rc_scope_open();
    graph g = {.edges = edges, .n = n, .label = label, .labels = new_words(0)};
    tally proper;
    hbp_tally_count(&proper, edge_count, pass_grain(), count_proper_edges, &g);
    g.sorted = new_words(proper.total);
    hbp_tally_emit(&proper, copy_proper_edges, &g);
    rc_sort(g.sorted.at, g.sorted.at, g.sorted.count);

    const hooking *round = NULL;
    for (words left = g.sorted; left.count > 0; left = round->edges)
        round = run_round(round, left);
    for (; round; round = round->previous)
        g.labels = undo_round(round->roots, g.labels);
    rc_for(0, n, pass_grain(), write_labels, &g);
    rc_scope_close(scope);
}
