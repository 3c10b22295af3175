/* Takes a program through its steps, pass by pass, and says when a field stops being finite.
 *
 * Looking at every level would cost a good part of a step. So the processor's flags are watched
 * instead, and levels are looked at only in the first and last step of a call, and once a flag has
 * been raised. */
#include "engine/run.h"

#include "engine/box.h"
#include "engine/float_mode.h"
#include "engine/portion.h"
#include "engine/reduce.h"

#include <string.h>

double fds_time_of(const FdsSolver *solver, int64_t step) {
    const double *time = fds_time_values(solver);
    if (!solver->scheme->names.time) return 0;
    if (solver->scheme->step_varies) return solver->clock.t;
    if (step == solver->step_count) return time[FDS_TO];
    return time[FDS_FROM] +
           (step ? (time[FDS_TO] - time[FDS_FROM]) * (double)step / time[FDS_CELLS] : 0);
}

FdsStep *fds_begin_step(FdsSolver *solver, const FdsProgram *program, int64_t step,
                        bool fills_tables) {
    const FdsScheme *scheme = solver->scheme;
    FdsStep *slot = &solver->steps[step % FDS_STEPS_KEPT];
    FdsFrame *frame = &slot->frame;
    frame->t = fds_time_of(solver, step);
    frame->dt = fds_time_values(solver)[FDS_STEP];
    frame->n = (double)step;
    memcpy(frame->value, solver->values, sizeof(double) * (size_t)scheme->value_count);
    memcpy(slot->buffers, solver->storage.buffers, sizeof(double *) * (size_t)scheme->buffer_count);
    for (int i = 0; program && i < program->seat_count; i++)
        frame->array[program->seats[i].array] = slot->buffers[program->seats[i].buffer];
    scheme->begin(frame);
    for (int i = 0; fills_tables && i < scheme->table_count; i++) {
        if (!scheme->tables[i].moves) continue;
        const FdsBox box = fds_table_box(&solver->storage, &scheme->tables[i]);
        if (fds_box_points(box)) scheme->tables[i].kernel(frame, box);
    }
    return slot;
}

typedef struct {
    FdsSolver *solver;
    FdsSchedule *schedule;
    int64_t first, end; /* steps */
    int64_t begun;      /* the first step that has no frame yet */
    int64_t suspect;    /* a step that raised a flag, and has not been followed by a sound check */
    FdsFindings found;
} Run;

static FdsStatus factor(const Run *run, const FdsOp *op, const FdsFrame *frame, FdsError *error) {
    const FdsSystem *system = op->action->system;
    const FdsSplit *split =
        op[op->kind == FDS_OP_FACTOR].kind == FDS_OP_ELIMINATE ? &run->schedule->split : NULL;
    return system->method->pieces->factor(system, frame, split, run->schedule->threads, op->work,
                                          error);
}

static FdsStatus factor_what_stays(const Run *run, const FdsFrame *frame, FdsError *error) {
    FdsStatus status = FDS_OK;
    for (int i = 0; i < run->schedule->op_count && status == FDS_OK; i++) {
        const FdsOp *op = &run->schedule->ops[i];
        bool is_sweep = op->kind == FDS_OP_LINES || op->kind == FDS_OP_ELIMINATE;
        if (is_sweep && !op->work->sweep && (!i || op[-1].kind != FDS_OP_FACTOR))
            status = fds_agree(run->solver->team, factor(run, op, frame, error), error);
    }
    return status;
}

static const FdsStep *step_for(Run *run, int64_t step) {
    FdsSolver *solver = run->solver;
    if (step < run->begun) return &solver->steps[step % FDS_STEPS_KEPT];
    const FdsProgram *program = run->schedule->program;
    const FdsStep *slot =
        fds_begin_step(solver, program, run->begun++, program != solver->scheme->clock);
    for (int b = 0; b < solver->scheme->buffer_count; b++)
        solver->storage.buffers[b] = slot->buffers[run->schedule->rotation[b]];
    if (fds_take_flags() && step < run->found.flagged) run->found.flagged = step;
    return slot;
}

