#include "lines/line.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "engine/box.h"
#include "engine/memory.h"
#include "lines/floating.h"

enum { PIECE = 256 }; /* points whose weights are asked for at once */

/* Condition numbers: from the first on, rounding may reach the second digit of a solution, and from
 * the second on it leaves nothing. */
static const double DOUBTFUL = 1 / (32 * DBL_EPSILON), HOPELESS = 16 / DBL_EPSILON;

/* How far the taps of some groups reach along the axis, each way. */
typedef struct {
    ptrdiff_t back, ahead;
} Reach;

static Reach reach_of(const FdsRows *groups, int count, int axis) {
    Reach reach = {0, 0};
    for (int g = 0; g < count; g++)
        for (int t = 0; t < groups[g].tap_count; t++) {
            reach.back = fds_most(reach.back, -groups[g].taps[t].offset[axis]);
            reach.ahead = fds_most(reach.ahead, groups[g].taps[t].offset[axis]);
        }
    return reach;
}

static void lay_out(FdsLine *line) {
    const FdsSystem *system = line->system;
    int axis = system->axis;
    ptrdiff_t lo = PTRDIFF_MAX, hi = PTRDIFF_MIN;
    for (int g = 0; g < system->group_count; g++) {
        const FdsRows *group = &system->groups[g];
        FdsBox box = fds_box_of(line->grid, group->range);
        lo = fds_least(lo, box.lo[axis]);
        hi = fds_most(hi, box.hi[axis]);
        if (group->is_condition) continue;
        line->parts[group->component].open = box;
        Reach reach = reach_of(group, 1, axis);
        line->order += (int)(reach.back + reach.ahead);
    }
    line->cyclic = line->grid->periodic[axis];
    line->first = line->cyclic ? 0 : lo;
    line->points = line->cyclic ? line->grid->count[axis] : hi - lo;
}

static bool create_bands(FdsLine *line) {
    const FdsSystem *system = line->system;
    ptrdiff_t m = system->component_count, size = m * line->points;
    Reach reach = reach_of(system->groups, system->group_count, system->axis);
    ptrdiff_t folded = 2 * fds_most(reach.back, reach.ahead);
    if (line->cyclic) reach = (Reach){folded, folded};
    /* At least 1, for the rows of tie_to_neighbours. */
    ptrdiff_t below = fds_least(m * fds_most(reach.back, 1) + m, size) - 1;
    ptrdiff_t above = fds_least(m * fds_most(reach.ahead, 1) + m, size) - 1;
    return fds_band_create(&line->matrix, size, below, above) &&
           fds_band_create(&line->factors, size, below, above);
}

bool fds_line_create(FdsLine *line, const FdsSystem *system, const FdsGrid *grid) {
    *line = (FdsLine){.system = system, .grid = grid};
    line->parts = calloc((size_t)system->component_count, sizeof *line->parts);
    if (!line->parts) return false;
    lay_out(line);
    size_t size = (size_t)(system->component_count * line->points), taps = 0;
    for (int g = 0; g < system->group_count; g++)
        taps = (size_t)fds_most((ptrdiff_t)taps, system->groups[g].tap_count);
    /* The left null vectors follow the scratch, where they cost nothing until touched. */
    size_t vectors = 2 + (grid->dims == 1 ? (size_t)system->component_count : 0);
    line->scale = fds_allocate(size);
    line->vectors = fds_allocate(vectors * size);
    line->weights = fds_allocate(taps * PIECE);
    if (!line->scale || !line->vectors || !line->weights) return false;
    for (int c = 0; grid->dims == 1 && c < system->component_count; c++)
        line->parts[c].balance = line->vectors + (2 + c) * size;
    return create_bands(line);
}

void fds_line_release(FdsLine *line) {
    free(line->parts);
    fds_band_release(&line->matrix);
    fds_band_release(&line->factors);
    fds_release(line->scale);
    fds_release(line->vectors);
    fds_release(line->weights);
}

double fds_line_doubles_per_point(const FdsSystem *system) {
    Reach reach = reach_of(system->groups, system->group_count, system->axis);
    double half = (double)(system->component_count * (fds_most(reach.back, reach.ahead) + 1) - 1);
    return 2 * (3 * half + 1) + 4;
}

static double *cleared_row(FdsLine *line, ptrdiff_t slot) {
    double *row = fds_band_row(&line->matrix, slot);
    memset(row + slot - line->matrix.below, 0, sizeof *row * (size_t)fds_band_width(&line->matrix));
    return row;
}

/* A component may have no row at an index where another has one. There it repeats its neighbour,
 * which changes neither the solution nor whether a constant is left open. */
static void tie_to_neighbours(FdsLine *line, int component) {
    int axis = line->system->axis;
    FdsBox open = line->parts[component].open;
    for (ptrdiff_t i = line->first; i < line->first + line->points; i++) {
        if (i >= open.lo[axis] && i < open.hi[axis]) continue;
        ptrdiff_t slot = fds_line_slot(line, component, i);
        double *row = cleared_row(line, slot);
        row[slot] = 1;
        if (open.lo[axis] < open.hi[axis])
            row[fds_line_slot(line, component, i < open.lo[axis] ? i + 1 : i - 1)] = -1;
    }
}

static void write_rows(FdsLine *line, const FdsFrame *frame, const FdsRows *group, FdsBox piece) {
    int axis = line->system->axis;
    ptrdiff_t count = piece.hi[axis] - piece.lo[axis];
    group->weights(frame, piece, line->weights);
    for (ptrdiff_t p = 0, i = piece.lo[axis]; p < count; p++, i++) {
        double *row = cleared_row(line, fds_line_slot(line, group->component, i));
        for (int t = 0; t < group->tap_count; t++) {
            const FdsTap *tap = &group->taps[t];
            ptrdiff_t column = fds_line_slot(line, tap->component, i + tap->offset[axis]);
            if (column >= 0 && column < line->matrix.size)
                row[column] += line->weights[t * count + p];
        }
    }
}

