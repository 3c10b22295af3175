/* Two terms that are shifts of one another differ by a difference of fluxes. So the new value is
 * split into terms, and each is moved back to the first of its kind. What does not cancel there is
 * opened one layer further, and no more than that, so the flux keeps the file's names. */
#include "analysis/conservation.h"

#include "algebra/linear.h"
#include "algebra/tidy.h"
#include "analysis/explicit_form.h"
#include "analysis/study.h"

#include <limits.h>

enum { MOST_TERMS = 600, MOST_ROUNDS = 40, MOST_WORK = 600000 };

typedef LIST(Term) Terms;

typedef struct {
    Attempt attempt;
    const Binding *binding;
    long work;
    Terms flux[MAX_AXES]; /* the new value holds their differences */
    Conservation result;
} Telescope;

static void spend(Telescope *scope, long work) {
    scope->work -= work;
    if (scope->work < 0) diag_bail(scope->binding->model->diag);
}

static Exprs nodes_of(Telescope *scope, Expr *e) {
    Exprs nodes = expr_nodes(e, false);
    spend(scope, 4L * nodes.count);
    return nodes;
}

static bool is_uniform(const Expr *e) { return !(e->traits & VARIES_IN_SPACE); }

static void put(Telescope *scope, Terms *terms, Expr *variable, Expr *weight) {
    spend(scope, 4 + terms->count / 16);
    EACH (i, *terms)
        if (expr_same(terms->items[i].variable, variable)) {
            terms->items[i].weight = expr_add(terms->items[i].weight, weight);
            return;
        }
    if (terms->count > MOST_TERMS) diag_bail(scope->binding->model->diag);
    PUSH(scope->binding->model->arena, *terms, (Term){variable, weight});
}

/* Over sums, and factors that are the same at every point. */
static void split(Telescope *scope, Terms *terms, Expr *e, Expr *weight) {
    Expr *a = e->args[0], *b = e->args[1];
    spend(scope, 2);
    if (is_uniform(e)) {
        put(scope, terms, expr_int(e->graph, 1), expr_multiply(weight, e));
    } else if (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) {
        split(scope, terms, a, weight);
        split(scope, terms, b, e->kind == EXPR_ADD ? weight : expr_negate(weight));
    } else if (e->kind == EXPR_NEGATE) {
        split(scope, terms, a, expr_negate(weight));
    } else if (e->kind == EXPR_MULTIPLY && (is_uniform(a) || is_uniform(b))) {
        split(scope, terms, is_uniform(a) ? b : a, expr_multiply(weight, is_uniform(a) ? a : b));
    } else if (e->kind == EXPR_DIVIDE && is_uniform(b)) {
        split(scope, terms, a, expr_divide(weight, b));
    } else {
        put(scope, terms, e, weight);
    }
}

static Terms terms_of(Telescope *scope, Expr *e) {
    Terms terms = {0};
    split(scope, &terms, e, expr_int(e->graph, 1));
    return terms;
}

/* ---- Opening ---- */

static Expr *multiplied_out(Telescope *scope, Expr *a, Expr *b) {
    Terms left = terms_of(scope, a), right = terms_of(scope, b);
    Expr *sum = expr_int(a->graph, 0);
    spend(scope, 8L * left.count * right.count);
    EACH (i, left)
        EACH (k, right)
            sum = expr_add(
                sum, expr_multiply(expr_multiply(left.items[i].weight, right.items[k].weight),
                                   expr_multiply(left.items[i].variable, right.items[k].variable)));
    return sum;
}

static bool is_single(Telescope *scope, Expr *e) {
    Terms terms = terms_of(scope, e);
    return terms.count == 1 && expr_is_int(terms.items[0].weight, 1);
}

/* One `if` for each term of each branch, the other branch being 0. */
static Expr *open_if(Telescope *scope, Expr *e) {
    Expr *zero = expr_int(e->graph, 0), *sum = zero;
    for (int branch = 1; branch <= 2; branch++) {
        Terms terms = terms_of(scope, e->args[branch]);
        EACH (i, terms) {
            Expr *value = terms.items[i].variable;
            value = expr_if(e->args[0], branch == 1 ? value : zero, branch == 1 ? zero : value);
            sum = expr_add(sum, expr_multiply(terms.items[i].weight, value));
        }
    }
    return sum;
}

