/* Builds a system's matrix, a component at a time and in two passes. The first visits the rows on
 * the rim, which read conditions, and finds their links and the taps that they add. The second
 * fills in one row for each entry of the table. */
#include <float.h>
#include <stdlib.h>

#include "stencil/stencil.h"
#include "stencil/verdicts.h"

typedef struct {
    FdsStencil *stencil;
    const FdsSystem *system;
    const FdsFrame *frame;
    FdsError *error;
    int shift; /* a matrix's axis less the grid's */
    FdsShares shares;

    /* Of the component in hand. */
    const FdsRows *equation;
    FdsBlock *block;
    FdsBox inner; /* the block's points whose taps all reach open points */
    int *slots;   /* the block's tap for each of the equation's */
    double *line; /* the equation's weights along one line */
} Assembly;

static FdsPoint grid_point(const Assembly *assembly, const ptrdiff_t at[FDS_AXES]) {
    return fds_stencil_point(assembly->stencil, assembly->frame->grid,
                             assembly->equation->component, at);
}

static FdsTap tap_between(const Assembly *assembly, FdsPoint row, FdsPoint column) {
    const FdsGrid *grid = assembly->frame->grid;
    const FdsBox *open = assembly->stencil->open;
    FdsTap tap = {.component = column.component};
    for (int a = 0; a < grid->dims; a++) {
        ptrdiff_t offset =
            column.at[a] - open[column.component].lo[a] - (row.at[a] - open[row.component].lo[a]);
        tap.offset[a + assembly->shift] =
            grid->periodic[a] ? fds_shortest_offset(offset, grid->count[a]) : (int)offset;
    }
    return tap;
}

/* Adds the tap if it is new; -1 if there is no memory. */
static int slot_of(FdsBlock *block, FdsTap tap) {
    int width = block->weights.width, slot = fds_find_tap(block->taps, width, tap);
    if (slot >= 0) return slot;
    FdsTap *larger = realloc(block->taps, sizeof tap * (size_t)(width + 1));
    if (!larger) return -1;
    block->taps = larger;
    larger[width] = tap;
    return block->weights.width++;
}

/* The equation's weights at `length` points of a line. */
static void evaluate(const Assembly *assembly, FdsPoint first, ptrdiff_t length) {
    FdsBox box;
    for (int a = 0; a < FDS_AXES; a++) {
        box.lo[a] = first.at[a];
        box.hi[a] = first.at[a] + (a + assembly->shift == 2 ? length : 1);
    }
    assembly->equation->weights(assembly->frame, box, assembly->line);
}

/* Leaves a row's shares in assembly->shares. */
static FdsStatus expand_row(Assembly *assembly, FdsPoint row, const double *weights,
                            ptrdiff_t pitch) {
    return fds_stencil_row(assembly->stencil, assembly->system, assembly->frame, row, weights,
                           pitch, &assembly->shares, assembly->error);
}

static bool is_inner(const Assembly *assembly, const ptrdiff_t at[FDS_AXES]) {
    for (int a = 0; a < FDS_AXES; a++)
        if (at[a] < assembly->inner.lo[a] || at[a] >= assembly->inner.hi[a]) return false;
    return true;
}

static FdsStatus survey_rim(Assembly *assembly) {
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        if (is_inner(assembly, at)) {
            at[2] = assembly->inner.hi[2] - 1;
            continue;
        }
        FdsPoint row = grid_point(assembly, at);
        evaluate(assembly, row, 1);
        FdsStatus status = expand_row(assembly, row, assembly->line, 1);
        if (status != FDS_OK) return status;
        for (ptrdiff_t s = 0; s < assembly->shares.count; s++) {
            FdsShare share = assembly->shares.items[s];
            bool done = share.is_open
                            ? slot_of(assembly->block, tap_between(assembly, row, share.point)) >= 0
                            : fds_stencil_link(assembly->stencil, assembly->frame->grid, row,
                                               share.point, -share.weight);
            if (!done) return fds_stencil_no_memory(assembly->system, assembly->error);
        }
    } while (fds_table_next_point(&assembly->block->weights, at));
    return FDS_OK;
}

/* A row that sums to 0 but for rounding is made to do so as nearly as can be. What is left acts as
 * a source, which matters where the weights are huge, or cancel as on an axis of one cell. */
