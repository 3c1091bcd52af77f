/* The scheduler on host threads. Runs the case named on the command line. */
#include <sched.h>
#include <stdio.h>
#include <string.h>

#include "harness.h"

static const unsigned hart_counts[] = {1, 2, 3, 8, 64};

static void on_each_hart_count(void (*root)(void *), void (*verify)(sched_stats)) {
    for (size_t i = 0; i < sizeof hart_counts / sizeof *hart_counts; i++) {
        host_configure(hart_counts[i], 0);
        for (uint64_t seed = 1; seed <= 3; seed++) {
            sched_begin_experiment();
            sched_stats stats = host_run(root, NULL, seed);
            EXPECT(stats.usurpations <= stats.steals && stats.steals <= stats.forks);
            EXPECT(hart_counts[i] > 1 || stats.steals + stats.failed_steals == 0);
            if (verify)
                verify(stats);
        }
    }
}

enum { VISITS = 1000 };

static void visit(size_t begin, size_t end, void *visits) {
    EXPECT(end - begin == 1);
    ((unsigned *)visits)[begin]++;
    if (begin % 16 == 0)
        sched_yield(); /* lets thieves in, however few cores the host has */
}

static void visit_all(void *unused) {
    (void)unused;
    unsigned *visits = rc_alloc_array(VISITS, sizeof *visits);
    rc_for(0, VISITS, 0, visit, visits);
    rc_for(7, 7, 1, visit, visits);
    rc_for(9, 2, 1, visit, visits);
    for (size_t i = 0; i < VISITS; i++)
        EXPECT(visits[i] == 1);
}

static void one_fork_fewer_than_leaves(sched_stats stats) {
    EXPECT(stats.forks == VISITS - 1);
}

static void test_for_visits_each_index_once(void) {
    on_each_hart_count(visit_all, one_fork_fewer_than_leaves);
}

static uintptr_t right_began, left_ended;

static void wait_for_thief(void *unused) {
    (void)unused;
    while (!hal_load(&right_began, HAL_ACQUIRE))
        hal_relax();
}

static void outlast_parent(void *unused) {
    (void)unused;
    hal_store(&right_began, 1, HAL_RELEASE);
    while (!hal_load(&left_ended, HAL_ACQUIRE))
        hal_relax();
}

static void let_go(void *unused) {
    (void)unused;
    hal_store(&left_ended, 1, HAL_RELEASE);
}

/* let_go can only be stolen by the first hart, so that hart must have left the outer join. */
static void stolen_right(void *unused) {
    rc_fork_join(outlast_parent, unused, let_go, unused);
}

static void force_steals(void *unused) {
    rc_fork_join(wait_for_thief, unused, stolen_right, unused);
}

static void test_nobody_waits_at_a_join(void) {
    host_configure(2, 0);
    sched_stats stats = host_run(force_steals, NULL, 1);
    EXPECT(stats.forks == 2 && stats.steals == 2 && stats.stacks == 3);
}

static void rotate(unsigned rank, void *arg) {
    unsigned *values = arg, harts = rc_harts();
    for (unsigned round = 0; round < 4; round++) {
        values[rank] = rank + round;
        rc_barrier();
        EXPECT(values[(rank + 1) % harts] == (rank + 1) % harts + round);
        rc_barrier();
    }
    unsigned visits[8] = {0};
    rc_for(0, 8, 1, visit, visits);
    rc_barrier();
    values[rank] = visits[0] + visits[7];
}

static void teams(void *unused) {
    (void)unused;
    unsigned *values = rc_alloc_array(rc_harts(), sizeof *values);
    for (int repeat = 0; repeat < 2; repeat++) {
        rc_each_hart(rotate, values);
        for (unsigned rank = 0; rank < rc_harts(); rank++)
            EXPECT(values[rank] == 2);
        visit_all(NULL);
    }
}

static void test_each_hart_and_barrier(void) {
    on_each_hart_count(teams, NULL);
}

typedef struct nest {
    unsigned depth;
    uint64_t seed;
} nest;

/* Arrays of every size keep their contents while other tasks' come and go. */
static void nest_scratch(void *arg) {
    nest *node = arg;
    rc_scope scope = rc_scope_open();
    unsigned char *arrays[2], fill = (unsigned char)rc_random(&node->seed);
    size_t sizes[2];
    for (int i = 0; i < 2; i++) {
        sizes[i] = rc_random(&node->seed) % ((size_t)1 << rc_random(&node->seed) % 18);
        arrays[i] = rc_scratch(sizes[i], 1);
        EXPECT(arrays[i] && (uintptr_t)arrays[i] % 64 == 0);
        memset(arrays[i], fill + i, sizes[i]);
    }
    if (node->depth) {
        nest left = {node->depth - 1, rc_random(&node->seed)};
        nest right = {node->depth - 1, rc_random(&node->seed)};
        rc_fork_join(nest_scratch, &left, nest_scratch, &right);
    } else {
        sched_yield();
    }
    for (int i = 0; i < 2; i++)
        for (size_t at = 0; at < sizes[i]; at += 61)
            EXPECT(arrays[i][at] == (unsigned char)(fill + i));
    rc_scope_close(scope);
}

static void nest_root(void *unused) {
    (void)unused;
    nest_scratch(&(nest){8, 1});
}

static void test_scratch_arrays_are_disjoint(void) {
    on_each_hart_count(nest_root, NULL);
}

enum { MEGABYTE = 1 << 20 };

static void reuse_scratch(void *unused) {
    (void)unused;
    EXPECT(*(char *)rc_alloc(100) == 0);
    for (size_t megabytes = 1; megabytes <= 8; megabytes++) {
        rc_scope scope = rc_scope_open();
        rc_scratch(megabytes, MEGABYTE);
        rc_scratch(1, MEGABYTE);
        rc_scope_close(scope);
    }
}

static void test_peak_is_the_most_held_at_once(void) {
    host_configure(1, 0);
    EXPECT(host_run(reuse_scratch, NULL, 1).peak_bytes == 128 + 9 * MEGABYTE);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        {"for", test_for_visits_each_index_once},     {"join", test_nobody_waits_at_a_join},
        {"team", test_each_hart_and_barrier},         {"scratch", test_scratch_arrays_are_disjoint},
        {"peak", test_peak_is_the_most_held_at_once},
    };
    for (size_t i = 0; argc == 2 && i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return puts("passed") < 0;
        }
    }
    return 2;
}
