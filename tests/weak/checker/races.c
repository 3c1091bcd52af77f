#include "races.h"

enum { CELLS = 1 << 13, KINDS = ATOMIC_WRITE + 1 };

/* Each hart's last access of each kind to one word. */
typedef struct cell {
    uintptr_t address;
    uint64_t execution;
    struct word *word;
    vector_clock last[KINDS];
    const void *pc[KINDS][WEAK_MAX_HARTS];
} cell;

static cell cells[CELLS];
static uint64_t execution;
static unsigned cells_used;

void races_reset(void) {
    execution++;
    cells_used = 0;
}

static cell *cell_of(uintptr_t address) {
    size_t index = address * 0x9e3779b97f4a7c15U >> 40;
    for (;; index++) {
        cell *found = &cells[index % CELLS];
        if (found->execution != execution) {
            if (++cells_used > CELLS / 2)
                rc_fail("checker: the case touches more than %d words", CELLS / 2);
            found->address = address;
            found->execution = execution;
            found->word = NULL;
            for (unsigned kind = 0; kind < KINDS; kind++)
                found->last[kind] = (vector_clock){0};
        }
        if (found->address == address)
            return found;
    }
}

struct word **races_check(uintptr_t address, access_kind kind, unsigned rank,
                          const vector_clock *now, const void *pc) {
    static const char *const names[] = {"read", "write", "atomic read", "atomic write"};
    static const bool conflict[KINDS][KINDS] = {
        [PLAIN_READ] = {[PLAIN_WRITE] = true, [ATOMIC_WRITE] = true},
        [PLAIN_WRITE] = {true, true, true, true},
        [ATOMIC_READ] = {[PLAIN_WRITE] = true},
        [ATOMIC_WRITE] = {[PLAIN_READ] = true, [PLAIN_WRITE] = true},
    };
    cell *seen = cell_of(address);
    for (unsigned earlier = 0; earlier < KINDS; earlier++)
        for (unsigned other = 0; conflict[kind][earlier] && other < WEAK_MAX_HARTS; other++)
            if (seen->last[earlier].of[other] > now->of[other])
                rc_fail("data race: hart %u's %s at pc %p is not ordered after hart %u's %s at "
                        "pc %p",
                        rank, names[kind], pc, other, names[earlier], seen->pc[earlier][other]);
    seen->last[kind].of[rank] = now->of[rank];
    seen->pc[kind][rank] = pc;
    return &seen->word;
}