static void restore_zero_sum(const Assembly *assembly, double *row, const double *weights,
                             ptrdiff_t length) {
    const FdsBlock *block = assembly->block;
    int own = assembly->equation->component;
    double magnitude = 0;
    long double others = 0;
    for (int t = 0; t < assembly->equation->tap_count; t++)
        if (assembly->equation->taps[t].component == own) magnitude += fabs(weights[t * length]);
    for (int t = 1; t < block->weights.width; t++)
        if (block->taps[t].component == own) others += row[t * fds_table_pitch(&block->weights)];
    if (row[0] != 0 && isfinite(magnitude) &&
        fabs(row[0] + (double)others) <= 2 * DBL_EPSILON * magnitude)
        row[0] = -(double)others;
}

static FdsStatus fill_row(Assembly *assembly, const ptrdiff_t at[FDS_AXES], const double *weights,
                          ptrdiff_t length) {
    const FdsBlock *block = assembly->block;
    double *out = fds_table_at(&block->weights, at);
    ptrdiff_t pitch = fds_table_pitch(&block->weights);
    if (is_inner(assembly, at)) {
        for (int t = 0; t < assembly->equation->tap_count; t++)
            out[assembly->slots[t] * pitch] += weights[t * length];
    } else {
        FdsPoint row = grid_point(assembly, at);
        FdsStatus status = expand_row(assembly, row, weights, length);
        if (status != FDS_OK) return status;
        for (ptrdiff_t s = 0; s < assembly->shares.count; s++) {
            FdsShare share = assembly->shares.items[s];
            int slot = fds_find_tap(block->taps, block->weights.width,
                                    tap_between(assembly, row, share.point));
            if (share.is_open && slot >= 0) out[slot * pitch] += share.weight;
        }
    }
    restore_zero_sum(assembly, out, weights, length);
    for (int t = 0; t < block->weights.width; t++)
        if (!isfinite(out[t * pitch]))
            return fds_call_weight_not_finite(assembly->system, assembly->equation->component,
                                              assembly->error);
    return FDS_OK;
}

static FdsStatus fill(Assembly *assembly) {
    const FdsTable *table = &assembly->block->weights;
    bool varies = assembly->equation->varies >> (2 - assembly->shift) & 1;
    ptrdiff_t length = varies ? table->span[2].count : 1, at[FDS_AXES] = {0};
    FdsStatus status;
    do {
        if (at[2] == 0) evaluate(assembly, grid_point(assembly, at), length);
        status = fill_row(assembly, at, assembly->line + (varies ? at[2] : 0), length);
    } while (status == FDS_OK && fds_table_next(table, at));
    return status;
}

/* Rows are alike along one of the grid's axes where no weights vary and nothing that they reach,
 * even through a chain of conditions, is near the end of a group. */
static FdsSpan span_along(const Assembly *assembly, int axis) {
    FdsBox open = assembly->stencil->open[assembly->equation->component];
    ptrdiff_t count = open.hi[axis] - open.lo[axis], reach = 0, inset = 0;
    for (int g = 0; g < assembly->system->group_count; g++) {
        const FdsRows *group = &assembly->system->groups[g];
        if (group->is_condition && group->axis == axis) continue;
        FdsBox box = fds_box_of(assembly->frame->grid, group->range);
        inset = fds_most(inset, box.lo[axis] - open.lo[axis]);
        inset = fds_most(inset, open.hi[axis] - box.hi[axis]);
        if (!group->is_condition && group != assembly->equation) continue;
        if (group->varies >> axis & 1) return (FdsSpan){count, 0, 0};
        ptrdiff_t widest = 0;
        for (int t = 0; t < group->tap_count; t++)
            widest = fds_most(widest, abs(group->taps[t].offset[axis]));
        reach += widest;
    }
    return fds_span_sharing(count, reach + inset, count - reach - inset);
}

