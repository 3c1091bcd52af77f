/* Fork-join parallelism and memory. Code may come back from any join on another hart. */
#ifndef RICOCHET_RUNTIME_H
#define RICOCHET_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <rc_hal.h>

/* Runs left here and offers right to thieves; returns when both have ended. */
void rc_fork_join(void (*left)(void *), void *left_arg, void (*right)(void *), void *right_arg);

/* Halves [begin, end) down to pieces of at most grain (0 means 1) and runs body on each. */
void rc_for(size_t begin, size_t end, size_t grain,
            void (*body)(size_t begin, size_t end, void *arg), void *arg);

/* Runs body once on every hart. Not inside a fork or another rc_each_hart. */
void rc_each_hart(void (*body)(unsigned rank, void *arg), void *arg);

/* Waits for every body of the current rc_each_hart. Not inside a fork. */
void rc_barrier(void);

unsigned rc_harts(void);

/* The leaf size to use: the GRAIN option if it was given, otherwise tuned. At least 1. */
size_t rc_grain(size_t tuned);

/* Whole lines, zeroed; lasts until the experiment ends. Fails the run when RAM runs out. */
void *rc_alloc(size_t bytes);

/* rc_alloc(count * size), failing the run if the product overflows. */
void *rc_alloc_array(size_t count, size_t size);

/*
 * Local arrays. rc_scratch gives whole lines, not zeroed, that last until the enclosing scope
 * closes. Open and close a scope in the same function; scopes nest.
 */
typedef struct rc_scope {
    uintptr_t mark;
} rc_scope;

rc_scope rc_scope_open(void);
void *rc_scratch(size_t count, size_t size);
void rc_scope_close(rc_scope scope);

/* Prints the message and ends the run with a non-zero status. */
_Noreturn void rc_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/*
 * The typed fork, which costs a handful of instructions. Put an rc_task first in a local struct
 * that holds the right child's arguments and results, then:
 *
 *     rc_fork(&right.task, run_right);   // run_right(&right.task) runs only on a thief
 *     ...the left child...
 *     if (!rc_join(&right.task))
 *         ...the right child, called directly...
 *
 * Joins come in the reverse order of their forks, in the function that forked.
 */
typedef struct rc_task {
    uintptr_t state; /* the function to run; bit 0 is set by the first arrival at the join */
    void *waiter;    /* the parent's stack, once it has been left at the join */
} rc_task;

/* The slow paths of the two calls below. */
void rc_fork_tally_wrapped(void);
bool rc_join_contested(rc_task *task);

static inline void rc_fork(rc_task *task, void (*run)(rc_task *task)) {
    task->state = (uintptr_t)run;
    hal_cursor_push((uintptr_t)task, HAL_RELEASE);
    if (hal_tally_increment())
        rc_fork_tally_wrapped();
}

/* True if a thief ran the task, which has then ended. False if the caller must run it. */
static inline bool rc_join(rc_task *task) {
    if (__builtin_expect(hal_cursor_pop() == (uintptr_t)task, 1))
        return false;
    return rc_join_contested(task);
}

#endif
