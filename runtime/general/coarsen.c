/* Halves a grid along one axis, from the matrix alone.
 *
 * Each row is lumped to three points along the axis. The interpolation P and the restriction R are
 * those that would eliminate the dropped points from that tridiagonal matrix, so they follow jumps,
 * boundaries and the wind. The coarse matrix is R A P, worked out once for each distinct row. */
#include <stdlib.h>

#include "engine/threads.h"
#include "general/passes.h"
#include "general/transfer.h"

typedef struct {
    const FdsMatrix *fine;
    const FdsTransfer *transfer;
    FdsBlock *coarse;
    int reach;  /* of the coarse taps along the axis */
    int *slots; /* the coarse tap, by fine tap and then by offset along the axis */
} Halving;

FdsLumps fds_lump(const FdsBlock *block, const ptrdiff_t at[FDS_AXES]) {
    const double *row = fds_table_at(&block->weights, at);
    FdsLumps lumps = {.sum = row[0], .magnitude = fabs(row[0]), .diagonal = row[0]};
    for (int t = 1; t < block->weights.width; t++) {
        double weight = row[t * fds_table_pitch(&block->weights)];
        lumps.sum += weight;
        lumps.magnitude += fabs(weight);
        for (int a = 0; a < FDS_AXES; a++)
            if (block->taps[t].offset[a]) lumps.pull[a][block->taps[t].offset[a] > 0] -= weight;
    }
    return lumps;
}

static double positive_part(double x) { return x > 0 ? x : 0; }

/* The inverse of the lumped diagonal. What a row sums to belongs to it, except for the share that
 * comes from a wall across another axis, which shows as a one-sided pull there. */
static double inverse_pivot(const FdsLumps *lumps, int axis) {
    double own = 0, others = 0;
    for (int a = 0; a < FDS_AXES; a++)
        *(a == axis ? &own : &others) += fabs(lumps->pull[a][0] - lumps->pull[a][1]);
    double excess = positive_part(lumps->sum - 2 * others);
    if (own > 0 && lumps->sum * own > excess * (own + others))
        excess = lumps->sum * own / (own + others);
    double pivot = positive_part(lumps->pull[axis][0]) + positive_part(lumps->pull[axis][1]);
    return pivot > 1e-12 * lumps->magnitude ? 1 / (pivot + excess) : 0;
}

/* The fine point `step` from a coarse one; false unless it is that point itself or a dropped one.
 */
static bool fine_neighbour(const FdsTransfer *transfer, const ptrdiff_t at[FDS_AXES], int step,
                           ptrdiff_t to[FDS_AXES]) {
    for (int a = 0; a < FDS_AXES; a++) to[a] = at[a];
    ptrdiff_t index = fds_fine_index(transfer, at[transfer->axis]) + step;
    to[transfer->axis] = fds_wrap(index, transfer->fine);
    if (!transfer->periodic && to[transfer->axis] != index) return false;
    return step == 0 || !fds_is_kept(transfer, to[transfer->axis]);
}

static void weigh_point(const Halving *halving, const ptrdiff_t at[FDS_AXES]) {
    const FdsTransfer *transfer = halving->transfer;
    double *out = fds_table_at(&transfer->weights, at);
    ptrdiff_t pitch = fds_table_pitch(&transfer->weights), to[FDS_AXES];
    FdsLumps kept = {0};
    if (transfer->gathering && fine_neighbour(transfer, at, 0, to))
        kept = fds_lump(halving->fine->blocks, to);
    for (int side = 0; side < 2; side++) {
        if (!fine_neighbour(transfer, at, 2 * side - 1, to)) continue;
        FdsLumps dropped = fds_lump(halving->fine->blocks, to);
        double inverse = inverse_pivot(&dropped, transfer->axis);
        out[side * pitch] = positive_part(dropped.pull[transfer->axis][!side]) * inverse;
        if (transfer->gathering)
            out[(2 + side) * pitch] = positive_part(kept.pull[transfer->axis][side]) * inverse;
    }
}

/* A coarse point that a fine one takes its value from. */
typedef struct {
    ptrdiff_t index;
    int side;   /* which of its weights applies, or -1 for the weight 1 */
    int offset; /* from the coarse row */
} Parent;

