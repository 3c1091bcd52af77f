/* What the hardware counter source does on each hart around a measurement. */
#ifndef PLATFORM_PMU_SOURCE_H
#define PLATFORM_PMU_SOURCE_H

#include "platform/pmu/plan.h"

typedef struct pmu_core_id {
    uintptr_t vendor, architecture, implementation;
} pmu_core_id;

/* The calling hart's. */
pmu_core_id pmu_identify(void);

/*
 * Fills in the source's functions, to follow the plan on harts like the caller. window is whether
 * they have the CSR of Ricochet's core. With a NULL plan nothing at all is counted.
 */
void pmu_source_bind(counter_source *source, const pmu_plan *chosen, bool window);

#endif
