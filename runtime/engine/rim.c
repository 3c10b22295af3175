/* The points of a pass that depend on other ranks. They are few, and are done an operation at a
 * time. */
#include "engine/float_mode.h"
#include "engine/pass.h"
#include "engine/team.h"
#include "engine/threads.h"

enum { SHARED_POINTS = 2048 }; /* a smaller box is one thread's */

static FdsBox share_of(const FdsOp *op, FdsBox box, int thread, int threads) {
    const unsigned whole =
        op->kind == FDS_OP_WRAP ? 1U << op->action->axis : op->whole | fds_op_streams(op);
    for (int a = 0; a < FDS_AXES && fds_box_points(box) >= SHARED_POINTS; a++) {
        const ptrdiff_t count = box.hi[a] - box.lo[a];
        if (whole & 1U << a || count < 4 * threads) continue;
        return fds_box_cut(box, a, box.lo[a] + fds_slab_start(count, threads, thread),
                           box.lo[a] + fds_slab_start(count, threads, thread + 1));
    }
    return thread ? (FdsBox){{0}, {0}} : box;
}

static void run_share_of(FdsWorker *worker, const FdsTask *task, FdsBox box) {
    const int parts = fds_op_streams(task->op) ? worker->schedule->split.parts : 1;
    box = share_of(task->op, box, worker->thread, fds_team_size());
    for (worker->part = 0; fds_box_points(box) && worker->part < parts; worker->part++)
        fds_run_task(worker, task, &box);
}

/* False if there is nothing between the two boxes. */
static bool run_between(FdsWorker *worker, const FdsTask *task, FdsBox outer, FdsBox inner) {
    if (fds_box_points(outer) == fds_box_points(inner)) return false;
    if (!fds_box_points(inner)) {
        run_share_of(worker, task, outer);
        return true;
    }
    for (int a = 0; a < FDS_AXES; a++) {
        run_share_of(worker, task, fds_box_cut(outer, a, outer.lo[a], inner.lo[a]));
        run_share_of(worker, task, fds_box_cut(outer, a, inner.hi[a], outer.hi[a]));
        outer = fds_box_cut(outer, a, inner.lo[a], inner.hi[a]);
    }
    return true;
}

static void run_rim(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                    int count, FdsFindings *findings) {
    FDS_OMP(parallel num_threads((int)fds_most(1, pass->parts))) {
        const FdsFloatMode mode = fds_enter_float_mode();
        FdsWorker worker;
        fds_worker_begin(&worker, schedule, fds_thread_number());
        for (int i = 0; i < count; i++) {
            if (!run_between(&worker, &tasks[i],
                             fds_near(&schedule->storage->grid, tasks[i].op->box, pass->needs[i]),
                             pass->boxes[i]))
                continue;
            fds_note_flags(&worker, tasks[i].step);
            FDS_OMP(barrier)
        }
        fds_worker_end(&worker, findings);
        fds_leave_float_mode(mode);
    }
}

static double as_number(int64_t step) { return step == INT64_MAX ? INFINITY : (double)step; }
static int64_t as_step(double number) { return isinf(number) ? INT64_MAX : (int64_t)number; }

static void pool_findings(FdsTeam *team, FdsFindings *found) {
    const int64_t spoilt = found->spoilt;
    double least[] = {as_number(found->flagged), as_number(spoilt), !found->error.status};
    team->combine(team, FDS_LEAST, least, 3);
    found->flagged = as_step(least[0]);
    found->spoilt = as_step(least[1]);
    if (found->spoilt < INT64_MAX)
        found->field =
            (int)fds_combined(team, FDS_LEAST, spoilt == found->spoilt ? found->field : INFINITY);
    if (least[2] == 0) fds_agree(team, found->error.status, &found->error);
}

void fds_run_pass_on_ranks(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                           int count, FdsCrowding *crowding, FdsFindings *findings) {
    const FdsGrid *grid = &schedule->storage->grid;
    FdsTeam *team = grid->portion.team;
    const int buffer_count = schedule->storage->scheme->buffer_count;
    FdsHalo halos[buffer_count];
    for (int b = 0; b < buffer_count; b++)
        halos[b] = (FdsHalo){tasks[0].buffers[b], pass->incoming[b]};
    team->begin_exchange(team, grid, halos, buffer_count);
    fds_run_pass(schedule, pass, tasks, count, crowding, findings);
    team->end_exchange(team);
    run_rim(schedule, pass, tasks, count, findings);
    pool_findings(team, findings);
}
