#include "general/floating.h"

#include <stdlib.h>

#include "engine/threads.h"
#include "general/passes.h"
#include "stencil/pack.h"

static const double *scale_line(const FdsPart *part, ptrdiff_t line) {
    ptrdiff_t across = part->scale.span[1].count;
    return fds_table_at(&part->scale, (ptrdiff_t[]){line / across, line % across, 0});
}

static double sum_of(const double *x, ptrdiff_t size, int threads) {
    int shares = fds_share_count(size);
    double parts[FDS_MOST_SHARES], sum = 0;
    (void)threads;
    FDS_OMP(parallel for num_threads(fds_threads_for(size, threads)))
    for (int s = 0; s < shares; s++) {
        FdsPack pack = {0};
        ptrdiff_t k = size * s / shares, end = size * (s + 1) / shares;
        for (; k + FDS_PACK <= end; k += FDS_PACK) pack += *(const FdsPack *)(x + k);
        parts[s] = fds_pack_total(&pack);
        for (; k < end; k++) parts[s] += x[k];
    }
    for (int s = 0; s < shares; s++) sum += parts[s];
    return sum;
}

bool fds_take_off_constants(const FdsProblem *problem, double *residual, double *taken,
                            int threads) {
    bool any = false;
    for (int c = 0; c < problem->stencil.matrix.block_count; c++) {
        const FdsPart *part = &problem->parts[c];
        if (!part->floats) continue;
        any = true;
        double *own = residual + problem->stencil.matrix.blocks[c].start;
        ptrdiff_t lines = fds_table_lines(&part->scale), count = part->scale.span[2].count;
        double constant = sum_of(own, lines * count, threads) / part->scale_total;
        if (taken) taken[c] = constant;
        FDS_OMP(parallel for num_threads(fds_threads_for(lines * count, threads)))
        for (ptrdiff_t l = 0; l < lines; l++) {
            const double *scale = scale_line(part, l);
            FDS_EACH_LANE(k, 0, count) { own[l * count + k] -= constant * scale[k]; }
        }
    }
    return any;
}

/* Of the open point at an offset into its array. */
static double scale_at(const FdsProblem *problem, const FdsGrid *grid, int component,
                       ptrdiff_t offset) {
    ptrdiff_t at[FDS_AXES] = {0};
    offset -= fds_offset(grid, problem->stencil.open[component].lo);
    for (int a = 0; a < grid->dims; a++) {
        at[a + FDS_AXES - grid->dims] = offset / grid->stride[a];
        offset %= grid->stride[a];
    }
    return *fds_table_at(&problem->parts[component].scale, at);
}

static double *array_line(const FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                          int component, ptrdiff_t line) {
    ptrdiff_t across = problem->parts[component].scale.span[1].count;
    return frame->array[system->components[component].array] +
           fds_stencil_line(&problem->stencil, frame->grid, component, line / across,
                            line % across);
}

double fds_source_size(const FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                       int component) {
    const FdsPart *part = &problem->parts[component];
    double sum = 0;
    for (ptrdiff_t l = 0; l < fds_table_lines(&part->scale); l++) {
        const double *scale = scale_line(part, l);
        const double *b = array_line(problem, system, frame, component, l);
        for (ptrdiff_t k = 0; k < part->scale.span[2].count; k++) sum += fabs(scale[k] * b[k]);
    }
    for (ptrdiff_t l = 0; l < problem->stencil.link_count; l++) {
        FdsLink link = problem->stencil.links[l];
        double data =
            frame->array[system->components[link.source_component].array][link.source_offset];
        if (link.component == component && data != 0)
            sum +=
                fabs(scale_at(problem, frame->grid, component, link.offset) * link.weight * data);
    }
    return sum / fabs(part->scale_total);
}

typedef struct {
    const FdsProblem *problem;
    const FdsSystem *system;
    const FdsFrame *frame;
    int component;
    FdsBox level;
    FdsShares shares;
    double total, response; /* the integral, and what a constant of 1 adds to it */
} Integral;

static double trapezoid_weight(const Integral *integral, int axis, ptrdiff_t index) {
    const bool *half = integral->system->components[integral->component].half;
    const FdsGrid *grid = integral->frame->grid;
    if (index < integral->level.lo[axis] || index >= integral->level.hi[axis]) return 0;
    return fds_trapezoid_weight(grid, half, integral->level, axis, index);
}

