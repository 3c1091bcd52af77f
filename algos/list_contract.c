/*
 * One stage of list contraction, and its undoing: BP passes over the nodes, and three sorts of the
 * removed nodes alone.
 *
 * Two rounds of deterministic coin tossing colour the nodes so that neighbours differ. The first
 * colours each link from its two ids and the second each node from its two links, so a node needs
 * no look-up. A colour class is an independent set; we remove the first that holds its share.
 */
#include "algos/kernels/search.h"
#include "algos/list_nodes.h"
#include "algos/tally.h"

/* 32-bit ids give 64 colours of link, and those give 12 of node: 2 log(2 log n). */
enum { COLOURS = 12 };

/* Twice the lowest bit position at which they differ, plus own's bit there. */
static uint32_t toss(uint32_t own, uint32_t other) {
    uint32_t position = 0;
    while (position < 31 && !((own ^ other) >> position & 1))
        position++;
    return 2 * position + (own >> position & 1);
}

static inline bool has_colour(const list_node *node, unsigned colour) {
    uint32_t id = node->id, in = id ^ node->pred, out = id ^ node->succ;
    /* The usual choice, a third of a random list, needs only the low bit of each link's colour. */
    if (colour == 0)
        return (((in & -in) | (out & -out)) & id) == 0;
    return toss(toss(id, node->succ), toss(node->pred, id)) == colour;
}

typedef struct contraction {
    const list_node *nodes;
    unsigned colour;
    list_stage *next;
} contraction;

static size_t count_class(size_t begin, size_t end, void *arg) {
    const contraction *c = arg;
    size_t count = 0;
    if (c->colour == 0) {
#pragma GCC unroll 4
        for (size_t i = begin; i < end; i++)
            count += has_colour(&c->nodes[i], 0);
    } else {
        for (size_t i = begin; i < end; i++)
            count += has_colour(&c->nodes[i], c->colour);
    }
    return count;
}

static void remove_class(size_t begin, size_t end, size_t removed, void *arg) {
    const contraction c = *(const contraction *)arg;
    const list_notices notices = c.next->removed;
    list_node *survivor = c.next->nodes + (begin - removed);
    for (size_t i = begin; i < end; i++) {
        const list_node node = c.nodes[i];
        if (!has_colour(&node, c.colour))
            *survivor++ = node;
        else if (node.succ == node.id)
            hbp_list_fail_on_cycle(node.id);
        else
            list_post(&notices, removed++, &node, i);
    }
}

const list_stage *hbp_list_contract(const list_stage *stage) {
    list_stage *next = rc_scratch(1, sizeof *next);
    contraction c = {.nodes = stage->nodes, .next = next};
    tally class;
    for (;; c.colour++) {
        hbp_tally_count(&class, stage->count, pass_grain(), count_class, &c);
        if (class.total > (stage->count - 1) / COLOURS)
            break;
    }
    next->previous = stage;
    next->count = stage->count - class.total;
    next->nodes = rc_scratch(next->count, sizeof(list_node));
    next->removed.count = class.total;
    next->removed.to_succ = rc_scratch(class.total, sizeof(rc_record));
    next->removed.anchors = rc_scratch(class.total, sizeof(uint32_t));

    rc_scope scope = rc_scope_open();
    next->removed.to_pred = rc_scratch(class.total, sizeof(rc_record));
    hbp_tally_emit(&class, remove_class, &c);
    hbp_list_deliver(&next->removed, next->nodes, next->count);
    rc_scope_close(scope);
    return next;
}

typedef struct expansion {
    const list_notices *removed;
    const uint32_t *sums;
    uint64_t *replies; /* a removed node's position, and its sum */
    uint32_t *previous_sums;
} expansion;

static void reply(size_t begin, size_t end, void *arg) {
    const expansion e = *(const expansion *)arg;
    const rc_record *notices = e.removed->to_succ;
    const uint32_t *anchors = e.removed->anchors;
    for (size_t i = begin; i < end; i++) {
        uint32_t after = high_half(notices[i].key) == RC_LIST_END ? 0 : e.sums[anchors[i]];
        e.replies[i] = pack(high_half(notices[i].value), low_half(notices[i].value) + after);
    }
}

static void interleave(size_t begin, size_t end, void *arg) {
    const expansion e = *(const expansion *)arg;
    size_t count = e.removed->count, next = count_below(e.replies, count, 1, pack(begin, 0));
    const uint32_t *survivor = e.sums + (begin - next);
    for (size_t i = begin; i < end; i++) {
        if (next < count && high_half(e.replies[next]) == i)
            e.previous_sums[i] = low_half(e.replies[next++]);
        else
            e.previous_sums[i] = *survivor++;
    }
}

void hbp_list_expand(const list_stage *stage, const uint32_t *sums, uint32_t *previous_sums) {
    size_t removed = stage->removed.count;
    rc_scope scope = rc_scope_open();
    expansion e = {&stage->removed, sums, rc_scratch(removed, sizeof(uint64_t)), previous_sums};
    rc_for(0, removed, pass_grain(), reply, &e);
    rc_sort(e.replies, e.replies, removed);
    rc_for(0, stage->previous->count, pass_grain(), interleave, &e);
    rc_scope_close(scope);
}