/* The same value, one layer nearer to a sum of products; `e` if it is as near as it gets. */
static Expr *open_term(Telescope *scope, Expr *e) {
    Expr *a = e->args[0], *b = e->args[1];
    Ratio power;
    spend(scope, 2);
    if (!(e->traits & HOLDS_READ)) return e;
    switch (e->kind) {
    case EXPR_NAMED: return a;
    case EXPR_IF: return open_if(scope, e);
    case EXPR_READ: return explicit_open_stages(scope->binding, e);
    case EXPR_POWER:
        if (!expr_as_ratio(b, &power) || power.den != 1 || power.num < 2 || power.num > 8) return e;
        if (is_single(scope, a)) return expr_power(open_term(scope, a), b);
        return multiplied_out(scope, a, expr_power(a, expr_int(e->graph, power.num - 1)));
    case EXPR_DIVIDE:
        if (expr_is_int(a, 1)) return e;
        return multiplied_out(scope, a, expr_divide(expr_int(e->graph, 1), b));
    case EXPR_MULTIPLY: {
        if (!is_single(scope, a) || !is_single(scope, b)) return multiplied_out(scope, a, b);
        Expr *first = open_term(scope, a);
        return expr_multiply(first, open_term(scope, b));
    }
    default: return e;
    }
}

/* ---- Moving ---- */

/* The lowest offset on each axis; `*pointwise` says whether it is the only one. */
static Offset anchor_of(Telescope *scope, Expr *e, bool *pointwise) {
    Exprs nodes = nodes_of(scope, e);
    Offset anchor = {{0}};
    *pointwise = true;
    for (int axis = 0; axis < MAX_AXES; axis++) {
        int low = INT_MAX, high = INT_MIN;
        EACH (i, nodes) {
            int half = nodes.items[i]->offset.half[axis];
            if (nodes.items[i]->arity || !(nodes.items[i]->traits & 1U << axis)) continue;
            low = half < low ? half : low;
            high = half > high ? half : high;
        }
        if (low <= high) anchor.half[axis] = low;
        *pointwise &= low >= high;
    }
    return anchor;
}

/* Moves the term by whole steps, and keeps what that changes as fluxes. */
static Expr *move(Telescope *scope, Term term, Offset by) {
    Expr *at = term.variable;
    for (int axis = 0; axis < MAX_AXES; axis++)
        for (int sign = by.half[axis] > 0 ? 1 : -1; by.half[axis]; by.half[axis] -= 2 * sign) {
            spend(scope, 4L * nodes_of(scope, at).count);
            Expr *next = expr_shift(at, offset_along(axis, 2 * sign));
            put(scope, &scope->flux[axis], sign > 0 ? next : at,
                sign > 0 ? expr_negate(term.weight) : term.weight);
            at = next;
        }
    return at;
}

static Offset whole_part(Offset offset) {
    for (int axis = 0; axis < MAX_AXES; axis++) offset.half[axis] -= offset.half[axis] % 2 != 0;
    return offset;
}

/* A term is moved only where all of its kind cancel, or where they are values at one point. */
static Terms cancel(Telescope *scope, Terms terms) {
    Arena *arena = scope->binding->model->arena;
    Offset *anchors = NEW_ARRAY(arena, Offset, terms.count + 1);
    bool *pointwise = NEW_ARRAY(arena, bool, terms.count + 1);
    Expr **kinds = NEW_ARRAY(arena, Expr *, terms.count + 1);
    EACH (i, terms) {
        anchors[i] = whole_part(anchor_of(scope, terms.items[i].variable, &pointwise[i]));
        kinds[i] = expr_shift(terms.items[i].variable, offset_negate(anchors[i]));
    }
    Terms left = {0};
    EACH (i, terms) {
        Term term = terms.items[i];
        Expr *total = expr_int(term.weight->graph, 0);
        int first = -1;
        EACH (k, terms) {
            if (!expr_same(kinds[k], kinds[i])) continue;
            total = expr_add(total, terms.items[k].weight);
            if (first < 0) first = k;
        }
        spend(scope, terms.count / 8);
        Offset target = pointwise[i] ? (Offset){0} : anchors[first];
        bool moves = expr_is_zero(total) || (pointwise[i] && term.variable->traits & HOLDS_READ);
        if (expr_is_zero(term.weight)) continue;
        if (moves) term.variable = move(scope, term, offset_add(target, offset_negate(anchors[i])));
        if (!expr_is_zero(total)) put(scope, &left, term.variable, term.weight);
    }
    return left;
}

