/* The firmware's end of the mailbox to a simulator's cache model. */
#ifndef PLATFORM_MODEL_PORT_H
#define PLATFORM_MODEL_PORT_H

#include <stddef.h>

#include "counters.h"

typedef struct model_description {
    uint32_t cache_bytes, cache_ways, cache_line, miss_cost;
    rc_port_order order;
    const counter_source *source;
} model_description;

/* NULL if no model answers, in which case the other calls do nothing. */
const model_description *model_port_open(void);

/* Rank 0, before each measurement. */
void model_port_prepare(unsigned harts, const rc_port_range ranges[RC_PORT_RANGES]);

/* Rank 0, after reading it. */
void model_port_finish(const char *name);

/* One hart at a time. A begin of 0 forgets the earlier ones. */
void model_port_allocation(uintptr_t begin, size_t bytes, uintptr_t caller);

/* Any hart, when the run fails: frees the harts that the simulator holds. */
void model_port_abort(void);

#endif
