/* A first experiment:  make qemu APP=examples/dot_product.c */
#include <ricochet.h>

enum { GRAIN = 512 };

typedef struct product {
    const uint64_t *x, *y;
    size_t n;
    uint64_t sum;
} product;

static void *setup(size_t n, uint64_t seed) {
    uint64_t *x = rc_alloc_array(n, sizeof *x), *y = rc_alloc_array(n, sizeof *y);
    for (size_t i = 0; i < n; i++) {
        x[i] = rc_random(&seed);
        y[i] = rc_random(&seed);
    }
    product *whole = rc_alloc(sizeof *whole);
    *whole = (product){x, y, n, 0};
    return whole;
}

static uint64_t serial_sum(const product *part) {
    uint64_t sum = 0;
    for (size_t i = 0; i < part->n; i++)
        sum += part->x[i] * part->y[i];
    return sum;
}

static void run(void *state) {
    product *part = state;
    if (part->n <= rc_grain(GRAIN)) {
        part->sum = serial_sum(part);
        return;
    }
    size_t half = part->n / 2;
    product left = {part->x, part->y, half, 0};
    product right = {part->x + half, part->y + half, part->n - half, 0};
    rc_fork_join(run, &left, run, &right);
    part->sum = left.sum + right.sum;
}

static bool check(void *state) {
    const product *whole = state;
    rc_digest(&whole->sum, sizeof whole->sum);
    return whole->sum == serial_sum(whole);
}

RC_EXPERIMENT(dot_product, .n = 100000, .grain = GRAIN, .setup = setup, .run = run, .check = check);
