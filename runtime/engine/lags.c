/* How far each operation of a pass must trail those before it. */
#include "engine/box.h"
#include "engine/schedule.h"

#include <stdlib.h>

typedef struct {
    int op, buffer;
    bool writes;
    FdsBox box;
    FdsRange offsets[FDS_AXES];
    FdsLag sources; /* of a wrap: the rows at each end that it copies, and that must wait for it */
} Touch;

typedef struct {
    Touch *items;
    int count;
} Touches;

static int use_count(const FdsOp *op) {
    int count = 0;
    while (op->action && op->action->uses[count].array >= 0) count++;
    return 2 * count + 1;
}

static void add_touches(const FdsSchedule *schedule, const FdsOp *op, int place, const int *buffers,
                        Touches *touches) {
    Touch touch = {.op = place, .box = op->box};
    if (op->kind == FDS_OP_CHECK) {
        touch.buffer = buffers[op->buffer];
        touches->items[touches->count++] = touch;
        return;
    }
    bool streams = op->kind == FDS_OP_ELIMINATE || op->kind == FDS_OP_SUBSTITUTE;
    if (op->kind == FDS_OP_WRAP) {
        const int axis = op->action->axis;
        touch.sources.below[axis] = op->box.hi[axis] - schedule->storage->grid.count[axis];
        touch.sources.above[axis] = -op->box.lo[axis];
    }
    if (op->kind == FDS_OP_LINES) {
        FdsBox all = fds_storage_box(&schedule->storage->grid);
        touch.box.lo[op->action->system->axis] = all.lo[op->action->system->axis];
        touch.box.hi[op->action->system->axis] = all.hi[op->action->system->axis];
    }
    for (const FdsUse *use = op->action->uses; use->array >= 0; use++) {
        touch.buffer = buffers[fds_seat_of(schedule->program, use->array)];
        touch.writes = use->writes;
        for (int a = 0; a < FDS_AXES; a++) touch.offsets[a] = use->offsets[a];
        touches->items[touches->count++] = touch;
        if (!streams || !use->writes) continue;
        touch.writes = false;
        touch.offsets[0] = (FdsRange){-1, 1};
        touches->items[touches->count++] = touch;
    }
}

/* The range of (earlier's index − later's index) over the pairs that meet at a point. False if none
 * do. */
static bool distances(const FdsGrid *grid, const Touch *earlier, const Touch *later,
                      FdsBox *range) {
    for (int a = 0; a < grid->dims; a++) {
        ptrdiff_t least = later->offsets[a].first - earlier->offsets[a].last;
        ptrdiff_t most = later->offsets[a].last - earlier->offsets[a].first;
        if (!grid->periodic[a]) {
            least = fds_most(least, earlier->box.lo[a] - (later->box.hi[a] - 1));
            most = fds_least(most, earlier->box.hi[a] - 1 - later->box.lo[a]);
        }
        if (least > most) return false;
        range->lo[a] = least;
        range->hi[a] = most;
    }
    return true;
}

static void trail(FdsLag *lag, FdsLag before, FdsBox range) {
    for (int a = 0; a < FDS_AXES; a++) {
        lag->above[a] = fds_most(lag->above[a], before.above[a] + range.hi[a]);
        lag->below[a] = fds_most(lag->below[a], before.below[a] - range.lo[a]);
    }
}

static void lags_from(const FdsGrid *grid, Touches touches, FdsPass *pass) {
    for (int i = 0; i < touches.count; i++) {
        const Touch *later = &touches.items[i];
        for (const Touch *earlier = touches.items; earlier->op < later->op; earlier++) {
            FdsBox range = {{0}, {0}};
            if (earlier->buffer != later->buffer || !(earlier->writes || later->writes) ||
                !distances(grid, earlier, later, &range))
                continue;
            trail(&pass->lags[later->op], pass->lags[earlier->op], range);
            if (later->writes) trail(&pass->lags[later->op], earlier->sources, (FdsBox){{0}, {0}});
        }
        trail(&pass->most, pass->lags[later->op], (FdsBox){{0}, {0}});
    }
}

static bool is_side(const FdsGrid *grid, FdsBox box) {
    for (int a = 0; a < grid->dims; a++)
        if (2 * (box.hi[a] - box.lo[a]) < grid->count[a]) return true;
    return false;
}

static void measure_wavefront(const FdsStorage *storage, Touches touches, FdsPass *pass) {
    const int major = pass->major;
    pass->arrays_in_use = storage->scheme->data_count;
    for (int i = 0; i < storage->scheme->table_count; i++)
        pass->arrays_in_use += fds_table_is_full(storage->scheme, &storage->scheme->tables[i]);
    pass->layers_in_use = pass->arrays_in_use * pass->most.above[major];
    pass->rim = 0;
    for (int buffer = 0; buffer < storage->scheme->buffer_count; buffer++) {
        FdsInterval layers = {PTRDIFF_MAX, PTRDIFF_MIN};
        for (const Touch *touch = touches.items; touch < touches.items + touches.count; touch++) {
            if (touch->buffer != buffer || is_side(&storage->grid, touch->box)) continue;
            const ptrdiff_t lag = pass->lags[touch->op].above[major];
            layers.lo = fds_least(layers.lo, touch->offsets[major].first - lag);
            layers.hi = fds_most(layers.hi, touch->offsets[major].last - lag);
            if (pass->minor >= 0)
                pass->rim = fds_most(pass->rim, touch->offsets[pass->minor].last -
                                                    touch->offsets[pass->minor].first);
        }
        if (layers.lo > layers.hi) continue;
        pass->arrays_in_use++;
        pass->layers_in_use += layers.hi - layers.lo;
    }
}

bool fds_find_lags(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const int buffer_count = schedule->storage->scheme->buffer_count;
    size_t most = 0;
    for (int i = 0; i < pass->length; i++)
        most += (size_t)use_count(&schedule->ops[(first + i) % schedule->op_count]);
    Touches touches = {malloc(sizeof(Touch) * (most + 1)), 0};
    int *buffers = malloc(sizeof(int) * 2 * (size_t)buffer_count);
    free(pass->lags);
    pass->lags = calloc((size_t)pass->length, sizeof(FdsLag));
    pass->most = (FdsLag){{0}, {0}};
    bool ok = touches.items && buffers && pass->lags;
    for (int b = 0; ok && b < buffer_count; b++) buffers[b] = b;
    for (int i = 0; ok && i < pass->length; i++) {
        int index = (first + i) % schedule->op_count;
        if (i && !index) {
            for (int b = 0; b < buffer_count; b++)
                buffers[buffer_count + b] = buffers[schedule->rotation[b]];
            for (int b = 0; b < buffer_count; b++) buffers[b] = buffers[buffer_count + b];
        }
        if (fds_box_points(schedule->ops[index].box))
            add_touches(schedule, &schedule->ops[index], i, buffers, &touches);
    }
    if (ok) lags_from(&schedule->storage->grid, touches, pass);
    if (ok) measure_wavefront(schedule->storage, touches, pass);
    free(touches.items);
    free(buffers);
    return ok;
}
