#include "ranks/piece.h"

#include "lines/constant.h"
#include "lines/line.h"
#include "ranks/many.h"
#include "ranks/ranks.h"

#include <stdlib.h>
#include <string.h>

static ptrdiff_t spike_count(const FdsCut *cut) { return cut->rim + cut->low; }

static ptrdiff_t slot_at(const FdsCut *cut, FdsPoint point) {
    return (point.at[cut->system->axis] - cut->points.lo) * cut->system->component_count +
           point.component;
}

static double *entry_at(const FdsPiece *piece, const FdsCut *cut, ptrdiff_t row, ptrdiff_t slot) {
    return slot < cut->low ? piece->spikes + row * spike_count(cut) + cut->rim + slot
                           : fds_band_row(&piece->band, row) + (slot - cut->low);
}

static void check_sums(const FdsCut *cut, FdsShares shares, bool *floats) {
    for (int c = 0; c < cut->system->component_count; c++) {
        double sum = 0, magnitude = 0;
        for (const FdsShare *share = shares.items; floats[c] && share < shares.items + shares.count;
             share++)
            if (share->is_open && share->point.component == c)
                sum += share->weight, magnitude += fabs(share->weight);
        floats[c] = floats[c] && fds_sums_to_zero(sum, magnitude);
    }
}

/* Scaled by a power of two, as a whole line's rows are. False if a weight is not finite. */
static bool put_row(FdsPiece *piece, const FdsCut *cut, FdsPoint point, FdsShares shares) {
    const ptrdiff_t row = slot_at(cut, point);
    double largest = DBL_MIN, total = 0;
    for (const FdsShare *share = shares.items; share < shares.items + shares.count; share++) {
        if (!isfinite(share->weight)) return false;
        if (share->is_open) largest = fmax(largest, fabs(share->weight));
    }
    const double scale = piece->scale[row] = ldexp(1, -ilogb(largest));
    for (const FdsShare *share = shares.items; share < shares.items + shares.count; share++) {
        if (share->is_open) {
            *entry_at(piece, cut, row, slot_at(cut, share->point)) += scale * share->weight;
            if (slot_at(cut, share->point) != row) total += scale * fabs(share->weight);
        } else if (!fds_stencil_link(&piece->conditions, cut->grid, point, share->point,
                                     -share->weight)) {
            fds_abort_ranks("out of memory");
        }
    }
    double *diagonal = entry_at(piece, cut, row, row);
    if (cut->is_pinned[point.component] && point.at[0] == cut->open[point.component].lo[0])
        *diagonal += copysign(1, *diagonal);
    piece->is_dominant &= fabs(*diagonal) - total >= 1e-12;
    return true;
}

static FdsStatus put_rows(FdsPiece *piece, const FdsCut *cut, const FdsFrame *frame,
                          const FdsRows *equation, FdsBox line, bool *floats, FdsError *error) {
    const int axis = cut->system->axis;
    const FdsBox open = cut->open[equation->component];
    line.lo[axis] = fds_most(cut->points.lo, open.lo[axis]);
    line.hi[axis] = fds_least(cut->points.hi, open.hi[axis]);
    const ptrdiff_t count = fds_box_points(line);
    double *weights = FDS_GRAB(double, count * equation->tap_count);
    if (count) equation->weights(frame, line, weights);
    FdsShares shares = {0};
    FdsStatus status = FDS_OK;
    FdsPoint point = {equation->component, {line.lo[0], line.lo[1], line.lo[2]}};
    for (ptrdiff_t i = 0; i < count && !status; i++, point.at[axis]++) {
        status = fds_stencil_row(&piece->conditions, cut->system, frame, point, weights + i, count,
                                 &shares, error);
        if (!status) check_sums(cut, shares, floats);
        if (!status && !put_row(piece, cut, point, shares))
            status = fds_line_refuse(&(FdsLine){cut->system, cut->grid, .fault = point.at[axis]},
                                     line, FDS_LINE_NOT_FINITE, error);
    }
    free(shares.items);
    free(weights);
    return status;
}

FdsStatus fds_piece_assemble(FdsPiece *piece, const FdsCut *cut, const FdsFrame *frame,
                             const ptrdiff_t through[FDS_AXES], bool *floats, FdsError *error) {
    const FdsSystem *system = cut->system;
    const ptrdiff_t reach = cut->rim + system->component_count - 1;
    FdsBox line;
    for (int a = 0; a < FDS_AXES; a++)
        line.hi[a] = 1 + (line.lo[a] = a == system->axis ? 0 : through[a]);
    *piece = (FdsPiece){fds_grab_band(fds_cut_room(cut), reach + cut->low, reach - cut->low),
                        FDS_GRAB(double, fds_cut_room(cut) * spike_count(cut)),
                        .scale = FDS_GRAB(double, cut->size),
                        .conditions = {.open = cut->open},
                        .origin = fds_offset(cut->grid, line.lo),
                        .is_dominant = true};
    for (int g = 0; g < system->component_count; g++)
        if (put_rows(piece, cut, frame, &system->groups[g], line, floats, error))
            return error->status;
    /* A component may have no row at a point where another has one. */
    for (ptrdiff_t row = 0; row < cut->size; row++)
        if (piece->scale[row] == 0) *entry_at(piece, cut, row, row) = 1;
    return FDS_OK;
}

