#include "table.h"

#include <stdio.h>

#include "options.h"
#include "platform/platform.h"

enum { CYCLES, STEALS, MISSES, COLD, REPLACED, TRUE, FALSE, SCHEDULER, COLUMNS };
enum { REMEMBERED_ROWS = 32 };

static const struct {
    const char *title;
    int width;
} columns[COLUMNS] = {
    {"cycles", 10},  {"steals", 6}, {"misses", 8}, {"cold", 7},
    {"replaced", 8}, {"true", 6},   {"false", 7},  {"sched", 7},
};

typedef struct row {
    const char *name, *verdict;
    size_t n;
    uint64_t values[COLUMNS];
} row;

static row remembered[REMEMBERED_ROWS];
static unsigned row_count;

static void print_heading(void) {
    printf("\n%-15s %8s %-5s", "experiment", "n", "check");
    for (unsigned i = 0; i < COLUMNS; i++)
        printf(" %*s", columns[i].width, columns[i].title);
    putchar('\n');
}

static void print_count(int width, uint64_t value) {
    if (value == RC_UNAVAILABLE)
        printf(" %*s", width, "-");
    else
        printf(" %*llu", width, (unsigned long long)value);
}

static void print_row(const row *line) {
    printf("%-15s %8zu %-5s", line->name, line->n, line->verdict);
    for (unsigned i = 0; i < COLUMNS; i++)
        print_count(columns[i].width, line->values[i]);
    putchar('\n');
}

static void describe_source(const meter *counters) {
    const counter_source *source = counters->source;
    const model_description *model = counters->model;
    if (model && model->source == source)
        printf("counts: modelled; MESI, %lu cycles a miss, %s order\n",
               (unsigned long)model->miss_cost, model->order == RC_ORDER_FAST ? "fast" : "strict");
    else
        printf("counts: %s%s%s%s\n", source->name, source->profile ? ", events of " : "",
               source->profile ? source->profile : "",
               model ? "; the split of the misses is modelled" : "");
    if (source->passes > 1)
        printf("each experiment runs %u times, as there are fewer counters than events\n",
               source->passes);
    if (source->note)
        printf("note: %s\n", source->note);
    if (model)
        puts("misses = cold + replaced + true and false sharing (data and stacks) + the "
             "scheduler's");
}

void table_begin(const meter *counters) {
    const platform_machine *machine = platform();
    printf("Ricochet on %s: %u hart%s, %s, mode %s, seed %llu", machine->name, machine->harts,
           machine->harts == 1 ? "" : "s", RC_ISA, machine->mode,
           (unsigned long long)suite_settings.seed);
    if (counters->cache_bytes % 1024)
        printf(", cache %lu", (unsigned long)counters->cache_bytes);
    else if (counters->cache_bytes)
        printf(", cache %luK", (unsigned long)counters->cache_bytes / 1024);
    if (counters->cache_ways)
        printf(", ways %lu", (unsigned long)counters->cache_ways);
    if (counters->cache_line)
        printf(", line %lu", (unsigned long)counters->cache_line);
    putchar('\n');
    describe_source(counters);
    print_heading();
}

/* The paper charges the algorithm for its data and stacks, and the rest to the cost of steals. */
static uint64_t algorithms_own(const counter_reading *all, rc_count count) {
    uint64_t data = all->by_region[RC_DATA][count];
    return data == RC_UNAVAILABLE ? data : data + all->by_region[RC_STACK][count];
}

static void print_event(const char *name, uint64_t value, bool *first) {
    if (value == RC_UNAVAILABLE)
        return;
    printf("%s%s %llu", *first ? "    " : ", ", name, (unsigned long long)value);
    *first = false;
}

/* Hardware events have no columns, since every core has different ones. */
static void print_events(const measurement *measured, const counter_source *source) {
    static const char *const names[] = RC_COUNT_NAMES;
    bool first = true;
    for (rc_count count = 0; count < RC_COUNT_KINDS; count++)
        if (count != RC_MISSES && !measured->modelled[count])
            print_event(names[count], measured->all.total[count], &first);
    for (unsigned i = 0; i < source->event_count; i++)
        print_event(source->event_names[i], measured->all.events[i], &first);
    if (!first)
        putchar('\n');
}

void table_row(const trial *done, const meter *counters) {
    const counter_reading *all = &done->counts.all;
    row line = {
        .name = done->run.experiment->name,
        .verdict = !done->run.experiment->check ? "none"
                   : done->ok                   ? "ok"
                                                : "FAIL",
        .n = done->run.n,
        .values =
            {
                [CYCLES] = all->cycles,
                [STEALS] = done->counts.sched.steals,
                [MISSES] = all->total[RC_MISSES],
                [COLD] = algorithms_own(all, RC_COLD),
                [REPLACED] = algorithms_own(all, RC_REPLACEMENT),
                [TRUE] = algorithms_own(all, RC_TRUE_SHARING),
                [FALSE] = algorithms_own(all, RC_FALSE_SHARING),
                [SCHEDULER] = all->by_region[RC_SCHEDULER][RC_MISSES],
            },
    };
    print_row(&line);
    print_events(&done->counts, counters->source);
    if (row_count < REMEMBERED_ROWS)
        remembered[row_count] = line;
    row_count++;
}

void table_repeat(void) {
    if (row_count > REMEMBERED_ROWS)
        return;
    print_heading();
    for (unsigned i = 0; i < row_count; i++)
        print_row(&remembered[i]);
}
