#include "suite/support/keys.h"

enum { FEW_VALUES = 8 };

static void fill_from_few(uint64_t *keys, size_t n, size_t value_count, uint64_t seed) {
    uint64_t values[FEW_VALUES];
    for (size_t i = 0; i < value_count; i++)
        values[i] = rc_random(&seed);
    for (size_t i = 0; i < n; i++)
        keys[i] = values[(size_t)rc_random(&seed) & (value_count - 1)];
}

/* A key's high bits are its rank, and the rest are random. */
static void fill_monotonic(uint64_t *keys, size_t n, bool rising, uint64_t seed) {
    unsigned rank_bits = 1;
    while ((uint64_t)1 << rank_bits < n)
        rank_bits++;
    for (size_t i = 0; i < n; i++) {
        uint64_t rank = rising ? i : n - 1 - i;
        keys[i] = rank << (64 - rank_bits) | rc_random(&seed) >> rank_bits;
    }
}

void suite_fill_keys(uint64_t *keys, size_t n, rc_shape shape, uint64_t seed) {
    if (shape == RC_SHAPE_SORTED || shape == RC_SHAPE_REVERSED)
        fill_monotonic(keys, n, shape == RC_SHAPE_SORTED, seed);
    else if (shape == RC_SHAPE_FEW || shape == RC_SHAPE_EQUAL)
        fill_from_few(keys, n, shape == RC_SHAPE_FEW ? FEW_VALUES : 1, seed);
    else
        for (size_t i = 0; i < n; i++)
            keys[i] = rc_random(&seed);
}

uint64_t *suite_keys(size_t n, uint64_t seed) {
    uint64_t *keys = rc_alloc_array(n, sizeof *keys);
    const rc_input *input = rc_user_input();
    if (input && input->kind == RC_INPUT_KEYS)
        for (size_t i = 0; i < n; i++)
            keys[i] = input->words[i];
    else
        suite_fill_keys(keys, n, rc_input_shape(), seed);
    return keys;
}
