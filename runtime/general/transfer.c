#include "general/transfer.h"

#include "engine/threads.h"
#include "general/passes.h"

static void restrict_along(const FdsTransfer *transfer, const double *below, const double *fine,
                           double *restrict out) {
    ptrdiff_t count = transfer->coarse;
    const double *above = below + count, *shifted = fine + transfer->shift;
    FDS_EACH_LANE(k, 1, count - 1) {
        out[k] = shifted[2 * k] + below[k] * shifted[2 * k - 1] + above[k] * shifted[2 * k + 1];
    }
    /* A neighbour that does not exist has weight 0, so wrapping does no harm. */
    for (ptrdiff_t k = 0; k < count; k += fds_most(count - 1, 1)) {
        ptrdiff_t f = fds_fine_index(transfer, k);
        out[k] = fine[f] + below[k] * fine[fds_wrap(f - 1, transfer->fine)] +
                 above[k] * fine[fds_wrap(f + 1, transfer->fine)];
    }
}

/* The line through `at` with another index along the axis, in a vector of `count` such indices. */
static ptrdiff_t line_place(const FdsTransfer *transfer, const ptrdiff_t at[FDS_AXES],
                            ptrdiff_t index, ptrdiff_t count) {
    const FdsSpan *span = transfer->weights.span;
    index = fds_wrap(index, count);
    return (transfer->axis == 0 ? index * span[1].count + at[1] : at[0] * count + index) *
           span[2].count;
}

static void restrict_across(const FdsTransfer *transfer, const double *below,
                            const ptrdiff_t at[FDS_AXES], const double *fine,
                            double *restrict out) {
    ptrdiff_t count = transfer->weights.span[2].count;
    ptrdiff_t f = fds_fine_index(transfer, at[transfer->axis]);
    const double *above = below + count, *own = fine + line_place(transfer, at, f, transfer->fine);
    const double *low = fine + line_place(transfer, at, f - 1, transfer->fine);
    const double *high = fine + line_place(transfer, at, f + 1, transfer->fine);
    FDS_EACH_LANE(k, 0, count) { out[k] = own[k] + below[k] * low[k] + above[k] * high[k]; }
}

void fds_restrict(const FdsTransfer *transfer, const double *fine, double *coarse, int threads) {
    const FdsTable *table = &transfer->weights;
    ptrdiff_t lines = fds_table_lines(table), count = table->span[2].count;
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(lines * count, threads)))
    for (ptrdiff_t l = 0; l < lines; l++) {
        ptrdiff_t at[FDS_AXES] = {l / table->span[1].count, l % table->span[1].count, 0};
        const double *below = fds_table_at(table, at) + transfer->gathering * count;
        if (transfer->axis == 2)
            restrict_along(transfer, below, fine + l * transfer->fine, coarse + l * count);
        else
            restrict_across(transfer, below, at, fine, coarse + l * count);
    }
}

static double value_at_end(const FdsTransfer *transfer, const double *below, const double *coarse,
                           ptrdiff_t f) {
    ptrdiff_t count = transfer->coarse, high = fds_coarse_index(transfer, f);
    if (fds_is_kept(transfer, f)) return coarse[high];
    double value = 0;
    for (int side = 0; side < 2; side++) {
        ptrdiff_t k = transfer->periodic ? fds_wrap(high - side, count) : high - side;
        if (k >= 0 && k < count) value += below[side * count + k] * coarse[k];
    }
    return value;
}

static void interpolate_along(const FdsTransfer *transfer, const double *below,
                              const double *coarse, bool adds, double *restrict out) {
    ptrdiff_t pairs = fds_most(transfer->coarse - 2, 0);
    const double *above = below + transfer->coarse;
    double *shifted = out + transfer->shift;
    FDS_EACH_LANE(k, 0, pairs) {
        double between = above[k] * coarse[k] + below[k + 1] * coarse[k + 1];
        shifted[2 * k] = adds ? shifted[2 * k] + coarse[k] : coarse[k];
        shifted[2 * k + 1] = adds ? shifted[2 * k + 1] + between : between;
    }
    if (transfer->shift) out[0] = (adds ? out[0] : 0) + value_at_end(transfer, below, coarse, 0);
    for (ptrdiff_t f = 2 * pairs + transfer->shift; f < transfer->fine; f++)
        out[f] = (adds ? out[f] : 0) + value_at_end(transfer, below, coarse, f);
}

/* `at` is the fine line. */
static void interpolate_across(const FdsTransfer *transfer, ptrdiff_t at[FDS_AXES],
                               const double *coarse, bool adds, double *restrict out) {
    ptrdiff_t count = transfer->weights.span[2].count, f = at[transfer->axis];
    ptrdiff_t high = fds_coarse_index(transfer, f);
    if (fds_is_kept(transfer, f)) {
        const double *own = coarse + line_place(transfer, at, high, transfer->coarse);
        FDS_EACH_LANE(k, 0, count) { out[k] = adds ? out[k] + own[k] : own[k]; }
        return;
    }
    for (int side = 0; side < 2; side++) {
        ptrdiff_t index = high - side;
        if (!transfer->periodic && (index < 0 || index >= transfer->coarse)) continue;
        at[transfer->axis] = fds_wrap(index, transfer->coarse);
        const double *weight = fds_table_at(&transfer->weights, at) + side * count;
        const double *parent = coarse + line_place(transfer, at, index, transfer->coarse);
        FDS_EACH_LANE(k, 0, count) {
            out[k] = adds ? out[k] + weight[k] * parent[k] : weight[k] * parent[k];
        }
        adds = true;
    }
}

void fds_interpolate(const FdsTransfer *transfer, const double *coarse, double *fine, bool adds,
                     int threads) {
    ptrdiff_t count[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++)
        count[a] = a == transfer->axis ? transfer->fine : transfer->weights.span[a].count;
    ptrdiff_t lines = count[0] * count[1];
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(lines * count[2], threads)))
    for (ptrdiff_t l = 0; l < lines; l++) {
        ptrdiff_t at[FDS_AXES] = {l / count[1], l % count[1], 0};
        if (transfer->axis == 2)
            interpolate_along(transfer, fds_table_at(&transfer->weights, at),
                              coarse + l * transfer->coarse, adds, fine + l * count[2]);
        else
            interpolate_across(transfer, at, coarse, adds, fine + l * count[2]);
    }
}
