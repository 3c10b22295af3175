#include "engine/pass.h"

#include "engine/box.h"
#include "engine/float_mode.h"
#include "engine/reduce.h"
#include "engine/threads.h"
#include "engine/window.h"

#define ENDLESS (PTRDIFF_MAX / 4)

/* What one thread knows. */
typedef struct {
    const FdsSchedule *schedule;
    const FdsPass *pass;
    const FdsGrid *grid;
    const FdsTask *tasks;
    int count;
    bool descending;
    int thread, part;
    int tile, tile_count; /* on a periodic axis, the one after the last is the seam */
    FdsWindow *window;    /* NULL unless it is open */
    FdsFindings found;
} Runner;

static void note_flags(Runner *runner, int64_t step) {
    if (fds_take_flags() && step < runner->found.flagged) runner->found.flagged = step;
}

static void check(Runner *runner, const FdsTask *task, FdsBox box) {
    note_flags(runner, task->step);
    if (!task->checked || task->step >= runner->found.spoilt ||
        fds_all_finite(runner->grid, task->checked, box))
        return;
    runner->found.spoilt = task->step;
    runner->found.field = task->op->field;
}

/* What the pass's first operation will come to at the next front. */
static const double *upcoming_for(const Runner *runner, const FdsTask *task) {
    const FdsTask *first = runner->tasks;
    if (runner->pass->major != 0 || !first->op->action)
        return task->frame->array[task->op->action->uses[0].array];
    const ptrdiff_t rows = runner->pass->chunk + (runner->grid->dims == 2);
    return first->frame->array[first->op->action->uses[0].array] +
           (runner->descending ? -rows : rows) * runner->grid->stride[0];
}

static void run_task(Runner *runner, const FdsTask *task, FdsBox box) {
    if (box.lo[0] >= box.hi[0] || box.lo[1] >= box.hi[1] || box.lo[2] >= box.hi[2]) return;
    const FdsOp *op = task->op;
    const FdsAction *action = op->action;
    switch (op->kind) {
    case FDS_OP_LOOP: action->kernel(task->frame, box); break;
    case FDS_OP_WRAP:
        fds_fill_beyond(runner->grid, task->frame->array[action->uses[0].array], box, action->axis);
        break;
    case FDS_OP_LINES:
        if (!runner->found.error.status)
            action->system->method->pieces->lines(op->work, task->frame, box,
                                                  upcoming_for(runner, task), runner->thread,
                                                  &runner->found.error);
        break;
    case FDS_OP_ELIMINATE:
        action->system->method->pieces->eliminate(op->work, task->frame, box, runner->part,
                                                  fds_eliminates_downward(runner->schedule, task));
        break;
    case FDS_OP_SUBSTITUTE:
        action->system->method->pieces->substitute(op->work, task->frame, box, runner->part,
                                                   fds_eliminates_downward(runner->schedule, task));
        break;
    default: check(runner, task, box);
    }
}

static bool wraps(const FdsOp *op, int axis) {
    return op->kind == FDS_OP_WRAP && op->action->axis == axis;
}

/* Runs the part of the box that lies at the seam of a periodic axis. */
static void run_at_ends(Runner *runner, int i, FdsBox box, int axis,
                        void (*run)(Runner *, int, FdsBox)) {
    const FdsLag *lag = &runner->pass->lags[i];
    run(runner, i, fds_box_cut(box, axis, runner->grid->count[axis] - lag->above[axis], ENDLESS));
    run(runner, i, fds_box_cut(box, axis, -ENDLESS, lag->below[axis]));
}

static void run_numbered(Runner *runner, int i, FdsBox box) {
    const FdsTask task =
        runner->window ? fds_window_task(runner->window, &runner->tasks[i]) : runner->tasks[i];
    run_task(runner, &task, box);
}

/* Tiles lean back by each operation's lag, so a tile needs only those before it. */
static void run_in_tile(Runner *runner, int i, FdsBox box) {
    const FdsPass *pass = runner->pass;
    if (pass->minor < 0) {
        run_numbered(runner, i, box);
        return;
    }
    if (runner->tile == runner->tile_count) {
        run_at_ends(runner, i, box, 1, run_numbered);
        return;
    }
    const FdsLag *lag = &pass->lags[i];
    ptrdiff_t lo = runner->tile ? runner->tile * pass->tile - lag->above[1] : -ENDLESS;
    ptrdiff_t hi = runner->tile + 1 < runner->tile_count
                       ? (runner->tile + 1) * pass->tile - lag->above[1]
                       : ENDLESS;
    if (runner->grid->periodic[1])
        box = fds_box_cut(box, 1, lag->below[1], runner->grid->count[1] - lag->above[1]);
    run_numbered(runner, i, fds_box_cut(box, 1, lo, hi));
}

static ptrdiff_t lag_in_wave(const Runner *runner, FdsLag lag) {
    return runner->descending ? -lag.below[runner->pass->major] : lag.above[runner->pass->major];
}

/* Where the wave starts, so that a sweep across rows meets them in whole, aligned groups. */
static ptrdiff_t wave_phase(const Runner *runner) {
    for (int i = 0; i < runner->count; i++)
        if (runner->tasks[i].op->kind == FDS_OP_LINES)
            return runner->tasks[i].op->box.lo[runner->pass->major] +
                   lag_in_wave(runner, runner->pass->lags[i]);
    return runner->pass->major == runner->grid->dims - 1
               ? runner->schedule->storage->scheme->aligned_index
               : 0;
}

