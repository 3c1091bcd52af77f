/* Experiments that go wrong in each way that the firmware must explain. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include <ricochet.h>

#define NOWHERE ((volatile int *)0x70000)

/* Each body runs on the last hart, while the others wait for it. */
#define ON_LAST_HART(name, ...)                            \
    static void name##_body(unsigned rank, void *unused) { \
        (void)unused;                                      \
        if (rank == rc_harts() - 1) {                      \
            __VA_ARGS__;                                   \
        }                                                  \
    }                                                      \
    static void name##_run(void *unused) {                 \
        rc_each_hart(name##_body, unused);                 \
    }                                                      \
    RC_EXPERIMENT(name, .run = name##_run)

static int recurse(int depth) {
    volatile int frame[64] = {depth};
    return depth < 0 ? 0 : recurse(depth + 1) + frame[0];
}

ON_LAST_HART(bad_store, printf("half a line"), *NOWHERE = 1);
ON_LAST_HART(illegal, __asm__ volatile("unimp"));
ON_LAST_HART(breakpoint, __builtin_trap());
ON_LAST_HART(overflow, printf("%d", recurse(0)));
ON_LAST_HART(lost_stack, __asm__ volatile("li sp, 0\nli tp, 0\nsw zero, 0(sp)"));
ON_LAST_HART(bad_message, rc_fail("%s", (const char *)NOWHERE));
ON_LAST_HART(aborts, abort());
ON_LAST_HART(exits, exit(0));
ON_LAST_HART(asserts, assert(rank == 99));
ON_LAST_HART(spins, for (;;) __asm__ volatile(""));
ON_LAST_HART(sleeps, for (;;) __asm__ volatile("wfi"));

static void fail_everywhere(unsigned rank, void *unused) {
    (void)unused;
    rc_barrier();
    rc_fail("rank %u gives up", rank);
}

static void all_fail_run(void *unused) {
    rc_each_hart(fail_everywhere, unused);
}

RC_EXPERIMENT(all_fail, .run = all_fail_run);

static void nothing(void *unused) {
    (void)unused;
}

static bool never(void *unused) {
    (void)unused;
    return false;
}

RC_EXPERIMENT(wrong, .run = nothing, .check = never);

static bool use_the_heap(void *unused) {
    (void)unused;
    volatile int *numbers = calloc(4, sizeof *numbers);
    numbers[3] = 7;
    numbers = realloc((void *)numbers, 1000 * sizeof *numbers);
    void *volatile page = aligned_alloc(4096, 10);
    bool ok = numbers[0] == 0 && numbers[3] == 7 && (uintptr_t)page % 4096 == 0;
    free((void *)numbers);
    free(page);
    return ok;
}

RC_EXPERIMENT(heap, .run = nothing, .check = use_the_heap);
