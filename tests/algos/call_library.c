/* Calls the public functions as a user's APP would, and compares them with their definitions. */
#include <math.h>
#include <ricochet/fft.h>
#include <ricochet/matrix.h>
#include <ricochet/scan.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "algos_host.h"
#include "harness.h"
#include "suite/support/fourier.h"
#include "suite/support/matrices.h"

typedef void conversion(uint64_t *out, const uint64_t *in, size_t side);
typedef void product(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t side);

static uint64_t seed = 1;

static uint64_t *random_words(size_t n) {
    uint64_t *words = rc_alloc_array(n, sizeof *words);
    for (size_t i = 0; i < n; i++)
        words[i] = rc_random(&seed);
    return words;
}

static uint64_t *converted(conversion *convert, const uint64_t *in, size_t side, size_t words) {
    uint64_t *out = random_words(words);
    convert(out, in, side);
    return out;
}

static void scan_in_place(size_t n) {
    uint64_t *keys = random_words(n), *once = converted(rc_scan, keys, n, n);
    uint64_t sum = 0, sum_of_sums = 0;
    rc_scan_padded(once, once, n);
    for (size_t i = 0; i < n; i++) {
        sum_of_sums += sum += keys[i];
        EXPECT(once[i] == sum_of_sums);
    }
    EXPECT(rc_sum(keys, n) == sum);
}

static void layout(size_t side) {
    static const size_t by_hand[4][4] = {
        {0, 1, 4, 5}, {2, 3, 6, 7}, {8, 9, 12, 13}, {10, 11, 14, 15}};
    for (size_t i = 0; i < 16; i++)
        EXPECT(rc_bi_index(i / 4, i % 4) == by_hand[i / 4][i % 4]);
    EXPECT(rc_bi_index(RC_MATRIX_MAX_SIDE - 1, 0) == 0xaaaaaaaaU);
    EXPECT(rc_bi_words(0) == 0 && rc_bi_words(1) == 1 && rc_bi_words(5) == 64);
    const uint64_t *rm = random_words(side * side);
    const uint64_t *bi = converted(rc_rm_to_bi, rm, side, rc_bi_words(side));
    for (size_t i = 0; i < side * side; i++)
        EXPECT(bi[rc_bi_index(i / side, i % side)] == rm[i]);
}

static uint64_t *triple_loop(const uint64_t *a, const uint64_t *b, size_t side) {
    uint64_t *out = rc_alloc_array(side * side, sizeof *out);
    for (size_t i = 0; i < side; i++)
        for (size_t k = 0; k < side; k++)
            for (size_t j = 0; j < side; j++)
                out[i * side + j] += a[i * side + k] * b[k * side + j];
    return out;
}

/* From rows to rows, over outputs that start as garbage. */
static void products(size_t side) {
    static product *const multiply[] = {rc_mm_depth_n, rc_mm_depth_log, rc_strassen,
                                        rc_mm_in_place};
    static conversion *const back[] = {rc_bi_to_rm, rc_bi_to_rm_gapped, rc_bi_to_rm_fft,
                                       rc_bi_to_rm_direct};
    size_t size = side * side, words = rc_bi_words(side);
    const uint64_t *a = random_words(size), *b = random_words(size);
    const uint64_t *expected = triple_loop(a, b, side);
    a = converted(rc_rm_to_bi, a, side, words);
    b = converted(rc_rm_to_bi, b, side, words);
    for (size_t which = 0; which < 4; which++) {
        uint64_t *out = random_words(words);
        const uint64_t *before = converted(back[which], out, side, size);
        multiply[which](out, a, b, side);
        const uint64_t *after = converted(back[which], out, side, size);
        for (size_t i = 0; i < size; i++)
            EXPECT(after[i] == expected[i] + (multiply[which] == rc_mm_in_place ? before[i] : 0));
    }
}

static rc_complex *random_points(size_t n) {
    rc_complex *points = rc_alloc_array(n, sizeof *points);
    for (size_t i = 0; i < n; i++)
        points[i] =
            (rc_complex){(double)(int64_t)rc_random(&seed), (double)(int64_t)rc_random(&seed)};
    return points;
}

/*
 * The relative error, in Euclidean norm, against the defining sums in long double. Large transforms
 * are sampled at random.
 */
