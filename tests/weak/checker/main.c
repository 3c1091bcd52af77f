/*
 *     PROGRAM SEARCH WEAKEN ARGUMENT...
 *
 * SEARCH is "all" or FIRST_SEED+COUNT. WEAKEN is "none" or FILE:LINE:BITS, the hal_order bits to
 * take away on that line. The status is 0 if every execution passed, and 1 at the first failure.
 */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "search.h"

enum { MAX_OUTCOMES = 1024, OUTCOME_BYTES = 96 };

static char weakened_file[256];
static int weakened_line;
static unsigned weakened_bits;

static char outcomes[MAX_OUTCOMES][OUTCOME_BYTES];
static unsigned outcome_count;

hal_order weak_order(hal_order order, const char *file, int line) {
    if (line != weakened_line)
        return order;
    if (strncmp(file, "./", 2) == 0)
        file += 2;
    return strcmp(file, weakened_file) == 0 ? order & ~weakened_bits : order;
}

void weak_outcome(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(outcomes[outcome_count], OUTCOME_BYTES, format, arguments);
    va_end(arguments);
    unsigned first = 0;
    while (strcmp(outcomes[first], outcomes[outcome_count]) != 0)
        first++;
    if (first == outcome_count && ++outcome_count == MAX_OUTCOMES)
        rc_fail("checker: the case has %d outcomes or more", MAX_OUTCOMES);
}

void rc_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    machine_print_trace();
    if (weak_seed())
        printf("seed %" PRIu64 "\n", weak_seed());
    printf("failure ");
    vprintf(format, arguments);
    printf("\n");
    va_end(arguments);
    exit(1);
}

static bool read_seeds(const char *text, uint64_t *first, uint64_t *count) {
    return sscanf(text, "%" SCNu64 "+%" SCNu64, first, count) == 2 && *first;
}

static bool read_weakening(const char *text) {
    return sscanf(text, "%255[^:]:%d:%u", weakened_file, &weakened_line, &weakened_bits) == 3;
}

int main(int count, char **words) {
    uint64_t first = 0, seeds = 0;
    if (count < 4 || (strcmp(words[1], "all") != 0 && !read_seeds(words[1], &first, &seeds)) ||
        (strcmp(words[2], "none") != 0 && !read_weakening(words[2]))) {
        fprintf(stderr, "usage: %s all|SEED+COUNT none|FILE:LINE:BITS ARGUMENT...\n", words[0]);
        return 2;
    }
    search_totals totals = first ? search_seeds(words + 3, first, seeds) : search_all(words + 3);
    for (unsigned i = 0; i < outcome_count; i++)
        printf("outcome %s\n", outcomes[i]);
    printf("executions %" PRIu64 "\nstates %" PRIu64 "\n", totals.executions, totals.states);
    return 0;
}
