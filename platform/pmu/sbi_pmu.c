/* The counters through SBI's PMU extension, which sets them up. They are read from their CSRs. */
#include "hal/riscv/counter_csrs.h"
#include "hal/riscv/csr.h"
#include "hal/riscv/sbi.h"
#include "platform/pmu/bank.h"

enum { FIRST_CSR = 0xc00, RAW_EVENT = 0x20000, START_SETS_VALUE = 1, STOP_FREES = 1 };
enum { RAW_SELECTOR_BITS = __riscv_xlen == 64 ? 48 : 32 };

/* SBI's index for each counter. OpenSBI's equal the CSRs' numbers, but need not. */
static uint8_t indices[PMU_COUNTERS];
static uint32_t present;

static void probe(uint8_t widths[PMU_COUNTERS]) {
    if (!sbi_has(SBI_PMU))
        return;
    uintptr_t count = sbi_call(SBI_PMU, SBI_PMU_COUNT, 0).value, unused;
    for (uintptr_t index = 0; index < count && index < __riscv_xlen; index++) {
        sbi_result info = sbi_call(SBI_PMU, SBI_PMU_INFO, index);
        uintptr_t counter = (info.value & 0xfff) - FIRST_CSR;
        bool in_firmware = (intptr_t)info.value < 0;
        if (info.error || in_firmware || counter < PMU_FIRST_COUNTER || counter >= PMU_COUNTERS ||
            !hal_guarded(hal_counter_read, counter, 0, &unused))
            continue;
        indices[counter] = (uint8_t)index;
        present |= 1U << counter;
        widths[counter] = (uint8_t)((info.value >> 12 & 0x3f) + 1);
        if (sizeof unused == 4 && !hal_guarded(hal_counter_read_high, counter, 0, &unused))
            widths[counter] = widths[counter] < 32 ? widths[counter] : 32;
    }
}

static void free_index(uintptr_t index) {
    sbi_call(SBI_PMU, SBI_PMU_STOP, index, 1, STOP_FREES);
}

static unsigned claim(const pmu_event *event, uint32_t offered) {
    offered &= present;
    uintptr_t mask = 0;
    for (unsigned counter = PMU_FIRST_COUNTER; counter < PMU_COUNTERS; counter++)
        if (offered >> counter & 1)
            mask |= (uintptr_t)1 << indices[counter];
    /* The firmware may cut a wider selector short, and count some other event. */
    if (!mask || event->selector >> RAW_SELECTOR_BITS)
        return PMU_NO_COUNTER;
    uintptr_t kind = event->standard ? (uintptr_t)event->selector : RAW_EVENT;
    uint64_t data = event->standard ? 0 : event->selector;
    sbi_result match = sbi_call(SBI_PMU, SBI_PMU_MATCH, 0, mask, 0, kind, SBI_WIDE(data));
    if (match.error)
        return PMU_NO_COUNTER;

    unsigned counter = PMU_FIRST_COUNTER;
    while (counter < PMU_COUNTERS && !(offered >> counter & 1 && indices[counter] == match.value))
        counter++;
    if (counter == PMU_COUNTERS) /* cycles or instructions, which OpenSBI 1.1 must not free */
        return PMU_NO_COUNTER;

    /* Before 1.9, OpenSBI ignores the match call's own flag to start a cache or raw event. */
    intptr_t error = sbi_call(SBI_PMU, SBI_PMU_START, match.value, 1, START_SETS_VALUE, 0, 0).error;
    if (!error || error == SBI_ALREADY_STARTED)
        return counter;
    free_index(match.value);
    return PMU_NO_COUNTER;
}

static void release(unsigned counter) {
    free_index(indices[counter]);
}

const pmu_bank pmu_sbi_bank = {"sbi-pmu", true, probe, claim, release};
