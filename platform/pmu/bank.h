/* The calling hart's event counters, reached directly or through SBI. Each is known by its CSR. */
#ifndef PLATFORM_PMU_BANK_H
#define PLATFORM_PMU_BANK_H

#include "platform/pmu/profiles.h"

enum { PMU_FIRST_COUNTER = 3, PMU_COUNTERS = 32, PMU_NO_COUNTER = PMU_COUNTERS };

typedef struct pmu_bank {
    const char *name;
    bool has_standard_events;

    /* Sets each counter's width in bits, leaving 0 where there is none. */
    void (*probe)(uint8_t widths[PMU_COUNTERS]);

    /* Sets one of the offered counters running on the event. Returns it, or PMU_NO_COUNTER. */
    unsigned (*claim)(const pmu_event *event, uint32_t offered);
    void (*release)(unsigned counter);
} pmu_bank;

extern const pmu_bank pmu_hpm_bank, pmu_sbi_bank;

#endif
