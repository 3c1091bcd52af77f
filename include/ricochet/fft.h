/* The discrete Fourier transform. docs/algorithms.md gives its bounds and its error. */
#ifndef RICOCHET_FFT_H
#define RICOCHET_FFT_H

#include <stddef.h>

/* The most points in a leaf, unless GRAIN says otherwise. */
#define RC_FFT_GRAIN 256

typedef struct rc_complex {
    double re, im;
} rc_complex;

typedef struct rc_fft_plan rc_fft_plan;

/*
 * The twiddle factors for n points, which take about 16n bytes of rc_alloc's and so last until the
 * experiment ends. Any number of transforms may use one plan at once. Fails the run unless n is 0
 * or a power of two.
 */
const rc_fft_plan *rc_fft_prepare(size_t n);

/* out[k] = the sum over j of in[j] exp(-2 pi i jk/n). Fails the run if the arrays overlap. */
void rc_fft(const rc_fft_plan *plan, rc_complex *out, const rc_complex *in);

/* Undoes rc_fft: the exponent is positive, and the sum is divided by n. */
void rc_fft_inverse(const rc_fft_plan *plan, rc_complex *out, const rc_complex *in);

#endif
