/*
 *     CASE HARTS
 *
 * The whole scheduler, and the crew that starts it. All data here is plain, so a write that is not
 * made visible shows as a race, and so does a task that runs twice.
 */
#include <stdlib.h>
#include <string.h>

#include <ricochet/experiment.h>

#include "checker/weak.h"
#include "sched/state.h"

/* Included, not linked, so that each execution can reset its variables. */
#include "suite/crew.c" /* NOLINT(bugprone-suspicious-include) */

enum { MEMORY_BYTES = 1 << 21, STACK_BYTES = 1 << 14, STACKS = 48, LINE = 16, MAX_NODES = 64 };

static struct {
    uintptr_t input[MAX_NODES], runs[MAX_NODES];
    uintptr_t began[MAX_NODES], wake[WEAK_MAX_HARTS]; /* atomic */
} data;

static void (*root)(void *);
static platform_machine machine;

#define NODE(number) ((void *)(uintptr_t)(number))

static void leaf(void *node) {
    uintptr_t index = (uintptr_t)node;
    EXPECT(data.input[index] == 1);
    data.runs[index]++;
}

/* Node n's children are 2n and 2n + 1. */
static void fork_children(void *node, void (*left)(void *), void (*right)(void *)) {
    uintptr_t first = 2 * (uintptr_t)node;
    data.input[first] = data.input[first + 1] = 1;
    data.runs[first] = data.runs[first + 1] = 0;
    rc_fork_join(left, NODE(first), right, NODE(first + 1));
    EXPECT(data.runs[first] == 1 && data.runs[first + 1] == 1);
    leaf(node);
}

static void one_fork(void *node) {
    fork_children(node, leaf, leaf);
}

static void two_forks(void *node) {
    one_fork(node);
    one_fork(node);
}

static void left_forks(void *node) {
    fork_children(node, one_fork, leaf);
}

static void right_forks(void *node) {
    fork_children(node, leaf, one_fork);
}

/* A left child that waits for its sibling forces a steal. Relaxed, so as to order nothing. */
static void await_sibling(void *node) {
    while (!hal_load(&data.began[(uintptr_t)node + 1], HAL_RELAXED))
        hal_relax();
    leaf(node);
}

static void announce(void *node) {
    hal_store(&data.began[(uintptr_t)node], 1, HAL_RELAXED);
    leaf(node);
}

static void announce_and_fork(void *node) {
    hal_store(&data.began[(uintptr_t)node], 1, HAL_RELAXED);
    fork_children(node, await_sibling, announce);
}

/* The thief is robbed in turn, so its stack may end on the other hart, go home and be reused. */
static void stolen_back(void *node) {
    fork_children(node, await_sibling, announce_and_fork);
    data.input[4] = 1;
    fork_children(NODE(4), await_sibling, announce);
}

/* Hart 0 lends a stack to each other hart, and takes stacks while they come home. */
static void return_stacks(unsigned rank) {
    if (rank != 0) {
        uintptr_t lent;
        while (!(lent = hal_load(&data.began[rank], HAL_ACQUIRE)))
            hal_relax();
        ((task_stack *)lent)->left_by = (uint8_t)rank;
        return stack_release(worker_of(rank), (task_stack *)lent);
    }
    for (unsigned other = 1; other < machine.harts; other++)
        hal_store(&data.began[other], (uintptr_t)stack_acquire(worker_of(0), STACK_STOLEN),
                  HAL_RELEASE);
    task_stack *taken[WEAK_MAX_HARTS];
    for (unsigned i = 0; i < machine.harts; i++) {
        taken[i] = stack_acquire(worker_of(0), STACK_STOLEN);
        taken[i]->left_by = 0;
        for (unsigned earlier = 0; earlier < i; earlier++)
            EXPECT(taken[earlier] != taken[i]);
    }
}

static void use_heap(unsigned rank) {
    *(uintptr_t *)rc_alloc(sizeof(uintptr_t)) = rank;
    extent *borrowed = heap_borrow(LINE, NULL);
    *(uintptr_t *)borrowed->begin = rank;
    heap_return(borrowed);
}

static void member(unsigned rank, void *unused) {
    (void)unused;
    leaf(NODE(rank));
}

static void meeting_member(unsigned rank, void *unused) {
    member(rank, unused);
    rc_barrier();
    EXPECT(data.runs[(rank + 1) % rc_harts()] == 1);
}

static void run_team(void (*body)(unsigned rank, void *arg)) {
    for (unsigned rank = 0; rank < rc_harts(); rank++) {
        data.input[rank] = 1;
        data.runs[rank] = 0;
    }
    rc_each_hart(body, NULL);
    for (unsigned rank = 0; rank < rc_harts(); rank++)
        EXPECT(data.runs[rank] == 1);
}

static void barrier(void *unused) {
    (void)unused;
    run_team(meeting_member);
}

/* The count of barriers passed wraps, in a 32-bit word, at the first. */
static void wrapping_barrier(void *unused) {
    barrier(unused);
}

static void two_teams(void *unused) {
    (void)unused;
    run_team(member);
    run_team(member);
}

