/* The steps of list ranking, on doubly linked nodes kept in order of id. */
#ifndef ALGOS_LIST_NODES_H
#define ALGOS_LIST_NODES_H

#include <ricochet/graph.h>

#include "algos/packed.h"

typedef struct list_node {
    uint32_t id;
    uint32_t pred, succ; /* ids, or RC_LIST_END */
    uint32_t weight;     /* its own and that of the nodes bypassed between it and succ */
} list_node;

/* What bypassed nodes tell their neighbours. Each key's high half is the recipient. */
typedef struct list_notices {
    size_t count;
    rc_record *to_pred; /* key: pred, 0.    value: succ, weight */
    rc_record *to_succ; /* key: succ, pred. value: the sender's position, weight */
    uint32_t *anchors;  /* after delivery, the position of each to_succ's recipient */
} list_notices;

static inline void list_post(const list_notices *notices, size_t slot, const list_node *node,
                             size_t position) {
    notices->to_pred[slot] = (rc_record){pack(node->pred, 0), pack(node->succ, node->weight)};
    notices->to_succ[slot] =
        (rc_record){pack(node->succ, node->pred), pack((uint32_t)position, node->weight)};
}

/* Sorts the notices, then links each recipient past the sender. */
void hbp_list_deliver(const list_notices *notices, list_node *nodes, size_t count);

/* One contraction, and what undoing it needs. */
typedef struct list_stage {
    const struct list_stage *previous;
    list_node *nodes; /* the survivors */
    size_t count;
    list_notices removed;
} list_stage;

/* Splices an independent set out of a stage's nodes. The result lives in the caller's scope. */
const list_stage *hbp_list_contract(const list_stage *stage);

/* From the sums of a stage's nodes, finds those of the previous stage's. */
void hbp_list_expand(const list_stage *stage, const uint32_t *sums, uint32_t *previous_sums);

_Noreturn void hbp_list_fail_on_cycle(uint32_t id);

#endif
