#include "platform/counters.h"

#include <stddef.h>

static void prepare_nothing(unsigned rank, unsigned pass) {
    (void)rank, (void)pass;
}

static void do_nothing(unsigned rank) {
    (void)rank;
}

static void read_nothing(unsigned rank, unsigned pass, counter_reading *reading) {
    (void)rank, (void)pass, (void)reading;
}

const counter_source *hardware_counters(void) {
    static const counter_source none = {.name = "none",
                                        .note = "this core has no known cache events",
                                        .passes = 1,
                                        .prepare = prepare_nothing,
                                        .start = do_nothing,
                                        .stop = do_nothing,
                                        .read = read_nothing};
    return &none;
}
