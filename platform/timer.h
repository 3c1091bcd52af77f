/* Deadlines, and the watchdog's interrupt. */
#ifndef PLATFORM_TIMER_H
#define PLATFORM_TIMER_H

#include <stdbool.h>
#include <stdint.h>

/* Finds the clock and reads the timeout= option. Called once, by the boot hart. */
void timer_init(void);

/* The timeout= option. */
unsigned timer_watchdog_seconds(void);

typedef struct timer_deadline {
    uint64_t ticks; /* the time it falls at, or on a machine with no clock the polls left */
} timer_deadline;

timer_deadline timer_after(uint64_t milliseconds);
bool timer_passed(timer_deadline *deadline);

#endif
