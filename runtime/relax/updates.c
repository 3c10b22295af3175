#include "relax/updates.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/threads.h"

enum { UPDATES_PER_THREAD = 8192 }; /* fewer are not worth waking a thread for */

/* Where every tap lies along one axis, any ascending order sees the same neighbours as new and as
 * old. The order of memory then gives the same numbers as the defined one, and sooner. */
static bool any_order_will_do(const FdsMatrix *matrix) {
    if (matrix->block_count > 1) return false;
    for (int t = 0; t < matrix->blocks[0].weights.width; t++) {
        const int *offset = matrix->blocks[0].taps[t].offset;
        if ((offset[0] != 0) + (offset[1] != 0) + (offset[2] != 0) > 1) return false;
    }
    return true;
}

/* As fds_next_point, but with the first axis fastest. */
static bool next_in_defined_order(FdsBox box, ptrdiff_t at[FDS_AXES]) {
    for (int a = 0; a < FDS_AXES; a++) {
        if (++at[a] < box.hi[a]) return true;
        at[a] = box.lo[a];
    }
    return false;
}

static FdsBox all_open_points(const FdsStencil *stencil) {
    FdsBox all = stencil->open[0];
    for (int c = 1; c < stencil->matrix.block_count; c++)
        for (int a = 0; a < FDS_AXES; a++) {
            all.lo[a] = fds_least(all.lo[a], stencil->open[c].lo[a]);
            all.hi[a] = fds_most(all.hi[a], stencil->open[c].hi[a]);
        }
    return all;
}

/* From the grid's indices to a block's; false if the point is not open. */
static bool within_block(FdsBox open, int dims, const ptrdiff_t point[FDS_AXES],
                         ptrdiff_t at[FDS_AXES]) {
    at[0] = at[1] = 0;
    for (int a = 0; a < dims; a++) {
        if (point[a] < open.lo[a] || point[a] >= open.hi[a]) return false;
        at[FDS_AXES - dims + a] = point[a] - open.lo[a];
    }
    return true;
}

static FdsUpdate update_at(const FdsMatrix *matrix, const FdsBlock *block,
                           const ptrdiff_t at[FDS_AXES], FdsNeighbour *first) {
    const double *weights = fds_table_at(&block->weights, at);
    FdsNeighbour *end = first;
    for (int t = 1; t < block->weights.width; t++) {
        const FdsTap *tap = &block->taps[t];
        double weight = weights[t * fds_table_pitch(&block->weights)];
        ptrdiff_t to[FDS_AXES];
        if (weight != 0 && fds_matrix_reach(matrix, tap, at, to))
            *end++ = (FdsNeighbour){fds_block_place(&matrix->blocks[tap->component], to),
                                    -weight / weights[0]};
    }
    return (FdsUpdate){fds_block_place(block, at), weights[0], first, end};
}

static FdsStatus zero_diagonal(const FdsSystem *system, int component, int dims,
                               const ptrdiff_t point[FDS_AXES], FdsError *error) {
    char indices[80], *end = indices;
    for (int a = 0; a < dims; a++) end += snprintf(end, 24, "%s%td", a ? ", " : "", point[a]);
    return fds_fail(error, FDS_FAILED, &system->place,
                    "the system for %s has a zero diagonal at the point [%s], and this iteration "
                    "divides by it; leave out the 'by' to let the solver choose",
                    system->components[component].name, indices);
}

FdsStatus fds_updates_list(FdsUpdates *updates, const FdsStencil *stencil, const FdsSystem *system,
                           const FdsGrid *grid, FdsError *error) {
    const FdsMatrix *matrix = &stencil->matrix;
    ptrdiff_t taps = 1;
    for (const FdsBlock *block = matrix->blocks; block < matrix->blocks + matrix->block_count;
         block++)
        taps += fds_table_points(&block->weights) * (block->weights.width - 1);
    *updates = (FdsUpdates){0, calloc((size_t)matrix->size + 1, sizeof(FdsUpdate)),
                            calloc((size_t)taps, sizeof(FdsNeighbour))};
    if (!updates->items || !updates->neighbours) return fds_stencil_no_memory(system, error);
    if (matrix->size == 0) return FDS_OK;

    FdsBox all = all_open_points(stencil);
    bool first_fastest = !any_order_will_do(matrix);
    ptrdiff_t point[FDS_AXES] = {all.lo[0], all.lo[1], all.lo[2]}, at[FDS_AXES], used = 0;
    do {
        for (int c = 0; c < matrix->block_count; c++) {
            if (!within_block(stencil->open[c], grid->dims, point, at)) continue;
            FdsUpdate update =
                update_at(matrix, &matrix->blocks[c], at, updates->neighbours + used);
            if (update.diagonal == 0) return zero_diagonal(system, c, grid->dims, point, error);
            updates->items[updates->count++] = update;
            used += update.end - update.first;
        }
    } while (first_fastest ? next_in_defined_order(all, point) : fds_next_point(all, point));
    return FDS_OK;
}

void fds_updates_release(FdsUpdates *updates) {
    free(updates->items);
    free(updates->neighbours);
    *updates = (FdsUpdates){0};
}

static inline double updated(const FdsUpdate *update, const double *source, const double *x) {
    double value = source[update->place];
    for (const FdsNeighbour *neighbour = update->first; neighbour < update->end; neighbour++)
        value += neighbour->weight * x[neighbour->place];
    return value;
}

FdsChange fds_relax_in_place(const FdsUpdates *updates, const double *source, double omega,
                             double *x) {
    FdsChange change = {0, 0};
    for (ptrdiff_t k = 0; k < updates->count; k++) {
        const FdsUpdate *update = &updates->items[k];
        double old = x[update->place], value = updated(update, source, x);
        if (omega != 1) value = old + omega * (value - old);
        x[update->place] = value;
        double size = fabs(value - old);
        change.largest = size > change.largest ? size : change.largest;
        change.total += size;
    }
    return change;
}

FdsChange fds_relax_apart(const FdsUpdates *updates, const double *source, const double *x,
                          double *next, int threads) {
    double largest = 0, total = 0;
    threads = (int)fds_most(1, fds_least(threads, updates->count / UPDATES_PER_THREAD));
    (void)threads; /* without OpenMP */
    FDS_OMP(parallel for num_threads(threads) reduction(max : largest) reduction(+ : total))
    for (ptrdiff_t k = 0; k < updates->count; k++) {
        const FdsUpdate *update = &updates->items[k];
        next[update->place] = updated(update, source, x);
        double size = fabs(next[update->place] - x[update->place]);
        largest = size > largest ? size : largest;
        total += 0 * size;
    }
    return (FdsChange){largest, total};
}
