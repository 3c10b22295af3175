#include "engine/task.h"

#include "engine/float_mode.h"
#include "engine/reduce.h"
#include "engine/threads.h"

void fds_worker_begin(FdsWorker *worker, const FdsSchedule *schedule, int thread) {
    worker->schedule = schedule;
    worker->thread = thread;
    worker->part = worker->upcoming.count = 0;
    fds_clear_findings(&worker->found);
}

void fds_note_flags(FdsWorker *worker, int64_t step) {
    if (fds_take_flags() && step < worker->found.flagged) worker->found.flagged = step;
}

static void check(FdsWorker *worker, const FdsTask *task, const FdsBox *box) {
    fds_note_flags(worker, task->step);
    if (!task->checked || task->step >= worker->found.spoilt ||
        fds_all_finite(task->frame->grid, task->checked, *box))
        return;
    worker->found.spoilt = task->step;
    worker->found.field = task->op->field;
}

void fds_run_task(FdsWorker *worker, const FdsTask *task, const FdsBox *box) {
    const FdsOp *op = task->op;
    const FdsAction *action = op->action;
    switch (op->kind) {
    case FDS_OP_LOOP: action->kernel(task->frame, *box); break;
    case FDS_OP_WRAP:
        fds_fill_beyond(task->frame->grid, task->frame->array[action->uses[0].array], *box,
                        action->axis);
        break;
    case FDS_OP_LINES:
        if (!worker->found.error.status)
            action->system->method->pieces->lines(op->work, task->frame, *box, &worker->upcoming,
                                                  worker->thread, &worker->found.error);
        break;
    case FDS_OP_ELIMINATE:
        action->system->method->pieces->eliminate(op->work, task->frame, *box, worker->part,
                                                  fds_eliminates_downward(worker->schedule, task),
                                                  worker->thread);
        break;
    case FDS_OP_SUBSTITUTE:
        action->system->method->pieces->substitute(op->work, task->frame, *box, worker->part,
                                                   fds_eliminates_downward(worker->schedule, task));
        break;
    default: check(worker, task, box);
    }
}

void fds_worker_end(const FdsWorker *worker, FdsFindings *all) {
    const FdsFindings *found = &worker->found;
    if (found->flagged == INT64_MAX && found->spoilt == INT64_MAX && !found->error.status) return;
    FDS_OMP(critical(fds_findings)) {
        if (found->flagged < all->flagged) all->flagged = found->flagged;
        if (found->spoilt < all->spoilt ||
            (found->spoilt == all->spoilt && found->field < all->field)) {
            all->spoilt = found->spoilt;
            all->field = found->field;
        }
        if (found->error.status && !all->error.status) all->error = found->error;
    }
}
