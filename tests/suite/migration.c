/* Work that keeps values in callee-saved registers across joins, where it may change harts. */
#include <errno.h>

#include <ricochet.h>

typedef struct node {
    unsigned depth;
    uint64_t id;
    bool intact;
} node;

static void visit(void *arg) {
    node *self = arg;
    uint64_t id = self->id;
    volatile double seed = (double)id;
    /* Computed before the fork from a volatile, so they can only be kept, not worked out again. */
    double a = seed + 1, b = seed * 3, c = seed - 7, d = seed * seed;
    node left = {self->depth - 1, 2 * id, true}, right = {self->depth - 1, 2 * id + 1, true};
    if (self->depth)
        rc_fork_join(visit, &left, visit, &right);
    for (volatile uint64_t wait = rc_random(&(uint64_t){id}) % 64; wait; wait--)
        errno = ERANGE;
    double exact = (double)self->id;
    self->intact = left.intact && right.intact && id == self->id && a == exact + 1 &&
                   b == exact * 3 && c == exact - 7 && d == exact * exact;
}

static void *setup(size_t n, uint64_t seed) {
    (void)seed;
    node *root = rc_alloc(sizeof *root);
    *root = (node){(unsigned)n, 1, false};
    return root;
}

static bool check(void *root) {
    return ((node *)root)->intact;
}

RC_EXPERIMENT(migration, .n = 10, .setup = setup, .run = visit, .check = check);

static void mark(unsigned rank, void *marks) {
    ((unsigned *)marks)[rank]++;
    rc_barrier();
}

static void *mark_in_setup(size_t n, uint64_t seed) {
    (void)n, (void)seed;
    unsigned *marks = rc_alloc_array(rc_harts(), sizeof *marks);
    rc_each_hart(mark, marks);
    return marks;
}

static void mark_in_run(void *marks) {
    rc_each_hart(mark, marks);
}

static bool mark_in_check(void *marks) {
    rc_each_hart(mark, marks);
    bool right = true;
    for (unsigned rank = 0; rank < rc_harts(); rank++)
        right &= ((unsigned *)marks)[rank] == 3;
    return right;
}

RC_EXPERIMENT(every_phase, .setup = mark_in_setup, .run = mark_in_run, .check = mark_in_check);

/* Starts the tally just short of wrapping, and forks past that. */
static void wrap_tally(void *root) {
    hal_tally_exchange(UINT32_MAX - 2);
    visit(root);
}

RC_EXPERIMENT(many_forks, .n = 3, .setup = setup, .run = wrap_tally, .check = check);
