/*
 * The counter CSRs by number, from 0 (cycles) and 2 (instructions) to 31. Each call may trap, and
 * has the form that hal_guarded takes.
 */
#ifndef HAL_COUNTER_CSRS_H
#define HAL_COUNTER_CSRS_H

#include <stdint.h>

uintptr_t hal_counter_read(uintptr_t number, uintptr_t unused);
uintptr_t hal_counter_read_high(uintptr_t number, uintptr_t unused); /* RV32 only */

/* M-mode only, from 3 up. These return what the register reads after the write. */
uintptr_t hal_counter_write(uintptr_t number, uintptr_t value);
uintptr_t hal_counter_write_high(uintptr_t number, uintptr_t value); /* RV32 only */
uintptr_t hal_event_write(uintptr_t number, uintptr_t value);
uintptr_t hal_event_write_high(uintptr_t number, uintptr_t value); /* RV32 only */

/* M-mode only. Lets every counter run. */
uintptr_t hal_counters_uninhibit(uintptr_t unused, uintptr_t also_unused);

/* All 64 bits. */
static inline uint64_t hal_counter_read_wide(unsigned number) {
#if __riscv_xlen == 64
    return hal_counter_read(number, 0);
#else
    for (;;) {
        uint64_t high = hal_counter_read_high(number, 0), low = hal_counter_read(number, 0);
        if (high == hal_counter_read_high(number, 0))
            return high << 32 | low;
    }
#endif
}

#endif
