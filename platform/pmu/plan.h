/* Which events to count, in which pass, and what their counts add up to. It touches no CSR. */
#ifndef PLATFORM_PMU_PLAN_H
#define PLATFORM_PMU_PLAN_H

#include "platform/counters.h"
#include "platform/pmu/bank.h"

enum { PMU_USER_EVENTS = COUNTER_MAX_EVENTS - PMU_PROFILE_EVENTS, PMU_NAME_SIZE = 32 };
enum { PMU_NO_PASS = UINT8_MAX };

typedef struct pmu_plan {
    const pmu_bank *bank;
    const pmu_profile *profile; /* NULL if only the user's events are counted */
    uint8_t widths[PMU_COUNTERS];
    uint32_t counters; /* those that exist and may be used */

    unsigned user_event_count;
    pmu_event user_events[PMU_USER_EVENTS];
    char user_names[PMU_USER_EVENTS][PMU_NAME_SIZE];

    unsigned event_count, passes; /* no passes if nothing can be counted */
    const pmu_event *events[COUNTER_MAX_EVENTS];
    uint8_t pass_of[COUNTER_MAX_EVENTS]; /* PMU_NO_PASS for one that was refused */
} pmu_plan;

/* One hart's counters in one pass. Start from zeroes. */
typedef struct pmu_tally {
    uint32_t claimed;
    uint8_t counter_of[COUNTER_MAX_EVENTS]; /* 0 for an event that is not being counted */
    uint64_t values[COUNTER_MAX_EVENTS];    /* at the start; after the stop, the differences */
    uint64_t cycles, instructions;
} pmu_tally;

/* Reads event= and counters= into a zeroed plan. Fails the run on a bad one. */
void pmu_plan_read_options(pmu_plan *plan, bool has_standard_events);

/* Tries the events on the calling hart's counters. profile may be NULL. */
void pmu_plan_make(pmu_plan *plan, const pmu_bank *bank, const pmu_profile *profile);

/* Moves the calling hart's counters to the events of a pass. */
void pmu_plan_claim(const pmu_plan *plan, unsigned pass, pmu_tally *tally);

/* Adds a stopped tally to the reading. Call it for each pass in order, with the same reading. */
void pmu_plan_read(const pmu_plan *plan, unsigned pass, const pmu_tally *tally,
                   counter_reading *reading);

#endif