static bool reads_stage(Telescope *scope, Expr *e) {
    return explicit_open_stages(scope->binding, e) != e;
}

/* A source is a known function, or a function of the point's own old values. */
static bool is_source(Telescope *scope, Term term) {
    bool pointwise;
    if (!(term.variable->traits & HOLDS_READ)) return true;
    if (!offset_is_zero(anchor_of(scope, term.variable, &pointwise)) || !pointwise ||
        reads_stage(scope, term.variable))
        return false;
    for (int axis = 0; axis < MAX_AXES; axis++) {
        Expr *step = expr_leaf(term.weight->graph, EXPR_STEP, axis);
        if (!expr_same(expr_replace(term.weight, step, expr_add(step, step)), term.weight))
            return false;
    }
    return true;
}

static Expr *sum_of(Telescope *scope, Terms terms, Expr *factor) {
    Expr *sum = expr_int(factor->graph, 0);
    spend(scope, 500L * terms.count);
    EACH (i, terms)
        if (expr_same(expr_multiply(factor, terms.items[i].weight), expr_int(factor->graph, 1)))
            sum = expr_add(sum, terms.items[i].variable);
        else if (!expr_is_zero(terms.items[i].weight))
            sum = expr_add(sum, expr_multiply(expr_tidy(expr_lowest_terms(
                                                  expr_multiply(factor, terms.items[i].weight))),
                                              terms.items[i].variable));
    return sum;
}

/* Distinct products of values obey no identity, so if they do not cancel nothing does. */
static bool is_plain_product(Expr *e) {
    Ratio power;
    if (e->kind == EXPR_MULTIPLY)
        return is_plain_product(e->args[0]) && is_plain_product(e->args[1]);
    if (e->kind == EXPR_POWER)
        return expr_as_ratio(e->args[1], &power) && power.den == 1 && is_plain_product(e->args[0]);
    return e->kind == EXPR_READ;
}

static void conclude(Telescope *scope, Terms terms) {
    const Model *model = scope->binding->model;
    Conservation *result = &scope->result;
    Terms sources = {0}, others = {0};
    bool proved = true;
    EACH (i, terms) {
        bool fits = is_source(scope, terms.items[i]);
        put(scope, fits ? &sources : &others, terms.items[i].variable, terms.items[i].weight);
        proved &= fits || (is_plain_product(terms.items[i].variable) &&
                           terms.items[i].variable->kind != EXPR_READ);
    }
    Expr *one = expr_int(model->graph, 1);
    if (others.count) {
        result->leftover = sum_of(scope, others, one);
        result->kind = proved ? CONSERVATION_NONE : CONSERVATION_NOT_FOUND;
        return;
    }
    result->rest = sum_of(scope, sources, one);
    result->keeps_sum = result->rest->kind == EXPR_READ;
    for (int axis = 0; axis < model->dims; axis++) {
        Expr *ratio = expr_divide(expr_leaf(model->graph, EXPR_STEP, axis),
                                  expr_leaf(model->graph, EXPR_STEP, TIME_AXIS));
        result->flux[axis] = sum_of(scope, scope->flux[axis], expr_negate(ratio));
    }
    result->kind = CONSERVATION_FOUND;
}

static void telescope(Attempt *self) {
    Telescope *scope = (Telescope *)self;
    scope->result.level = explicit_new_level(scope->binding->model);
    if (!scope->result.level) return;
    scope->result.kind = CONSERVATION_TOO_LARGE;
    Expr *value = explicit_value(scope->binding, scope->result.level);
    if (value->depth > 1000) return;
    Terms terms = cancel(scope, terms_of(scope, value));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        Terms opened = {0};
        bool changed = false, done = true;
        EACH (i, terms) done &= is_source(scope, terms.items[i]);
        EACH (i, terms) {
            Term term = terms.items[i];
            Expr *open = done ? term.variable : open_term(scope, term.variable);
            changed |= open != term.variable;
            split(scope, &opened, open, term.weight);
        }
        if (!changed) {
            conclude(scope, terms);
            return;
        }
        terms = cancel(scope, opened);
    }
}

Conservation conservation_of(const Binding *binding) {
    Telescope scope = {.attempt = {telescope}, .binding = binding, .work = MOST_WORK};
    attempt_quietly(binding->model->diag, &scope.attempt);
    return scope.result;
}
