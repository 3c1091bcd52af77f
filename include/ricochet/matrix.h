/*
 * Square matrices of words, with arithmetic modulo 2^64. docs/algorithms.md gives the bounds.
 *
 * A row-major (RM) matrix takes side * side words. A bit-interleaved (BI) matrix is padded with
 * zeros to a side that is a power of two and takes rc_bi_words(side): its top-left, top-right,
 * bottom-left and bottom-right quadrants follow one another, each laid out in the same way.
 *
 * Any side from 0 to RC_MATRIX_MAX_SIDE will do. A larger one fails the run, and so does an output
 * that overlaps an input.
 */
#ifndef RICOCHET_MATRIX_H
#define RICOCHET_MATRIX_H

#include <stddef.h>
#include <stdint.h>

#define RC_MATRIX_MAX_SIDE (SIZE_MAX > UINT32_MAX ? 65536U : 8192U)

/* The most elements in a leaf's tile, unless GRAIN says otherwise. */
#define RC_LAYOUT_GRAIN 256
#define RC_PRODUCT_GRAIN 1024

size_t rc_bi_words(size_t side);

/* Where an element lies in a BI matrix of any side. */
size_t rc_bi_index(size_t row, size_t column);

/* BI to BI. */
void rc_transpose(uint64_t *out, const uint64_t *in, size_t side);

/* Writes the padding too. */
void rc_rm_to_bi(uint64_t *bi, const uint64_t *rm, size_t side);

/* Three ways back, in which a task shares O(1) written lines (gapped: a large task). */
void rc_bi_to_rm(uint64_t *rm, const uint64_t *bi, size_t side);
void rc_bi_to_rm_gapped(uint64_t *rm, const uint64_t *bi, size_t side);
void rc_bi_to_rm_fft(uint64_t *rm, const uint64_t *bi, size_t side);

/* A control: a task shares written lines in every row of its tile. */
void rc_bi_to_rm_direct(uint64_t *rm, const uint64_t *bi, size_t side);

/* out = a b, all three in BI layout. */
void rc_mm_depth_n(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t side);
void rc_mm_depth_log(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t side);
void rc_strassen(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t side);

/* A control that is not limited-access. It adds to its output: out += a b. */
void rc_mm_in_place(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t side);

#endif
