#include "model/box.h"

#include <string.h>

bool box_is_empty(Box box) {
    for (int a = 0; a < MAX_AXES; a++)
        if (box.bound[a][0] > box.bound[a][1]) return true;
    return false;
}

bool box_equal(Box a, Box b) { return memcmp(&a, &b, sizeof a) == 0; }

bool box_contains(Box outer, Box inner) {
    return box_is_empty(inner) || box_equal(box_meet(outer, inner), inner);
}

Box box_empty(void) { return (Box){{{0, -1}}}; }

Box box_meet(Box a, Box b) {
    for (int axis = 0; axis < MAX_AXES; axis++) {
        if (b.bound[axis][0] > a.bound[axis][0]) a.bound[axis][0] = b.bound[axis][0];
        if (b.bound[axis][1] < a.bound[axis][1]) a.bound[axis][1] = b.bound[axis][1];
    }
    return a;
}

Box box_hull(Box a, Box b) {
    if (box_is_empty(a)) return b;
    if (box_is_empty(b)) return a;
    for (int axis = 0; axis < MAX_AXES; axis++) {
        if (b.bound[axis][0] < a.bound[axis][0]) a.bound[axis][0] = b.bound[axis][0];
        if (b.bound[axis][1] > a.bound[axis][1]) a.bound[axis][1] = b.bound[axis][1];
    }
    return a;
}

Box box_move(Box box, const int by[MAX_AXES]) {
    for (int a = 0; a < MAX_AXES; a++) {
        box.bound[a][0] += by[a];
        box.bound[a][1] += by[a];
    }
    return box;
}

static void subtract_one(Arena *arena, Box box, Box cover, Boxes *out) {
    if (box_is_empty(box_meet(box, cover))) {
        PUSH(arena, *out, box);
        return;
    }
    for (int a = 0; a < MAX_AXES; a++)
        for (int end = 0; end < 2; end++) {
            int outward = end ? 1 : -1;
            if ((box.bound[a][end] - cover.bound[a][end]) * outward <= 0) continue;
            Box slab = box;
            slab.bound[a][!end] = cover.bound[a][end] + outward;
            PUSH(arena, *out, slab);
            box.bound[a][end] = cover.bound[a][end];
        }
}

Boxes box_subtract(Arena *arena, Box box, Boxes covers) {
    Boxes parts = {0};
    if (!box_is_empty(box)) PUSH(arena, parts, box);
    EACH (c, covers) {
        Boxes smaller = {0};
        EACH (i, parts) subtract_one(arena, parts.items[i], covers.items[c], &smaller);
        parts = smaller;
    }
    return parts;
}
