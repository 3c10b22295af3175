#include "engine/wave.h"

#include "engine/team.h"

#define ENDLESS (PTRDIFF_MAX / 4)

static bool wraps(const FdsOp *op, int axis) {
    return op->kind == FDS_OP_WRAP && op->action->axis == axis;
}

/* Tiles lean back by each operation's lag, so a tile needs only those before it. Returns how many
 * boxes it has of this one: the seam of a periodic axis has one at each end. */
static int cut_to_tile(const FdsRunner *runner, int i, FdsBox box, FdsBox out[2]) {
    const FdsPass *pass = runner->pass;
    const FdsLag *lag = &pass->lags[i];
    out[0] = box;
    if (pass->minor < 0) return 1;
    const ptrdiff_t count = runner->grid->count[1];
    const int tiles = pass->tile_count - fds_wraps(runner->grid, 1);
    if (runner->tile == tiles) {
        out[0] = fds_box_cut(box, 1, count - lag->above[1], ENDLESS);
        out[1] = fds_box_cut(box, 1, -ENDLESS, lag->below[1]);
        return 2;
    }
    /* Along the rows they lean by whole cache lines, so that vectors stay aligned. */
    const ptrdiff_t start = fds_block(runner->grid, 1).lo;
    const ptrdiff_t origin = runner->grid->dims == 2
                                 ? start - start % FDS_LINE_POINTS -
                                       FDS_LINE_POINTS * lag->above[1] +
                                       runner->worker.schedule->storage->scheme->aligned_index
                                 : start - lag->above[1];
    if (fds_wraps(runner->grid, 1)) box = fds_box_cut(box, 1, lag->below[1], count - lag->above[1]);
    out[0] =
        fds_box_cut(box, 1, runner->tile ? origin + runner->tile * pass->tile : -ENDLESS,
                    runner->tile + 1 < tiles ? origin + (runner->tile + 1) * pass->tile : ENDLESS);
    return 1;
}

static void run_in_tile(FdsRunner *runner, int i, FdsBox box) {
    FdsBox boxes[2];
    for (int k = 0, count = cut_to_tile(runner, i, box, boxes); k < count; k++)
        if (fds_box_points(boxes[k])) fds_run_task(&runner->worker, &runner->tasks[i], &boxes[k]);
}

/* Along the rows it is in whole cache lines, as the tiles lean. */
static ptrdiff_t lag_in_wave(const FdsRunner *runner, FdsLag lag) {
    const int major = runner->pass->major;
    return (major == runner->grid->dims - 1 ? FDS_LINE_POINTS : 1) *
           (runner->descending ? -lag.below[major] : lag.above[major]);
}

/* Where the wave starts, so that a sweep across rows meets them in whole, aligned groups. */
static ptrdiff_t wave_phase(const FdsRunner *runner) {
    for (int i = 0; i < runner->count; i++)
        if (runner->tasks[i].op->kind == FDS_OP_LINES)
            return fds_near(runner->grid, runner->tasks[i].op->box,
                            fds_both_ways(runner->grid->portion.overlap))
                       .lo[runner->pass->major] +
                   lag_in_wave(runner, runner->pass->lags[i]);
    return runner->pass->major == runner->grid->dims - 1
               ? runner->worker.schedule->storage->scheme->aligned_index
               : 0;
}

FdsWave fds_begin_wave(FdsRunner *runner, FdsInterval slab, FdsPiece *room) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const FdsInterval block = fds_block(runner->grid, major);
    const bool periodic = fds_wraps(runner->grid, major);
    const bool seam_below = periodic || slab.lo > block.lo,
               seam_above = periodic || slab.hi < block.hi;
    FdsWave wave = {runner, slab, room, 0, NULL};
    for (int i = 0; i < runner->count; i++) {
        const FdsLag *lag = &pass->lags[i];
        if (runner->tasks[i].is_needless || wraps(runner->tasks[i].op, major)) continue;
        FdsBox boxes[2];
        const FdsBox box =
            fds_box_cut(pass->boxes[i], major, seam_below ? slab.lo + lag->below[major] : -ENDLESS,
                        seam_above ? slab.hi - lag->above[major] : ENDLESS);
        for (int k = 0, cuts = cut_to_tile(runner, i, box, boxes); k < cuts; k++)
            if (fds_box_points(boxes[k]))
                room[wave.piece_count++] =
                    (FdsPiece){&runner->tasks[i], boxes[k], boxes[k].lo[major], boxes[k].hi[major],
                               lag_in_wave(runner, *lag)};
    }
    return wave;
}

