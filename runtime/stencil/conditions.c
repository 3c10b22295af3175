/* Puts the conditions in place of the points that they give, and moves values between the engine's
 * arrays and vectors. */
#include <stdlib.h>
#include <string.h>

#include "stencil/stencil.h"

enum { FEW_TAPS = 32 };

typedef struct {
    const FdsStencil *stencil;
    const FdsSystem *system;
    const FdsFrame *frame;
    FdsShares *shares;
    FdsError *error;
} Expansion;

FdsStatus fds_stencil_no_memory(const FdsSystem *system, FdsError *error) {
    return fds_fail(error, FDS_FAILED, &system->place, "out of memory while solving for %s",
                    system->components[0].name);
}

/* Indices run on past the ends of a periodic axis that is cut, and boxes with them. */
static FdsBox unrolled(const FdsGrid *grid, FdsBox box) {
    for (int a = 0; a < FDS_AXES; a++)
        if (grid->periodic[a] && fds_is_cut(grid, a))
            box.lo[a] = -grid->count[a], box.hi[a] = 2 * grid->count[a];
    return box;
}

static const FdsRows *condition_at(const Expansion *expansion, FdsPoint point) {
    for (int g = expansion->system->group_count - 1; g >= 0; g--) {
        const FdsRows *group = &expansion->system->groups[g];
        if (group->is_condition && group->component == point.component &&
            fds_box_holds(
                unrolled(expansion->frame->grid, fds_box_of(expansion->frame->grid, group->range)),
                point.at))
            return group;
    }
    return NULL;
}

static bool append(FdsShares *shares, FdsShare share) {
    if (shares->count == shares->capacity) {
        ptrdiff_t capacity = 2 * shares->capacity + 64;
        FdsShare *larger = realloc(shares->items, sizeof *larger * (size_t)capacity);
        if (!larger) return false;
        shares->items = larger;
        shares->capacity = capacity;
    }
    shares->items[shares->count++] = share;
    return true;
}

static FdsStatus expand(const Expansion *expansion, FdsPoint point, double weight, int depth) {
    const FdsSystem *system = expansion->system;
    const FdsGrid *grid = expansion->frame->grid;
    FdsBox open = unrolled(grid, expansion->stencil->open[point.component]), only;
    for (int a = 0; a < FDS_AXES; a++) {
        if (fds_wraps(grid, a))
            point.at[a] = open.lo[a] + fds_wrap(point.at[a] - open.lo[a], grid->count[a]);
        only.lo[a] = point.at[a];
        only.hi[a] = point.at[a] + 1;
    }
    bool is_open = fds_box_holds(open, point.at);
    if (!append(expansion->shares, (FdsShare){point, is_open, weight}))
        return fds_stencil_no_memory(system, expansion->error);
    if (is_open) return FDS_OK;

    /* Conditions that read each other in a circle, as they can on a tiny grid, give nothing. */
    const FdsRows *group = depth <= system->group_count ? condition_at(expansion, point) : NULL;
    if (!group)
        return fds_fail(expansion->error, FDS_FAILED, &system->place,
                        "the grid has too few points for the conditions on %s",
                        system->components[point.component].name);
    if (grid->portion.team &&
        !fds_box_holds(fds_near(grid, only, fds_both_ways(grid->portion.overlap)), point.at))
        return fds_fail(expansion->error, FDS_BAD_USAGE, &system->place,
                        "there are more ranks than the stencil allows: the conditions on %s reach "
                        "beyond a rank's neighbours\nhelp: use more cells, or fewer ranks",
                        system->components[point.component].name);
    double few[FEW_TAPS];
    double *weights =
        group->tap_count <= FEW_TAPS ? few : malloc(sizeof *weights * (size_t)group->tap_count);
    if (!weights) return fds_stencil_no_memory(system, expansion->error);
    group->weights(expansion->frame, only, weights);
    FdsStatus status = FDS_OK;
    for (int t = 1; t < group->tap_count && status == FDS_OK; t++) {
        FdsPoint next = {.component = group->taps[t].component};
        for (int a = 0; a < FDS_AXES; a++) next.at[a] = point.at[a] + group->taps[t].offset[a];
        if (weights[t] != 0) status = expand(expansion, next, -weight * weights[t], depth + 1);
    }
    if (weights != few) free(weights);
    return status;
}

