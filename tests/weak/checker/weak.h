/* What a case sees of the checker. A case is run again from its start for every execution. */
#ifndef WEAK_H
#define WEAK_H

#include <ricochet/runtime.h>

#include "checking_hal.h"

enum { WEAK_MAX_HARTS = 4 };

/* The program supplies this: it sets up, calls weak_run once, and checks the result. */
void weak_case(char **arguments);

/* Runs body on count harts. Set-up happens before all of it, and the checks after. */
void weak_run(unsigned count, void (*body)(unsigned rank));

/* Ends the calling hart, as if its body had returned. */
_Noreturn void weak_halt(void);

/* In set-up: the word keeps only its low bits, as on a narrower machine. One word at a time. */
void weak_narrow(const uintptr_t *address, unsigned bits);

/* The execution's seed, or 0 in an exhaustive search. */
uint64_t weak_seed(void);

/* Notes something that this execution showed. Each distinct text is printed once at the end. */
void weak_outcome(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define EXPECT(condition) \
    ((condition) ? (void)0 : rc_fail("%s:%d: expected %s", __FILE__, __LINE__, #condition))

#endif
