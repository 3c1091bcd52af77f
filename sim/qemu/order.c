#include "order.h"

#include <rc_model_port.h>

#define NOBODY UINT64_MAX

static const handover *turns;
static uint64_t quantum;
static unsigned hart_count;

/*
 * The harts without the turn, as a binary min-heap of time * RC_MAX_HARTS + rank, so ties go to
 * the lower rank. Harts that have ended, and places past the last, hold NOBODY.
 */
static uint64_t waiting[2 * RC_MAX_HARTS + 1];

void order_configure(const handover *how, uint64_t cycles) {
    turns = how;
    quantum = cycles;
}

void order_prepare(unsigned harts) {
    hart_count = harts;
    for (unsigned place = 0; place < sizeof waiting / sizeof *waiting; place++)
        waiting[place] = place + 1 < harts ? place + 1 : NOBODY;
}

/* Puts key in the earliest hart's place, and returns that hart's rank. */
static unsigned replace_earliest(uint64_t key) {
    unsigned earliest = waiting[0] % RC_MAX_HARTS, place = 0;
    for (;;) {
        unsigned child = 2 * place + 1;
        child += waiting[child + 1] < waiting[child];
        if (waiting[child] >= key)
            break;
        waiting[place] = waiting[child];
        place = child;
    }
    waiting[place] = key;
    return earliest;
}

static void set_deadline(timed_hart *hart, uint64_t now) {
    hart->deadline = waiting[0] / RC_MAX_HARTS + (now < hart->careful_until ? 0 : quantum);
}

void order_begin(timed_hart *hart) {
    turns->join(hart->rank, hart_count);
    set_deadline(hart, 0);
}

void order_give_way(timed_hart *hart, uint64_t now) {
    uint64_t key = now * RC_MAX_HARTS + hart->rank;
    if (key > waiting[0])
        turns->pass(hart->rank, replace_earliest(key));
    set_deadline(hart, now);
}

void order_take_care(timed_hart *hart, uint64_t now) {
    hart->careful_until = now + 2 * quantum;
    set_deadline(hart, now);
}

void order_end(timed_hart *hart) {
    if (waiting[0] == NOBODY)
        order_abandon(hart);
    else
        turns->pass(hart->rank, replace_earliest(NOBODY));
}

void order_abandon(timed_hart *hart) {
    turns->disband(hart->rank, hart_count);
}
