/*
 * Counts the odd keys, with a tally for each hart. The answer is right and no hart touches
 * another's tally, yet it is slow. docs/tutorial.md finds out why:
 *
 *     make qemu APP=examples/false_sharing.c SHARING=1
 */
#include <ricochet.h>

typedef struct tally {
    uint64_t odd;
    uint64_t seen;
} tally;

typedef struct census {
    size_t n;
    const uint64_t *keys;
    tally *tallies; /* by rank */
} census;

static void *setup(size_t n, uint64_t seed) {
    uint64_t *keys = rc_alloc_array(n, sizeof *keys);
    for (size_t i = 0; i < n; i++)
        keys[i] = rc_random(&seed);
    tally *tallies = rc_alloc_array(rc_harts(), sizeof *tallies);
    census *job = rc_alloc(sizeof *job);
    *job = (census){n, keys, tallies};
    return job;
}

static void count_share(unsigned rank, void *state) {
    const census *job = state;
    size_t begin = job->n * rank / rc_harts(), end = job->n * (rank + 1) / rc_harts();
    tally *mine = &job->tallies[rank];
    for (size_t i = begin; i < end; i++)
        mine->odd += job->keys[i] % 2;
    mine->seen = end - begin;
}

static void run(void *state) {
    rc_each_hart(count_share, state);
}

static bool check(void *state) {
    const census *job = state;
    uint64_t expected = 0, counted = 0, seen = 0;
    for (size_t i = 0; i < job->n; i++)
        expected += job->keys[i] % 2;
    for (unsigned rank = 0; rank < rc_harts(); rank++) {
        counted += job->tallies[rank].odd;
        seen += job->tallies[rank].seen;
    }
    rc_digest(&counted, sizeof counted);
    return counted == expected && seen == job->n;
}

RC_EXPERIMENT(odd_keys, .n = 20000, .small_n = 2000, .setup = setup, .run = run, .check = check);