/* `fine` is an index as seen from the row, before wrapping. Returns how many there are. */
static inline int parents_of(const FdsTransfer *transfer, ptrdiff_t row, ptrdiff_t fine,
                             Parent parents[2]) {
    ptrdiff_t index = fds_wrap(fine, transfer->fine), high = fds_coarse_index(transfer, index);
    if (index != fine && !transfer->periodic) return 0;
    if (index != fine) row -= (fine - index) / transfer->fine * transfer->coarse;
    if (fds_is_kept(transfer, index)) {
        parents[0] = (Parent){high, -1, (int)(high - row)};
        return 1;
    }
    int count = 0;
    for (int side = 0; side < 2; side++) {
        ptrdiff_t coarse = fds_wrap(high - side, transfer->coarse);
        if (transfer->periodic || coarse == high - side)
            parents[count++] = (Parent){coarse, side, (int)(high - side - row)};
    }
    return count;
}

static double *coarse_tap(const Halving *halving, double *line, int tap, Parent parent) {
    int slot = halving->slots[tap * (2 * halving->reach + 1) + halving->reach + parent.offset];
    return line + slot * fds_table_pitch(&halving->coarse->weights);
}

/* The line of P's weights that a tap leads to, on the axes that are not halved. */
static bool tapped_line(const Halving *halving, const ptrdiff_t at[FDS_AXES], int tap,
                        ptrdiff_t to[FDS_AXES]) {
    FdsTap across = halving->fine->blocks->taps[tap];
    across.offset[2] = across.offset[halving->transfer->axis] = 0;
    return fds_matrix_reach(halving->fine, &across, at, to);
}

/* These two add to a coarse line what comes through one tap of the fine rows `step` away. */
static void add_across(const Halving *halving, const ptrdiff_t at[FDS_AXES], int step, int tap) {
    const FdsTransfer *transfer = halving->transfer;
    const FdsBlock *block = halving->fine->blocks;
    int axis = transfer->axis, along = block->taps[tap].offset[2];
    ptrdiff_t row[FDS_AXES], to[FDS_AXES];
    if (!fine_neighbour(transfer, at, step, row) || !tapped_line(halving, at, tap, to)) return;
    FdsSpan span = halving->coarse->weights.span[2], fine_span = block->weights.span[2];
    const double *a = fds_table_at(&block->weights, row) + tap * fds_span_entries(fine_span);
    const double *r =
        fds_table_at(&transfer->weights, at) + (transfer->gathering + (step > 0)) * span.count;
    Parent parents[2];
    ptrdiff_t column = fds_fine_index(transfer, at[axis]) + step + block->taps[tap].offset[axis];
    for (int n = parents_of(transfer, at[axis], column, parents); n-- > 0;) {
        to[axis] = parents[n].index;
        bool kept = parents[n].side < 0;
        const double *p = fds_table_at(&transfer->weights, to) + (parents[n].side > 0) * span.count;
        double *out =
            coarse_tap(halving, fds_table_at(&halving->coarse->weights, at), tap, parents[n]);
        for (ptrdiff_t e = 0; e < fds_span_entries(span); e++) {
            ptrdiff_t k = fds_span_index(span, e);
            out[e] += (step ? r[k] : 1) * a[fds_span_entry(fine_span, k)] *
                      (kept ? 1 : p[fds_wrap(k + along, span.count)]);
        }
    }
}

static void add_along(const Halving *halving, const ptrdiff_t at[FDS_AXES], int step, int tap) {
    const FdsTransfer *transfer = halving->transfer;
    const FdsBlock *block = halving->fine->blocks;
    ptrdiff_t to[FDS_AXES];
    if (!tapped_line(halving, at, tap, to)) return;
    FdsSpan span = halving->coarse->weights.span[2], fine_span = block->weights.span[2];
    const double *a = fds_table_at(&block->weights, at) + tap * fds_span_entries(fine_span);
    const double *r =
        fds_table_at(&transfer->weights, at) + (transfer->gathering + (step > 0)) * span.count;
    const double *p = fds_table_at(&transfer->weights, to);
    double *line = fds_table_at(&halving->coarse->weights, at);
    for (ptrdiff_t e = 0; e < fds_span_entries(span); e++) {
        ptrdiff_t k = fds_span_index(span, e), row = fds_fine_index(transfer, k) + step;
        double weight =
            (step ? r[k] : 1) * a[fds_span_entry(fine_span, fds_wrap(row, transfer->fine))];
        if (weight == 0) continue;
        Parent parents[2];
        for (int n = parents_of(transfer, k, row + block->taps[tap].offset[2], parents); n-- > 0;)
            coarse_tap(halving, line, tap, parents[n])[e] +=
                weight *
                (parents[n].side < 0 ? 1 : p[parents[n].side * span.count + parents[n].index]);
    }
}

