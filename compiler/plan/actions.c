/* What an action touches, and what it costs. */
#include "plan/passes.h"

#include <string.h>

static void gather(ExprSet *nodes, Expr *e) {
    if (set_find(nodes, e) >= 0) return;
    for (int i = 0; i < e->arity; i++) gather(nodes, e->args[i]);
    set_add(nodes, e);
}

Exprs assignments_nodes(Assignments assignments) {
    ExprSet nodes = {0};
    EACH (i, assignments) gather(&nodes, assignments.items[i].value);
    return nodes.members;
}

static void add_access(const Plan *plan, Accesses *accesses, int array, bool writes,
                       Offset offset) {
    if (plan->arrays.items[array].kind > ARRAY_TEMPORARY) return;
    Box at;
    for (int a = 0; a < MAX_AXES; a++) at.bound[a][0] = at.bound[a][1] = offset.half[a] / 2;
    EACH (i, *accesses)
        if (accesses->items[i].array == array && accesses->items[i].writes == writes) {
            accesses->items[i].offsets = box_hull(accesses->items[i].offsets, at);
            return;
        }
    PUSH(plan->arena, *accesses, (Access){array, writes, at});
}

static void add_reads(const Plan *plan, Accesses *accesses, Expr *e) {
    Exprs reads = e->traits & HOLDS_READ ? expr_collect(e, EXPR_STORED) : (Exprs){0};
    EACH (i, reads)
        add_access(plan, accesses, reads.items[i]->which, false, reads.items[i]->offset);
}

Accesses action_accesses(const Plan *plan, const Action *action) {
    const Offset here = {{0}};
    Accesses accesses = {0};
    if (action->kind == ACTION_LOOP) {
        EACH (i, action->assignments)
            add_access(plan, &accesses, action->assignments.items[i].array, true, here);
        EACH (i, action->assignments)
            add_reads(plan, &accesses, action->assignments.items[i].value);
    } else if (action->kind == ACTION_SOLVE) {
        const System *system = action->system;
        EACH (i, system->components)
            add_access(plan, &accesses, system->components.items[i].array, true, here);
        EACH (i, system->components)
            if (system->components.items[i].guess >= 0)
                add_access(plan, &accesses, system->components.items[i].guess, false, here);
        EACH (i, system->components)
            if (system->components.items[i].term_size)
                add_reads(plan, &accesses, system->components.items[i].term_size);
        EACH (g, system->groups)
            EACH (t, system->groups.items[g].taps)
                add_reads(plan, &accesses, system->groups.items[g].taps.items[t].weight);
    } else {
        add_access(plan, &accesses, action->array, action->kind == ACTION_WRAP, here);
    }
    return accesses;
}

bool action_fills_grid(const Plan *plan, const Action *action) {
    for (int a = 0; a < plan->model->dims; a++)
        if (action->box.bound[a][1] - action->box.bound[a][0] < LAST / 2) return false;
    return true;
}

bool calls_libm(const Expr *e) {
    if (e->kind != EXPR_CALL) return e->kind == EXPR_POWER;
    return e->which < FUNCTION_SQRT || e->which > FUNCTION_MOD;
}

bool needs_exact_arguments(const Expr *e) {
    if (e->kind != EXPR_CALL) return expr_is_condition(e) || e->kind == EXPR_POWER;
    return e->which != FUNCTION_ABS && e->which != FUNCTION_MIN && e->which != FUNCTION_MAX;
}

int cost_of_node(const Expr *e) {
    if (!e->arity || !varies_in_space(e) || e->kind == EXPR_NAMED || e->kind == EXPR_NEGATE)
        return 0;
    if (calls_libm(e)) return 200;
    bool divides =
        e->kind == EXPR_DIVIDE ||
        (e->kind == EXPR_CALL && (e->which == FUNCTION_SQRT || e->which == FUNCTION_MOD));
    return divides ? 16 : 1;
}

/* A product that is needed twice is computed on its own. */
static bool is_fusable(const Expr *e, const ExprSet *shared) {
    return e->kind == EXPR_MULTIPLY && varies_in_space(e) && set_find(shared, e) < 0;
}

int cost_of_nodes(Exprs nodes) {
    ExprSet used = {0}, shared = {0};
    EACH (i, nodes)
        for (int k = 0; k < nodes.items[i]->arity; k++) {
            Expr *argument = nodes.items[i]->args[k];
            set_add(set_find(&used, argument) < 0 ? &used : &shared, argument);
        }
    int cost = 0;
    EACH (i, nodes) {
        const Expr *e = nodes.items[i];
        bool is_fused = (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) &&
                        (is_fusable(e->args[0], &shared) || is_fusable(e->args[1], &shared));
        cost += cost_of_node(e) - is_fused;
    }
    return cost;
}

int assignments_operations(Assignments assignments) {
    Exprs nodes = assignments_nodes(assignments);
    int count = 0;
    EACH (i, nodes) count += cost_of_node(nodes.items[i]) > 0;
    return count;
}

bool varies_in_time(const Plan *plan, const Expr *e) {
    return e->traits &
           (HOLDS_TIME | HOLDS_READ | HOLDS_REDUCE | (plan->model->step_varies ? HOLDS_DT : 0));
}

void note_tuning(Plan *plan, const Program *program, const char *format, ...) {
    if (!program->repeats) return;
    Text text = {.arena = plan->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    EACH (i, plan->tunings)
        if (strcmp(plan->tunings.items[i], text.bytes) == 0) return;
    PUSH(plan->arena, plan->tunings, text.bytes);
}
