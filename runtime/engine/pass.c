#include "engine/pass.h"

#include "engine/float_mode.h"
#include "engine/team.h"
#include "engine/threads.h"
#include "engine/window.h"

#define ENDLESS (PTRDIFF_MAX / 4)

/* What one thread knows. */
typedef struct {
    FdsWorker worker;
    const FdsPass *pass;
    const FdsGrid *grid;
    const FdsTask *tasks;
    int count;
    bool descending;
    int tile, tile_count; /* on a periodic axis, the one after the last is the seam */
} Runner;

static void expect(FdsUpcoming *upcoming, const double *array) {
    for (int i = 0; i < upcoming->count; i++)
        if (upcoming->arrays[i] == array) return;
    if (upcoming->count < (int)(sizeof upcoming->arrays / sizeof *upcoming->arrays))
        upcoming->arrays[upcoming->count++] = array;
}

/* What the pass's first operation and the tables will come to at the next front. */
static void find_upcoming(Runner *runner) {
    const FdsScheme *scheme = runner->worker.schedule->storage->scheme;
    const FdsTask *first = runner->tasks;
    const ptrdiff_t rows = runner->pass->chunk + (runner->grid->dims == 2),
                    shift = (runner->descending ? -rows : rows) * runner->grid->stride[0];
    runner->worker.upcoming.count = 0;
    if (runner->pass->major != 0 || !first->op->action) return;
    /* It would push out what is in use. */
    if (!runner->pass->tile &&
        2 * sizeof(double) * (double)(runner->pass->chunk * runner->grid->stride[0]) >
            runner->worker.schedule->storage->cache_bytes)
        return;
    for (const FdsUse *use = first->op->action->uses; use->array >= 0; use++)
        expect(&runner->worker.upcoming, first->frame->array[use->array] + shift);
    for (int i = 0; i < scheme->table_count; i++)
        if (fds_table_is_full(scheme, &scheme->tables[i]))
            expect(&runner->worker.upcoming, first->frame->array[scheme->tables[i].array] + shift);
}

static bool wraps(const FdsOp *op, int axis) {
    return op->kind == FDS_OP_WRAP && op->action->axis == axis;
}

/* Tiles lean back by each operation's lag, so a tile needs only those before it. Returns how many
 * boxes it has of this one: the seam of a periodic axis has one at each end. */
static int cut_to_tile(const Runner *runner, int i, FdsBox box, FdsBox out[2]) {
    const FdsPass *pass = runner->pass;
    const FdsLag *lag = &pass->lags[i];
    out[0] = box;
    if (pass->minor < 0) return 1;
    const ptrdiff_t count = runner->grid->count[1];
    if (runner->tile == runner->tile_count) {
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
    out[0] = fds_box_cut(
        box, 1, runner->tile ? origin + runner->tile * pass->tile : -ENDLESS,
        runner->tile + 1 < runner->tile_count ? origin + (runner->tile + 1) * pass->tile : ENDLESS);
    return 1;
}

static void run_in_tile(Runner *runner, int i, FdsBox box) {
    FdsBox boxes[2];
    for (int k = 0, count = cut_to_tile(runner, i, box, boxes); k < count; k++)
        if (fds_box_points(boxes[k])) fds_run_task(&runner->worker, &runner->tasks[i], &boxes[k]);
}

/* Along the rows it is in whole cache lines, as the tiles lean. */
static ptrdiff_t lag_in_wave(const Runner *runner, FdsLag lag) {
    const int major = runner->pass->major;
    return (major == runner->grid->dims - 1 ? FDS_LINE_POINTS : 1) *
           (runner->descending ? -lag.below[major] : lag.above[major]);
}

/* Where the wave starts, so that a sweep across rows meets them in whole, aligned groups. */
static ptrdiff_t wave_phase(const Runner *runner) {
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

/* What a task has to do in one tile of a slab. */
typedef struct {
    const FdsTask *task;
    FdsBox box;
    ptrdiff_t first, end, lag; /* along the wave */
} Piece;

static int list_pieces(const Runner *runner, ptrdiff_t lo, ptrdiff_t hi, Piece *pieces) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const bool periodic = fds_wraps(runner->grid, major);
    const bool seam_below = periodic || runner->worker.part > 0,
               seam_above = periodic || runner->worker.part + 1 < pass->parts;
    int count = 0;
    for (int i = 0; i < runner->count; i++) {
        const FdsLag *lag = &pass->lags[i];
        const FdsOp *op = runner->tasks[i].op;
        if (wraps(op, major)) continue;
        FdsBox boxes[2];
        const FdsBox box =
            fds_box_cut(pass->boxes[i], major, seam_below ? lo + lag->below[major] : -ENDLESS,
                        seam_above ? hi - lag->above[major] : ENDLESS);
        for (int k = 0, cuts = cut_to_tile(runner, i, box, boxes); k < cuts; k++)
            if (fds_box_points(boxes[k]))
                pieces[count++] = (Piece){&runner->tasks[i], boxes[k], boxes[k].lo[major],
                                          boxes[k].hi[major], lag_in_wave(runner, *lag)};
    }
    return count;
}

static void run_slab(Runner *runner) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const ptrdiff_t halo = runner->grid->halo[major] + runner->grid->portion.overlap[major],
                    chunk = pass->chunk;
    const ptrdiff_t lo = fds_part_start(runner->grid, major, pass->parts, runner->worker.part),
                    hi = fds_part_start(runner->grid, major, pass->parts, runner->worker.part + 1);
    FdsTeam *team = runner->worker.thread ? NULL : runner->grid->portion.team;
    Piece pieces[2 * runner->count];
    const int piece_count = list_pieces(runner, lo, hi, pieces);

    ptrdiff_t first = lo - halo + fds_least(0, lag_in_wave(runner, pass->most));
    const ptrdiff_t end = hi + halo + fds_most(0, lag_in_wave(runner, pass->most));
    first -= ((first - wave_phase(runner)) % chunk + chunk) % chunk;
    const ptrdiff_t fronts = (end - first + chunk - 1) / chunk;
    FdsWindow window;
    const bool has_window = fds_window_create(&window, runner->worker.schedule, pass, runner->tasks,
                                              runner->count, runner->descending);
    for (ptrdiff_t n = 0; n < fronts; n++) {
        ptrdiff_t front = first + chunk * (runner->descending ? fronts - 1 - n : n);
        if (has_window) fds_window_move(&window, front, lo, hi);
        for (Piece *piece = pieces; piece < pieces + piece_count; piece++) {
            const ptrdiff_t from = fds_most(front - piece->lag, piece->first),
                            to = fds_least(front - piece->lag + chunk, piece->end);
            if (from >= to) continue;
            piece->box.lo[major] = from;
            piece->box.hi[major] = to;
            if (has_window && window.shift) {
                const FdsTask moved = fds_window_task(&window, piece->task);
                fds_run_task(&runner->worker, &moved, &piece->box);
            } else {
                fds_run_task(&runner->worker, piece->task, &piece->box);
            }
        }
        fds_note_flags(&runner->worker, runner->tasks[runner->count - 1].step);
        if (team) team->nudge(team);
    }
    if (has_window) fds_window_release(&window);
}

