/* rc_each_hart and its barrier. */
#ifndef SCHED_TEAM_H
#define SCHED_TEAM_H

#include <stdint.h>

typedef struct team {
    uintptr_t progress; /* from the low byte up: bodies waiting, bodies ended, barriers passed */
    void (*body)(unsigned rank, void *arg);
    void *arg;
} team;

/* Runs this hart's body of the current rc_each_hart. */
void team_run_body(unsigned rank);

#endif
