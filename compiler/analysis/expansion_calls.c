/* Functions of series. A smooth one has its Taylor series; any other follows the branch. */
#include "analysis/expansion.h"

#include "algebra/calculus.h"

#include <math.h>

/* ---- Branches ---- */

/* Its value at the branch's state, which the branch then has as one of its conditions. */
static bool settle(Expansion *expansion, Expr *condition) {
    double value = state_value(expansion->states, expansion->branch->state, condition).value;
    if (isnan(value))
        study_give_up(expansion->study, TROUBLE_STATE,
                      "a condition is not finite at any state tried");
    Expr *holds = value != 0 ? condition : expr_condition(EXPR_NOT, condition, NULL);
    if (condition->traits) set_add(&expansion->branch->conditions, holds);
    return value != 0;
}

static int settle_sign(Expansion *expansion, Expr *value) {
    Expr *zero = expr_int(value->graph, 0);
    bool negative = state_value(expansion->states, expansion->branch->state, value).value < 0;
    settle(expansion, expr_condition(EXPR_LESS, negative ? value : zero, negative ? zero : value));
    return negative ? -1 : 1;
}

/* As the steps shrink, a series has the sign of its leading terms. */
static int sign_of(Expander *expander, Expr *e) {
    Expansion *expansion = expander->expansion;
    SeriesRing *ring = expansion->ring;
    if (!(e->traits & (VARIES_IN_SPACE | HOLDS_TIME)) && !holds_any_step(e)) {
        Ball ball = state_value(expansion->states, expansion->branch->state, e);
        return fabs(ball.value) <= ball.error ? 0 : settle_sign(expansion, e);
    }
    Series leading = expand_leading(expander, e);
    if (!leading.count) return 0;
    leading =
        expansion_prune(expansion, series_substitute(ring, leading, &expansion->eliminating.map,
                                                     leading.items[0].degree + 1));
    if (!leading.count) return 0;
    if (series_is_uniform(leading))
        leading = series_coefficient(ring, leading, leading.items[0].powers);
    /* Without its number, so that u_x/2 and −u_x give one condition. */
    int sign = fmpq_sgn(&leading.items[0].number);
    Series number = series_reciprocal(ring, series_number(ring, &leading.items[0].number));
    Expr *value = series_to_expr(ring, series_multiply(ring, leading, number, ALL_DEGREES));
    return sign * settle_sign(expansion, value);
}

static bool decide(Expander *expander, Expr *condition) {
    Expansion *expansion = expander->expansion;
    Expr *a = condition->args[0], *b = condition->args[1];
    switch (condition->kind) {
    case EXPR_NAMED: return decide(expander, a);
    case EXPR_NOT: return !decide(expander, a);
    case EXPR_AND: return decide(expander, a) && decide(expander, b);
    case EXPR_OR: return decide(expander, a) || decide(expander, b);
    default: break;
    }
    if (!expr_is_condition(condition)) return sign_of(expander, condition) != 0;
    Exprs nodes = expr_nodes(condition, false);
    series_spend(expansion->ring, 2L * nodes.count);
    bool counts = false, wraps = false;
    EACH (i, nodes) {
        counts |= nodes.items[i]->kind == EXPR_INDEX;
        wraps |= nodes.items[i]->kind == EXPR_CALL && nodes.items[i]->which == FUNCTION_MOD;
    }
    if (counts && (!b || wraps)) {
        expansion->study->alternates = true;
        return settle(expansion, condition);
    }
    if (!b) return settle(expansion, condition);
    /* A single line of points has no part in the order of the rest. */
    if (counts && condition->kind == EXPR_EQUAL) return false;
    if (counts && !(condition->traits & HOLDS_READ)) return settle(expansion, condition);
    int sign = sign_of(expander, expr_subtract(b, a));
    if (condition->kind == EXPR_EQUAL) return sign == 0;
    return condition->kind == EXPR_LESS ? sign > 0 : sign >= 0;
}

