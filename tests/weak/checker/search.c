#include "search.h"

#include <setjmp.h>
#include <stdlib.h>

#include "fibers.h"

enum { MAX_STEPS = 4096, MAX_DEPTH = 4096, MAX_SEEDED_DEPTH = 2000000, MAX_STATE_SLOTS = 1 << 26 };

static search_totals totals;
static uint64_t seed; /* 0 in an exhaustive search */
static jmp_buf abandoned;

/* The exhaustive search is depth first. Each execution replays the path, then extends it. */
static struct choice { unsigned taken, count; } path[MAX_DEPTH];
static unsigned path_length;
static uint64_t *states_seen;
static size_t state_slots;

static bool remember(uint64_t hash) {
    size_t index = (hash >> 1) % state_slots;
    for (; states_seen[index]; index = (index + 1) % state_slots)
        if (states_seen[index] == hash)
            return false;
    states_seen[index] = hash;
    return true;
}

static void make_room_for_states(void) {
    uint64_t *old = states_seen;
    size_t old_slots = state_slots;
    state_slots = old_slots ? 2 * old_slots : 1024;
    if (state_slots > MAX_STATE_SLOTS || !(states_seen = calloc(state_slots, sizeof *old)))
        rc_fail("checker: the case has too many states to search them all");
    for (size_t i = 0; i < old_slots; i++)
        if (old[i])
            remember(old[i]);
    free(old);
}

static unsigned choose_in_turn(unsigned depth, unsigned count) {
    if (depth < path_length) {
        if (path[depth].count != count)
            rc_fail("checker: the case does not repeat; its set-up must reset all its state");
        return path[depth].taken;
    }
    if (totals.states >= state_slots / 2)
        make_room_for_states();
    if (!remember(machine_hash() | 1))
        _longjmp(abandoned, 1);
    totals.states++;
    if (depth == MAX_DEPTH)
        rc_fail("no end in sight after %d steps", MAX_DEPTH);
    path[path_length++] = (struct choice){0, count};
    return 0;
}

/* Even odds would seldom hold one hart or one write back for long, so the odds keep changing. */
static struct {
    uint64_t draws;
    unsigned of_hart[WEAK_MAX_HARTS], of_oldest_write[WEAK_MAX_HARTS], of_early_load, steadiness;
} odds;

static uint64_t draw(uint64_t bound) {
    return hash_pair(seed, odds.draws++) % bound;
}

static void change_odds(unsigned rank) {
    odds.of_hart[rank] = 1U << 3 * draw(3);
    odds.of_oldest_write[rank] = 1U << 3 * draw(3);
    odds.of_early_load = 1U << 3 * draw(3);
}

static uint64_t weight_of(const step *option) {
    unsigned rank = option->hart->rank, usual = 64;
    if (option->buffer_index == 0 && (option->hart->buffered > 1 || option->hart->load.word))
        usual = odds.of_oldest_write[rank];
    else if (option->version && option->version->newer)
        usual = odds.of_early_load;
    return (uint64_t)odds.of_hart[rank] * usual;
}

static unsigned choose_at_random(unsigned depth, const step *steps, unsigned count) {
    if (depth == MAX_SEEDED_DEPTH)
        rc_fail("no end in sight after %d steps", MAX_SEEDED_DEPTH);
    if (draw(odds.steadiness) == 0)
        change_odds((unsigned)draw(hart_count));
    uint64_t total = 0;
    for (unsigned i = 0; i < count; i++)
        total += weight_of(&steps[i]);
    unsigned chosen = 0;
    for (uint64_t left = draw(total); left >= weight_of(&steps[chosen]); chosen++)
        left -= weight_of(&steps[chosen]);
    return chosen;
}

/*
 * A whole turn of a loop that wrote nothing changed nothing, so an exhaustive search need only
 * follow executions without one. It stops the hart there, to see whether it would wait for ever.
 */
void search_relax(const void *pc) {
    hart *self = running;
    if (seed) {
        odds.of_hart[self->rank] = (odds.of_hart[self->rank] + 1) / 2;
    } else if (self->loop == pc) {
        self->state = SPINNING;
        fiber_wait();
    }
    self->loop = pc;
    self->watching = 0;
}

static bool would_stop_spinning(const hart *each) {
    for (unsigned i = 0; each->state == SPINNING && i < each->watching; i++)
        if (each->watched[i]->newer)
            return true;
    return false;
}

void weak_run(unsigned count, void (*body)(unsigned rank)) {
    static step steps[MAX_STEPS];
    machine_reset(count);
    fibers_start(body);
    for (unsigned depth = 0, options; (options = machine_steps(steps, MAX_STEPS)); depth++) {
        machine_take(&steps[seed ? choose_at_random(depth, steps, options)
                                 : choose_in_turn(depth, options)]);
        for (const hart *each = harts; each < harts + count; each++)
            if (would_stop_spinning(each))
                _longjmp(abandoned, 1);
    }
    /* Two SCs that wait for each other: on a real machine one of them fails instead. */
    for (const hart *each = harts; each < harts + count; each++)
        if (each->buffered)
            _longjmp(abandoned, 1);
    for (const hart *each = harts; each < harts + count; each++)
        if (each->state != HALTED)
            rc_fail("hart %u waits for ever at pc %p", each->rank, each->loop);
}

uint64_t weak_seed(void) {
    return seed;
}

static void execute(char **arguments) {
    if (_setjmp(abandoned))
        return;
    weak_case(arguments);
    totals.executions++;
}

search_totals search_all(char **arguments) {
    do {
        execute(arguments);
        while (path_length && ++path[path_length - 1].taken == path[path_length - 1].count)
            path_length--;
    } while (path_length);
    return totals;
}

search_totals search_seeds(char **arguments, uint64_t first, uint64_t count) {
    for (seed = first; seed < first + count; seed++) {
        odds.draws = 0;
        odds.steadiness = 2U << draw(6);
        for (unsigned rank = 0; rank < WEAK_MAX_HARTS; rank++)
            change_odds(rank);
        execute(arguments);
    }
    return totals;
}
