/*
 * A lock-free work-stealing deque whose owner never reads the top on its fast path.
 *
 * The owner pushes and pops with one AMO on the slot at its cursor (rc_fork and rc_join). A thief
 * first marks the top slot, then claims it by advancing top with a compare-and-swap. So a pop that
 * finds no mark has the task to itself, and one that finds a mark settles the matter through top.
 *
 * top is epoch * capacity + index. The owner starts a new epoch whenever it takes a marked top task
 * or empties the deque, which defeats any claim begun before. top may wrap: only a thief that stops
 * in mid-claim for exactly 2^XLEN / capacity epochs would be deceived.
 */
#ifndef SCHED_DEQUE_H
#define SCHED_DEQUE_H

#include <ricochet/runtime.h>

typedef struct deque {
    uintptr_t top;
    uintptr_t slots[]; /* slot 0 stays empty: it is what a pop finds on an empty deque */
} deque;

enum { DEQUE_FIRST_SLOT = 1 };

/* Throughout, capacity is the number of slots, a power of two. */

/* The oldest task, or NULL if there is none or another hart took it first. */
rc_task *deque_steal(deque *victim, uintptr_t capacity);

/*
 * For the owner, after a pop that did not find its task unmarked. True if the task is the owner's
 * after all. Otherwise it was stolen, as was every older one, and the deque is made empty.
 */
bool deque_reclaim(deque *own, uintptr_t capacity);

#endif