static FdsTask task_for(Run *run, int64_t step, int index) {
    const FdsOp *op = &run->schedule->ops[index];
    const FdsStep *slot = step_for(run, step);
    bool looks =
        op->kind == FDS_OP_CHECK && (step == 0 || step == run->end - 1 ||
                                     run->solver->is_cautious || run->solver->scheme->is_plain);
    /* Between calls anything may have been written. */
    const bool stands = op->lasts && step >= run->first + run->solver->scheme->buffer_count;
    return (FdsTask){
        op, &slot->frame, step, slot->buffers, looks ? slot->buffers[op->buffer] : NULL, stands};
}

static FdsStatus reduce(const Run *run, const FdsTask *task, FdsError *error) {
    const FdsAction *action = task->op->action;
    const FdsGrid *grid = task->frame->grid;
    const double *array = task->frame->array[action->uses[0].array];
    FdsSummary summary =
        fds_summarize(grid, array, NULL, task->op->box, action->half, run->schedule->threads);
    if (action->kind != FDS_GUARD) {
        task->frame->value[action->value] = action->kind == FDS_MAXOF   ? summary.max
                                            : action->kind == FDS_MINOF ? summary.min
                                                                        : summary.integral;
        run->solver->is_cautious |= isnan(summary.max);
        return FDS_OK;
    }
    if (summary.max <= 0) return FDS_OK;
    char where[256];
    fds_locate(grid, array, task->op->box, action->half, true, where, sizeof where);
    return fds_fail(error, FDS_BAD_SCHEME, action->place, "%s\nnote: first%s", action->message,
                    where);
}

/* What a system's weights read, where other ranks have it. */
static void fetch_for_weights(const FdsAction *action, const FdsFrame *frame) {
    const FdsSystem *system = action->system;
    int count = 0;
    while (action->uses[count].array >= 0) count++;
    FdsHalo halos[count];
    for (int i = 0; i < count; i++) {
        const FdsUse *use = &action->uses[i];
        halos[i] = (FdsHalo){.array = frame->array[use->array]};
        for (int a = 0; a < FDS_AXES && !use->writes && system->moves; a++) {
            halos[i].layers.below[a] =
                fds_most(0, -use->offsets[a].first) + fds_condition_reach(system, a);
            halos[i].layers.above[a] =
                fds_most(0, use->offsets[a].last) + fds_condition_reach(system, a);
        }
    }
    fds_exchange(frame->grid, halos, count);
}

static FdsStatus run_alone(Run *run, const FdsTask *task, FdsError *error) {
    const FdsOp *op = task->op;
    const FdsSystem *system = op->action->system;
    FdsLog *log = &run->solver->log;
    if (op->kind == FDS_OP_REDUCE) return reduce(run, task, error);
    if (run->solver->team && op->kind != FDS_OP_JOIN) fetch_for_weights(op->action, task->frame);
    if (op->kind == FDS_OP_FACTOR) return factor(run, op, task->frame, error);
    if (op->kind == FDS_OP_JOIN)
        return system->method->pieces->join(
            op->work, task->frame, fds_eliminates_downward(run->schedule, task), log, error);
    /* Its threads' flags are out of sight. */
    run->solver->is_cautious = true;
    return fds_whole_method(system, task->frame->grid)
        ->solve(system, task->frame, run->schedule->threads, op->work, log, error);
}