static void assemble(FdsLine *line, const FdsFrame *frame, FdsBox where) {
    const FdsSystem *system = line->system;
    int axis = system->axis;
    for (int c = 0; c < system->component_count; c++) tie_to_neighbours(line, c);
    for (int g = 0; g < system->group_count; g++) {
        FdsBox box = fds_box_of(line->grid, system->groups[g].range);
        for (ptrdiff_t i = box.lo[axis]; i < box.hi[axis]; i += PIECE) {
            where.lo[axis] = i;
            where.hi[axis] = fds_least(i + PIECE, box.hi[axis]);
            write_rows(line, frame, &system->groups[g], where);
        }
    }
}

/* Brings a row's largest entry into [1, 2), exactly, so that pivoting compares like with like.
 * Returns by how much the diagonal outweighs the rest; NaN if an entry is not finite. */
static double scale_row(FdsLine *line, ptrdiff_t slot) {
    double *row = fds_band_row(&line->matrix, slot), largest = DBL_MIN, total = 0;
    ptrdiff_t first = slot - line->matrix.below, last = slot + line->matrix.above;
    for (ptrdiff_t c = first; c <= last; c++) {
        if (!isfinite(row[c])) return NAN;
        if (fabs(row[c]) > largest) largest = fabs(row[c]);
    }
    double scale = line->scale[slot] = ldexp(1, -ilogb(largest));
    for (ptrdiff_t c = first; c <= last; c++) total += fabs(row[c] *= scale);
    return 2 * fabs(row[slot]) - total;
}

/* False if an entry is not finite. A dominant matrix is known to be far from singular; the rows of
 * conditions, which lead to open points, need no margin for that. */
static bool scale_rows(FdsLine *line, bool *dominant) {
    int axis = line->system->axis;
    *dominant = true;
    for (ptrdiff_t i = line->first; i < line->first + line->points; i++)
        for (int c = 0; c < line->system->component_count; c++) {
            const FdsBox *open = &line->parts[c].open;
            double margin = scale_row(line, fds_line_slot(line, c, i));
            line->fault = i;
            if (isnan(margin)) return false;
            if (margin < (i >= open->lo[axis] && i < open->hi[axis] ? 1e-12 : 0)) *dominant = false;
        }
    return true;
}

/* An operator of order p on n points has a condition number near (2n)^p by nature. One that is
 * doubtful without that excuse belongs to a singular matrix. */
FdsLineState fds_line_verdict(double condition, ptrdiff_t points, int order) {
    double natural = pow(2.0 * (double)points, order > 2 ? 4 : 2);
    if (condition < DOUBTFUL) return FDS_LINE_SOUND;
    return condition < fmin(natural, HOPELESS) ? FDS_LINE_STIFF : FDS_LINE_SINGULAR;
}

FdsLineState fds_line_factor(FdsLine *line, const FdsFrame *frame, FdsBox where) {
    int m = line->system->component_count;
    for (int c = 0; c < m; c++) line->parts[c].place = c;
    assemble(line, frame, where);
    int floating = line->grid->dims == 1 ? fds_floating_find(line) : 0;
    if (floating && floating < m) assemble(line, frame, where);
    bool dominant;
    if (!scale_rows(line, &dominant)) return FDS_LINE_NOT_FINITE;
    memcpy(line->factors.entries, line->matrix.entries,
           sizeof(double) * (size_t)(line->matrix.size * fds_band_width(&line->matrix)));
    if (!fds_band_factor(&line->factors, floating)) return FDS_LINE_SINGULAR;
    if (floating && !fds_floating_prepare(line)) return FDS_LINE_SINGULAR;
    if (dominant) return FDS_LINE_SOUND;
    return fds_line_verdict(fds_band_condition(&line->matrix, &line->factors, line->vectors),
                            line->points, line->order);
}

/* Index 0 of the line in a component's array. */
static double *origin(const FdsLine *line, const FdsFrame *frame, FdsBox where, int component) {
    where.lo[line->system->axis] = 0;
    return frame->array[line->system->components[component].array] +
           fds_offset(line->grid, where.lo);
}

void fds_line_read(const FdsLine *line, const FdsFrame *frame, FdsBox where, double *x) {
    int axis = line->system->axis;
    memset(x, 0, sizeof *x * (size_t)line->matrix.size);
    for (int g = 0; g < line->system->group_count; g++) {
        const FdsRows *group = &line->system->groups[g];
        const double *from = origin(line, frame, where, group->component);
        FdsBox box = fds_box_of(line->grid, group->range);
        for (ptrdiff_t i = box.lo[axis]; i < box.hi[axis]; i++) {
            ptrdiff_t slot = fds_line_slot(line, group->component, i);
            x[slot] = line->scale[slot] * from[i * line->grid->stride[axis]];
        }
    }
}

void fds_line_write(const FdsLine *line, const FdsFrame *frame, FdsBox where, const double *x) {
    int axis = line->system->axis;
    for (int c = 0; c < line->system->component_count; c++) {
        double *to = origin(line, frame, where, c);
        for (ptrdiff_t i = line->parts[c].open.lo[axis]; i < line->parts[c].open.hi[axis]; i++)
            to[i * line->grid->stride[axis]] = x[fds_line_slot(line, c, i)];
    }
}
