/*
 * The mailbox between the firmware and a simulator's cache model. It is not for experiments.
 *
 * The firmware fills in a command's arguments, then stores the command to its rank's doorbell;
 * the answer is there before the next instruction. On QEMU the mailbox is the firmware's symbol
 * rc_model_mailbox. On the simulated SoC it is the uncached device "ricochet,model". Where no
 * simulator listens, nothing answers.
 */
#ifndef RC_MODEL_PORT_H
#define RC_MODEL_PORT_H

#include <stdint.h>

enum { RC_MAX_HARTS = 64 };

/* Defined in docs/counts.md. */
typedef enum rc_count {
    RC_ACCESSES,
    RC_MISSES,
    RC_COLD,
    RC_REPLACEMENT,
    RC_BLOCK,
    RC_TRUE_SHARING,
    RC_FALSE_SHARING,
    RC_UPGRADES,
    RC_INVALIDATIONS,
    RC_WRITEBACKS,
    RC_COUNT_KINDS
} rc_count;

#define RC_COUNT_NAMES                                                                         \
    {                                                                                          \
        "accesses", "misses", "cold", "replacement", "block", "true_sharing", "false_sharing", \
            "upgrades", "invalidations", "writebacks"                                          \
    }

typedef enum rc_region { RC_DATA, RC_STACK, RC_SCHEDULER, RC_REGION_KINDS } rc_region;

#define RC_REGION_NAMES \
    { "data", "stack", "scheduler" }

/* The value of whatever was not counted. */
#define RC_UNAVAILABLE UINT64_MAX

typedef enum rc_port_command {
    RC_PORT_HELLO = 1,  /* answers magic, cache_*, miss_cost and order */
    RC_PORT_PREPARE,    /* takes harts and ranges, and forgets the last measurement */
    RC_PORT_START,      /* from every hart: its measurement begins */
    RC_PORT_STOP,       /* from every hart: its measurement ends */
    RC_PORT_READ,       /* takes rank; answers counts, cycles, instructions, max_block_delay */
    RC_PORT_ABORT,      /* the run has failed: let every hart go */
    RC_PORT_ALLOCATION, /* takes allocation, so that reports can name it; begin 0 forgets all */
    RC_PORT_FINISH      /* takes name: the measurement is over and has been read */
} rc_port_command;

typedef enum rc_port_order { RC_ORDER_HARDWARE, RC_ORDER_FAST, RC_ORDER_STRICT } rc_port_order;

#define RC_PORT_MAGIC 0x52434d31U
enum { RC_PORT_RANGES = 4 };

typedef struct rc_port_range {
    uint64_t begin, end;
    uint64_t region; /* an rc_region; addresses in no range are RC_DATA */
} rc_port_range;

typedef struct rc_mailbox {
    uint32_t doorbell[RC_MAX_HARTS];
    uint32_t magic, order;
    uint32_t cache_bytes, cache_ways, cache_line, miss_cost;
    uint32_t harts, rank;
    rc_port_range ranges[RC_PORT_RANGES];
    struct {
        uint64_t begin, bytes, caller;
    } allocation;
    char name[64];
    uint64_t counts[RC_REGION_KINDS][RC_COUNT_KINDS];
    uint64_t cycles, instructions; /* RC_UNAVAILABLE unless the model keeps the time */
    uint64_t max_block_delay;
} rc_mailbox;

#endif
