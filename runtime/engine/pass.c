#include "engine/pass.h"

#include "engine/float_mode.h"
#include "engine/slabs.h"
#include "engine/threads.h"

static void expect(FdsUpcoming *upcoming, const double *array) {
    for (int i = 0; i < upcoming->count; i++)
        if (upcoming->arrays[i] == array) return;
    if (upcoming->count < (int)(sizeof upcoming->arrays / sizeof *upcoming->arrays))
        upcoming->arrays[upcoming->count++] = array;
}

/* What the pass's first operation and the tables will come to at the next front. */
static void find_upcoming(FdsRunner *runner) {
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

/* Returns the seconds that the pass would take this thread alone, if it has slabs. */
static double run_share(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                        int count, int thread, int team, FdsFindings *findings) {
    FdsRunner runner;
    fds_worker_begin(&runner.worker, schedule, thread);
    runner.pass = pass, runner.grid = &schedule->storage->grid, runner.tasks = tasks,
    runner.count = count;
    runner.descending = false;
    for (int i = 0; i < count; i++)
        if (fds_op_streams(tasks[i].op))
            runner.descending = fds_eliminates_downward(schedule, &tasks[i]) ==
                                (tasks[i].op->kind == FDS_OP_ELIMINATE);
    find_upcoming(&runner);

    double seconds = 0;
    if (pass->major < 0) {
        for (int i = 0; i < count; i++)
            if (!tasks[i].is_needless && fds_box_points(pass->boxes[i]))
                fds_run_task(&runner.worker, &tasks[i], &pass->boxes[i]);
        fds_note_flags(&runner.worker, tasks[count - 1].step);
    } else {
        seconds = fds_run_slabs(&runner, team);
    }
    fds_worker_end(&runner.worker, findings);
    return seconds;
}

void fds_run_pass(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks, int count,
                  FdsCrowding *crowding, FdsFindings *findings) {
    const bool has_slabs = pass->major >= 0 && pass->parts > 1;
    const double start = has_slabs ? fds_seconds() : 0;
    fds_open_seams(pass);
    if (!has_slabs || fds_is_crowded(crowding, start)) {
        run_share(schedule, pass, tasks, count, 0, 1, findings);
        return;
    }
    double alone = INFINITY;
    FDS_OMP(parallel num_threads(pass->parts) reduction(min : alone)) {
        FdsFloatMode mode = fds_enter_float_mode();
        alone =
            run_share(schedule, pass, tasks, count, fds_thread_number(), fds_team_size(), findings);
        fds_leave_float_mode(mode);
    }
    fds_balance_slabs(&schedule->storage->grid, pass);
    fds_note_pass(crowding, start, fds_seconds(), alone);
}