static void weigh_line(const Halving *halving, ptrdiff_t at[FDS_AXES]) {
    for (; at[2] < halving->transfer->weights.span[2].count; at[2]++) weigh_point(halving, at);
}

static void multiply_line(const Halving *halving, ptrdiff_t at[FDS_AXES]) {
    for (int step = -1; step <= 1; step++)
        for (int t = 0; t < halving->fine->blocks->weights.width; t++)
            (halving->transfer->axis == 2 ? add_along : add_across)(halving, at, step, t);
}

static void each_stored_line(const Halving *halving, void job(const Halving *, ptrdiff_t *),
                             int threads) {
    const FdsTable *table = &halving->transfer->weights;
    ptrdiff_t across = fds_span_entries(table->span[1]);
    ptrdiff_t lines = fds_span_entries(table->span[0]) * across;
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(fds_table_entries(table), threads)))
    for (ptrdiff_t l = 0; l < lines; l++)
        job(halving, (ptrdiff_t[]){fds_span_index(table->span[0], l / across),
                                   fds_span_index(table->span[1], l % across), 0});
}

/* Coarse rows are alike where all the fine rows that go into them are. */
static FdsSpan coarse_span(const FdsBlock *block, const FdsTransfer *transfer, int axis) {
    FdsSpan span = block->weights.span[axis];
    ptrdiff_t margin = fds_block_reach(block, axis) + (axis == transfer->axis ? 3 : 0);
    ptrdiff_t lo = span.first + margin, hi = span.first + span.skipped + 1 - margin;
    if (axis != transfer->axis) return fds_span_sharing(span.count, lo, hi);
    return fds_span_sharing(transfer->coarse, fds_coarse_index(transfer, lo),
                            fds_coarse_index(transfer, fds_most(hi, lo)));
}

/* Returns how many taps there are. */
static int choose_taps(const Halving *halving) {
    const FdsBlock *block = halving->fine->blocks;
    const FdsTransfer *transfer = halving->transfer;
    FdsTap *taps = halving->coarse->taps;
    int count = 1, *slot = halving->slots;
    taps[0] = block->taps[0];
    for (int t = 0; t < block->weights.width; t++)
        for (int offset = -halving->reach; offset <= halving->reach; offset++, slot++) {
            FdsTap tap = block->taps[t];
            tap.offset[transfer->axis] =
                transfer->periodic ? fds_shortest_offset(offset, transfer->coarse) : offset;
            *slot = fds_find_tap(taps, count, tap);
            if (*slot < 0) taps[ *slot = count++] = tap;
        }
    return count;
}

bool fds_coarsen(const FdsMatrix *fine, int axis, int turn, bool symmetric, int threads,
                 FdsTransfer *transfer, FdsMatrix *coarse) {
    const FdsBlock *block = fine->blocks;
    ptrdiff_t count = block->weights.span[axis].count;
    bool periodic = fine->periodic[axis], odd_ring = periodic && count % 2;
    /* An odd ring keeps one short cell. It changes place each turn, or it would grow ever shorter
     * beside the rest. */
    *transfer = (FdsTransfer){axis,
                              periodic,
                              count,
                              count / 2 + odd_ring,
                              .shift = !periodic || (odd_ring && turn % 2),
                              .gathering = symmetric ? 0 : 2};
    *coarse = *fine;
    coarse->size = fine->size / count * transfer->coarse;
    coarse->blocks = calloc(1, sizeof *coarse->blocks);
    coarse->block_count = coarse->blocks != NULL;
    if (!coarse->blocks) return false;

    int reach = fds_block_reach(block, axis);
    Halving halving = {fine, transfer, coarse->blocks,
                       .reach = odd_ring && reach > 2 ? reach : reach / 2 + 1};
    size_t most_taps = (size_t)block->weights.width * (size_t)(2 * halving.reach + 1);
    halving.slots = malloc(sizeof *halving.slots * most_taps);
    halving.coarse->taps = malloc(sizeof(FdsTap) * most_taps);
    FdsSpan span[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) span[a] = coarse_span(block, transfer, a);
    bool made =
        halving.slots && halving.coarse->taps &&
        fds_table_create(&halving.coarse->weights, span, choose_taps(&halving)) &&
        fds_table_create(&transfer->weights, (FdsSpan[]){span[0], span[1], {span[2].count, 0, 0}},
                         2 + transfer->gathering);
    if (made) {
        each_stored_line(&halving, weigh_line, threads);
        each_stored_line(&halving, multiply_line, threads);
        fds_block_squeeze(halving.coarse);
    }
    free(halving.slots);
    return made;
}
