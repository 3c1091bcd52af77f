#include "deque.h"

enum { MARK = 1 };

static rc_task *task_in(uintptr_t slot) {
    return (rc_task *)(slot & ~(uintptr_t)MARK);
}

rc_task *deque_steal(deque *victim, uintptr_t capacity) {
    /* The slot's address depends on top, so the mark finds it as it is in this epoch or later. */
    uintptr_t top = hal_load(&victim->top, HAL_RELAXED);
    uintptr_t *slot = &victim->slots[top & (capacity - 1)];
    /* Look first, so that idle thieves do not take the line from its owner. */
    if (!task_in(hal_load(slot, HAL_RELAXED)))
        return NULL;
    /* Acquire: pairs with the push, and keeps the mark ahead of the claim. */
    rc_task *task = task_in(hal_fetch_or(slot, MARK, HAL_ACQUIRE));
    return task && hal_cas(&victim->top, top, top + 1, HAL_RELAXED) ? task : NULL;
}

static void make_empty(deque *own, uintptr_t popped, uintptr_t new_top) {
    for (uintptr_t index = DEQUE_FIRST_SLOT; index < popped; index++)
        hal_store(&own->slots[index], 0, HAL_RELAXED);
    /* Release: no thief of the new epoch may find a task of the old one. */
    hal_store(&own->top, new_top, HAL_RELEASE);
}

bool deque_reclaim(deque *own, uintptr_t capacity) {
    uintptr_t popped = (uintptr_t)(hal_cursor() - own->slots);
    if (popped >= DEQUE_FIRST_SLOT) {
        /* The pop saw a mark: read a top no older than the one that its thief read. */
        hal_fence();
        uintptr_t top = hal_load(&own->top, HAL_RELAXED);
        uintptr_t index = top & (capacity - 1);
        if (index < popped)
            return true;
        if (index == popped && hal_cas(&own->top, top, top + capacity, HAL_RELAXED))
            return true;
        make_empty(own, popped, top - index + capacity + DEQUE_FIRST_SLOT);
    }
    hal_set_cursor(&own->slots[DEQUE_FIRST_SLOT]);
    return false;
}
