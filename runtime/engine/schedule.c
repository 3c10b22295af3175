#include "engine/schedule.h"

#include "engine/team.h"

#include <stdlib.h>

static FdsOp *add_op(FdsSchedule *schedule, FdsOpKind kind, const FdsAction *action) {
    FdsOp *op = &schedule->ops[schedule->op_count++];
    *op = (FdsOp){.kind = kind, .action = action, .ordinal = schedule->stream_count};
    if (!action) return op;
    op->box = fds_box_of(&schedule->storage->grid, action->range);
    /* Round a periodic axis that is cut, the ranks' overlaps do the wrapping. */
    if ((kind == FDS_OP_LOOP && !action->kernel) ||
        (kind == FDS_OP_WRAP && fds_is_cut(&schedule->storage->grid, action->axis)))
        op->box.hi[1] = op->box.lo[1];
    op->work = &schedule->works[action - schedule->program->actions];
    return op;
}

static void add_solve(FdsSchedule *schedule, const FdsAction *action) {
    const FdsGrid *grid = &schedule->storage->grid;
    const FdsSystem *system = action->system;
    const FdsPieces *pieces = system->method->pieces;
    bool streams = pieces && schedule->may_stream && fds_preferred_major(schedule) == 0 &&
                   pieces->streams(system, grid);
    if (!streams &&
        !(pieces && !fds_is_cut(grid, system->axis) && pieces->takes_boxes(system, grid))) {
        add_op(schedule, FDS_OP_SOLVE, action);
        return;
    }
    if (pieces->factors_each_step(system, grid)) add_op(schedule, FDS_OP_FACTOR, action);
    if (!streams) {
        add_op(schedule, FDS_OP_LINES, action)->whole = 1U << system->axis;
        return;
    }
    add_op(schedule, FDS_OP_ELIMINATE, action);
    add_op(schedule, FDS_OP_JOIN, action);
    add_op(schedule, FDS_OP_SUBSTITUTE, action);
    schedule->stream_count++;
}

static void add_ops(FdsSchedule *schedule) {
    const FdsProgram *program = schedule->program;
    const FdsScheme *scheme = schedule->storage->scheme;
    for (const FdsAction *action = program->actions;
         action < program->actions + program->action_count; action++) {
        if (action->kind == FDS_SOLVE)
            add_solve(schedule, action);
        else
            add_op(schedule,
                   action->kind == FDS_LOOP   ? FDS_OP_LOOP
                   : action->kind == FDS_WRAP ? FDS_OP_WRAP
                                              : FDS_OP_REDUCE,
                   action);
    }
    for (int f = 0, level = 0; program->outcome && f < scheme->names.field_count;
         level += 1 + scheme->fields[f++].history) {
        FdsOp *check = add_op(schedule, FDS_OP_CHECK, NULL);
        check->field = f;
        check->buffer = program->outcome[level];
        check->box = fds_level_box(&schedule->storage->grid, scheme->fields[f].half);
    }
}

/* The state moves to the first buffers; the others keep their order. */
static void set_rotation(FdsSchedule *schedule) {
    const FdsScheme *scheme = schedule->storage->scheme;
    int state = 0;
    for (int f = 0; schedule->program->outcome && f < scheme->names.field_count; f++)
        state += 1 + scheme->fields[f].history;
    schedule->state_count = state;
    for (int level = 0; level < state; level++)
        schedule->rotation[level] = schedule->program->outcome[level];
    for (int b = 0, next = state; b < scheme->buffer_count; b++) {
        bool is_state = false;
        for (int level = 0; level < state; level++) is_state |= schedule->rotation[level] == b;
        if (!is_state) schedule->rotation[next++] = b;
    }
}

static bool build_schedule(FdsSchedule *schedule) {
    const FdsProgram *program = schedule->program;
    const FdsStorage *storage = schedule->storage;
    const size_t most =
        4 * (size_t)program->action_count + (size_t)storage->scheme->names.field_count;
    schedule->ops = calloc(most, sizeof(FdsOp));
    schedule->passes = calloc(most, sizeof(FdsPass));
    schedule->works = calloc((size_t)program->action_count + 1, sizeof(FdsWork));
    schedule->rotation = calloc((size_t)storage->scheme->buffer_count, sizeof(int));
    if (!schedule->ops || !schedule->passes || !schedule->works || !schedule->rotation)
        return false;
    add_ops(schedule);
    set_rotation(schedule);
    bool has_pass = false;
    for (int i = 0; i < schedule->op_count; i++) has_pass |= schedule->ops[i].kind < FDS_OP_FACTOR;
    if (!has_pass) return true;
    if (!fds_lay_out_passes(schedule)) return false;
    if (schedule->chains) fds_find_lasting(schedule);
    return true;
}

bool fds_schedule_create(FdsSchedule *schedule, const FdsProgram *program,
                         const FdsStorage *storage, int threads, bool chains) {
    const FdsSchedule empty = {
        .program = program, .storage = storage, .threads = threads, .chains = chains};
    *schedule = empty;
    schedule->may_stream = true;
    if (!build_schedule(schedule)) return false;
    if (!schedule->stream_count || schedule->split.parts > 0) return true;
    /* A rank's block is too short for the rows that its seams take. */
    fds_schedule_release(schedule);
    *schedule = empty;
    return build_schedule(schedule);
}

void fds_schedule_release(FdsSchedule *schedule) {
    for (int i = 0; schedule->works && i < schedule->program->action_count; i++) {
        const FdsSystem *system = schedule->program->actions[i].system;
        if (system) system->method->release(&schedule->works[i]);
        if (schedule->works[i].parted)
            schedule->storage->grid.portion.team->parted->release(&schedule->works[i]);
    }
    for (int i = 0; schedule->passes && i < schedule->op_count; i++) {
        free(schedule->passes[i].lags);
        free(schedule->passes[i].boxes);
        free(schedule->passes[i].slabs);
        free(schedule->passes[i].seams);
    }
    free(schedule->ops);
    free(schedule->passes);
    free(schedule->works);
    free(schedule->rotation);
    *schedule = (FdsSchedule){0};
}
