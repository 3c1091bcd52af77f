#include "suite/support/serial.h"

enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

static void sort_by_digit(const uint64_t *from, uint64_t *to, size_t n, unsigned shift,
                          size_t *places) {
    for (size_t digit = 0; digit < DIGITS; digit++)
        places[digit] = 0;
    for (size_t i = 0; i < n; i++)
        places[from[i] >> shift & (DIGITS - 1)]++;
    for (size_t digit = 0, before = 0; digit < DIGITS; digit++) {
        size_t count = places[digit];
        places[digit] = before;
        before += count;
    }
    for (size_t i = 0; i < n; i++)
        to[places[from[i] >> shift & (DIGITS - 1)]++] = from[i];
}

const uint64_t *suite_sorted_keys(const uint64_t *keys, size_t n) {
    uint64_t *buffers[] = {rc_alloc_array(n, sizeof *keys), rc_alloc_array(n, sizeof *keys)};
    size_t *places = rc_alloc_array(DIGITS, sizeof *places);
    for (unsigned pass = 0; pass < 64 / DIGIT_BITS; pass++) {
        sort_by_digit(keys, buffers[pass % 2], n, pass * DIGIT_BITS, places);
        keys = buffers[pass % 2];
    }
    return keys;
}

bool suite_ranks_hold(const uint32_t *next, const uint32_t *rank, size_t n) {
    for (size_t v = 0; v < n; v++)
        if (rank[v] != (next[v] == RC_LIST_END ? 0 : rank[next[v]] + 1))
            return false;
    return true;
}

static uint32_t find_root(uint32_t *parent, uint32_t v) {
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

void suite_union_find(const rc_edge *edges, size_t edge_count, uint32_t *label, size_t n) {
    for (size_t v = 0; v < n; v++)
        label[v] = v;
    for (size_t i = 0; i < edge_count; i++) {
        uint32_t a = find_root(label, edges[i].from), b = find_root(label, edges[i].to);
        if (a < b)
            label[b] = a;
        else if (b < a)
            label[a] = b;
    }
    /* A parent is smaller than its child, so it already has its label. */
    for (size_t v = 0; v < n; v++)
        label[v] = label[label[v]];
}
