#include "suite/support/fourier.h"

#include <float.h>
#include <math.h>
#include <ricochet.h>

/* Samples start 30 bits up and are halved at each stage, so no modulus reaches 2^62. */
enum { HEADROOM_SHIFT = 30, LOSS_PER_STAGE = 12 };

typedef struct fixed {
    int64_t re, im;
} fixed;

/* x times a fraction of 2^63, halved. It is less than 3 too small. */
static int64_t half_product(int64_t x, int64_t fraction) {
#ifdef __SIZEOF_INT128__
    return (int64_t)((__int128)x * fraction >> 64);
#else
    int64_t x_high = x >> 32, fraction_high = fraction >> 32;
    return x_high * fraction_high + (x_high * (uint32_t)fraction >> 32) +
           (fraction_high * (uint32_t)x >> 32);
#endif
}

/* sines[k] = sin(2 pi k/n) as a fraction of 2^63, for k below n/4. */
static const int64_t *quarter_wave(size_t quarter) {
    int64_t *sines = rc_scratch(quarter, sizeof *sines);
    for (size_t k = 0; k < quarter; k++) {
        double sine = sin(1.57079632679489661923 / (double)quarter * (double)k);
        sines[k] = sine < 1 ? (int64_t)(sine * 0x1p63) : INT64_MAX;
    }
    return sines;
}

static void load_bit_reversed(fixed *x, const uint64_t *keys, size_t n) {
    const int64_t up = 1 << HEADROOM_SHIFT;
    for (size_t i = 0, reversed = 0; i < n; i++) {
        x[reversed] = (fixed){(int32_t)(keys[i] >> 32) * up, (int32_t)keys[i] * up};
        size_t bit = n / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
    }
}

/* Half of x exp(-2 pi i k/n), for k below n/2. */
static fixed turn_and_halve(fixed x, size_t k, size_t quarter, const int64_t *sines) {
    if (k > 0 && k >= quarter) {
        x = (fixed){x.im, -x.re};
        k -= quarter;
    }
    if (k == 0)
        return (fixed){x.re >> 1, x.im >> 1};
    int64_t sine = sines[k], cosine = sines[quarter - k];
    return (fixed){half_product(x.re, cosine) + half_product(x.im, sine),
                   half_product(x.im, cosine) - half_product(x.re, sine)};
}

double suite_radix_2_fft(rc_complex *out, const uint64_t *keys, size_t n) {
    rc_scope scope = rc_scope_open();
    const int64_t *sines = quarter_wave(n / 4);
    fixed *x = rc_scratch(n, sizeof *x);
    load_bit_reversed(x, keys, n);
    unsigned stages = 0;
    for (size_t half = 1, step = n / 2; half < n; half *= 2, step /= 2, stages++)
        for (fixed *low = x; low < x + n; low += 2 * half)
            for (size_t k = 0; k < half; k++) {
                fixed a = {low[k].re >> 1, low[k].im >> 1};
                fixed b = turn_and_halve(low[half + k], k * step, n / 4, sines);
                low[k] = (fixed){a.re + b.re, a.im + b.im};
                low[half + k] = (fixed){a.re - b.re, a.im - b.im};
            }
    double unit = (double)n / (1 << HEADROOM_SHIFT);
    for (size_t i = 0; i < n; i++)
        out[i] = (rc_complex){(double)x[i].re * unit, (double)x[i].im * unit};
    rc_scope_close(scope);
    return LOSS_PER_STAGE * stages * unit;
}

bool suite_points_agree(const rc_complex *found, const rc_complex *expected, size_t n,
                        double slack) {
    double error = 0, norm = 0, relative = 0;
    for (size_t i = 0; i < n; i++) {
        double re = found[i].re - expected[i].re, im = found[i].im - expected[i].im;
        error += re * re + im * im;
        norm += expected[i].re * expected[i].re + expected[i].im * expected[i].im;
    }
    for (size_t rest = n; rest > 1; rest /= 2)
        relative += DBL_EPSILON;
    return sqrt(error) <= relative * sqrt(norm) + slack * sqrt((double)n);
}
