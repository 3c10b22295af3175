#include "relax/balance.h"

#include <stdlib.h>
#include <string.h>

#include "lines/constant.h"
#include "relax/progress.h"

static const double NULL_RESIDUAL = 1e-12; /* relative to the null vector's largest entry */

static bool in_block(const FdsBlock *block, ptrdiff_t place) {
    return place >= block->start && place < block->start + fds_table_points(&block->weights);
}

bool fds_balance_floats(const FdsUpdates *updates, const FdsBlock *block) {
    for (const FdsUpdate *row = updates->items; row < updates->items + updates->count; row++) {
        double magnitude = in_block(block, row->place), sum = -magnitude;
        for (const FdsNeighbour *neighbour = row->first; neighbour < row->end; neighbour++) {
            if (!in_block(block, neighbour->place)) continue;
            sum += neighbour->weight;
            magnitude += fabs(neighbour->weight);
        }
        if (!fds_sums_to_zero(sum, magnitude)) return false;
    }
    return fds_table_points(&block->weights) > 0;
}

static double weight_on(const FdsUpdate *row, ptrdiff_t place) {
    for (const FdsNeighbour *neighbour = row->first; neighbour < row->end; neighbour++)
        if (neighbour->place == place) return neighbour->weight;
    return 0;
}

/* The scaling of the rows that makes the matrix symmetric, passed from neighbour to neighbour. If
 * there is one it is the null vector, and if not it is a fair start. */
static void symmetrize(const FdsUpdates *updates, const FdsBlock *block, ptrdiff_t *row_of,
                       double *w) {
    for (ptrdiff_t k = 0; k < updates->count; k++) {
        const FdsUpdate *row = &updates->items[k];
        row_of[row->place] = k;
        if (!in_block(block, row->place)) continue;
        double found = 1;
        for (const FdsNeighbour *neighbour = row->first; neighbour < row->end; neighbour++) {
            if (w[neighbour->place] == 0) continue;
            double back = weight_on(&updates->items[row_of[neighbour->place]], row->place);
            double ratio = back / neighbour->weight;
            found = fmin(fmax(w[neighbour->place] * (ratio > 0 ? ratio : 1), 1e-150), 1e150);
            if (ratio > 0) break;
        }
        w[row->place] = found;
    }
}

/* Gauss–Seidel on the transpose, damped so that it cannot cycle. Changes are relative. */
static FdsChange sweep_transposed(const FdsUpdates *updates, double *w, double *residual) {
    const FdsUpdate *end = updates->items + updates->count;
    for (ptrdiff_t p = 0; p < updates->count; p++) residual[p] = -w[p];
    for (const FdsUpdate *row = updates->items; row < end; row++)
        for (const FdsNeighbour *neighbour = row->first; neighbour < row->end; neighbour++)
            residual[neighbour->place] += neighbour->weight * w[row->place];
    double largest = 0, size = 0, total = 0;
    for (const FdsUpdate *row = updates->items; row < end; row++) {
        double step = 0.9 * residual[row->place];
        w[row->place] += step;
        for (const FdsNeighbour *neighbour = row->first; neighbour < row->end; neighbour++)
            residual[neighbour->place] += neighbour->weight * step;
        largest = fmax(largest, fabs(step));
        size = fmax(size, fabs(w[row->place]));
        total += fabs(step);
    }
    return (FdsChange){largest / size, total / size};
}

FdsStatus fds_balance_weigh(const FdsUpdates *updates, const FdsBlock *block, const FdsGrid *grid,
                            const FdsSystem *system, double *w, FdsError *error) {
    ptrdiff_t *row_of = calloc((size_t)updates->count, sizeof *row_of);
    double *residual = calloc((size_t)updates->count, sizeof *residual);
    FdsStatus status = row_of && residual ? FDS_OK : fds_stencil_no_memory(system, error);
    if (row_of && residual) symmetrize(updates, block, row_of, w);
    for (FdsWatch watch = fds_watch_begin(grid); status == FDS_OK;) {
        FdsChange change = sweep_transposed(updates, w, residual);
        if (fds_watch(&watch, change) != FDS_GOING)
            status = fds_fail(error, FDS_FAILED, &system->place,
                              "the system for %s is singular, and this iteration does not converge "
                              "on it; leave out the 'by' to let the solver choose",
                              system->components[0].name);
        if (change.largest <= NULL_RESIDUAL) break;
    }
    free(row_of);
    free(residual);
    return status;
}

FdsStatus fds_balance_source(const FdsUpdates *updates, const FdsBlock *block, int component,
                             const FdsSystem *system, const FdsFrame *frame, const double *w,
                             double *source, FdsLog *log, FdsError *error) {
    const FdsUpdate *end = updates->items + updates->count;
    double miss = 0, size = 0, response = 0, longest = 0;
    for (const FdsUpdate *row = updates->items; row < end; row++) {
        miss += w[row->place] * source[row->place];
        size += fabs(w[row->place] * source[row->place]);
        if (in_block(block, row->place)) response += w[row->place] / row->diagonal;
    }
    if (miss == 0) return FDS_OK;
    for (int a = 0; a < FDS_AXES; a++)
        longest = fmax(longest, (double)block->weights.span[a].count);
    double doubt = size * fmin(NULL_RESIDUAL * longest * longest, 1e-6);
    FdsStatus status = fds_judge_miss(system, frame, component, miss / response,
                                      size / fabs(response), doubt / fabs(response), log, error);
    for (const FdsUpdate *row = updates->items; row < end; row++)
        if (in_block(block, row->place)) source[row->place] -= miss / response / row->diagonal;
    return status;
}