FdsStatus fds_stencil_expand(const FdsStencil *stencil, const FdsSystem *system,
                             const FdsFrame *frame, FdsPoint point, double weight,
                             FdsShares *shares, FdsError *error) {
    return expand(&(Expansion){stencil, system, frame, shares, error}, point, weight, 0);
}

FdsStatus fds_stencil_row(const FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame,
                          FdsPoint row, const double *weights, ptrdiff_t pitch, FdsShares *shares,
                          FdsError *error) {
    const FdsRows *equation = system->groups;
    while (equation->component != row.component) equation++;
    FdsStatus status = FDS_OK;
    shares->count = 0;
    for (int t = 0; t < equation->tap_count && status == FDS_OK; t++)
        if (weights[t * pitch] != 0)
            status = fds_stencil_expand(stencil, system, frame, fds_tapped(row, &equation->taps[t]),
                                        weights[t * pitch], shares, error);
    return status;
}

FdsPoint fds_stencil_point(const FdsStencil *stencil, const FdsGrid *grid, int component,
                           const ptrdiff_t at[FDS_AXES]) {
    FdsPoint point = {.component = component};
    for (int a = 0; a < grid->dims; a++)
        point.at[a] = stencil->open[component].lo[a] + at[a + FDS_AXES - grid->dims];
    return point;
}

bool fds_stencil_link(FdsStencil *stencil, const FdsGrid *grid, FdsPoint row, FdsPoint source,
                      double weight) {
    if (stencil->link_count == stencil->link_capacity) {
        ptrdiff_t capacity = 2 * stencil->link_capacity + 64;
        FdsLink *larger = realloc(stencil->links, sizeof *larger * (size_t)capacity);
        if (!larger) return false;
        stencil->links = larger;
        stencil->link_capacity = capacity;
    }
    stencil->links[stencil->link_count++] =
        (FdsLink){row.component, source.component, fds_offset(grid, row.at),
                  fds_offset(grid, source.at), weight};
    return true;
}

void fds_stencil_fold(const FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame) {
    for (ptrdiff_t l = 0; l < stencil->link_count; l++) {
        FdsLink link = stencil->links[l];
        const double *source = frame->array[system->components[link.source_component].array];
        double *array = frame->array[system->components[link.component].array];
        array[link.offset] += link.weight * source[link.source_offset];
    }
}

ptrdiff_t fds_stencil_line(const FdsStencil *stencil, const FdsGrid *grid, int component,
                           ptrdiff_t i, ptrdiff_t j) {
    ptrdiff_t corner = fds_offset(grid, stencil->open[component].lo);
    if (grid->dims == 3) return corner + i * grid->stride[0] + j * grid->stride[1];
    return corner + j * grid->stride[0];
}

void fds_stencil_gather(const FdsStencil *stencil, const FdsGrid *grid, int component,
                        const double *array, double *vector) {
    const FdsBlock *block = &stencil->matrix.blocks[component];
    const FdsSpan *span = block->weights.span;
    size_t bytes = sizeof *vector * (size_t)span[2].count;
    for (ptrdiff_t i = 0; i < span[0].count; i++)
        for (ptrdiff_t j = 0; j < span[1].count; j++) {
            double *line = vector + fds_block_place(block, (ptrdiff_t[]){i, j, 0});
            if (array)
                memcpy(line, array + fds_stencil_line(stencil, grid, component, i, j), bytes);
            else
                memset(line, 0, bytes);
        }
}

void fds_stencil_scatter(const FdsStencil *stencil, const FdsGrid *grid, int component,
                         const double *vector, double *array) {
    const FdsBlock *block = &stencil->matrix.blocks[component];
    const FdsSpan *span = block->weights.span;
    for (ptrdiff_t i = 0; i < span[0].count; i++)
        for (ptrdiff_t j = 0; j < span[1].count; j++)
            memcpy(array + fds_stencil_line(stencil, grid, component, i, j),
                   vector + fds_block_place(block, (ptrdiff_t[]){i, j, 0}),
                   sizeof *vector * (size_t)span[2].count);
}
