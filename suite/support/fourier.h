/*
 * A serial radix-2 transform to check the FFT against. It shares no code with algos/, and works in
 * fixed point, which is far quicker on a hart without an FPU.
 */
#ifndef SUITE_SUPPORT_FOURIER_H
#define SUITE_SUPPORT_FOURIER_H

#include <ricochet/fft.h>
#include <stdbool.h>
#include <stdint.h>

/* The two halves of a key, read as signed numbers, are the parts of a sample. */
static inline rc_complex suite_sample(uint64_t key) {
    return (rc_complex){(int32_t)(key >> 32), (int32_t)key};
}

/*
 * Transforms the keys' samples, and returns a bound on what fixed point loses at any one point. n
 * is 0 or a power of two. Takes 18n bytes of local arrays.
 */
double suite_radix_2_fft(rc_complex *out, const uint64_t *keys, size_t n);

/*
 * Whether they agree as two transforms of n points should. In root mean square, the difference is
 * at most `slack` plus log2 n times 2^-52 of `expected`. A NaN never agrees.
 */
bool suite_points_agree(const rc_complex *found, const rc_complex *expected, size_t n,
                        double slack);

#endif
