/* Matrices for the experiments. Shares no index arithmetic with algos/, which it is to check. */
#ifndef SUITE_SUPPORT_MATRICES_H
#define SUITE_SUPPORT_MATRICES_H

#include <ricochet.h>

/* A BI matrix. Element (i, j) is words[2 * offsets[i] + offsets[j]]. */
typedef struct suite_matrix {
    uint64_t *words;
    const size_t *offsets;
    size_t side, padded_side;
} suite_matrix;

static inline uint64_t *suite_element(const suite_matrix *matrix, size_t row, size_t column) {
    return matrix->words + 2 * matrix->offsets[row] + matrix->offsets[column];
}

suite_matrix suite_zero_matrix(size_t side);

/* The BI form of a row-major matrix. */
suite_matrix suite_matrix_of(const uint64_t *rm, size_t side);

bool suite_padding_is_zero(const suite_matrix *matrix);

/* Whether out = a b, by Freivalds' test. */
bool suite_is_product(const suite_matrix *out, const suite_matrix *a, const suite_matrix *b,
                      uint64_t seed);

void suite_digest_matrix(const suite_matrix *matrix);

/* The bytes in that many padded matrices, or UINT64_MAX for a side beyond any machine. */
uint64_t suite_matrix_bytes(uint64_t side, unsigned matrices);

#endif
