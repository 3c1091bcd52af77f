/*
 * List ranking and connected components. Both follow pointers by sorting, never by chasing them,
 * and take their leaf size from RC_SORT_GRAIN. Input that breaks a rule below fails the run.
 * An output may overlap the input, which is read in full first.
 */
#ifndef RICOCHET_GRAPH_H
#define RICOCHET_GRAPH_H

#include <stddef.h>
#include <stdint.h>

#include <ricochet/sort.h>

/* Nodes and vertices have 32-bit ids. A spanning tree's tour has two nodes for each vertex. */
#define RC_LIST_END UINT32_MAX
#define RC_MAX_LIST_NODES (UINT32_MAX - 1)
#define RC_MAX_VERTICES (UINT32_C(1) << 31)

/*
 * Sets rank[v] to the number of nodes after v in its list. next[v] is a node below n, or
 * RC_LIST_END. There may be many lists, but no cycle, and no node may follow two others.
 */
void rc_list_rank(uint32_t *rank, const uint32_t *next, size_t n);

/* The same with weights: sum[v] adds up those of v and all the nodes after it, modulo 2^32. */
void rc_list_sums(uint32_t *sum, const uint32_t *next, const uint32_t *weight, size_t n);

typedef struct rc_edge {
    uint32_t from, to;
} rc_edge;

/*
 * Sets label[v], for each v below n, to the smallest vertex connected to v. Edges are undirected
 * and join vertices below n; loops and duplicates are allowed.
 */
void rc_components(uint32_t *label, size_t n, const rc_edge *edges, size_t edge_count);

#endif