static void add_open_line(Integral *integral, ptrdiff_t line) {
    const FdsProblem *problem = integral->problem;
    const FdsGrid *grid = integral->frame->grid;
    const FdsPart *part = &problem->parts[integral->component];
    ptrdiff_t across = part->scale.span[1].count;
    FdsPoint first = fds_stencil_point(&problem->stencil, grid, integral->component,
                                       (ptrdiff_t[]){line / across, line % across, 0});
    const double *scale = scale_line(part, line);
    const double *x =
        array_line(problem, integral->system, integral->frame, integral->component, line);
    int last = grid->dims - 1;
    double outer = 1, total = 0, response = 0;
    for (int a = 0; a < last; a++) outer *= trapezoid_weight(integral, a, first.at[a]);
    for (ptrdiff_t k = 0; k < part->scale.span[2].count; k++) {
        double weight = trapezoid_weight(integral, last, first.at[last] + k);
        total += weight * x[k];
        response += scale[k] != 0 ? weight : 0;
    }
    integral->total += outer * total;
    integral->response += outer * response;
}

static bool expand_point(Integral *integral, FdsPoint point, double weight) {
    FdsError ignored;
    integral->shares.count = 0;
    return fds_stencil_expand(&integral->problem->stencil, integral->system, integral->frame, point,
                              weight, &integral->shares, &ignored) == FDS_OK;
}

/* A point that a condition will set. If the system has no row for it, the nearest open point stands
 * in. */
static void add_closed_point(Integral *integral, FdsPoint point) {
    const FdsFrame *frame = integral->frame;
    FdsBox open = integral->problem->stencil.open[point.component];
    FdsPoint nearest = point;
    double weight = 1;
    for (int a = 0; a < FDS_AXES; a++) {
        weight *= trapezoid_weight(integral, a, point.at[a]);
        nearest.at[a] = fds_most(open.lo[a], fds_least(point.at[a], open.hi[a] - 1));
    }
    if (!expand_point(integral, point, weight) && !expand_point(integral, nearest, weight)) return;
    for (ptrdiff_t s = 0; s < integral->shares.count; s++) {
        FdsShare share = integral->shares.items[s];
        int c = share.point.component;
        ptrdiff_t offset = fds_offset(frame->grid, share.point.at);
        integral->total +=
            share.weight * frame->array[integral->system->components[c].array][offset];
        if (share.is_open && c == point.component &&
            scale_at(integral->problem, frame->grid, c, offset) != 0)
            integral->response += share.weight;
    }
}

static void add_closed_box(Integral *integral, FdsBox box) {
    if (fds_box_points(box) == 0) return;
    for (ptrdiff_t i = box.lo[0]; i < box.hi[0]; i++)
        for (ptrdiff_t j = box.lo[1]; j < box.hi[1]; j++)
            for (ptrdiff_t k = box.lo[2]; k < box.hi[2]; k++)
                add_closed_point(integral, (FdsPoint){integral->component, {i, j, k}});
}

void fds_settle_constant(const FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                         int component) {
    const FdsPart *part = &problem->parts[component];
    Integral integral = {problem, system, frame, component,
                         .level = fds_level_box(frame->grid, system->components[component].half)};
    for (ptrdiff_t l = 0; l < fds_table_lines(&part->scale); l++) add_open_line(&integral, l);
    FdsBox rest = integral.level, open = problem->stencil.open[component];
    for (int a = 0; a < FDS_AXES; a++) {
        add_closed_box(&integral, fds_box_cut(rest, a, rest.lo[a], open.lo[a]));
        add_closed_box(&integral, fds_box_cut(rest, a, open.hi[a], rest.hi[a]));
        rest = fds_box_cut(rest, a, open.lo[a], open.hi[a]);
    }
    free(integral.shares.items);
    double constant = integral.total / integral.response;
    for (ptrdiff_t l = 0; l < fds_table_lines(&part->scale); l++) {
        const double *scale = scale_line(part, l);
        double *x = array_line(problem, system, frame, component, l);
        for (ptrdiff_t k = 0; k < part->scale.span[2].count; k++)
            x[k] -= scale[k] != 0 ? constant : 0;
    }
}
