/* How much room the arrays need around the grid, and which coordinates the loops read. */
#include "plan/passes.h"

#include <stdlib.h>

static void widen(int *bound, int value) {
    if (value > *bound) *bound = value;
}

static void make_room(Plan *plan, Box box, const Expr *leaf) {
    for (int a = 0; a < plan->model->dims && !box_is_empty(box); a++) {
        if (leaf && !(leaf->traits & 1U << a)) continue;
        const int shift = leaf ? (leaf->offset.half[a] & ~1) / 2 : 0, lo = box.bound[a][0] + shift,
                  hi = box.bound[a][1] + shift;
        widen(&plan->halo[a], -lo);
        widen(&plan->halo[a], hi - LAST);
        if (hi < LAST / 2) widen(&plan->depth[a], hi);
        if (lo > LAST / 2) widen(&plan->depth[a], LAST - lo);
        if (leaf && !(leaf->traits & HOLDS_READ)) widen(&plan->table_reach[a], abs(shift));
        if (!leaf || leaf->kind == EXPR_STORED) continue;
        plan->reads_half_points[a] |= leaf->offset.half[a] & 1;
        plan->reads_index[a] |= leaf->kind == EXPR_INDEX;
    }
}

static void make_room_for(Plan *plan, Box box, Expr *e) {
    Exprs nodes = varies_in_space(e) ? expr_nodes(e, false) : (Exprs){0};
    make_room(plan, box, NULL);
    EACH (i, nodes)
        if (!nodes.items[i]->arity) make_room(plan, box, nodes.items[i]);
}

static void measure_action(Plan *plan, const Action *action) {
    make_room(plan, action->box, NULL);
    EACH (k, action->assignments)
        make_room_for(plan, action->box, action->assignments.items[k].value);
    for (int g = 0; action->system && g < action->system->groups.count; g++) {
        const Group *group = &action->system->groups.items[g];
        EACH (t, group->taps) make_room_for(plan, group->box, group->taps.items[t].weight);
        if (g < action->system->components.count && action->system->components.items[g].term_size)
            make_room_for(plan, group->box, action->system->components.items[g].term_size);
    }
}

Box plan_field_extent(const Plan *plan, int field) {
    const Model *model = plan->model;
    Box extent = model_points(model, model->fields.items[field].half);
    EACH (i, model->step->levels) {
        const Level *level = model->step->levels.items[i];
        for (int r = 0; level->field == field && level->role == ROLE_NEW && r < level->rules.count;
             r++)
            extent = box_hull(extent, level->rules.items[r].box);
    }
    return extent;
}

void measure_extents(Plan *plan) {
    const Model *model = plan->model;
    EACH (p, plan->programs)
        EACH (i, plan->programs.items[p]->actions)
            measure_action(plan, &plan->programs.items[p]->actions.items[i]);
    EACH (i, plan->arrays)
        if (plan->arrays.items[i].formula)
            make_room_for(plan, plan->arrays.items[i].box, plan->arrays.items[i].formula);
    EACH (f, model->fields) {
        make_room(plan, plan_field_extent(plan, f), NULL);
        for (int a = 0; a < model->dims; a++)
            plan->reads_half_points[a] |= model->fields.items[f].half.half[a];
    }
    EACH (i, plan->step->actions) {
        const Action *action = &plan->step->actions.items[i];
        if (action->kind == ACTION_LOOP && action->purpose <= LOOP_RIGHT_SIDE &&
            !action->equation->edges_only)
            plan->aligned_index = action->box.bound[model->dims - 1][0] & 7;
    }
}
