#include "algebra/calculus.h"

typedef struct {
    Rewriter base;
    int axis;
    Expr *leaf; /* if not NULL, the derivative is by this, and `axis` does not count */
} Differentiation;

static Expr *call(Function function, Expr *a) { return expr_call(function, a, NULL); }
static Expr *square(Expr *a) { return expr_power(a, expr_int(a->graph, 2)); }

/* f′(a), where e is f(a). */
static Expr *outer_slope(Expr *e) {
    Graph *graph = e->graph;
    Expr *a = e->args[0], *one = expr_int(graph, 1);
    switch ((Function)e->which) {
    case FUNCTION_SIN: return call(FUNCTION_COS, a);
    case FUNCTION_COS: return expr_negate(call(FUNCTION_SIN, a));
    case FUNCTION_TAN: return expr_add(one, square(e));
    case FUNCTION_ASIN: return expr_divide(one, call(FUNCTION_SQRT, expr_subtract(one, square(a))));
    case FUNCTION_ACOS: return expr_negate(outer_slope(call(FUNCTION_ASIN, a)));
    case FUNCTION_ATAN: return expr_divide(one, expr_add(one, square(a)));
    case FUNCTION_SINH: return call(FUNCTION_COSH, a);
    case FUNCTION_COSH: return call(FUNCTION_SINH, a);
    case FUNCTION_TANH: return square(call(FUNCTION_SECH, a));
    case FUNCTION_SECH: return expr_negate(expr_multiply(e, call(FUNCTION_TANH, a)));
    case FUNCTION_ASINH: return expr_divide(one, call(FUNCTION_SQRT, expr_add(square(a), one)));
    case FUNCTION_ACOSH:
        return expr_divide(one, call(FUNCTION_SQRT, expr_subtract(square(a), one)));
    case FUNCTION_ATANH: return expr_divide(one, expr_subtract(one, square(a)));
    case FUNCTION_EXP: return e;
    case FUNCTION_LOG: return expr_divide(one, a);
    case FUNCTION_SQRT: return expr_divide(expr_ratio(graph, 1, 2), e);
    case FUNCTION_ABS: return call(FUNCTION_SIGN, a);
    case FUNCTION_ERF:
    case FUNCTION_ERFC: {
        Expr *bell = expr_multiply(expr_int(graph, e->which == FUNCTION_ERF ? 2 : -2),
                                   call(FUNCTION_EXP, expr_negate(square(a))));
        return expr_divide(bell, call(FUNCTION_SQRT, expr_leaf(graph, EXPR_PI, 0)));
    }
    default: return expr_int(graph, 0);
    }
}

static Expr *of_call(Expr *e, Expr *da, Expr *db) {
    Expr *a = e->args[0], *b = e->args[1];
    switch ((Function)e->which) {
    case FUNCTION_MIN: return expr_if(expr_condition(EXPR_LESS, a, b), da, db);
    case FUNCTION_MAX: return expr_if(expr_condition(EXPR_LESS, b, a), da, db);
    case FUNCTION_MOD:
        return expr_subtract(da, expr_multiply(call(FUNCTION_FLOOR, expr_divide(a, b)), db));
    case FUNCTION_ATAN2:
        return expr_divide(expr_subtract(expr_multiply(b, da), expr_multiply(a, db)),
                           expr_add(square(a), square(b)));
    default: return expr_multiply(da, outer_slope(e));
    }
}

static Expr *of_power(Expr *e, Expr *da, Expr *db) {
    Expr *a = e->args[0], *b = e->args[1];
    Expr *lowered = expr_power(a, expr_subtract(b, expr_int(e->graph, 1)));
    Expr *by_base = expr_multiply(expr_multiply(b, lowered), da);
    return expr_add(by_base, expr_multiply(expr_multiply(e, call(FUNCTION_LOG, a)), db));
}

static _Noreturn void refuse(Expr *e, const char *what) {
    Diagnostics *diag = graph_diagnostics(e->graph);
    diag_error(diag, graph_place(e->graph), "%s has no exact derivative", what);
    diag_fix(diag, "use a difference, such as `D₀x` or `Dcx`");
    diag_bail(diag);
}

static Expr *of_leaf(Expr *e, int axis) {
    Expr *one = expr_int(e->graph, 1);
    if (e->kind == EXPR_COORDINATE) return one;
    if (e->kind == EXPR_INDEX) return expr_divide(one, expr_leaf(e->graph, EXPR_STEP, axis));
    if (e->kind != EXPR_READ) refuse(e, "loaded data");
    Expr read = *e;
    read.derivative[axis]++;
    return expr_like(read);
}

static Expr *differentiate(Rewriter *self, Expr *e) {
    const Differentiation *pass = (Differentiation *)self;
    unsigned varying = 1U << pass->axis | (pass->axis == TIME_AXIS ? HOLDS_READ : 0);
    if (!pass->leaf && !(e->traits & varying)) return expr_int(e->graph, 0);
    if (pass->leaf && (e == pass->leaf || !e->arity)) return expr_int(e->graph, e == pass->leaf);
    if (!e->arity) return of_leaf(e, pass->axis);
    if (e->kind == EXPR_IF) {
        Expr *then = rewrite(self, e->args[1]);
        return expr_if(e->args[0], then, rewrite(self, e->args[2]));
    }
    Expr *a = e->args[0], *b = e->args[1], *da = rewrite(self, a);
    Expr *db = e->arity > 1 ? rewrite(self, b) : expr_int(e->graph, 0);
    if (expr_is_int(da, 0) && expr_is_int(db, 0)) return da;
    switch (e->kind) {
    case EXPR_NAMED: return da;
    case EXPR_ADD: return expr_add(da, db);
    case EXPR_SUBTRACT: return expr_subtract(da, db);
    case EXPR_NEGATE: return expr_negate(da);
    case EXPR_MULTIPLY: return expr_add(expr_multiply(da, b), expr_multiply(a, db));
    case EXPR_DIVIDE: return expr_divide(expr_subtract(da, expr_multiply(e, db)), b);
    case EXPR_POWER: return of_power(e, da, db);
    case EXPR_CALL: return of_call(e, da, db);
    case EXPR_REDUCE:
        if (e->which != REDUCE_INTEGRAL) refuse(e, "a greatest or least value");
        return expr_reduce(REDUCE_INTEGRAL, da);
    default: return expr_int(e->graph, 0);
    }
}

Expr *expr_derivative(Expr *e, int axis) {
    Differentiation pass = {{.visit = differentiate}, axis, NULL};
    return rewrite(&pass.base, expr_expand(e));
}

Expr *expr_partial(Expr *e, Expr *leaf) {
    Differentiation pass = {{.visit = differentiate}, 0, leaf};
    return rewrite(&pass.base, expr_expand(e));
}
