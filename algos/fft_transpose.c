/*
 * Transposing a row-major matrix of n points (type 2). W = n log log n, D = log n.
 *
 * One BP pass does the work of rm_to_bi.c and transpose.c together: it forks over the tiles of the
 * transpose in BI order, and each reads its mirror image. The way back to rows is that of
 * bi_to_rm_fft.c. A leaf's tile is written row-major, which saves that recursion its own leaves.
 */
#include "algos/fft_transpose.h"

#include <ricochet/runtime.h>

#include "algos/bi.h"
#include "algos/kernels/points.h"

enum { WORDS_PER_POINT = sizeof(rc_complex) / sizeof(hbp_word) };

/* The order is that of the matrix when transposing, and of each tile when converting. */
typedef struct pass {
    rc_complex *out;
    const rc_complex *in, *twiddles;
    unsigned order, leaf_order;
} pass;

static void transpose_tile(size_t tile, size_t end, void *arg) {
    (void)end;
    const pass *whole = arg;
    size_t side = bi_side(whole->order), at = tile * bi_size(whole->leaf_order);
    size_t mirror = (bi_column(tile) * side + bi_row(tile)) << whole->leaf_order;
    hbp_transpose_points(whole->out + at, whole->in + mirror, side, bi_side(whole->leaf_order),
                         whole->twiddles ? whole->twiddles + at : NULL);
}

static void gather_rows(rc_complex *out, const rc_complex *tiles, unsigned order,
                        unsigned leaf_order, size_t first_row, size_t rows) {
    unsigned root = bi_root_order(order, leaf_order);
    hbp_gather_rows((hbp_word *)out, (hbp_tiled){(const hbp_word *)tiles, root, root + 1},
                    first_row, rows, WORDS_PER_POINT * bi_side(order),
                    WORDS_PER_POINT * bi_size(leaf_order));
}

/* From BI order to row-major, for one tile that is larger than a leaf. */
static void convert_tile(size_t tile, size_t end, void *arg) {
    (void)end;
    const pass *first = arg;
    unsigned order = first->order, root = bi_root_order(order, first->leaf_order);
    const rc_complex *tiles = first->in + tile * bi_size(order);
    rc_scope scope = rc_scope_open();
    if (root > first->leaf_order) {
        pass inner = {rc_scratch(bi_size(order), sizeof *tiles), tiles, NULL, root,
                      first->leaf_order};
        rc_for(0, bi_size(order - root), 1, convert_tile, &inner);
        tiles = inner.out;
    }
    gather_rows(first->out + tile * bi_size(order), tiles, order, first->leaf_order, 0,
                bi_side(order));
    rc_scope_close(scope);
}

void hbp_fft_transpose(const rc_fft_plan *plan, rc_complex *tiles, const rc_complex *matrix,
                       const rc_complex *twiddles) {
    unsigned order = plan->order / 2, leaf = plan->tile_order, root = bi_root_order(order, leaf);
    rc_scope scope = rc_scope_open();
    rc_complex *bi = root > leaf ? rc_scratch(plan->n, sizeof *bi) : tiles;
    rc_for(0, bi_size(order - leaf), 1, transpose_tile, &(pass){bi, matrix, twiddles, order, leaf});
    if (root > leaf)
        rc_for(0, bi_size(order - root), 1, convert_tile, &(pass){tiles, bi, NULL, root, leaf});
    rc_scope_close(scope);
}

void hbp_fft_rows(const rc_fft_plan *plan, rc_complex *out, const rc_complex *tiles,
                  size_t first_row, size_t rows) {
    gather_rows(out, tiles, plan->order / 2, plan->tile_order, first_row, rows);
}
