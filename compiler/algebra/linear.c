#include "algebra/linear.h"

#include "algebra/map.h"

typedef struct {
    Arena *arena;
    ExprSet variables, seen;
    LIST(LinearForm) forms; /* of each node seen */
    bool is_linear;
} Splitter;

static Expr *weight_in(LinearForm form, Expr *variable) {
    EACH (i, form.terms)
        if (form.terms.items[i].variable == variable) return form.terms.items[i].weight;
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
    for (int from = first; from <= last; from++)
        EACH (t, of[from].terms) {
            Term term = of[from].terms.items[t];
            if (from > first && weight_in(of[first], term.variable)) continue;
            for (int i = first; i <= last; i++) {
                Expr *weight = i == from ? term.weight : weight_in(of[i], term.variable);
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