static Expr *choose(Expander *expander, Expr *e) {
    Expr *a = e->args[0], *b = e->args[1];
    if (e->kind == EXPR_IF) return e->args[decide(expander, a) ? 1 : 2];
    if (expr_is_condition(e)) return expr_int(e->graph, decide(expander, e));
    if (e->kind != EXPR_CALL) return NULL;
    switch ((Function)e->which) {
    case FUNCTION_ABS: return sign_of(expander, a) < 0 ? expr_negate(a) : a;
    case FUNCTION_SIGN: return expr_int(e->graph, sign_of(expander, a));
    case FUNCTION_MIN: return sign_of(expander, expr_subtract(a, b)) > 0 ? b : a;
    case FUNCTION_MAX: return sign_of(expander, expr_subtract(a, b)) < 0 ? b : a;
    case FUNCTION_MOD:
        return expr_subtract(a,
                             expr_multiply(b, expr_call(FUNCTION_FLOOR, expr_divide(a, b), NULL)));
    default: return NULL;
    }
}

Expr *expand_choice(Expander *expander, Expr *e) {
    Expr *choice = map_get(&expander->choices, e);
    if (choice) return choice;
    choice = choose(expander, e);
    if (choice) map_put(&expander->choices, e, choice);
    return choice;
}

/* ---- Smooth functions ---- */

/* The limit of an argument, which must have one. */
static Series limit_of(Expansion *expansion, Series argument) {
    Series low = expansion_prune(expansion, series_below(argument, 1));
    Series limit = series_part(expansion->ring, low, (Powers){{0}});
    if (limit.count < low.count)
        study_give_up(expansion->study, TROUBLE_STAGE,
                      "the argument of a function has no limit as the steps shrink");
    /* p/p is not cancelled when p is a sum, and would be carried through every derivative. */
    Series one = series_ratio(expansion->ring, 1, 1);
    if (limit.count > 1 &&
        expansion_vanishes(expansion, series_subtract(expansion->ring, limit, one)))
        return one;
    return limit;
}

/* A function at an argument that holds no step. */
static Series as_atom(Expander *expander, Expr *value) {
    Expansion *expansion = expander->expansion;
    if (value->kind != EXPR_CALL && value->kind != EXPR_POWER)
        return expand(&expansion->formal, value, 1);
    if (expr_is_int(value->args[0], 0) || expr_is_int(value->args[0], 1)) {
        double number = state_value(expansion->states, expansion->branch->state, value).value;
        if (!isfinite(number))
            study_give_up(expansion->study, TROUBLE_FORM,
                          "a function is taken where it is singular");
        if (!value->traits && (number == 0 || number == 1))
            return series_ratio(expansion->ring, (long)number, 1);
    }
    return series_atom(expansion->ring, value, 1);
}

static Expr *variable_of(Graph *graph) { return expr_symbol(graph, "argument"); }

/* Σ f⁽ᵏ⁾(limit) rest^k/k!, where f is written in the variable. */
static Series compose(Expander *expander, Expr *f, Series argument, int below) {
    Expansion *expansion = expander->expansion;
    SeriesRing *ring = expansion->ring;
    Expr *variable = variable_of(f->graph);
    Expr *limit = series_to_expr(ring, limit_of(expansion, argument));
    Series rest = series_subtract(ring, argument, series_below(argument, 1));
    Series sum = as_atom(expander, expr_replace(f, variable, limit));
    Series power = series_below(rest, below);
    for (int k = 2; power.count; k++) {
        f = expr_partial(f, variable);
        series_spend(ring, 40L * expr_nodes(f, false).count);
        Series slope = expand(&expansion->formal, expr_replace(f, variable, limit), 1);
        sum = series_add(ring, sum, series_multiply(ring, slope, power, below));
        power = series_multiply(ring, power, rest, below);
        power = series_multiply(ring, power, series_ratio(ring, 1, k), below);
    }
    return sum;
}