/* The seam below a part's slab. */
static void run_seam(Runner *runner) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const ptrdiff_t at = fds_part_start(runner->grid, major, pass->parts, runner->worker.part);
    for (int i = 0; i < runner->count; i++) {
        const FdsOp *op = runner->tasks[i].op;
        if (fds_op_streams(op)) continue;
        const ptrdiff_t above = pass->lags[i].above[major], below = pass->lags[i].below[major];
        if (runner->worker.part) {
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

static void run_parts(Runner *runner, int team, int first_part, void (*run)(Runner *)) {
    const int tiles = runner->tile_count + (runner->pass->minor >= 0 && fds_wraps(runner->grid, 1));
    for (runner->worker.part = runner->worker.thread; runner->worker.part < runner->pass->parts;
         runner->worker.part += team)
        for (runner->tile = 0; runner->worker.part >= first_part && runner->tile < tiles;
             runner->tile++)
            run(runner);
}

/* Returns the seconds that its slabs took. */
static double run_share(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                        int count, int thread, int team, FdsFindings *findings) {
    Runner runner;
    fds_worker_begin(&runner.worker, schedule, thread);
    runner.pass = pass, runner.grid = &schedule->storage->grid, runner.tasks = tasks,
    runner.count = count;
    runner.tile_count =
        pass->minor < 0 ? 1
                        : (int)((fds_least_block(runner.grid, 1) + pass->tile - 1) / pass->tile);
    runner.descending = false;
    for (int i = 0; i < count; i++)
        if (fds_op_streams(tasks[i].op))
            runner.descending = fds_eliminates_downward(schedule, &tasks[i]) ==
                                (tasks[i].op->kind == FDS_OP_ELIMINATE);
    find_upcoming(&runner);

    double seconds = 0;
    if (pass->major < 0) {
        for (int i = 0; i < count; i++)
            if (fds_box_points(pass->boxes[i]))
                fds_run_task(&runner.worker, &tasks[i], &pass->boxes[i]);
        fds_note_flags(&runner.worker, tasks[count - 1].step);
    } else {
        const double start = fds_seconds();
        run_parts(&runner, team, 0, run_slab);
        seconds = fds_seconds() - start;
        if (team > 1) {
            FDS_OMP(barrier)
        }
        run_parts(&runner, team, !fds_wraps(runner.grid, pass->major), run_seam);
    }
    fds_worker_end(&runner.worker, findings);
    return seconds;
}

void fds_run_pass(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks, int count,
                  FdsCrowding *crowding, FdsFindings *findings) {
    const bool has_slabs = pass->major >= 0 && pass->parts > 1;
    const double start = has_slabs ? fds_seconds() : 0;
    if (!has_slabs || fds_is_crowded(crowding, start)) {
        run_share(schedule, pass, tasks, count, 0, 1, findings);
        return;
    }
    double alone = INFINITY;
    FDS_OMP(parallel num_threads(pass->parts) reduction(min : alone)) {
        FdsFloatMode mode = fds_enter_float_mode();
        alone = fds_team_size() * run_share(schedule, pass, tasks, count, fds_thread_number(),
                                            fds_team_size(), findings);
        fds_leave_float_mode(mode);
    }
    fds_note_pass(crowding, start, alone);
}
