#include "suite/support/fourier.h"

#include <float.h>
#include <math.h>
#include <ricochet.h>

/* sines[k] = sin(2 pi k/n), for k from 0 to n/4. */
static const double *quarter_wave(size_t n) {
    size_t quarter = n / 4;
    double *sines = rc_alloc_array(quarter + 1, sizeof *sines);
    for (size_t k = 1; k <= quarter; k++)
        sines[k] = sin(1.57079632679489661923 / (double)quarter * (double)k);
    return sines;
}

static void copy_bit_reversed(rc_complex *out, const rc_complex *in, size_t n) {
    for (size_t i = 0, reversed = 0; i < n; i++) {
        out[reversed] = in[i];
        size_t bit = n / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
    }
}

/* x exp(-2 pi i k/n), for k below n/2. */
static rc_complex turn(rc_complex x, size_t k, size_t quarter, const double *sines) {
    if (k > 0 && k >= quarter) {
        x = (rc_complex){x.im, -x.re};
        k -= quarter;
    }
    if (k == 0)
        return x;
    double sine = sines[k], cosine = sines[quarter - k];
    return (rc_complex){x.re * cosine + x.im * sine, x.im * cosine - x.re * sine};
}

void suite_radix_2_fft(rc_complex *out, const rc_complex *in, size_t n) {
    const double *sines = quarter_wave(n);
    copy_bit_reversed(out, in, n);
    for (size_t half = 1, step = n / 2; half < n; half *= 2, step /= 2)
        for (rc_complex *low = out; low < out + n; low += 2 * half)
            for (size_t k = 0; k < half; k++) {
                rc_complex a = low[k], b = turn(low[half + k], k * step, n / 4, sines);
                low[k] = (rc_complex){a.re + b.re, a.im + b.im};
                low[half + k] = (rc_complex){a.re - b.re, a.im - b.im};
            }
}

bool suite_points_agree(const rc_complex *found, const rc_complex *expected, size_t n) {
    double error = 0, norm = 0, tolerance = 0;
    for (size_t i = 0; i < n; i++) {
        double re = found[i].re - expected[i].re, im = found[i].im - expected[i].im;
        error += re * re + im * im;
        norm += expected[i].re * expected[i].re + expected[i].im * expected[i].im;
    }
    for (size_t rest = n; rest > 1; rest /= 2)
        tolerance += DBL_EPSILON;
    return error <= tolerance * tolerance * norm;
}