FdsInterval fds_wave_course(const FdsWave *wave) {
    const FdsRunner *runner = wave->runner;
    const int major = runner->pass->major;
    const ptrdiff_t halo = runner->grid->halo[major] + runner->grid->portion.overlap[major],
                    chunk = runner->pass->chunk, lag = lag_in_wave(runner, runner->pass->most);
    ptrdiff_t first = wave->slab.lo - halo + fds_least(0, lag);
    first -= ((first - wave_phase(runner)) % chunk + chunk) % chunk;
    const ptrdiff_t rows = wave->slab.hi + halo + fds_most(0, lag) - first;
    return (FdsInterval){first, first + (rows + chunk - 1) / chunk * chunk};
}

static FdsInterval rows_at_front(const FdsPiece *piece, FdsInterval front) {
    return (FdsInterval){fds_most(front.lo - piece->lag, piece->first),
                         fds_least(front.hi - piece->lag, piece->end)};
}

/* In 2-D a loop begins each row with two cache lines that the last tile left in memory, and would
 * stall on them. */
static void fetch_tile_edge(const FdsGrid *grid, const FdsPiece *piece, FdsInterval front) {
    const FdsAction *action = piece->task->op->action;
    const FdsInterval rows = rows_at_front(piece, front);
    for (const FdsUse *use = action ? action->uses : NULL; use && use->array >= 0; use++) {
        if (use->offsets[1].first >= 0) continue;
        const double *edge = piece->task->frame->array[use->array] + piece->box.lo[1];
        for (ptrdiff_t row = rows.lo; row < rows.hi; row++) {
            __builtin_prefetch(edge + row * grid->stride[0] - 1, 0, 2);
            __builtin_prefetch(edge + row * grid->stride[0], 0, 2);
        }
    }
}

void fds_advance_wave(FdsWave *wave, FdsInterval front) {
    FdsRunner *runner = wave->runner;
    const int major = runner->pass->major;
    const bool has_edge = runner->tile && runner->grid->dims == 2;
    if (wave->window) fds_window_move(wave->window, front.lo, wave->slab.lo, wave->slab.hi);
    for (FdsPiece *piece = wave->pieces, *end = piece + wave->piece_count; piece < end; piece++) {
        const FdsInterval rows = rows_at_front(piece, front);
        if (rows.lo >= rows.hi) continue;
        if (has_edge && piece + 1 < end) fetch_tile_edge(runner->grid, piece + 1, front);
        piece->box.lo[major] = rows.lo;
        piece->box.hi[major] = rows.hi;
        if (wave->window && wave->window->shift) {
            const FdsTask moved = fds_window_task(wave->window, piece->task);
            fds_run_task(&runner->worker, &moved, &piece->box);
        } else {
            fds_run_task(&runner->worker, piece->task, &piece->box);
        }
    }
    fds_note_flags(&runner->worker, runner->tasks[runner->count - 1].step);
    FdsTeam *team = runner->grid->portion.team;
    if (team && !runner->worker.thread) team->nudge(team);
}

void fds_run_seam(FdsRunner *runner, ptrdiff_t at) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    for (int i = 0; i < runner->count; i++) {
        if (runner->tasks[i].is_needless || fds_op_streams(runner->tasks[i].op)) continue;
        const ptrdiff_t above = pass->lags[i].above[major], below = pass->lags[i].below[major];
        if (at > fds_block(runner->grid, major).lo) {
            run_in_tile(runner, i, fds_box_cut(pass->boxes[i], major, at - above, at + below));
            continue;
        }
        run_in_tile(
            runner, i,
            fds_box_cut(pass->boxes[i], major, runner->grid->count[major] - above, ENDLESS));
        run_in_tile(runner, i, fds_box_cut(pass->boxes[i], major, -ENDLESS, below));
    }
    fds_note_flags(&runner->worker, runner->tasks[runner->count - 1].step);
}
