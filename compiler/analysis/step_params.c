#include "analysis/step_params.h"

#include <math.h>

typedef struct {
    const Binding *binding;
    ExprSet in_scheme, in_pde; /* their leaves, and the params that those are defined by */
    ExprMap found;
} Search;

/* NULL if the command line has set another value. */
static Expr *definition_of(const Binding *binding, int param) {
    Expr *value = binding->model->params.items[param].value;
    double held = binding->params[param];
    return fabs(binding_value(binding, value) - held) <= 1e-14 * fabs(held) ? value : NULL;
}

static void gather(const Binding *binding, ExprSet *leaves, Expr *e) {
    Exprs nodes = expr_nodes(e, true);
    EACH (i, nodes) {
        Expr *node = nodes.items[i];
        if (node->arity || set_find(leaves, node) >= 0) continue;
        set_add(leaves, node);
        Expr *value = node->kind == EXPR_PARAM ? definition_of(binding, node->which) : NULL;
        if (value) gather(binding, leaves, value);
    }
}

static Expr *count_in_steps(const Model *model, int a) {
    const Axis *axis = &model->axes[a];
    Expr *length = expr_subtract(axis->to, axis->from);
    Expr *count = expr_divide(length, expr_leaf(model->graph, EXPR_STEP, a));
    return axis->centred[0] != axis->centred[1] ? expr_add(count, expr_ratio(model->graph, 1, 2))
                                                : count;
}

/* The grid's formula is solved for a param that multiplies or divides it: if it is that param
 * alone, or if the scheme has no other way of naming the step. */
static void identify(Search *search, int a) {
    const Model *model = search->binding->model;
    const Axis *axis = &model->axes[a];
    Expr *step = expr_leaf(model->graph, EXPR_STEP, a);
    Expr *formula = expr_substitute(axis->step ? axis->step : axis->count, &search->found);
    if (formula->traits & HOLDS_READ) return;
    if (formula->kind != EXPR_PARAM && set_find(&search->in_scheme, step) >= 0) return;
    Exprs params = expr_collect(formula, EXPR_PARAM);
    EACH (i, params) {
        Expr *param = params.items[i];
        if (set_find(&search->in_scheme, param) < 0 || set_find(&search->in_pde, param) >= 0)
            continue;
        /* It may count points rather than cells, as in `cells N − 1`. */
        for (int more = -1; more <= 1; more++) {
            Expr *extra = expr_int(model->graph, more);
            Expr *moved = expr_replace(formula, param, expr_add(param, extra));
            Expr *doubled = expr_replace(moved, param, expr_add(param, param));
            bool direct = expr_same(doubled, expr_add(moved, moved));
            if (!direct && !expr_same(expr_add(doubled, doubled), moved)) continue;
            Expr *value = axis->step ? step : count_in_steps(model, a);
            Expr *factor = expr_replace(moved, param, expr_int(model->graph, 1));
            value = direct ? expr_divide(value, factor) : expr_divide(factor, value);
            map_put(&search->found, param, expr_add(value, extra));
            return;
        }
    }
}

/* The N of `step h` with h = 1/N. */
static void identify_count(Search *search, int a) {
    const Model *model = search->binding->model;
    const Axis *axis = &model->axes[a];
    if (!axis->step || axis->step->kind != EXPR_PARAM) return;
    Expr *value = definition_of(search->binding, axis->step->which);
    Expr *length = expr_subtract(axis->to, axis->from);
    Exprs params = value ? expr_collect(value, EXPR_PARAM) : (Exprs){0};
    EACH (i, params)
        if (expr_same(expr_multiply(value, params.items[i]), length))
            map_put(&search->found, params.items[i],
                    expr_divide(length, expr_leaf(model->graph, EXPR_STEP, a)));
}

static void follow_definitions(Search *search) {
    const Model *model = search->binding->model;
    for (bool changed = search->found.values.count > 0; changed;) {
        changed = false;
        EACH (p, model->params) {
            Expr *param = expr_leaf(model->graph, EXPR_PARAM, p);
            Expr *known = map_get(&search->found, param);
            Expr *value = known ? known : definition_of(search->binding, p);
            Expr *in_steps = value ? expr_substitute(value, &search->found) : NULL;
            if (in_steps == value || in_steps->depth > 100) continue;
            map_put(&search->found, param, in_steps);
            changed = true;
        }
    }
}

ExprMap params_as_steps(const Binding *binding) {
    const Model *model = binding->model;
    Search search = {.binding = binding};
    EACH (i, model->step->equations)
        EACH (k, model->step->equations.items[i]->entries)
            gather(binding, &search.in_scheme,
                   model->step->equations.items[i]->entries.items[k].residual);
    EACH (i, model->pdes) gather(binding, &search.in_pde, model->pdes.items[i].residual);
    for (int a = 0; a <= TIME_AXIS; a++) {
        if (a == TIME_AXIS ? model->steady : a >= model->dims) continue;
        gather(binding, &search.in_pde, expr_subtract(model->axes[a].to, model->axes[a].from));
    }
    for (int a = 0; a <= TIME_AXIS; a++) {
        if (a == TIME_AXIS ? model->steady : a >= model->dims) continue;
        identify(&search, a);
        identify_count(&search, a);
        follow_definitions(&search);
        map_put(&search.found, expr_leaf(model->graph, EXPR_CELLS, a), count_in_steps(model, a));
    }
    return search.found;
}