/* A tree whose shape comes from the seed, with local arrays large and small. */
static void tree(void *node) {
    uintptr_t index = (uintptr_t)node;
    uint64_t state = weak_seed() * MAX_NODES + index, shape = rc_random(&state);
    if (2 * index >= MAX_NODES || shape % 4 == 0)
        return leaf(node);
    rc_scope scope = rc_scope_open();
    uintptr_t *local = rc_scratch(shape & 4 ? 1 : STACK_BYTES / 32, sizeof *local);
    *local = index;
    fork_children(node, tree, tree);
    EXPECT(*local == index);
    rc_scope_close(scope);
}

static void forking_member(unsigned rank, void *unused) {
    meeting_member(rank, unused);
    data.input[8 + rank] = 1;
    tree(NODE(8 + rank));
    rc_barrier();
    EXPECT(data.runs[8 + (rank + 1) % rc_harts()] == 1);
}

static void mixture(void *node) {
    tree(node);
    memset(data.runs, 0, sizeof data.runs);
    run_team(forking_member);
    run_team(member);
}

const platform_machine *platform(void) {
    return &machine;
}

/* As the platform does for a hart that it cannot interrupt. */
void platform_sleep(unsigned rank) {
    while (!hal_load(&data.wake[rank], HAL_RELAXED))
        hal_relax();
    hal_swap(&data.wake[rank], 0, HAL_ACQUIRE);
}

void platform_wake(unsigned rank) {
    hal_swap(&data.wake[rank], 1, HAL_ACQ_REL);
}

static void halt(unsigned rank) {
    (void)rank;
    weak_halt();
}

static void meet_and_work(unsigned rank) {
    crew_meet();
    sched_work(rank);
}

static void report(unsigned rank) {
    data.runs[rank] = data.input[rank];
    crew_meet();
}

static void lead_one_job(unsigned rank) {
    if (rank != 0)
        crew_serve(rank);
    for (unsigned other = 1; other < machine.harts; other++)
        data.input[other] = 2;
    crew_start(report);
    report(0);
    crew_finish();
    for (unsigned other = 1; other < machine.harts; other++)
        EXPECT(data.runs[other] == 2);
    crew_start(halt);
}

static void summon(void) {
    crew_start(sched_work);
}

/* As the suite does: a phase that calls the others only when it needs them, then one with all. */
static void lead_phases(unsigned rank) {
    if (rank != 0)
        crew_serve(rank);
    sched.config.summon = summon;
    for (unsigned phase = 0; phase < 2; phase++) {
        data.input[1] = 1;
        sched_begin_phase(mixture, NODE(1), weak_seed() + phase);
        if (phase == 1) {
            crew_start(meet_and_work);
            crew_meet();
        }
        sched_work(0);
        crew_finish();
        sched_end_phase();
    }
    crew_start(halt);
}

static const struct named_case {
    const char *name;
    void (*body)(unsigned rank);
    void (*root)(void *);
} cases[] = {
    {"one_fork", sched_work, one_fork},
    {"two_forks", sched_work, two_forks},
    {"left_forks", sched_work, left_forks},
    {"right_forks", sched_work, right_forks},
    {"stolen_back", sched_work, stolen_back},
    {"barrier", sched_work, barrier},
    {"wrapping_barrier", sched_work, wrapping_barrier},
    {"two_teams", sched_work, two_teams},
    {"tree", sched_work, tree},
    {"return_stacks", return_stacks, NULL},
    {"heap", use_heap, NULL},
    {"crew", lead_one_job, NULL},
    {"phases", lead_phases, NULL},
    {NULL},
};

static void configure(void) {
    static _Alignas(4096) char memory[MEMORY_BYTES];
    sched_configure(&(sched_config){.harts = machine.harts,
                                    .line = LINE,
                                    .stack_bytes = STACK_BYTES,
                                    .stacks = STACKS,
                                    .begin = (uintptr_t)memory,
                                    .end = (uintptr_t)memory + MEMORY_BYTES});
}

/* The last execution may have been abandoned at any point. */
static void set_up(void) {
    if (!sched.config.harts)
        configure();
    for (unsigned rank = 0; rank < machine.harts; rank++)
        memset(deque_of(rank)->slots, 0, MAX_NODES * sizeof(uintptr_t));
    sched.heap->lock = 0;
    memset(&data, 0, sizeof data);
    data.input[1] = 1;
    current_job = NULL;
    jobs_given = still_working = yet_to_meet = 0;
    sched_begin_experiment();
    sched_begin_phase(root, NODE(1), weak_seed());
    if (root == wrapping_barrier) {
        weak_narrow(&sched.team->progress, 32);
        sched.team->progress = 0xffff0000;
    }
}

void weak_case(char **arguments) {
    const struct named_case *chosen = cases;
    while (chosen->name && strcmp(chosen->name, arguments[0]) != 0)
        chosen++;
    EXPECT(chosen->name && arguments[1]);
    machine.harts = (unsigned)strtoul(arguments[1], NULL, 10);
    EXPECT(machine.harts >= 2 && machine.harts <= WEAK_MAX_HARTS);
    root = chosen->root;
    set_up();

    weak_run(machine.harts, chosen->body);

    sched_stats stats = sched_end_phase();
    if (stats.steals)
        weak_outcome("stolen");
    if (stats.usurpations)
        weak_outcome("usurped");
    if (stats.steals && stats.stacks <= stats.steals)
        weak_outcome("stack reused");
    for (unsigned rank = 0; rank < machine.harts; rank++)
        if (*returned_stacks_of(rank))
            weak_outcome("stack sent home");
}
