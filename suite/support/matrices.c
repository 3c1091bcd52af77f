#include "suite/support/matrices.h"

enum { FREIVALDS_ROUNDS = 2 };

static uint64_t padded(uint64_t side) {
    uint64_t power = side > 0;
    while (power < side)
        power *= 2;
    return power;
}

suite_matrix suite_zero_matrix(size_t side) {
    size_t padded_side = (size_t)padded(side);
    size_t *offsets = rc_alloc_array(padded_side, sizeof *offsets);
    /* The right half of a row lies one quadrant after the left half. */
    for (size_t half = 1; half < padded_side; half *= 2)
        for (size_t i = 0; i < half; i++)
            offsets[half + i] = half * half + offsets[i];
    uint64_t *words = rc_alloc_array(padded_side, padded_side * sizeof *words);
    return (suite_matrix){words, offsets, side, padded_side};
}

suite_matrix suite_matrix_of(const uint64_t *rm, size_t side) {
    suite_matrix matrix = suite_zero_matrix(side);
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < side; j++)
            *suite_element(&matrix, i, j) = rm[i * side + j];
    return matrix;
}

bool suite_padding_is_zero(const suite_matrix *matrix) {
    for (size_t i = 0; i < matrix->padded_side; i++)
        for (size_t j = i < matrix->side ? matrix->side : 0; j < matrix->padded_side; j++)
            if (*suite_element(matrix, i, j) != 0)
                return false;
    return true;
}

static uint64_t row_times(const suite_matrix *matrix, size_t row, const uint64_t *vector) {
    uint64_t sum = 0;
    for (size_t j = 0; j < matrix->side; j++)
        sum += *suite_element(matrix, row, j) * vector[j];
    return sum;
}

/*
 * Compares out x with a (b x) for random vectors x. The first is all odd, hence invertible modulo
 * 2^64, so a row with one wrong element never passes.
 */
bool suite_is_product(const suite_matrix *out, const suite_matrix *a, const suite_matrix *b,
                      uint64_t seed) {
    size_t side = out->side;
    uint64_t *x = rc_alloc_array(side, sizeof *x), *bx = rc_alloc_array(side, sizeof *bx);
    for (unsigned round = 0; round < FREIVALDS_ROUNDS; round++) {
        for (size_t i = 0; i < side; i++)
            x[i] = rc_random(&seed) | (round == 0);
        for (size_t i = 0; i < side; i++)
            bx[i] = row_times(b, i, x);
        for (size_t i = 0; i < side; i++)
            if (row_times(out, i, x) != row_times(a, i, bx))
                return false;
    }
    return suite_padding_is_zero(out);
}

void suite_digest_matrix(const suite_matrix *matrix) {
    rc_digest(matrix->words, matrix->padded_side * matrix->padded_side * sizeof *matrix->words);
}

uint64_t suite_matrix_bytes(uint64_t side, unsigned matrices) {
    if (side > 1U << 24)
        return UINT64_MAX;
    return padded(side) * padded(side) * sizeof(uint64_t) * matrices;
}