bool fds_piece_factor(FdsPiece *piece, const FdsCut *cut) {
    const ptrdiff_t inner = fds_cut_inner(cut), width = spike_count(cut);
    if (!fds_band_eliminate(&piece->band, inner)) return false;
    fds_eliminate_many(&piece->band, inner, piece->spikes, width);
    ptrdiff_t used = inner * width;
    while (used > 0 && fabs(piece->spikes[used - 1]) < 1e-20 && piece->is_dominant) used--;
    piece->spike_rows = (used + width - 1) / width;
    return true;
}

void fds_piece_release(FdsPiece *piece) {
    fds_band_release(&piece->band);
    free(piece->spikes);
    free(piece->scale);
    free(piece->conditions.links);
    *piece = (FdsPiece){.spikes = NULL};
}

double fds_piece_entry(const FdsPiece *piece, const FdsCut *cut, int row, int column) {
    if (column < -cut->rim || column >= cut->low + cut->high + cut->rim) return 0;
    const ptrdiff_t inner = fds_cut_inner(cut);
    return *entry_at(piece, cut, inner + row, column < cut->low ? column : inner + column);
}

/* Where a slot's value is on the first line of the sheaf; NULL if it has no row. */
static double *value_at(const FdsPiece *piece, const FdsCut *cut, const FdsSheaf *sheaf,
                        ptrdiff_t slot) {
    const int components = cut->system->component_count;
    if (piece->scale[slot] == 0) return NULL;
    const ptrdiff_t point = components == 1 ? slot : slot / components;
    return sheaf->arrays[slot - point * components] + sheaf->origin +
           (cut->points.lo + point) * cut->grid->stride[cut->system->axis];
}

/* Walking many short lines at once defeats the processor's own fetching. */
static void fetch_next_sheaf(const FdsSheaf *sheaf, const double *line, ptrdiff_t slot) {
    for (ptrdiff_t k = slot % 8; sheaf->across > 1 && k < sheaf->width; k += 8)
        __builtin_prefetch(line + (sheaf->width + k) * sheaf->across, 0, 2);
}

static void eliminate_sheaf(const FdsPiece *piece, const FdsCut *cut, const FdsSheaf *sheaf) {
    const ptrdiff_t width = sheaf->width;
    memset(sheaf->room + cut->size * width, 0, sizeof(double) * (size_t)(cut->rim * width));
    for (ptrdiff_t slot = 0; slot < cut->size; slot++) {
        const double *from = value_at(piece, cut, sheaf, slot),
                     scale = sheaf->is_scaled ? 1 : piece->scale[slot];
        double *row = sheaf->room + slot * width;
        if (from)
            fetch_next_sheaf(sheaf, from, slot);
        else
            memset(row, 0, sizeof(double) * (size_t)width);
        for (ptrdiff_t k = 0; from && k < width; k++) row[k] = scale * from[k * sheaf->across];
    }
    fds_eliminate_many(&piece->band, fds_cut_inner(cut), sheaf->room, width);
}

void fds_piece_reduce(const FdsPiece *piece, const FdsCut *cut, FdsSheaf sheaf) {
    eliminate_sheaf(piece, cut, &sheaf);
    for (int row = 0; row < cut->low + cut->high; row++)
        memcpy(sheaf.ends + (cut->rim + row) * sheaf.ends_pitch,
               sheaf.room + (fds_cut_inner(cut) + row) * sheaf.width,
               sizeof(double) * (size_t)sheaf.width);
}

/* Eliminating again costs less than keeping the first result in memory. */
void fds_piece_finish(const FdsPiece *piece, const FdsCut *cut, FdsSheaf sheaf) {
    const ptrdiff_t inner = fds_cut_inner(cut), width = sheaf.width, spikes = spike_count(cut);
    eliminate_sheaf(piece, cut, &sheaf);
    for (ptrdiff_t row = 0; row < cut->high + cut->rim; row++)
        memcpy(sheaf.room + (inner + row) * width, sheaf.ends + (spikes + row) * sheaf.ends_pitch,
               sizeof(double) * (size_t)width);
    for (ptrdiff_t row = 0; row < piece->spike_rows; row++)
        for (ptrdiff_t s = 0; s < spikes; s++)
            fds_take_off(sheaf.room + row * width, piece->spikes[row * spikes + s],
                         sheaf.ends + s * sheaf.ends_pitch, width);
    fds_substitute_many(&piece->band, inner, sheaf.room, width);
    for (ptrdiff_t slot = 0; slot < cut->size; slot++) {
        const double *row = slot < cut->low ? sheaf.ends + (cut->rim + slot) * sheaf.ends_pitch
                                            : sheaf.room + (slot - cut->low) * width;
        double *to = value_at(piece, cut, &sheaf, slot);
        for (ptrdiff_t k = 0; to && k < width; k++) to[k * sheaf.across] = row[k];
    }
}
