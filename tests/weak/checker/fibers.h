/* Harts as coroutines of one thread. fibers.c also gives the hal its context switch. */
#ifndef WEAK_FIBERS_H
#define WEAK_FIBERS_H

#include "machine.h"

/* Runs each hart's body up to its first wait. */
void fibers_start(void (*body)(unsigned rank));

/* Runs the hart until it waits. */
void fiber_resume(hart *next);

/* For the running hart: lets the search take a step. */
void fiber_wait(void);

#endif
