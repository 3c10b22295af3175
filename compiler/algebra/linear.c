#include "algebra/linear.h"

#include "algebra/polynomial.h"
#include "algebra/rewrite.h"

typedef struct {
    Arena *arena;
    ExprSet variables, seen;
    LIST(LinearForm) forms; /* of each node seen */
    bool is_linear;
} Splitter;

/* A form's weights by variable: a table where searching the list for each would take too long. */
typedef struct {
    LinearForm form;
    ExprMap table;
} Weights;

static Weights weights_of(LinearForm form, int lookups) {
    enum { FEW = 32 };
    Weights weights = {.form = form};
    for (int i = 0; i < form.terms.count && form.terms.count > FEW && lookups > FEW; i++)
        map_put(&weights.table, form.terms.items[i].variable, form.terms.items[i].weight);
    return weights;
}

static Expr *weight_in(const Weights *weights, Expr *variable) {
    if (weights->table.values.count) return map_get(&weights->table, variable);
    EACH (i, weights->form.terms)
        if (weights->form.terms.items[i].variable == variable)
            return weights->form.terms.items[i].weight;
    return NULL;
}

static LinearForm single_term(Splitter *splitter, Expr *e) {
    LinearForm form = {.rest = expr_int(e->graph, 0)};
    PUSH(splitter->arena, form.terms, (Term){e, expr_int(e->graph, 1)});
    return form;
}

/* `e` is linear in its arguments `first` to `last` together, so it passes to their weights and
 * rests. */
static LinearForm distribute(Splitter *splitter, Expr *e, const LinearForm of[3], int first,
                             int last) {
    Expr *zero = expr_int(e->graph, 0), *args[3] = {e->args[0], e->args[1], e->args[2]};
    LinearForm form = {0};
    Weights weights[3];
    for (int i = first; i <= last; i++)
        weights[i] = weights_of(of[i], first == last ? 0 : of[first + last - i].terms.count);
    for (int from = first; from <= last; from++)
        EACH (t, of[from].terms) {
            Term term = of[from].terms.items[t];
            if (from > first && weight_in(&weights[first], term.variable)) continue;
            for (int i = first; i <= last; i++) {
                Expr *weight = i == from ? term.weight : weight_in(&weights[i], term.variable);
                args[i] = weight ? weight : zero;
            }
            PUSH(splitter->arena, form.terms, (Term){term.variable, expr_rebuild(e, args)});
        }
    for (int i = first; i <= last; i++) args[i] = of[i].rest;
    form.rest = expr_rebuild(e, args);
    graph_check_size(e->graph);
    return form;
}

static LinearForm split(Splitter *splitter, Expr *e);

static LinearForm split_node(Splitter *splitter, Expr *e) {
    if (set_find(&splitter->variables, e) >= 0) return single_term(splitter, e);
    LinearForm of[3] = {0};
    unsigned holding = 0;
    for (int i = 0; i < e->arity; i++) {
        of[i] = split(splitter, e->args[i]);
        if (of[i].terms.count) holding |= 1U << i;
    }
    if (!holding) return (LinearForm){.rest = e};
    if (e->kind == EXPR_NAMED) return of[0];
    if (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) return distribute(splitter, e, of, 0, 1);
    if (e->kind == EXPR_IF && !(holding & 1)) return distribute(splitter, e, of, 1, 2);
    bool scales_first =
        e->kind == EXPR_NEGATE || e->kind == EXPR_MULTIPLY || e->kind == EXPR_DIVIDE;
    if (scales_first && holding == 1) return distribute(splitter, e, of, 0, 0);
    if (e->kind == EXPR_MULTIPLY && holding == 2) return distribute(splitter, e, of, 1, 1);
    splitter->is_linear = false;
    return single_term(splitter, e);
}

static LinearForm split(Splitter *splitter, Expr *e) {
    int at = set_find(&splitter->seen, e);
    if (at >= 0) return splitter->forms.items[at];
    LinearForm form = split_node(splitter, e);
    set_add(&splitter->seen, e);
    PUSH(splitter->arena, splitter->forms, form);
    return form;
}

bool linear_split(Expr *e, Exprs variables, LinearForm *out) {
    Splitter splitter = {.arena = graph_arena(e->graph), .is_linear = true};
    EACH (i, variables) set_add(&splitter.variables, variables.items[i]);
    LinearForm form = split(&splitter, e);
    *out = (LinearForm){.rest = form.rest};
    EACH (i, form.terms)
        if (!expr_is_zero(form.terms.items[i].weight))
            PUSH(splitter.arena, out->terms, form.terms.items[i]);
    return splitter.is_linear;
}

LinearForm linear_split_loosely(Expr *e, Exprs variables) {
    LinearForm form;
    linear_split(e, variables, &form);
    return form;
}

static Expr *solve_by_weight(Expr *e, Expr *variable, Expr *value) {
    LinearForm form = linear_split_loosely(e, (Exprs){.items = &variable, .count = 1});
    Expr *weight = form.terms.count ? form.terms.items[0].weight : expr_int(e->graph, 0);
    Expr *rest = form.rest->kind == EXPR_SUBTRACT && expr_is_int(value, 0)
                     ? expr_subtract(form.rest->args[1], form.rest->args[0])
                     : expr_subtract(value, form.rest);
    return expr_divide(rest, expr_simplify(weight));
}

/* Solves e = value by undoing one operation at a time, which keeps the form that the user wrote. */
static Expr *isolate(const ExprSet *holders, Expr *e, Expr *variable, Expr *value) {
    if (e == variable) return value;
    Expr *a = e->args[0], *b = e->args[1];
    if (e->kind == EXPR_IF && set_find(holders, b) >= 0 && set_find(holders, e->args[2]) >= 0) {
        Expr *then = isolate(holders, b, variable, value);
        return expr_if(a, then, isolate(holders, e->args[2], variable, value));
    }
    if (!a || e->kind == EXPR_IF) return solve_by_weight(e, variable, value);
    bool in_a = set_find(holders, a) >= 0;
    if (b && in_a == (set_find(holders, b) >= 0)) return solve_by_weight(e, variable, value);
    switch (e->kind) {
    case EXPR_NAMED: break;
    case EXPR_NEGATE: value = expr_negate(value); break;
    case EXPR_ADD: value = expr_subtract(value, in_a ? b : a); break;
    case EXPR_SUBTRACT: value = in_a ? expr_add(value, b) : expr_subtract(a, value); break;
    case EXPR_MULTIPLY: value = expr_divide(value, in_a ? b : a); break;
    case EXPR_DIVIDE: value = expr_multiply(b, value); break;
    default: return solve_by_weight(e, variable, value);
    }
    return isolate(holders, in_a ? a : b, variable, value);
}

Expr *linear_solve(Expr *residual, Expr *variable) {
    ExprSet holders = {0};
    Exprs nodes = expr_nodes(residual, false);
    EACH (i, nodes) {
        Expr *e = nodes.items[i];
        bool holds = e == variable;
        for (int k = 0; k < e->arity; k++) holds |= set_find(&holders, e->args[k]) >= 0;
        if (holds) set_add(&holders, e);
    }
    return isolate(&holders, residual, variable, expr_int(residual->graph, 0));
}
