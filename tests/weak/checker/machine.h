/*
 * An RVWMO machine. There is one memory, so all harts agree on the order of writes, but:
 *
 * - a write waits in its hart's buffer, and leaves it in any order that the fences allow;
 * - a load may return any value that its word has held since the hart's last acquire;
 * - a compare-and-swap is an LR, which is such a load, and an SC, which is such a write.
 *
 * A hart runs until it needs a value or an empty buffer. Then the search chooses the next step.
 */
#ifndef WEAK_MACHINE_H
#define WEAK_MACHINE_H

#include "races.h"

enum { MAX_BUFFERED = 32, MAX_WATCHED = 16 };

/* One value of a word. Its name is that of the write that made it. */
typedef struct version {
    uintptr_t value;
    uint64_t name;
    vector_clock released;
    struct version *newer;
} version;

/* A word that has been accessed atomically. */
typedef struct word {
    uintptr_t *address;
    version *latest;                 /* NULL after a plain write, until the next atomic access */
    version *oldest[WEAK_MAX_HARTS]; /* that each hart may still read */
    uint64_t history;                /* a hash of the versions' names */
    bool reserved;                   /* between an LR and its SC, no other write may land */
} word;

typedef enum write_kind { WRITE_STORE, WRITE_AMO, WRITE_SC } write_kind;

typedef struct buffered_write {
    write_kind kind;
    amo_kind amo;
    word *word;
    uintptr_t operand;
    hal_order order;
    unsigned ticket, fences_before;
    vector_clock released;
    const void *pc;
} buffered_write;

typedef struct load_request {
    word *word; /* NULL unless the hart waits for a load */
    bool is_lr;
    uintptr_t expected;
    uintptr_t value; /* the answer */
    const void *pc;
} load_request;

typedef struct hart {
    unsigned rank;
    enum { RUNNING, SPINNING, HALTED } state;
    load_request load;
    buffered_write buffer[MAX_BUFFERED];
    unsigned buffered, fences, operations, watching;
    uint64_t history, amo_history; /* hashes of which write each of its reads saw */

    vector_clock now;
    vector_clock fenced;   /* what its last fence released, for every later write to carry */
    vector_clock observed; /* what its reads saw, for its next fence to acquire */

    /* The current turn of a waiting loop: where the last ended, and what this one has read. */
    const void *loop;
    const version *watched[MAX_WATCHED];
} hart;

/* A buffered write lands, or a load returns a version (NULL for the hart's own buffered store). */
typedef struct step {
    hart *hart;
    int buffer_index; /* -1 for a load */
    version *version;
} step;

extern hart harts[WEAK_MAX_HARTS];
extern unsigned hart_count;
extern hart *running; /* NULL in set-up, in the checks and between steps */

void machine_reset(unsigned count);
uint64_t machine_hash(void);
unsigned machine_steps(step *steps, unsigned room);
void machine_take(const step *chosen);
void machine_print_trace(void);

/* For the running hart. Each may wait. */
void machine_plain_access(uintptr_t address, access_kind kind, const void *pc);
uintptr_t machine_load(const uintptr_t *address, const void *pc);
bool machine_cas(uintptr_t *address, uintptr_t expected, uintptr_t value, hal_order order,
                 const void *pc);
unsigned machine_write(uintptr_t *address, buffered_write write);
uintptr_t machine_result(unsigned ticket);
void machine_fence_reads(void);  /* fence r, rw */
void machine_fence_writes(void); /* fence rw, w */
void machine_fence_all(void);    /* fence rw, rw */

static inline uint64_t hash_pair(uint64_t first, uint64_t second) {
    uint64_t mixed = (first ^ first >> 31) * 0x9e3779b97f4a7c15U + second + 1;
    mixed = (mixed ^ mixed >> 29) * 0xbf58476d1ce4e5b9U;
    return mixed ^ mixed >> 32;
}

#endif
