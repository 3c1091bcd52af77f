/* A serial radix-2 transform to check the FFT against. It shares no code with algos/. */
#ifndef SUITE_SUPPORT_FOURIER_H
#define SUITE_SUPPORT_FOURIER_H

#include <ricochet/fft.h>
#include <stdbool.h>

/* n is 0 or a power of two. Takes 2n bytes of rc_alloc's. */
void suite_radix_2_fft(rc_complex *out, const rc_complex *in, size_t n);

/*
 * Whether they agree as two transforms of n points should: the Euclidean norm of the difference is
 * at most log2 n times 2^-52 of that of `expected`. A NaN never agrees.
 */
bool suite_points_agree(const rc_complex *found, const rc_complex *expected, size_t n);

#endif
