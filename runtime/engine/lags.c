/* How far each operation of a pass must trail those before it. */
#include "engine/touches.h"

/* The range of (earlier's index − later's index) over the pairs that meet at a point. False if none
 * do. */
static bool distances(const FdsGrid *grid, const FdsTouch *earlier, const FdsTouch *later,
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

/* What other ranks send is as if written before the first operation. */
static FdsBox reach_across_cuts(const FdsGrid *grid, const FdsTouch *touch) {
    FdsBox range = {{0}, {0}};
    for (int a = 0; a < FDS_AXES; a++)
        if (fds_is_cut(grid, a) && !touch->is_own_rows)
            range.lo[a] = touch->offsets[a].first, range.hi[a] = touch->offsets[a].last;
    return range;
}

static void lags_from(const FdsGrid *grid, FdsTouches touches, FdsPass *pass) {
    for (int i = 0; i < touches.count; i++) {
        const FdsTouch *later = &touches.items[i];
        trail(&pass->lags[later->op], (FdsLag){{0}, {0}}, reach_across_cuts(grid, later));
        for (const FdsTouch *earlier = touches.items; earlier->op < later->op; earlier++) {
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

static void measure_wavefront(const FdsStorage *storage, FdsTouches touches, FdsPass *pass) {
    const int major = pass->major;
    pass->arrays_in_use = storage->scheme->data_count;
    for (int i = 0; i < storage->scheme->table_count; i++)
        pass->arrays_in_use += fds_table_is_full(storage->scheme, &storage->scheme->tables[i]);
    pass->layers_in_use = pass->arrays_in_use * pass->most.above[major];
    pass->rim = 0;
    for (int buffer = 0; buffer < storage->scheme->buffer_count; buffer++) {
        FdsInterval layers = {PTRDIFF_MAX, PTRDIFF_MIN};
        for (const FdsTouch *touch = touches.items; touch < touches.items + touches.count;
             touch++) {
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

void fds_find_lags(const FdsStorage *storage, FdsTouches touches, FdsPass *pass) {
    pass->most = (FdsLag){{0}, {0}};
    lags_from(&storage->grid, touches, pass);
    measure_wavefront(storage, touches, pass);
}
