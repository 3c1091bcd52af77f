#ifndef SUITE_RECORD_H
#define SUITE_RECORD_H

#include "trial.h"

/* Prints one line of JSON, in schema 1 of docs/counts.md. */
void record_print(const trial *done, const meter *counters);

#endif
