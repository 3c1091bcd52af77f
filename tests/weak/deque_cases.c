/*
 *     SCRIPT ATTEMPTS [BITS]
 *
 * One deque. Its owner follows the script (+ pushes, - pops) while each thief tries to steal as
 * often as its digit of ATTEMPTS says. With BITS, top is that wide and starts in its last epoch.
 */
#include <stdlib.h>
#include <string.h>

#include "checker/weak.h"
#include "sched/deque.h"

enum { CAPACITY = 8, MAX_JOBS = 16 };

typedef struct job {
    rc_task task;
    uintptr_t input, runs, taker;
} job;

static const char *script, *attempts;
static job jobs[MAX_JOBS];
static size_t pushed;
static deque *shared;

static void take(job *taken, unsigned rank) {
    EXPECT(taken->input == 1);
    taken->runs++;
    taken->taker = rank;
}

/* As rc_fork and rc_join do, without the scheduler behind them. */
static void own(void) {
    job *open[MAX_JOBS];
    size_t depth = 0;
    hal_set_cursor(&shared->slots[DEQUE_FIRST_SLOT]);
    for (const char *action = script; *action; action++) {
        if (*action == '+') {
            job *next = open[depth++] = &jobs[pushed++];
            next->input = 1;
            rc_fork(&next->task, NULL);
        } else if (depth) {
            job *newest = open[--depth];
            if (hal_cursor_pop() == (uintptr_t)newest || deque_reclaim(shared, CAPACITY))
                take(newest, 0);
        } else {
            EXPECT(hal_cursor_pop() == 0 && !deque_reclaim(shared, CAPACITY));
        }
    }
    EXPECT(hal_cursor() == &shared->slots[DEQUE_FIRST_SLOT]);
}

static void play(unsigned rank) {
    if (rank == 0)
        return own();
    for (int left = attempts[rank - 1] - '0'; left > 0; left--) {
        rc_task *task = deque_steal(shared, CAPACITY);
        if (task)
            take((job *)task, rank);
    }
}

void weak_case(char **arguments) {
    script = arguments[0];
    attempts = arguments[1];
    EXPECT(attempts && strlen(attempts) < WEAK_MAX_HARTS && strlen(script) <= MAX_JOBS);
    size_t bytes = sizeof(deque) + CAPACITY * sizeof(uintptr_t);
    shared = shared ? shared : malloc(bytes);
    EXPECT(shared);
    memset(shared, 0, bytes);
    memset(jobs, 0, sizeof jobs);
    pushed = 0;
    uintptr_t first_top = DEQUE_FIRST_SLOT;
    if (arguments[2]) {
        unsigned bits = (unsigned)strtoul(arguments[2], NULL, 10);
        weak_narrow(&shared->top, bits);
        first_top += (UINTPTR_MAX >> (sizeof(uintptr_t) * 8 - bits)) - (CAPACITY - 1);
    }
    shared->top = first_top;

    weak_run(1 + (unsigned)strlen(attempts), play);

    char takers[MAX_JOBS + 1] = "";
    for (size_t i = 0; i < pushed; i++) {
        EXPECT(jobs[i].runs == 1);
        takers[i] = (char)('0' + jobs[i].taker);
    }
    /* The next phase counts on this. A late thief may leave a mark, but never a task. */
    for (size_t i = 0; i < CAPACITY; i++)
        EXPECT(shared->slots[i] <= 1);
    EXPECT(shared->top % CAPACITY == DEQUE_FIRST_SLOT);
    weak_outcome("taken by %s", takers);
    if (shared->top < first_top)
        weak_outcome("wrapped");
}
