#include "model_port.h"

#include "platform.h"

rc_mailbox rc_model_mailbox;

static volatile rc_mailbox *mailbox;

/* Commands that do not concern one hart use the first doorbell, and ABORT the second. */
static void ring(unsigned doorbell, rc_port_command command) {
    __asm__ volatile("" ::: "memory");
    mailbox->doorbell[doorbell] = command;
    __asm__ volatile("" ::: "memory");
}

static void prepare(unsigned rank, unsigned pass) {
    (void)rank, (void)pass;
}

static void start(unsigned rank) {
    ring(rank, RC_PORT_START);
}

static void stop(unsigned rank) {
    ring(rank, RC_PORT_STOP);
}

static void read_counts(unsigned rank, unsigned pass, counter_reading *reading) {
    (void)pass;
    mailbox->rank = rank;
    ring(0, RC_PORT_READ);
    for (rc_count count = 0; count < RC_COUNT_KINDS; count++) {
        reading->total[count] = 0;
        for (rc_region region = 0; region < RC_REGION_KINDS; region++)
            reading->total[count] += reading->by_region[region][count] =
                mailbox->counts[region][count];
    }
    reading->cycles = mailbox->cycles;
    reading->instructions = mailbox->instructions;
    reading->max_block_delay = mailbox->max_block_delay;
}

const model_description *model_port_open(void) {
    static const counter_source source = {
        .name = "model",
        .passes = 1,
        .prepare = prepare,
        .start = start,
        .stop = stop,
        .read = read_counts,
    };
    static model_description model;
    mailbox = platform()->model_port ? (rc_mailbox *)platform()->model_port : &rc_model_mailbox;
    ring(0, RC_PORT_HELLO);
    if (mailbox->magic != RC_PORT_MAGIC) {
        mailbox = NULL;
        return NULL;
    }
    model = (model_description){mailbox->cache_bytes, mailbox->cache_ways, mailbox->cache_line,
                                mailbox->miss_cost,   mailbox->order,      &source};
    return &model;
}

void model_port_prepare(unsigned harts, const rc_port_range ranges[RC_PORT_RANGES]) {
    if (!mailbox)
        return;
    mailbox->harts = harts;
    for (unsigned i = 0; i < RC_PORT_RANGES; i++) {
        mailbox->ranges[i].begin = ranges[i].begin;
        mailbox->ranges[i].end = ranges[i].end;
        mailbox->ranges[i].region = ranges[i].region;
    }
    ring(0, RC_PORT_PREPARE);
}

void model_port_finish(const char *name) {
    if (!mailbox)
        return;
    for (size_t i = 0; i < sizeof mailbox->name; i++) {
        mailbox->name[i] = *name;
        name += *name != '\0';
    }
    ring(0, RC_PORT_FINISH);
}

void model_port_allocation(uintptr_t begin, size_t bytes, uintptr_t caller) {
    if (!mailbox)
        return;
    mailbox->allocation.begin = begin;
    mailbox->allocation.bytes = bytes;
    mailbox->allocation.caller = caller;
    ring(0, RC_PORT_ALLOCATION);
}

void model_port_abort(void) {
    if (mailbox)
        ring(1, RC_PORT_ABORT);
}