/* (M s)^p = M^p s^p, where M is the steps of the leading term. */
static Series of_root(Expander *expander, Expr *base, Expr *exponent, Expr *f, int below) {
    Expansion *expansion = expander->expansion;
    SeriesRing *ring = expansion->ring;
    Series leading = expand_leading(expander, base);
    if (!leading.count) return leading;
    Powers inside = leading.items[0].powers, outside = {{0}};
    Ratio power = {1, 1};
    bool whole =
        powers_are_zero(inside) || (series_is_uniform(leading) && expr_as_ratio(exponent, &power));
    for (int a = 0; a < STEP_COUNT; a++) {
        whole &= inside.of[a] * power.num % power.den == 0;
        outside.of[a] = inside.of[a] * power.num / power.den;
    }
    if (!whole)
        study_give_up(expansion->study, TROUBLE_FORM,
                      "it holds a power of a step that is not whole");
    int within = below - series_degree_of(ring, outside);
    if (within <= 0) return (Series){0};
    Series scaled =
        series_multiply(ring, expand_argument(expander, base, within + leading.items[0].degree),
                        series_steps(ring, inside, -1), within);
    return series_multiply(ring, compose(expander, f, scaled, within),
                           series_steps(ring, outside, 1), below);
}

static Series of_power(Expander *expander, Expr *e, int below) {
    Expansion *expansion = expander->expansion;
    Expr *base = e->args[0], *exponent = e->args[1];
    if (exponent->traits & (VARIES_IN_SPACE | HOLDS_TIME) || holds_any_step(exponent)) {
        Expr *logarithm = expr_multiply(exponent, expr_call(FUNCTION_LOG, base, NULL));
        return expand(expander, expr_call(FUNCTION_EXP, logarithm, NULL), below);
    }
    Expr *value = series_to_expr(expansion->ring, expand(expander, exponent, 1));
    if (value != exponent && value->kind == EXPR_NUMBER)
        return expand(expander, expr_power(base, value), below);
    return of_root(expander, base, value, expr_power(variable_of(e->graph), value), below);
}

/* The angle of the limit, and the small angle from there on. */
static Series of_angle(Expander *expander, Expr *e, int below) {
    Expansion *expansion = expander->expansion;
    SeriesRing *ring = expansion->ring;
    Series y = expand(expander, e->args[0], below), x = expand(expander, e->args[1], below);
    Series y0 = limit_of(expansion, y), x0 = limit_of(expansion, x);
    if (!y0.count && !x0.count)
        study_give_up(expansion->study, TROUBLE_FORM, "a function is taken where it is singular");
    Expr *at_y = series_to_expr(ring, y0), *at_x = series_to_expr(ring, x0);
    Series angle = series_atom(ring, expr_call(FUNCTION_ATAN2, at_y, at_x), 1);
    if (y.count == y0.count && x.count == x0.count) return angle;
    Expr *all_y = series_to_expr(ring, y), *all_x = series_to_expr(ring, x);
    Expr *across = expr_subtract(expr_multiply(at_x, all_y), expr_multiply(at_y, all_x));
    Expr *along = expr_add(expr_multiply(at_x, all_x), expr_multiply(at_y, all_y));
    Expr *turn = expr_call(FUNCTION_ATAN, expr_divide(across, along), NULL);
    return series_add(ring, angle, expand(&expansion->formal, turn, below));
}

Series expand_function(Expander *expander, Expr *e, int below) {
    if (e->kind == EXPR_POWER) return of_power(expander, e, below);
    if (e->kind != EXPR_CALL)
        study_give_up(expander->expansion->study, TROUBLE_FORM,
                      "a part of it has no Taylor series");
    if (e->which == FUNCTION_ATAN2) return of_angle(expander, e, below);
    Expr *f = expr_call((Function)e->which, variable_of(e->graph), NULL);
    if (e->which == FUNCTION_SQRT)
        return of_root(expander, e->args[0], expr_ratio(e->graph, 1, 2), f, below);
    return compose(expander, f, expand(expander, e->args[0], below), below);
}
