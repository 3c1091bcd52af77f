#include "machine.h"

#include <stdio.h>

#include "fibers.h"

enum { MAX_WORDS = 512, MAX_VERSIONS = 1 << 16, TRACE_LENGTH = 60 };

hart harts[WEAK_MAX_HARTS];
unsigned hart_count;
hart *running;

static word words[MAX_WORDS];
static version versions[MAX_VERSIONS];
static uintptr_t results[MAX_VERSIONS];
static unsigned word_count, version_count;

static const uintptr_t *narrow_word;
static uintptr_t narrow_mask;

static struct event {
    unsigned rank;
    const char *what;
    const void *address, *pc;
    uintptr_t value;
} trace[TRACE_LENGTH];
static unsigned events;

void weak_narrow(const uintptr_t *address, unsigned bits) {
    narrow_word = address;
    narrow_mask = UINTPTR_MAX >> (sizeof(uintptr_t) * 8 - bits);
}

void machine_reset(unsigned count) {
    hart_count = count;
    word_count = version_count = events = 0;
    for (unsigned rank = 0; rank < count; rank++) {
        harts[rank] = (hart){.rank = rank};
        harts[rank].now.of[rank] = 1;
    }
    races_reset();
}

static void note(const hart *self, const char *what, const word *at, uintptr_t value,
                 const void *pc) {
    trace[events++ % TRACE_LENGTH] = (struct event){self->rank, what, at->address, pc, value};
}

void machine_print_trace(void) {
    for (unsigned i = events > TRACE_LENGTH ? events - TRACE_LENGTH : 0; i < events; i++) {
        const struct event *each = &trace[i % TRACE_LENGTH];
        printf("  %4u  hart %u  %-12s [%p] = %#-10lx pc %p\n", i, each->rank, each->what,
               each->address, (unsigned long)each->value, each->pc);
    }
}

static version *new_version(uintptr_t value, uint64_t name) {
    if (version_count == MAX_VERSIONS)
        rc_fail("checker: the case makes more than %d atomic writes", MAX_VERSIONS);
    versions[version_count] = (version){.value = value, .name = name};
    return &versions[version_count++];
}

static word *word_at(const uintptr_t *address, access_kind kind, const void *pc) {
    word **known = races_check((uintptr_t)address, kind, running->rank, &running->now, pc);
    if (!*known) {
        if (word_count == MAX_WORDS)
            rc_fail("checker: the case has more than %d atomic words", MAX_WORDS);
        *known = &words[word_count++];
        **known = (word){.address = (uintptr_t *)address};
    }
    word *found = *known;
    if (!found->latest) {
        found->latest = new_version(*address, 0);
        found->history = 0;
        for (unsigned rank = 0; rank < hart_count; rank++)
            found->oldest[rank] = found->latest;
    }
    return found;
}

static const buffered_write *newest_buffered(const hart *self, const word *at) {
    for (unsigned i = self->buffered; i--;)
        if (self->buffer[i].word == at)
            return &self->buffer[i];
    return NULL;
}

/* A plain write is ordered against every other access to its word, so old versions are dead. */
void machine_plain_access(uintptr_t address, access_kind kind, const void *pc) {
    word *at = *races_check(address, kind, running->rank, &running->now, pc);
    while (at && newest_buffered(running, at))
        fiber_wait();
    if (at && kind == PLAIN_WRITE)
        at->latest = NULL;
}

static uintptr_t await_load(load_request request) {
    running->load = request;
    while (running->load.word)
        fiber_wait();
    return running->load.value;
}

uintptr_t machine_load(const uintptr_t *address, const void *pc) {
    return await_load((load_request){.word = word_at(address, ATOMIC_READ, pc), .pc = pc});
}

bool machine_cas(uintptr_t *address, uintptr_t expected, uintptr_t value, hal_order order,
                 const void *pc) {
    word *at = word_at(address, ATOMIC_READ, pc);
    if (await_load((load_request){at, true, expected, 0, pc}) != expected)
        return false;
    machine_write(address,
                  (buffered_write){.kind = WRITE_SC, .operand = value, .order = order, .pc = pc});
    return true;
}

unsigned machine_write(uintptr_t *address, buffered_write write) {
    hart *self = running;
    while (self->buffered == MAX_BUFFERED)
        fiber_wait();
    write.word = word_at(address, ATOMIC_WRITE, write.pc);
    write.ticket = ++self->operations * WEAK_MAX_HARTS + self->rank;
    if (write.ticket >= MAX_VERSIONS)
        rc_fail("no end in sight: hart %u has made %u writes", self->rank, self->operations);
    write.fences_before = self->fences;
    write.released = self->fenced;
    if (write.order & HAL_RELEASE) {
        write.released = self->now;
        self->now.of[self->rank]++;
    }
    self->buffer[self->buffered++] = write;
    self->loop = NULL;
    return write.ticket;
}

static bool holds(const hart *self, unsigned ticket) {
    for (unsigned i = 0; i < self->buffered; i++)
        if (self->buffer[i].ticket == ticket)
            return true;
    return false;
}

uintptr_t machine_result(unsigned ticket) {
    while (holds(running, ticket))
        fiber_wait();
    return results[ticket];
}

static void forget_old_versions(const hart *self) {
    for (word *each = words; each < words + word_count; each++)
        each->oldest[self->rank] = each->latest;
}

static bool holds_amo(const hart *self) {
    for (unsigned i = 0; i < self->buffered; i++)
        if (self->buffer[i].kind == WRITE_AMO)
            return true;
    return false;
}

/* An AMO is a read too, whether or not its result is used. */
void machine_fence_reads(void) {
    while (holds_amo(running))
        fiber_wait();
    forget_old_versions(running);
    clock_merge(&running->now, &running->observed);
}

