#include "crew.h"

#include <rc_hal.h>

#include "platform/platform.h"

static void (*current_job)(unsigned rank);
static uintptr_t jobs_given, still_working, yet_to_meet;

void crew_serve(unsigned rank) {
    for (uintptr_t jobs_done = 0;; jobs_done++) {
        while (hal_load(&jobs_given, HAL_ACQUIRE) == jobs_done)
            platform_sleep(rank);
        current_job(rank);
        if (hal_fetch_add(&still_working, (uintptr_t)-1, HAL_RELEASE) == 1)
            platform_wake(0);
    }
}

void crew_start(void (*job)(unsigned rank)) {
    if (current_job)
        return;
    unsigned harts = platform()->harts;
    current_job = job;
    still_working = harts - 1;
    yet_to_meet = harts;
    hal_store(&jobs_given, jobs_given + 1, HAL_RELEASE);
    for (unsigned rank = 1; rank < harts; rank++)
        platform_wake(rank);
}

void crew_finish(void) {
    while (hal_load(&still_working, HAL_ACQUIRE))
        platform_sleep(0);
    current_job = NULL;
}

void crew_meet(void) {
    hal_fetch_add(&yet_to_meet, (uintptr_t)-1, HAL_RELAXED);
    while (hal_load(&yet_to_meet, HAL_RELAXED))
        hal_relax();
}