static FdsStatus not_finite(const Run *run, FdsError *error) {
    const FdsSolver *solver = run->solver;
    const FdsScheme *scheme = solver->scheme;
    const FdsField *field = &scheme->fields[run->found.field];
    const char *name = scheme->names.fields[run->found.field];
    FdsView view = fds_field(solver, run->found.field);
    char where[256];
    fds_locate(&solver->storage.grid, view.data, view.box, view.half, false, where, sizeof where);
    if (run->schedule->program == scheme->initial)
        return fds_fail(error, FDS_FAILED, field->initial_place,
                        "`%s` is not finite%s before the first step\nhelp: look at its initial "
                        "value and its boundary values",
                        name, where);
    if (!scheme->names.time)
        return fds_fail(error, FDS_FAILED, NULL, "the solution `%s` is not finite%s", name, where);
    int64_t step = (run->suspect < run->found.spoilt ? run->suspect : run->found.spoilt) + 1;
    return fds_fail(
        error, FDS_FAILED, NULL,
        "`%s` is not finite after step %lld, which starts at %s = %g\nhelp: %s", name,
        (long long)step, scheme->names.time, fds_time_of(solver, step - 1),
        step > 1 ? "the scheme may be unstable at this time step; `fdsc analyze` gives the largest "
                   "stable one"
                 : "look for a division by zero, or a root or logarithm of a negative number");
}

static FdsStatus weigh_findings(Run *run, int64_t sound_step, FdsError *error) {
    if (run->found.flagged < INT64_MAX && !run->solver->is_cautious) {
        run->suspect = run->found.flagged;
        run->solver->is_cautious = true;
    }
    if (run->found.spoilt < INT64_MAX) {
        if (sound_step < run->found.spoilt && sound_step >= run->suspect) run->suspect = INT64_MAX;
        return not_finite(run, error);
    }
    if (sound_step < INT64_MAX && sound_step >= run->suspect) run->suspect = INT64_MAX;
    if (run->found.error.status) *error = run->found.error;
    return run->found.error.status;
}

/* Runs the pass that starts at an operation, and returns how many it took. */
static int run_from(Run *run, int64_t step, int index, FdsStatus *status, FdsError *error) {
    const FdsSchedule *schedule = run->schedule;
    FdsTask *tasks = run->solver->tasks;
    int64_t first_checked = INT64_MAX;
    int count = 0;
    if (schedule->ops[index].kind >= FDS_OP_FACTOR) {
        tasks[count++] = task_for(run, step, index);
        *status = fds_agree(run->solver->team, run_alone(run, tasks, error), error);
        if (fds_take_flags() && step < run->found.flagged) run->found.flagged = step;
    } else {
        for (int at = index; count < schedule->passes[index].length && step < run->end; count++) {
            tasks[count] = task_for(run, step, at);
            if (tasks[count].checked && step < first_checked) first_checked = step;
            if (++at == schedule->op_count) at = 0, step++;
        }
        (run->solver->team ? fds_run_pass_on_ranks : fds_run_pass)(
            schedule, &schedule->passes[index], tasks, count, &run->solver->crowding, &run->found);
    }
    if (*status == FDS_OK) *status = weigh_findings(run, first_checked, error);
    return count;
}

FdsStatus fds_run_steps(FdsSolver *solver, FdsSchedule *schedule, int64_t count, double *result,
                        FdsError *error) {
    Run run;
    run.solver = solver, run.schedule = schedule;
    run.first = run.begun = solver->clock.step, run.end = run.first + count;
    run.suspect = INT64_MAX;
    fds_clear_findings(&run.found);

    const FdsFrame *frame = &step_for(&run, run.first)->frame;
    FdsStatus status = factor_what_stays(&run, frame, error);
    int index = 0;
    for (int64_t step = run.first; schedule->op_count && step < run.end && status == FDS_OK;) {
        index += run_from(&run, step, index, &status, error);
        step += index / schedule->op_count;
        index %= schedule->op_count;
    }
    if (status == FDS_OK && result && schedule->program->result)
        *result = schedule->program->result(frame);
    return status;
}

FdsStatus fds_run_once(FdsSolver *solver, const FdsProgram *program, FdsError *error) {
    FdsSchedule schedule;
    FdsStatus status =
        fds_anywhere(solver->team, !fds_schedule_create(&schedule, program, &solver->storage,
                                                        solver->threads, false))
            ? fds_out_of_memory(error)
            : fds_run_steps(solver, &schedule, 1, NULL, error);
    fds_schedule_release(&schedule);
    return status;
}
