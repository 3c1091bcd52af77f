/* The counters in M-mode. Any of their registers may trap, or read as zero. */
#include "hal/riscv/counter_csrs.h"
#include "hal/riscv/csr.h"
#include "platform/pmu/bank.h"

static bool select_event(unsigned counter, uint64_t selector) {
    uintptr_t held;
    /* With Sscofpmf the high half can stop the counter, and reset need not clear it. */
    if (sizeof held == 4)
        hal_guarded(hal_event_write_high, counter, 0, &held);
    return hal_guarded(hal_event_write, counter, (uintptr_t)selector, &held) && held == selector;
}

static unsigned width_of(unsigned counter) {
    uintptr_t low, high = 0;
    /* With no event selected it stands still, so it reads back as many ones as it has bits. */
    if (!select_event(counter, 0) || !hal_guarded(hal_counter_write, counter, UINTPTR_MAX, &low))
        return 0;
    if (sizeof low == 4 && !hal_guarded(hal_counter_write_high, counter, UINTPTR_MAX, &high))
        high = 0;
    uint64_t ones = (uint64_t)high << 32 | low;
    if (high)
        hal_counter_write_high(counter, 0);
    hal_counter_write(counter, 0);
    return ones && !(ones & (ones + 1)) ? 64 - (unsigned)__builtin_clzll(ones) : 0;
}

static void probe(uint8_t widths[PMU_COUNTERS]) {
    for (unsigned counter = PMU_FIRST_COUNTER; counter < PMU_COUNTERS; counter++)
        widths[counter] = (uint8_t)width_of(counter);
}

/* A selector that does not read back is one that this counter cannot count. */
static unsigned claim(const pmu_event *event, uint32_t offered) {
    for (unsigned counter = PMU_FIRST_COUNTER; counter < PMU_COUNTERS; counter++) {
        if (offered >> counter & 1) {
            if (select_event(counter, event->selector))
                return counter;
            select_event(counter, 0);
        }
    }
    return PMU_NO_COUNTER;
}

static void release(unsigned counter) {
    select_event(counter, 0);
}

const pmu_bank pmu_hpm_bank = {"hpm", false, probe, claim, release};
