#include "handover.h"

#include <semaphore.h>
#include <stdatomic.h>

#include <rc_model_port.h>

static sem_t turn_of[RC_MAX_HARTS];
static atomic_uint joined;

static void await_turn(unsigned rank) {
    while (sem_wait(&turn_of[rank]) != 0)
        continue; /* interrupted */
}

static void join(unsigned rank, unsigned harts) {
    if (atomic_fetch_add(&joined, 1) == harts - 1) {
        atomic_store(&joined, 0);
        sem_post(&turn_of[0]);
    }
    await_turn(rank);
}

static void pass(unsigned from, unsigned to) {
    sem_post(&turn_of[to]);
    await_turn(from);
}

static void disband(unsigned from, unsigned harts) {
    for (unsigned rank = 0; rank < harts; rank++)
        if (rank != from)
            sem_post(&turn_of[rank]);
}

const handover *handover_by_threads(void) {
    static const handover by_threads = {join, pass, disband};
    for (unsigned rank = 0; rank < RC_MAX_HARTS; rank++)
        sem_init(&turn_of[rank], 0, 0);
    return &by_threads;
}
