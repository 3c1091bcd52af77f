#include "plan.h"

#include <stdio.h>
#include <string.h>

#include <ricochet/runtime.h>

#include "options.h"

typedef const rc_experiment *const *experiment_list;

/* The linker puts the APP's experiments, if there are any, after the built-in ones. */
extern const rc_experiment *const __suite_experiments[], *const __app_experiments[],
                                                             *const __experiments_end[];

static _Noreturn void fail_unknown(const char *name, size_t length) {
    char known[512] = "";
    for (experiment_list each = __suite_experiments; each != __experiments_end; each++) {
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", used ? ", " : "", (*each)->name);
    }
    rc_fail("unknown experiment \"%.*s\"; there are %s", (int)length, name, known);
}

/* From the end, so that the APP's experiment wins a clash of names. */
static const rc_experiment *find(const char *name, size_t length) {
    for (experiment_list each = __experiments_end; each != __suite_experiments; each--)
        if (strncmp(each[-1]->name, name, length) == 0 && !each[-1]->name[length])
            return each[-1];
    fail_unknown(name, length);
}

static bool takes_the_input(const rc_experiment *experiment) {
    return !suite_settings.input || experiment->input == suite_settings.input->kind;
}

static const char *input_kind_name(void) {
    return suite_settings.input->kind == RC_INPUT_KEYS ? "keys" : "a graph";
}

static uint64_t default_size(const rc_experiment *experiment, size_t heap_bytes) {
    uint64_t n = suite_settings.small && experiment->small_n ? experiment->small_n : experiment->n;
    while (n > 1 && experiment->memory && experiment->memory(n) > heap_bytes)
        n /= 2;
    return n;
}

static planned_run plan_one(const rc_experiment *experiment, size_t heap_bytes) {
    const char *name = experiment->name;
    if (!experiment->run)
        rc_fail("%s has no run function", name);
    if (!takes_the_input(experiment))
        rc_fail("%s does not take %s as INPUT", name, input_kind_name());
    unsigned long long n = suite_settings.input              ? suite_settings.input->n
                           : suite_settings.n != N_NOT_GIVEN ? suite_settings.n
                                                             : default_size(experiment, heap_bytes);
    size_t max_n = experiment->max_n ? experiment->max_n : UINT32_MAX;
    if (n > max_n)
        rc_fail("%s takes an N of at most %zu, not %llu", name, max_n, n);
    if (experiment->power_of_two && n & (n - 1))
        rc_fail("%s takes an N that is a power of two, not %llu", name, n);
    if (experiment->memory && experiment->memory(n) > heap_bytes)
        rc_fail("N=%llu is too large for RAM: %s needs about %llu KiB of memory and %zu KiB are "
                "free; lower N or raise RAM",
                n, name, (unsigned long long)experiment->memory(n) >> 10, heap_bytes >> 10);
    bool knows_shape = experiment->shapes >> suite_settings.shape & 1;
    return (planned_run){experiment, (size_t)n,
                         knows_shape ? suite_settings.shape : RC_SHAPE_RANDOM};
}

static void walk(size_t heap_bytes, void (*visit)(const planned_run *run)) {
    if (suite_settings.run) {
        for (const char *name = suite_settings.run;; name++) {
            size_t length = strcspn(name, ",");
            planned_run run = plan_one(find(name, length), heap_bytes);
            visit(&run);
            name += length;
            if (!*name)
                return;
        }
    }
    bool has_app = (uintptr_t)__app_experiments != (uintptr_t)__experiments_end;
    for (experiment_list each = has_app ? __app_experiments : __suite_experiments;
         each != __experiments_end; each++) {
        if (takes_the_input(*each)) {
            planned_run run = plan_one(*each, heap_bytes);
            visit(&run);
        }
    }
}

static unsigned runs_with_the_shape;

static void count_shape(const planned_run *run) {
    runs_with_the_shape += run->shape == suite_settings.shape;
}

void plan_each(size_t heap_bytes, void (*visit)(const planned_run *run)) {
    walk(heap_bytes, count_shape);
    if (!runs_with_the_shape && suite_settings.input)
        rc_fail("no experiment takes %s as INPUT", input_kind_name());
    if (!runs_with_the_shape)
        rc_fail("none of these experiments has the shape %s",
                suite_shape_names[suite_settings.shape]);
    walk(heap_bytes, visit);
}
