/* Varying lines that lie side by side, a row at a time. Vectors run along the rows. */
#include "engine/box.h"
#include "varying/varying.h"

/* The neighbours are the rows that came before in the elimination. */
static void eliminate_varying(double *x, double *ahead, FdsDiagonals rows, const double *x_before,
                              const double *ahead_before, ptrdiff_t width) {
    ptrdiff_t k = 0;
    for (; k + FDS_LANES <= width; k += FDS_LANES) {
        const FdsVector before = fds_load_vector(rows.before + k);
        const FdsVector scale =
            1 / (fds_load_vector(rows.own + k) - before * fds_load_vector(ahead_before + k));
        fds_store_vector(ahead + k, scale * fds_load_vector(rows.after + k));
        fds_store_vector(x + k,
                         scale * (fds_load_vector(x + k) - before * fds_load_vector(x_before + k)));
    }
    FDS_SCALAR for (; k < width; k++) {
        const double scale = 1 / (rows.own[k] - rows.before[k] * ahead_before[k]);
        ahead[k] = scale * rows.after[k];
        x[k] = scale * (x[k] - rows.before[k] * x_before[k]);
    }
}

/* x += sign · weights · y */
static void add_products(double *x, double sign, const double *weights, const double *y,
                         ptrdiff_t width) {
    ptrdiff_t k = 0;
    for (; k + FDS_LANES <= width; k += FDS_LANES)
        fds_store_vector(x + k, fds_load_vector(x + k) +
                                    sign * fds_load_vector(weights + k) * fds_load_vector(y + k));
    FDS_SCALAR for (; k < width; k++) x[k] += sign * weights[k] * y[k];
}

/* Row i of a run, on the points of `row`. */
static void eliminate_in_run(const FdsVarying *varying, const FdsFrame *frame, const FdsRun *run,
                             ptrdiff_t i, FdsBox row, double *ahead, ptrdiff_t ahead_stride,
                             double *room) {
    static const double zeros[FDS_VARYING_WIDTH] = {0};
    const FdsSystem *system = varying->system;
    const ptrdiff_t stride = run->step * frame->grid->stride[system->axis],
                    width = fds_box_points(row);
    double *x = frame->array[system->components[0].array] + fds_offset(frame->grid, row.lo);
    FdsDiagonals rows = fds_varying_rows(varying, frame, row, room);
    if (run->step < 0) rows = (FdsDiagonals){rows.after, rows.own, rows.before};
    /* A weight of zero may stand for a neighbour that does not exist. */
    const bool has_before = i || (!run->follows_unknown && varying->has_data[run->step < 0]);
    eliminate_varying(x, ahead, rows, has_before ? x - stride : zeros,
                      i ? ahead - ahead_stride : zeros, width);
    if (i == run->length - 1 && !run->meets_unknown && varying->has_data[run->step > 0])
        add_products(x, -1, ahead, x + stride, width);
}

void fds_varying_eliminate(const FdsVarying *varying, const FdsFrame *frame, const FdsRun *run,
                           FdsBox box, double *side, double *room) {
    const FdsGrid *grid = frame->grid;
    const int across = varying->across, outer = varying->outer;
    const FdsInterval rows = fds_run_rows(run, box);
    const double *x = frame->array[varying->system->components[0].array];
    for (ptrdiff_t i = rows.lo; i < rows.hi; i++)
        for (ptrdiff_t j = box.lo[outer]; j < box.hi[outer]; j++)
            for (ptrdiff_t k = box.lo[across]; k < box.hi[across]; k += FDS_VARYING_WIDTH) {
                FdsBox row = fds_box_cut(fds_box_cut(box, outer, j, j + 1), across, k,
                                         k + FDS_VARYING_WIDTH);
                row.hi[0] = 1 + (row.lo[0] = run->first + i * run->step);
                const ptrdiff_t at = fds_offset(grid, row.lo), width = fds_box_points(row);
                double *sum = side + (at - row.lo[0] * grid->stride[0]);
                eliminate_in_run(varying, frame, run, i, row, varying->ahead + at,
                                 run->step * grid->stride[0], room);
                if (i < run->reach && i)
                    add_products(sum, 1, varying->share[run->step < 0] + at, x + at, width);
                if (i < run->reach && !i) memcpy(sum, x + at, sizeof(double) * (size_t)width);
            }
}

void fds_varying_substitute(const FdsVarying *varying, const FdsFrame *frame, const FdsRun *run,
                            FdsBox box, const double *side) {
    const ptrdiff_t *stride = frame->grid->stride,
                    width = box.hi[varying->across] - box.lo[varying->across];
    const FdsInterval rows = fds_run_rows(run, box);
    double *x = frame->array[varying->system->components[0].array];
    for (ptrdiff_t i = rows.hi - 1; i >= rows.lo; i--)
        for (ptrdiff_t j = box.lo[varying->outer]; j < box.hi[varying->outer]; j++) {
            const ptrdiff_t in_layer = j * stride[varying->outer] + box.lo[varying->across],
                            at = (run->first + i * run->step) * stride[0] + in_layer;
            if (i < run->length - 1 || run->meets_unknown)
                add_products(x + at, -1, varying->ahead + at, x + at + run->step * stride[0],
                             width);
            if (i < run->reach)
                add_products(x + at, -1, varying->spike[run->step < 0] + at, side + in_layer,
                             width);
        }
}

void fds_varying_solve(const FdsVarying *varying, const FdsFrame *frame, FdsBox lines,
                       double *room) {
    const int axis = varying->system->axis;
    const FdsRun run = {varying->open.lo[axis], varying->open.hi[axis] - varying->open.lo[axis],
                        .step = 1};
    const ptrdiff_t width = fds_box_points(lines), stride = frame->grid->stride[axis];
    double *ahead = room + 3 * FDS_VARYING_WIDTH;
    double *x =
        frame->array[varying->system->components[0].array] + fds_offset(frame->grid, lines.lo);
    for (ptrdiff_t i = 0; i < run.length; i++, lines.lo[axis]++, lines.hi[axis]++)
        eliminate_in_run(varying, frame, &run, i, lines, ahead + i * width, width, room);
    for (ptrdiff_t i = run.length - 2; i >= 0; i--)
        add_products(x + i * stride, -1, ahead + i * width, x + (i + 1) * stride, width);
}
