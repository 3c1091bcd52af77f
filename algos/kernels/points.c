#include "algos/kernels/points.h"

#include <stdbool.h>

#include "algos/kernels/butterflies.h"
#include "algos/kernels/tuning.h"

enum { TUNED_SIDE = 16, STEP = 8 };

_Static_assert(RC_FFT_GRAIN == TUNED_SIDE * TUNED_SIDE, "the default tile is the unrolled one");

/*
 * Row by row of the input. Its rows are a power of two apart and compete for the same sets, so each
 * is finished before the next is touched.
 */
SPECIALIZED void transpose(rc_complex *tile, const rc_complex *in, size_t stride, size_t side,
                           size_t step, const rc_complex *twiddles, bool twiddled) {
    for (size_t r = 0; r < side; r++) {
        for (size_t first = 0; first < side; first += step) {
            rc_complex *column = tile + first * side + r;
            const rc_complex *row = in + r * stride + first;
            UNROLLED
            for (size_t c = 0; c < step; c++)
                column[c * side] =
                    twiddled ? complex_times(row[c], twiddles[r * side + first + c]) : row[c];
        }
    }
}

void hbp_transpose_points(rc_complex *tile, const rc_complex *in, size_t stride, size_t side,
                          const rc_complex *twiddles) {
    if (side == TUNED_SIDE && twiddles)
        transpose(tile, in, stride, TUNED_SIDE, TUNED_SIDE, twiddles, true);
    else if (side == TUNED_SIDE)
        transpose(tile, in, stride, TUNED_SIDE, TUNED_SIDE, NULL, false);
    else
        transpose(tile, in, stride, side, 1, twiddles, twiddles != NULL);
}

SPECIALIZED void split(rc_complex *evens, rc_complex *odds, const rc_complex *in, size_t pairs,
                       size_t step) {
    for (const rc_complex *end = in + 2 * pairs; in != end;
         in += 2 * step, evens += step, odds += step) {
        UNROLLED
        for (size_t i = 0; i < step; i++) {
            evens[i] = in[2 * i];
            odds[i] = in[2 * i + 1];
        }
    }
}

void hbp_split_points(rc_complex *evens, rc_complex *odds, const rc_complex *in, size_t pairs) {
    if (pairs % STEP == 0)
        split(evens, odds, in, pairs, STEP);
    else
        split(evens, odds, in, pairs, 1);
}

SPECIALIZED void combine(rc_complex *out, const rc_complex *in, size_t half,
                         const rc_complex *twiddles, size_t pairs, size_t step) {
    for (const rc_complex *end = in + pairs; in != end; in += step, out += step, twiddles += step) {
        const rc_complex *odds = in + half;
        rc_complex *upper = out + half;
        UNROLLED
        for (size_t i = 0; i < step; i++) {
            rc_complex even = in[i], odd = complex_times(odds[i], twiddles[i]);
            out[i] = complex_add(even, odd);
            upper[i] = complex_subtract(even, odd);
        }
    }
}

void hbp_combine_halves(rc_complex *out, const rc_complex *in, size_t half,
                        const rc_complex *twiddles, size_t pairs) {
    if (pairs % STEP == 0)
        combine(out, in, half, twiddles, pairs, STEP);
    else
        combine(out, in, half, twiddles, pairs, 1);
}