void machine_fence_writes(void) {
    running->fences++;
    running->fenced = running->now;
    running->now.of[running->rank]++;
}

void machine_fence_all(void) {
    while (running->buffered)
        fiber_wait();
    machine_fence_reads();
    machine_fence_writes();
}

/* Every write after an SC depends on it, through the branch that retries. */
static bool must_precede(const buffered_write *earlier, const buffered_write *later) {
    return earlier->word == later->word || earlier->fences_before != later->fences_before ||
           earlier->kind == WRITE_SC || later->order & HAL_RELEASE ||
           (earlier->order != HAL_RELAXED && later->order != HAL_RELAXED);
}

static bool may_land(const hart *self, const buffered_write *write) {
    for (const buffered_write *earlier = self->buffer; earlier < write; earlier++)
        if (must_precede(earlier, write))
            return false;
    return write->kind == WRITE_SC || !write->word->reserved;
}

static unsigned load_steps(hart *self, step *steps, unsigned room) {
    const load_request *load = &self->load;
    const buffered_write *own = newest_buffered(self, load->word);
    if (own) {
        steps[0] = (step){self, -1, NULL};
        return own->kind == WRITE_STORE && !(load->is_lr && own->operand == load->expected);
    }
    unsigned count = 0;
    for (version *each = load->word->oldest[self->rank]; each; each = each->newer) {
        /* Its SC would fail and the LR be tried again, which is the same as trying later. */
        if (load->is_lr && each->value == load->expected && (each->newer || load->word->reserved))
            continue;
        if (count == room)
            rc_fail("checker: a load has more than %u values to choose from", room);
        steps[count++] = (step){self, -1, each};
    }
    return count;
}

unsigned machine_steps(step *steps, unsigned room) {
    unsigned count = 0;
    for (hart *self = harts; self < harts + hart_count; self++)
        for (unsigned i = 0; i < self->buffered; i++)
            if (may_land(self, &self->buffer[i]))
                steps[count++] = (step){self, (int)i, NULL};
    for (hart *self = harts; self < harts + hart_count; self++)
        if (self->load.word)
            count += load_steps(self, steps + count, room - count - WEAK_MAX_HARTS);
    return count;
}

static void take_load(hart *self, version *chosen) {
    /* A version that is always out of date: the store that it stands for has yet to land. */
    static version from_buffer = {.newer = &from_buffer};
    load_request *load = &self->load;
    word *at = load->word;
    if (chosen) {
        at->oldest[self->rank] = chosen;
        at->reserved |= load->is_lr && chosen->value == load->expected;
        clock_merge(&self->observed, &chosen->released);
    } else {
        const buffered_write *own = newest_buffered(self, at);
        from_buffer.value = at->address == narrow_word ? own->operand & narrow_mask : own->operand;
        from_buffer.name = own->ticket;
        chosen = &from_buffer;
    }
    if (self->watching < MAX_WATCHED)
        self->watched[self->watching++] = chosen;
    else
        self->loop = NULL;
    self->history = hash_pair(self->history, chosen->name);
    load->value = chosen->value;
    load->word = NULL;
    note(self, chosen->newer ? "early load" : "load", at, load->value, load->pc);
}

static uintptr_t value_written(const buffered_write *write, uintptr_t old) {
    uintptr_t value = write->operand;
    if (write->kind == WRITE_AMO && write->amo != AMO_SWAP)
        value = write->amo == AMO_ADD ? old + value : old | value;
    return write->word->address == narrow_word ? value & narrow_mask : value;
}

static void take_write(hart *self, unsigned index) {
    static const char *const names[] = {"store lands", "AMO lands", "SC lands"};
    buffered_write write = self->buffer[index];
    for (self->buffered--; index < self->buffered; index++)
        self->buffer[index] = self->buffer[index + 1];

    word *at = write.word;
    version *old = at->latest, *made = new_version(value_written(&write, old->value), write.ticket);
    made->released = write.released;
    if (write.kind != WRITE_STORE) {
        clock_merge(&made->released, &old->released);
        clock_merge(&self->observed, &old->released);
        results[write.ticket] = old->value;
    }
    at->latest = at->oldest[self->rank] = old->newer = made;
    at->history = hash_pair(at->history, made->name);
    at->reserved = false;
    *at->address = made->value;
    if (write.order & HAL_ACQUIRE) {
        forget_old_versions(self);
        clock_merge(&self->now, &old->released);
    }
    /* An AMO's result goes into a sum, since AMOs may land in any order. */
    if (write.kind == WRITE_AMO)
        self->amo_history += hash_pair(write.ticket, old->name);
    note(self, names[write.kind], at, made->value, write.pc);
}

void machine_take(const step *chosen) {
    if (chosen->buffer_index < 0)
        take_load(chosen->hart, chosen->version);
    else
        take_write(chosen->hart, (unsigned)chosen->buffer_index);
    if (chosen->hart->state == RUNNING)
        fiber_resume(chosen->hart);
}

/* Harts are deterministic, so what each has read says where it is and what it has written. */
uint64_t machine_hash(void) {
    uint64_t hash = 0;
    for (const hart *each = harts; each < harts + hart_count; each++) {
        hash = hash_pair(hash_pair(hash, each->history), each->amo_history);
        for (unsigned i = 0; i < each->buffered; i++)
            hash = hash_pair(hash, each->buffer[i].ticket);
    }
    for (const word *at = words; at < words + word_count; at++) {
        if (!at->latest)
            continue;
        uint64_t of_word = hash_pair((uintptr_t)at->address, at->history);
        for (unsigned rank = 0; rank < hart_count; rank++)
            if (harts[rank].state == RUNNING)
                of_word = hash_pair(of_word, at->oldest[rank]->name);
        hash += of_word;
    }
    return hash;
}
