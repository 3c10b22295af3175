/* Neighbouring loops over nearly the same box become one, so that what they share is computed once.
 * The points that a loop gains are either never read, or set afterwards by a condition. */
#include "plan/passes.h"

#include <stdlib.h>

static bool writes(const Action *loop, int array) {
    EACH (i, loop->assignments)
        if (loop->assignments.items[i].array == array) return true;
    return false;
}

static bool nearly_equal(Box a, Box b) {
    for (int axis = 0; axis < MAX_AXES; axis++) {
        const int slack = a.bound[axis][1] - a.bound[axis][0] > LAST / 2 ? 2 : 0;
        for (int end = 0; end < 2; end++)
            if (abs(a.bound[axis][end] - b.bound[axis][end]) > slack) return false;
    }
    return true;
}

/* The second may read what the first stores only at its own point, and store nothing that the first
 * touches. */
static bool can_follow(const Plan *plan, const Action *first, const Action *second) {
    if (first->kind != ACTION_LOOP || second->kind != ACTION_LOOP ||
        !nearly_equal(first->box, second->box) || first->purpose != second->purpose ||
        first->rule || second->rule)
        return false;
    Accesses earlier = action_accesses(plan, first), later = action_accesses(plan, second);
    EACH (i, earlier)
        if (writes(second, earlier.items[i].array)) return false;
    EACH (i, later)
        if (writes(first, later.items[i].array) && !box_equal(later.items[i].offsets, (Box){{{0}}}))
            return false;
    return true;
}

void fuse_loops(Plan *plan, Program *program) {
    Actions fused = {0};
    EACH (i, program->actions) {
        const Action *action = &program->actions.items[i];
        Action *last = fused.count ? &fused.items[fused.count - 1] : NULL;
        if (!last || last->equation != action->equation || !can_follow(plan, last, action)) {
            PUSH(plan->arena, fused, *action);
            continue;
        }
        last->box = box_hull(last->box, action->box);
        ExprMap stored = {0};
        EACH (k, last->assignments)
            map_put(&stored, array_read(plan, last->assignments.items[k].array, NULL),
                    last->assignments.items[k].value);
        EACH (k, action->assignments) {
            Assignment assignment = action->assignments.items[k];
            assignment.value = expr_substitute(assignment.value, &stored);
            PUSH(plan->arena, last->assignments, assignment);
        }
        note_tuning(plan, program, "loops over the same points are fused");
    }
    program->actions = fused;
}
