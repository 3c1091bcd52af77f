/* Telling nodes about their neighbours: two sorts, then a BP pass that reads both in step. */
#include "algos/kernels/search.h"
#include "algos/list_nodes.h"

typedef struct delivery {
    const list_notices *notices;
    list_node *nodes;
} delivery;

static size_t notices_before(const rc_record *sorted, size_t count, uint32_t id) {
    return count_below((const uint64_t *)sorted, count, 2, pack(id, 0));
}

/* No node has RC_LIST_END for an id, so it also serves for "no more notices". */
static uint32_t recipient(const rc_record *notice, const rc_record *end) {
    return notice == end ? RC_LIST_END : high_half(notice->key);
}

static void relink(size_t begin, size_t end, void *arg) {
    const delivery *d = arg;
    const list_notices notices = *d->notices;
    list_node *nodes = d->nodes;
    const rc_record *back_end = notices.to_pred + notices.count;
    const rc_record *ahead_end = notices.to_succ + notices.count;
    size_t first_ahead = notices_before(notices.to_succ, notices.count, nodes[begin].id);
    const rc_record *ahead = notices.to_succ + first_ahead;
    const rc_record *back =
        notices.to_pred + notices_before(notices.to_pred, notices.count, nodes[begin].id);
    uint32_t *anchor = notices.anchors + first_ahead;
    uint32_t back_id = recipient(back, back_end), ahead_id = recipient(ahead, ahead_end);
    for (size_t i = begin; i < end; i++) {
        list_node *node = &nodes[i];
        uint32_t id = node->id;
        if (id == back_id) {
            node->succ = high_half(back->value);
            node->weight += low_half(back->value);
            back_id = recipient(++back, back_end);
        }
        if (id == ahead_id) {
            node->pred = low_half(ahead->key);
            *anchor++ = (uint32_t)i;
            ahead_id = recipient(++ahead, ahead_end);
        }
    }
}

void hbp_list_deliver(const list_notices *notices, list_node *nodes, size_t count) {
    rc_sort_records(notices->to_pred, notices->to_pred, notices->count);
    rc_sort_records(notices->to_succ, notices->to_succ, notices->count);
    rc_for(0, count, pass_grain(), relink, &(delivery){notices, nodes});
}
