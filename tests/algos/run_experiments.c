/*
 * Runs experiments under the real scheduler, with threads as harts. Each line of input is
 * "name n harts grain shape run", and is answered by a line of JSON. With run 0 the experiment's
 * run is left out, which its check should notice.
 */
#include <inttypes.h>
#include <stdio.h>

#include "algos_host.h"
#include "harness.h"
#include "lookup.h"

typedef struct trial {
    const rc_experiment *experiment;
    size_t n;
    void *state;
    bool ok;
} trial;

static void setup(void *arg) {
    trial *current = arg;
    current->state = current->experiment->setup(current->n, current->n + 1);
}

static void check(void *arg) {
    trial *current = arg;
    current->ok = current->experiment->check(current->state);
}

void run_experiments(void) {
    char name[32];
    size_t n, grain;
    unsigned harts, shape, run;
    while (scanf("%31s %zu %u %zu %u %u", name, &n, &harts, &grain, &shape, &run) == 6) {
        host_configure(harts, grain);
        trial current = {.experiment = host_select(name, shape), .n = n};
        host_run(setup, &current, 1);
        sched_stats stats = {0};
        if (run)
            stats = host_run(current.experiment->run, current.state, 2);
        uint64_t checking = host_run(check, &current, 3).peak_bytes;
        printf("{\"ok\": %d, \"digest\": %" PRIu64 ", \"peak_bytes\": %" PRIu64
               ", \"check_bytes\": %" PRIu64 ", \"estimate\": %" PRIu64 "}\n",
               current.ok, host_digest(), stats.peak_bytes, checking,
               current.experiment->memory(n));
    }
}
