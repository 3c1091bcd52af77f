/* The FFT's serial passes between its transforms. */
#ifndef ALGOS_KERNELS_POINTS_H
#define ALGOS_KERNELS_POINTS_H

#include <ricochet/fft.h>

/* tile[c * side + r] = in[r * stride + c], times twiddles[r * side + c] unless they are NULL. */
void hbp_transpose_points(rc_complex *tile, const rc_complex *in, size_t stride, size_t side,
                          const rc_complex *twiddles);

/* evens[i] = in[2i] and odds[i] = in[2i + 1]. */
void hbp_split_points(rc_complex *evens, rc_complex *odds, const rc_complex *in, size_t pairs);

/* out[i] and out[half + i] = in[i] plus and minus twiddles[i] * in[half + i]. */
void hbp_combine_halves(rc_complex *out, const rc_complex *in, size_t half,
                        const rc_complex *twiddles, size_t pairs);

#endif
