/*
 * Runs a litmus test, one argument a hart, and notes each result: the values read, hart by hart,
 * then the final x, y and z. An instruction is four characters, with a space between two:
 *
 *     what    L load, S store, X swap, A add, a add whose result is dropped, F fence,
 *             C compare with 0 and swap (reads as 1 if it did), r plain read, w plain write,
 *             U wait until the word is not 0
 *     where   x, y or z
 *     value   a digit
 *     order   - relaxed, < acquire, > release, = both
 */
#include <stdio.h>
#include <string.h>

#include "checker/weak.h"

enum { INSTRUCTION_BYTES = 5, MAX_READS = 8 };

static char **programs;
static uintptr_t memory[3];
static struct {
    uintptr_t values[MAX_READS];
    size_t count;
} reads[WEAK_MAX_HARTS];

static void note_read(unsigned rank, uintptr_t value) {
    EXPECT(reads[rank].count < MAX_READS);
    reads[rank].values[reads[rank].count++] = value;
}

static void execute(unsigned rank, const char *instruction) {
    static const char orders[] = "-<>=";
    uintptr_t *word = &memory[instruction[1] - 'x'], value = (uintptr_t)instruction[2] - '0';
    hal_order order = (hal_order)(strchr(orders, instruction[3]) - orders);
    switch (instruction[0]) {
    case 'L':
        return note_read(rank, hal_load(word, order));
    case 'S':
        return hal_store(word, value, order);
    case 'X':
        return note_read(rank, hal_swap(word, value, order));
    case 'A':
        return note_read(rank, hal_fetch_add(word, value, order));
    case 'a':
        return (void)hal_fetch_add(word, value, order);
    case 'C':
        return note_read(rank, hal_cas(word, 0, value, order));
    case 'F':
        return hal_fence();
    case 'r':
        return note_read(rank, *word);
    case 'w':
        *word = value;
        return;
    case 'U':
        while (!hal_load(word, order))
            hal_relax();
        return;
    default:
        rc_fail("unknown instruction %.4s", instruction);
    }
}

static void run_program(unsigned rank) {
    for (size_t at = 0; at < strlen(programs[rank]); at += INSTRUCTION_BYTES)
        execute(rank, programs[rank] + at);
}

void weak_case(char **arguments) {
    unsigned harts = 0;
    for (programs = arguments; harts < WEAK_MAX_HARTS && programs[harts]; harts++)
        reads[harts].count = 0;
    memory[0] = memory[1] = memory[2] = 0;
    weak_run(harts, run_program);

    char text[WEAK_MAX_HARTS * MAX_READS * 4 + 1] = "", *end = text;
    for (unsigned rank = 0; rank < harts; rank++)
        for (size_t i = 0; i < reads[rank].count; i++)
            end += sprintf(end, "%u ", (unsigned char)reads[rank].values[i]);
    weak_outcome("%s| %zu %zu %zu", text, memory[0], memory[1], memory[2]);
}