static double error_against_direct(const rc_complex *out, const rc_complex *in, size_t n,
                                   int sign) {
    enum { MOST_SAMPLES = 256 };
    long double(*roots)[2] = rc_alloc_array(n, sizeof *roots), error = 0, norm = 0;
    for (size_t e = 0; e < n; e++) {
        roots[e][0] = cosl(2 * acosl(-1) * e / n);
        roots[e][1] = sign * sinl(2 * acosl(-1) * e / n);
    }
    for (size_t sample = 0; sample < n && sample < MOST_SAMPLES; sample++) {
        size_t k = n <= MOST_SAMPLES ? sample : rc_random(&seed) % n;
        long double re = 0, im = 0, scale = sign > 0 ? n : 1;
        for (size_t j = 0; j < n; j++) {
            const long double *w = roots[j * k & (n - 1)];
            re += in[j].re * w[0] - in[j].im * w[1];
            im += in[j].re * w[1] + in[j].im * w[0];
        }
        error += powl(out[k].re * scale - re, 2) + powl(out[k].im * scale - im, 2);
        norm += re * re + im * im;
    }
    return n ? (double)sqrtl(error / norm) : 0;
}

static void fft_errors(size_t n) {
    const rc_fft_plan *plan = rc_fft_prepare(n);
    rc_complex *in = random_points(n), *out = random_points(n);
    rc_fft(plan, out, in);
    printf("%g ", error_against_direct(out, in, n, -1));
    rc_fft_inverse(plan, out, in);
    printf("%g\n", error_against_direct(out, in, n, 1));
}

/* The experiments' own checks must notice the least fault, wherever it is. */
static void checks(size_t side) {
    const uint64_t *rm = random_words(side * side);
    suite_matrix a = suite_matrix_of(rm, side);
    suite_matrix square = suite_matrix_of(triple_loop(rm, rm, side), side);
    EXPECT(suite_is_product(&square, &a, &a, 0));
    size_t n = rc_bi_words(side);
    rc_complex *exact = random_points(n), *found = rc_alloc_array(n, sizeof *found);
    memcpy(found, exact, n * sizeof *found);
    EXPECT(suite_points_agree(found, exact, n, 0));
    for (size_t i = 0; i < n; i++) {
        square.words[i] ^= (uint64_t)1 << 63;
        EXPECT(!suite_is_product(&square, &a, &a, i));
        square.words[i] ^= (uint64_t)1 << 63;
        found[i].im = i % 2 ? NAN : found[i].im + 0x1p63 * 1e-12;
        EXPECT(!suite_points_agree(found, exact, n, 0));
        found[i] = exact[i];
    }
}

static void misuse(size_t which) {
    uint64_t *words = random_words(256);
    rc_complex *points = random_points(16);
    if (which == 0)
        rc_scan(words + 1, words, 16);
    else if (which == 1)
        rc_transpose(words, words, 4);
    else if (which == 2)
        rc_rm_to_bi(words, words + 63, 5);
    else if (which == 3)
        rc_strassen(words + 47, words, words + 32, 4);
    else if (which == 4)
        rc_mm_depth_n(words, words, words, SIZE_MAX);
    else if (which == 5)
        rc_fft_prepare(12);
    else if (which == 6)
        rc_fft_inverse(rc_fft_prepare(8), points, points + 7);
    else
        rc_bi_index(0, RC_MATRIX_MAX_SIDE);
}

static const struct {
    const char *name;
    void (*run)(size_t n);
} cases[] = {{"scan_in_place", scan_in_place}, {"layout", layout}, {"products", products},
             {"fft_errors", fft_errors},       {"checks", checks}, {"misuse", misuse}};

static void run_case(void *arg) {
    char **argv = arg;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (strcmp(argv[1], cases[i].name) == 0) {
            for (char **n = argv + 4; *n; n++)
                cases[i].run(strtoul(*n, NULL, 10));
            return;
        }
    rc_fail("no case is called %s", argv[1]);
}

void call_library(char **argv) {
    host_configure((unsigned)strtoul(argv[2], NULL, 10), strtoul(argv[3], NULL, 10));
    host_run(run_case, argv, 1);
}
