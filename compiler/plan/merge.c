/* Loops of different equations that divide by the same value, such as half steps through the x and
 * the y faces, become one on the points that they have in common. Each does its rim on its own. */
#include "plan/passes.h"

enum { WORTH_MERGING = 16 }; /* operations saved at a point */

static bool conflict(const Plan *plan, const Action *first, const Action *second) {
    const Accesses earlier = action_accesses(plan, first), later = action_accesses(plan, second);
    EACH (i, earlier)
        EACH (k, later)
            if (earlier.items[i].array == later.items[k].array &&
                (earlier.items[i].writes || later.items[k].writes))
                return true;
    return false;
}

static bool can_merge(const Plan *plan, const Action *loop) {
    for (int a = 0; a < plan->model->dims; a++)
        if (loop->box.bound[a][0] > 1 || loop->box.bound[a][1] < LAST - 1) return false;
    return loop->kind == ACTION_LOOP && loop->purpose == LOOP_EQUATION;
}

static int cost_of(Assignments assignments) {
    return cost_of_nodes(assignments_nodes(assignments));
}

static Assignments both(Arena *arena, const Action *first, const Action *second) {
    Assignments all = {0};
    EACH (i, first->assignments) PUSH(arena, all, first->assignments.items[i]);
    EACH (i, second->assignments) PUSH(arena, all, second->assignments.items[i]);
    return all;
}

/* An earlier loop that this one can be moved up to, and gains by; or -1. */
static int partner_of(const Plan *plan, Actions placed, const Action *loop) {
    for (int i = placed.count - 1; i >= 0 && can_merge(plan, loop); i--) {
        const Action *other = &placed.items[i];
        if (other->kind > ACTION_WRAP || conflict(plan, other, loop)) break;
        if (can_merge(plan, other) && cost_of(other->assignments) + cost_of(loop->assignments) >=
                                          cost_of(both(plan->arena, other, loop)) + WORTH_MERGING)
            return i;
    }
    return -1;
}

static void add_rim(Arena *arena, Actions *out, Action loop, Box common) {
    const Boxes rim = box_subtract(arena, loop.box, (Boxes){.items = &common, .count = 1});
    EACH (i, rim) {
        loop.box = rim.items[i];
        PUSH(arena, *out, loop);
    }
}

static Actions merged_at(Arena *arena, Actions placed, int partner, const Action *loop) {
    Actions out = {0};
    EACH (i, placed) {
        Action action = placed.items[i];
        if (i == partner) {
            const Box common = box_meet(action.box, loop->box);
            add_rim(arena, &out, action, common);
            add_rim(arena, &out, *loop, common);
            action.box = common;
            action.assignments = both(arena, &placed.items[i], loop);

            PUSH(arena, action.also, loop->equation);
        }
        PUSH(arena, out, action);
    }
    return out;
}

void merge_equations(Plan *plan, Program *program) {
    Actions placed = {0};
    EACH (i, program->actions) {
        const Action *action = &program->actions.items[i];
        const int partner = partner_of(plan, placed, action);
        if (partner < 0) {
            PUSH(plan->arena, placed, *action);
            continue;
        }
        placed = merged_at(plan->arena, placed, partner, action);
        note_tuning(plan, program, "equations that have costly parts in common share a loop");
    }
    program->actions = placed;
}
