/* Finds the loops whose values stay where they are put: whatever else writes to those points of
 * those buffers, in any step, writes the same. */
#include "engine/schedule.h"

static bool take_turns(const FdsSchedule *schedule, int buffer, int other) {
    for (int b = schedule->rotation[buffer]; b != other; b = schedule->rotation[b])
        if (b == buffer) return false;
    return true;
}

static bool writes_within(const FdsGrid *grid, const FdsOp *op, FdsBox box) {
    for (int a = 0; a < FDS_AXES; a++) box = fds_box_cut(box, a, op->box.lo[a], op->box.hi[a]);
    if (!fds_box_points(box)) return false;
    const int axis = op->action->axis;
    return op->kind != FDS_OP_WRAP || box.lo[axis] < 0 || box.hi[axis] > grid->count[axis];
}

static bool is_disturbed(const FdsSchedule *schedule, const FdsUse *kept, FdsBox box) {
    const int buffer = fds_seat_of(schedule->program, kept->array);
    for (const FdsOp *op = schedule->ops; op < schedule->ops + schedule->op_count; op++) {
        if (!op->action || !writes_within(&schedule->storage->grid, op, box)) continue;
        for (const FdsUse *use = op->action->uses; use->array >= 0; use++)
            if (use->writes && use->fixed != kept->fixed &&
                take_turns(schedule, buffer, fds_seat_of(schedule->program, use->array)))
                return true;
    }
    return false;
}

void fds_find_lasting(FdsSchedule *schedule) {
    const FdsGrid *grid = &schedule->storage->grid;
    /* There, what a loop writes on the overlap differs from step to step of a pass. */
    if (fds_cuts_rows(grid, grid->dims - 1)) return;
    /* A window moves rows away from their sides. */
    for (int i = 0; i < schedule->op_count; i++)
        if (schedule->passes[i].length && schedule->passes[i].transient >= 0) return;
    for (FdsOp *op = schedule->ops; op < schedule->ops + schedule->op_count; op++) {
        if (op->kind != FDS_OP_LOOP) continue;
        op->lasts = true;
        for (const FdsUse *use = op->action->uses; use->array >= 0; use++)
            op->lasts = op->lasts && use->fixed && !is_disturbed(schedule, use, op->box);
    }
}
