#include "engine/touches.h"

#include <stdlib.h>

static int use_count(const FdsOp *op) {
    int count = 0;
    while (op->action && op->action->uses[count].array >= 0) count++;
    return 2 * count + 1;
}

static bool is_first_touch(const FdsProgram *program, const FdsAction *action, int array) {
    for (const FdsAction *earlier = program->actions; earlier < action; earlier++)
        for (const FdsUse *use = earlier->uses; use->array >= 0; use++)
            if (use->array == array) return false;
    return true;
}

static void add_touches(const FdsSchedule *schedule, const FdsOp *op, int place, const int *buffers,
                        FdsTouches *touches) {
    const FdsGrid *grid = &schedule->storage->grid;
    FdsTouch touch = {.op = place, .box = op->box};
    if (op->kind == FDS_OP_CHECK) {
        touch.buffer = buffers[op->buffer];
        touches->items[touches->count++] = touch;
        return;
    }
    if (op->kind == FDS_OP_WRAP) {
        const int axis = op->action->axis;
        touch.sources.below[axis] = op->box.hi[axis] - grid->count[axis];
        touch.sources.above[axis] = -op->box.lo[axis];
    }
    if (op->kind == FDS_OP_LINES) {
        const int axis = op->action->system->axis;
        touch.box.lo[axis] = -grid->halo[axis];
        touch.box.hi[axis] = grid->count[axis] + grid->halo[axis];
    }
    for (const FdsUse *use = op->action->uses; use->array >= 0; use++) {
        touch.buffer = buffers[fds_seat_of(schedule->program, use->array)];
        touch.writes = use->writes;
        touch.is_first = grid->portion.team && op->kind == FDS_OP_LOOP &&
                         is_first_touch(schedule->program, op->action, use->array);
        touch.is_own_rows = false;
        for (int a = 0; a < FDS_AXES; a++) touch.offsets[a] = use->offsets[a];
        touches->items[touches->count++] = touch;
        if (!fds_op_streams(op) || !use->writes) continue;
        touch.writes = false;
        touch.is_own_rows = true;
        touch.offsets[0] = (FdsRange){-1, 1};
        touches->items[touches->count++] = touch;
    }
}

FdsTouches fds_list_touches(const FdsSchedule *schedule, int first, int length) {
    const int buffer_count = schedule->storage->scheme->buffer_count;
    size_t most = 0;
    for (int i = 0; i < length; i++) most += (size_t)use_count(fds_op_at(schedule, first + i));
    int *buffers = malloc(sizeof(int) * 2 * (size_t)buffer_count);
    FdsTouches touches = {buffers ? malloc(sizeof(FdsTouch) * (most + 1)) : NULL, 0};
    for (int b = 0; touches.items && b < buffer_count; b++) buffers[b] = b;
    for (int i = 0; touches.items && i < length; i++) {
        const FdsOp *op = fds_op_at(schedule, first + i);
        if (i && op == schedule->ops) {
            for (int b = 0; b < buffer_count; b++)
                buffers[buffer_count + b] = buffers[schedule->rotation[b]];
            for (int b = 0; b < buffer_count; b++) buffers[b] = buffers[buffer_count + b];
        }
        if (fds_box_points(op->box)) add_touches(schedule, op, i, buffers, &touches);
    }
    free(buffers);
    return touches;
}
