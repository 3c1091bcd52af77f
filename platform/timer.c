#include "platform/timer.h"

#include <ricochet/runtime.h>

#include "hal/riscv/sbi.h"
#include "platform/bootargs.h"
#include "platform/harts.h"
#include "platform/machine.h"

enum { DEFAULT_TIMEOUT = 600, LONGEST_TIMEOUT = 1000000000, POLLS_PER_MILLISECOND = 10000 };

static bool has_clock, has_alarm;
static unsigned timeout;

static uintptr_t read_time_csr(uintptr_t high, uintptr_t unused) {
    (void)unused;
#if __riscv_xlen == 32
    if (high)
        return csr_read(timeh);
#endif
    (void)high;
    return csr_read(time);
}

static uintptr_t read_time(uintptr_t mtime, bool high) {
    return mtime ? MMIO(uintptr_t, mtime + (high ? 4 : 0)) : read_time_csr(high, 0);
}

/* 0 where the time CSR serves. */
static uintptr_t own_mtime(void) {
    const board_hart *wiring = this_hart()->wiring;
    return RC_MODE_SBI ? 0 : (uintptr_t)(wiring ? wiring : machine_board.harts)->mtime;
}

static uint64_t now(void) {
    uintptr_t mtime = own_mtime();
    if (sizeof(uintptr_t) == 8)
        return read_time(mtime, false);
    for (;;) {
        uint64_t high = read_time(mtime, true), low = read_time(mtime, false);
        if (high == read_time(mtime, true))
            return high << 32 | low;
    }
}

void timer_init(void) {
    uintptr_t unused;
    has_clock =
        machine_board.timebase && (own_mtime() || hal_guarded(read_time_csr, 0, 0, &unused));
    has_alarm =
        has_clock && (RC_MODE_SBI ? sbi_has(SBI_TIME) : machine_board.harts[0].mtimecmp != 0);
    timeout =
        (unsigned)bootargs_number("timeout", has_alarm ? DEFAULT_TIMEOUT : 0, 0, LONGEST_TIMEOUT);
    if (timeout && !has_alarm)
        rc_fail(
            "timeout= needs a timer, and none is described: give clint=ADDRESS and timebase=HZ");
}

unsigned timer_watchdog_seconds(void) {
    return timeout;
}

timer_deadline timer_after(uint64_t milliseconds) {
    if (!has_clock)
        return (timer_deadline){milliseconds * POLLS_PER_MILLISECOND};
    return (timer_deadline){now() + milliseconds * machine_board.timebase / 1000};
}

bool timer_passed(timer_deadline *deadline) {
    if (has_clock)
        return now() >= deadline->ticks;
    deadline->ticks -= deadline->ticks != 0;
    return !deadline->ticks;
}

static void set_mtimecmp(uintptr_t mtimecmp, uint64_t time) {
    if (sizeof(uintptr_t) == 8 && !machine_board.narrow_timer) {
        MMIO(uint64_t, mtimecmp) = time;
    } else {
        MMIO(uint32_t, mtimecmp) = UINT32_MAX; /* never earlier than either time, in between */
        MMIO(uint32_t, mtimecmp + 4) = (uint32_t)(time >> 32);
        MMIO(uint32_t, mtimecmp) = (uint32_t)time;
    }
    /* The interrupt of the time before takes a moment to fall. */
    while (csr_read(CSR_IP) & TIMER_BIT && now() < time)
        continue;
}

void platform_watchdog(unsigned rank, const char *what) {
    hart *self = hart_of_rank(rank);
    if (!timeout || (!RC_MODE_SBI && !self->wiring->mtimecmp))
        return;
    csr_clear(CSR_IE, TIMER_BIT);
    self->watched = what;
    if (!what)
        return;
    uint64_t time = now() + timeout * machine_board.timebase;
    if (RC_MODE_SBI)
        sbi_call(SBI_TIME, SBI_TIME_SET, SBI_WIDE(time));
    else
        set_mtimecmp(self->wiring->mtimecmp, time);
    csr_set(CSR_IE, TIMER_BIT);
}