/* Finds the inner points and the equation's own taps. */
static bool place_taps(Assembly *assembly) {
    const FdsRows *equation = assembly->equation;
    FdsBlock *block = assembly->block;
    FdsPoint corner = grid_point(assembly, (ptrdiff_t[FDS_AXES]){0});
    assembly->inner = (FdsBox){0};
    for (int a = 0; a < FDS_AXES; a++) assembly->inner.hi[a] = block->weights.span[a].count;
    for (int t = 0; t < equation->tap_count; t++) {
        FdsTap tap = tap_between(assembly, corner, fds_tapped(corner, &equation->taps[t]));
        assembly->slots[t] = slot_of(block, tap);
        if (assembly->slots[t] < 0) return false;
        const FdsSpan *target = assembly->stencil->matrix.blocks[tap.component].weights.span;
        for (int a = 0; a < FDS_AXES; a++)
            if (!assembly->stencil->matrix.periodic[a])
                assembly->inner = fds_box_cut(assembly->inner, a, -tap.offset[a],
                                              target[a].count - tap.offset[a]);
    }
    return true;
}

static FdsStatus build_block(Assembly *assembly) {
    FdsBlock *block = assembly->block;
    if (!assembly->slots || !assembly->line ||
        slot_of(block, (FdsTap){.component = assembly->equation->component}) < 0)
        return fds_stencil_no_memory(assembly->system, assembly->error);
    if (fds_table_points(&block->weights) == 0) return FDS_OK;
    if (!place_taps(assembly)) return fds_stencil_no_memory(assembly->system, assembly->error);
    FdsStatus status = survey_rim(assembly);
    if (status != FDS_OK) return status;
    FdsTable shape = block->weights;
    for (int a = assembly->shift; a < FDS_AXES; a++)
        shape.span[a] = span_along(assembly, a - assembly->shift);
    if (!fds_table_create(&block->weights, shape.span, shape.width))
        return fds_stencil_no_memory(assembly->system, assembly->error);
    status = fill(assembly);
    if (status == FDS_OK) fds_block_squeeze(block);
    return status;
}

static bool lay_out(FdsStencil *stencil, const FdsSystem *system, const FdsGrid *grid) {
    FdsMatrix *matrix = &stencil->matrix;
    int shift = FDS_AXES - grid->dims;
    stencil->open = calloc((size_t)system->component_count, sizeof *stencil->open);
    matrix->blocks = calloc((size_t)system->component_count, sizeof *matrix->blocks);
    if (!stencil->open || !matrix->blocks) return false;
    matrix->block_count = system->component_count;
    for (int a = 0; a < grid->dims; a++) matrix->periodic[a + shift] = grid->periodic[a];
    for (int g = 0; g < system->component_count; g++)
        stencil->open[system->groups[g].component] = fds_box_of(grid, system->groups[g].range);
    for (int c = 0; c < system->component_count; c++) {
        FdsBlock *block = &matrix->blocks[c];
        FdsBox open = stencil->open[c];
        bool empty = fds_box_points(open) == 0;
        for (int a = 0; a < FDS_AXES && !empty; a++)
            block->weights.span[a].count = a < shift ? 1 : open.hi[a - shift] - open.lo[a - shift];
        block->start = matrix->size;
        matrix->size += fds_box_points(open);
    }
    return true;
}

FdsStatus fds_stencil_assemble(FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame,
                               FdsError *error) {
    *stencil = (FdsStencil){0};
    Assembly assembly = {stencil, system, frame, error, .shift = FDS_AXES - frame->grid->dims};
    FdsStatus status =
        lay_out(stencil, system, frame->grid) ? FDS_OK : fds_stencil_no_memory(system, error);
    for (int g = 0; g < system->component_count && status == FDS_OK; g++) {
        assembly.equation = &system->groups[g];
        assembly.block = &stencil->matrix.blocks[assembly.equation->component];
        size_t taps = (size_t)assembly.equation->tap_count + 1;
        size_t length = (size_t)assembly.block->weights.span[2].count + 1;
        assembly.slots = malloc(sizeof *assembly.slots * taps);
        assembly.line = malloc(sizeof *assembly.line * taps * length);
        status = build_block(&assembly);
        free(assembly.slots);
        free(assembly.line);
    }
    free(assembly.shares.items);
    if (status != FDS_OK) fds_stencil_release(stencil);
    return status;
}

void fds_stencil_release(FdsStencil *stencil) {
    fds_matrix_release(&stencil->matrix);
    free(stencil->open);
    free(stencil->links);
    *stencil = (FdsStencil){0};
}
