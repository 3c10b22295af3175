#include "engine/window.h"

#include <stdlib.h>
#include <string.h>

/* The array that an operation has in a buffer, the one written first; -1 if none. */
static int array_in(const FdsSchedule *schedule, const FdsOp *op, int buffer, int wanted) {
    for (const FdsUse *use = op->action ? op->action->uses : NULL; use && use->array >= 0; use++)
        if (fds_seat_of(schedule->program, use->array) == buffer &&
            (wanted < 0 || use->array == wanted))
            return use->array;
    return -1;
}

/* Whether what a buffer holds before the operation at `index` is still to be used. */
static bool is_live(const FdsSchedule *schedule, int index, int buffer) {
    int held = -1;
    for (int i = index - 1; i >= 0 && held < 0; i--)
        held = array_in(schedule, &schedule->ops[i], buffer, -1);
    if (held < 0) return buffer < schedule->state_count;
    for (int i = index; i < schedule->op_count; i++)
        if (array_in(schedule, &schedule->ops[i], buffer, -1) >= 0)
            return array_in(schedule, &schedule->ops[i], buffer, held) >= 0;
    for (int level = 0; level < schedule->state_count; level++)
        if (schedule->rotation[level] == buffer) return true;
    return false;
}

static void cover(FdsRange *rows, ptrdiff_t lag, FdsRange offsets) {
    rows->first = (int)fds_least(rows->first, lag + offsets.first);
    rows->last = (int)fds_most(rows->last, lag + offsets.last);
}

/* Follows a buffer through the pass, and returns its number at the end. */
static int follow(const FdsSchedule *schedule, int first, FdsPass *pass, int buffer) {
    pass->rows[0] = pass->rows[1] = (FdsRange){FDS_LAST, -FDS_LAST};
    for (int i = 0; i < pass->length; i++) {
        const FdsOp *op = fds_op_at(schedule, first + i);
        const FdsUse checked[] = {{.array = 0}, {.array = -1}};
        for (const FdsUse *use = op->action ? op->action->uses : checked; use->array >= 0; use++) {
            /* A side of the first axis lies outside the middle of every slab. */
            if (op->box.hi[0] - op->box.lo[0] < 2 ||
                (op->action ? fds_seat_of(schedule->program, use->array) : op->buffer) != buffer)
                continue;
            cover(&pass->rows[0], -pass->lags[i].above[0], use->offsets[0]);
            cover(&pass->rows[1], pass->lags[i].below[0], use->offsets[0]);
        }
        if ((first + i + 1) % schedule->op_count) continue;
        int next = 0;
        while (schedule->rotation[next] != buffer) next++;
        buffer = next;
    }
    return buffer;
}

void fds_find_transient(const FdsSchedule *schedule, int first, FdsPass *pass) {
    pass->transient = -1;
    if (pass->major != 0 || pass->minor >= 0 || schedule->storage->grid.dims != 2 ||
        fds_is_cut(&schedule->storage->grid, 1) || !schedule->program->outcome)
        return;
    for (int buffer = 0; buffer < schedule->storage->scheme->buffer_count && pass->transient < 0;
         buffer++) {
        if (is_live(schedule, first, buffer) ||
            is_live(schedule, (first + pass->length) % schedule->op_count,
                    follow(schedule, first, pass, buffer)))
            continue;
        /* The rows that two fronts share are copied at each. */
        const int kept = pass->rows[0].last - pass->rows[0].first;
        if (kept >= 0 && 2 * kept <= pass->chunk) pass->transient = buffer;
    }
}

bool fds_window_create(FdsWindow *window, const FdsSchedule *schedule, const FdsPass *pass,
                       const FdsTask *tasks, int count, bool descending) {
    /* A pass that is cut short may end where the buffer is live. */
    if (pass->transient < 0 || count < pass->length) return false;
    const int steps = (int)(tasks[count - 1].step - tasks[0].step + 1),
              arrays = schedule->storage->scheme->array_count;
    *window = (FdsWindow){schedule,
                          pass,
                          tasks,
                          steps,
                          descending,
                          tasks[0].buffers[pass->transient],
                          .arrays = malloc(sizeof(double *) * 2 * (size_t)(steps * arrays))};
    if (!window->arrays) return false;
    for (const FdsTask *task = tasks; task < tasks + count; task++) {
        const ptrdiff_t step = task->step - tasks[0].step;
        window->frames[step] = *task->frame;
        window->frames[step].array = window->arrays + step * arrays;
        memcpy(window->arrays + (steps + step) * arrays, task->frame->array,
               sizeof(double *) * (size_t)arrays);
    }
    return true;
}

void fds_window_release(FdsWindow *window) { free(window->arrays); }

void fds_window_move(FdsWindow *window, ptrdiff_t front, ptrdiff_t lo, ptrdiff_t hi) {
    const FdsPass *pass = window->pass;
    const FdsStorage *storage = window->schedule->storage;
    const FdsRange rows = pass->rows[window->descending];
    const ptrdiff_t stride = storage->grid.stride[0],
                    chunk = window->descending ? -pass->chunk : pass->chunk;
    /* No seam or side may reach a row that is, or was, in the window. */
    const ptrdiff_t margin = 2 * (pass->most.above[0] + pass->most.below[0] + pass->chunk) +
                             storage->scheme->depth[0] + 2;
    const bool is_open = front + rows.first - margin >= lo && front + rows.last + margin <= hi;
    const ptrdiff_t shift = is_open ? window->shift - chunk * stride : 0;
    if (shift == window->shift) return;

    double *kept = window->buffer +
                   (front + rows.first + (window->descending ? pass->chunk : 0)) * stride -
                   storage->grid.halo[1];
    memmove(kept + shift, kept + window->shift,
            sizeof(double) * (size_t)((rows.last - rows.first) * stride));
    window->shift = shift;
    const int count = window->step_count * storage->scheme->array_count;
    for (int i = 0; i < count; i++) {
        double *array = window->arrays[count + i];
        window->arrays[i] = array == window->buffer ? array + shift : array;
    }
}

FdsTask fds_window_task(const FdsWindow *window, const FdsTask *task) {
    FdsTask moved = *task;
    moved.frame = &window->frames[task->step - window->tasks[0].step];
    if (moved.checked == window->buffer) moved.checked += window->shift;
    return moved;
}