static void run_slab(Runner *runner) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const ptrdiff_t count = runner->grid->count[major], halo = runner->grid->halo[major],
                    chunk = pass->chunk;
    const ptrdiff_t lo = fds_slab_start(count, pass->parts, runner->part),
                    hi = fds_slab_start(count, pass->parts, runner->part + 1);
    const bool periodic = runner->grid->periodic[major];
    const bool seam_below = periodic || runner->part > 0,
               seam_above = periodic || runner->part + 1 < pass->parts;

    ptrdiff_t first = lo - halo + fds_least(0, lag_in_wave(runner, pass->most));
    const ptrdiff_t end = hi + halo + fds_most(0, lag_in_wave(runner, pass->most));
    first -= ((first - wave_phase(runner)) % chunk + chunk) % chunk;
    const ptrdiff_t fronts = (end - first + chunk - 1) / chunk;
    FdsWindow window;
    const bool has_window = fds_window_create(&window, runner->schedule, pass, runner->tasks,
                                              runner->count, runner->descending);
    for (ptrdiff_t n = 0; n < fronts; n++) {
        ptrdiff_t front = first + chunk * (runner->descending ? fronts - 1 - n : n);
        if (has_window) fds_window_move(&window, front, lo, hi);
        runner->window = has_window && window.shift ? &window : NULL;
        for (int i = 0; i < runner->count; i++) {
            const FdsLag *lag = &pass->lags[i];
            const FdsOp *op = runner->tasks[i].op;
            ptrdiff_t from = front - lag_in_wave(runner, *lag), to = from + chunk;
            if (seam_below) from = fds_most(from, lo + lag->below[major]);
            if (seam_above) to = fds_least(to, hi - lag->above[major]);
            if (from < op->box.hi[major] && to > op->box.lo[major] && !wraps(op, major))
                run_in_tile(runner, i, fds_box_cut(op->box, major, from, to));
        }
        note_flags(runner, runner->tasks[runner->count - 1].step);
    }
    runner->window = NULL;
    if (has_window) fds_window_release(&window);
}

/* The seam below a part's slab. */
static void run_seam(Runner *runner) {
    const FdsPass *pass = runner->pass;
    const int major = pass->major;
    const ptrdiff_t at = fds_slab_start(runner->grid->count[major], pass->parts, runner->part);
    for (int i = 0; i < runner->count; i++) {
        const FdsOp *op = runner->tasks[i].op;
        if (op->kind == FDS_OP_ELIMINATE || op->kind == FDS_OP_SUBSTITUTE) continue;
        if (runner->part)
            run_in_tile(runner, i,
                        fds_box_cut(op->box, major, at - pass->lags[i].above[major],
                                    at + pass->lags[i].below[major]));
        else
            run_at_ends(runner, i, op->box, major, run_in_tile);
    }
    note_flags(runner, runner->tasks[runner->count - 1].step);
}

static void run_parts(Runner *runner, int team, int first_part, void (*run)(Runner *)) {
    const int tiles = runner->tile_count + (runner->pass->minor >= 0 && runner->grid->periodic[1]);
    for (runner->part = runner->thread; runner->part < runner->pass->parts; runner->part += team)
        for (runner->tile = 0; runner->part >= first_part && runner->tile < tiles; runner->tile++)
            run(runner);
}

static void report(const FdsFindings *found, FdsFindings *all) {
    if (found->flagged < all->flagged) all->flagged = found->flagged;
    if (found->spoilt < all->spoilt ||
        (found->spoilt == all->spoilt && found->field < all->field)) {
        all->spoilt = found->spoilt;
        all->field = found->field;
    }
    if (found->error.status && !all->error.status) all->error = found->error;
}

/* Returns the seconds that its slabs took. */
static double run_share(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                        int count, int thread, int team, FdsFindings *findings) {
    Runner runner;
    runner.schedule = schedule, runner.pass = pass, runner.grid = &schedule->storage->grid;
    runner.tasks = tasks, runner.count = count, runner.thread = thread, runner.part = 0;
    runner.found.flagged = runner.found.spoilt = INT64_MAX, runner.found.field = 0,
    runner.found.error.status = FDS_OK;
    runner.tile_count =
        pass->minor < 0 ? 1 : (int)((runner.grid->count[1] + pass->tile - 1) / pass->tile);
    runner.descending = false, runner.window = NULL;
    for (int i = 0; i < count; i++)
        if (tasks[i].op->kind == FDS_OP_ELIMINATE || tasks[i].op->kind == FDS_OP_SUBSTITUTE)
            runner.descending = fds_eliminates_downward(schedule, &tasks[i]) ==
                                (tasks[i].op->kind == FDS_OP_ELIMINATE);

    double seconds = 0;
    if (pass->major < 0) {
        for (int i = 0; i < count; i++) run_task(&runner, &tasks[i], tasks[i].op->box);
        note_flags(&runner, tasks[count - 1].step);
    } else {
        const double start = fds_seconds();
        run_parts(&runner, team, 0, run_slab);
        seconds = fds_seconds() - start;
        if (team > 1) {
            FDS_OMP(barrier)
        }
        run_parts(&runner, team, !runner.grid->periodic[pass->major], run_seam);
    }
    if (runner.found.flagged == INT64_MAX && runner.found.spoilt == INT64_MAX &&
        !runner.found.error.status)
        return seconds;
    FDS_OMP(critical(fds_findings))
    report(&runner.found, findings);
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
