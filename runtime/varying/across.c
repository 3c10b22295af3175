/* Varying lines along the contiguous axis. A vector holds one point of each of several lines, and
 * the weights are turned in registers as the right sides are. */
#include "batch/turn.h"
#include "engine/box.h"
#include "varying/varying.h"

typedef struct {
    FdsVector x, ahead;
} Eliminated;

FDS_INLINE Eliminated eliminate_after(Eliminated last, FdsVector before, FdsVector own,
                                      FdsVector after, FdsVector x) {
    const FdsVector scale = 1 / (own - before * last.ahead);
    return (Eliminated){scale * (x - before * last.x), scale * after};
}

/* Spare lanes repeat the last line, and find what it finds. */
static void point_at_lines(double **lines, double *first, ptrdiff_t stride, ptrdiff_t count) {
    for (int lane = 0; lane < FDS_LANES; lane++)
        lines[lane] = first + fds_least(lane, count - 1) * stride;
}

__attribute__((noinline)) static void turn_block(FdsVector *restrict turned, double *const *lines,
                                                 ptrdiff_t at) {
    fds_load_turned(turned, lines, at);
}

/* Points `from` on of the lines; out[from - 1] holds what came before. */
static void eliminate_piece(FdsDiagonals rows, double *const *lines, ptrdiff_t count,
                            ptrdiff_t from, ptrdiff_t length, const FdsUpcoming *upcoming,
                            ptrdiff_t start, Eliminated *out) {
    double *before[FDS_LANES], *own[FDS_LANES], *after[FDS_LANES];
    point_at_lines(before, rows.before, length, count);
    point_at_lines(own, rows.own, length, count);
    point_at_lines(after, rows.after, length, count);
    Eliminated last = out[from - 1];
    ptrdiff_t i = 0;
    for (; i + FDS_LANES <= length; i += FDS_LANES) {
        FdsVector blocks[4][FDS_LANES];
        fds_fetch(upcoming, start + (from + i) * FDS_LANES, FDS_LANES * FDS_LANES);
        turn_block(blocks[0], before, i);
        turn_block(blocks[1], own, i);
        turn_block(blocks[2], after, i);
        turn_block(blocks[3], lines, from + i);
        for (int k = 0; k < FDS_LANES; k++)
            out[from + i + k] = last =
                eliminate_after(last, blocks[0][k], blocks[1][k], blocks[2][k], blocks[3][k]);
    }
    for (; i < length; i++)
        out[from + i] = last = eliminate_after(last, fds_gather(before, i), fds_gather(own, i),
                                               fds_gather(after, i), fds_gather(lines, from + i));
}

void fds_varying_solve_across(const FdsVarying *varying, const FdsFrame *frame, FdsBox box,
                              const FdsUpcoming *upcoming, double *room) {
    enum { PIECE = FDS_VARYING_WIDTH / FDS_LANES };
    const int axis = varying->system->axis;
    const ptrdiff_t first = varying->open.lo[axis], length = varying->open.hi[axis] - first,
                    count = fds_box_points(box), start = fds_offset(frame->grid, box.lo);
    double *lines[FDS_LANES];
    point_at_lines(lines, frame->array[varying->system->components[0].array] + start,
                   frame->grid->stride[varying->across], count);
    Eliminated *out = (Eliminated *)(room + 3 * FDS_VARYING_WIDTH) + 1;
    out[-1] = (Eliminated){varying->has_data[0] ? fds_gather(lines, -1) : (FdsVector){0}, {0}};
    for (ptrdiff_t from = 0; from < length; from += PIECE) {
        box.lo[axis] = first + from, box.hi[axis] = first + fds_least(from + PIECE, length);
        eliminate_piece(fds_varying_rows(varying, frame, box, room), lines, count, from,
                        box.hi[axis] - box.lo[axis], upcoming, start, out);
    }

    FdsVector next = varying->has_data[1] ? fds_gather(lines, length) : (FdsVector){0};
    ptrdiff_t at = length;
    while (at % FDS_LANES) {
        at--;
        fds_scatter(lines, at, next = out[at].x - out[at].ahead * next);
    }
    for (at -= FDS_LANES; at >= 0; at -= FDS_LANES) {
        FdsVector block[FDS_LANES];
        FDS_UNROLL for (int k = FDS_LANES - 1; k >= 0; k--) block[k] = next =
            out[at + k].x - out[at + k].ahead * next;
        fds_store_turned(lines, at, block);
    }
}
