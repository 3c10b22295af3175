#include "analysis/states.h"

#include "algebra/calculus.h"

#include <float.h>
#include <math.h>

enum { MOST_FORMULA_NODES = 20000 };

/* In (0, 1). */
static double arbitrary(int state, uint64_t key) {
    uint64_t bits = key + 0x9e3779b97f4a7c15U * (uint64_t)(state + 1);
    for (int round = 0; round < 3; round++) bits = (bits ^ bits >> 31) * 0xbf58476d1ce4e5b9U;
    return ((double)(bits >> 12) + 0.5) / 0x1p52;
}

static double or_else(double value, double fallback) { return isfinite(value) ? value : fallback; }

static double step_of(const Study *study, int axis) {
    return or_else(study->binding->step[axis], or_else(study->binding->step[0], 1) / 3);
}

static double coordinate_of(const Study *study, int state, const Expr *e) {
    int axis = e->which;
    double from = or_else(study->binding->from[axis], 0), to = or_else(study->binding->to[axis], 1);
    double part = arbitrary(state, (uint64_t)axis), step = step_of(study, axis);
    double shift = axis == TIME_AXIS ? 0 : e->offset.half[axis] / 2.0;
    if (e->kind == EXPR_INDEX) return floor(part * (to - from) / step) + shift;
    return from + part * (to - from) + shift * step;
}

/* A stage is near its field, and a neighbour near the point, so that a valid state stays valid.
 * The first state is positive throughout, as textbooks assume. */
static double read_of(const Study *study, int state, const Expr *e) {
    const Quantity *quantity = &study->quantities.items[e->which];
    int field = quantity->level ? quantity->level->field : e->which;
    uint64_t key = study_jet(study, field, e->derivative)->fingerprint;
    double size = exp(2 * arbitrary(state, key) - 1);
    bool may_turn = state > 0 && (jet_order(e) || (state % 3 && !quantity->formula));
    double sign = may_turn && arbitrary(state, ~key) < 0.5 ? -1 : 1;
    return sign * size * (1 + 0.05 * arbitrary(state, e->fingerprint + 1));
}

Expr *states_formula(States *states, Expr *jet) {
    Study *study = states->study;
    Expr *formula = study->quantities.items[jet->which].formula;
    if (!formula || formula->kind == EXPR_LOAD) return NULL;
    int axis = 0;
    while (axis < STEP_COUNT && !jet->derivative[axis]) axis++;
    if (axis == STEP_COUNT) return formula;
    formula = map_get(&states->formulas, jet);
    if (formula) return formula;
    formula = expr_derivative(states_formula(states, jet_derivative(jet, axis, -1)), axis);
    int nodes = expr_nodes(formula, false).count;
    study_spend(study, nodes > MOST_FORMULA_NODES ? study->work + 1 : 20L * nodes);
    map_put(&states->formulas, jet, formula);
    return formula;
}

static Ball rounded(double value, double error) {
    return (Ball){value, error + DBL_EPSILON * fabs(value)};
}

static Ball of_leaf(States *states, int state, Expr *e) {
    const Study *study = states->study;
    switch (e->kind) {
    case EXPR_NUMBER: return rounded(number_to_double(e->number), 0);
    case EXPR_PI: return rounded(M_PI, 0);
    case EXPR_PARAM: return rounded(study->binding->params[e->which], 0);
    case EXPR_STEP: return rounded(step_of(study, e->which), 0);
    case EXPR_CELLS: return rounded(study->binding->count[e->which], 0);
    case EXPR_COORDINATE:
    case EXPR_INDEX: return rounded(coordinate_of(study, state, e), 0);
    case EXPR_READ: {
        Expr *formula = states_formula(states, e);
        if (formula && e->tag.time.num) formula = expr_at_level(formula, e->tag);
        if (formula) return state_value(states, state, expr_shift(formula, e->offset));
        return rounded(read_of(study, state, e), 0);
    }
    default: return rounded(0.5 + arbitrary(state, e->fingerprint), 0);
    }
}

typedef struct {
    Valuation base;
    Expr *first;
    double a, b;
} Arguments;

static double argument(Valuation *self, Expr *e) {
    const Arguments *arguments = (Arguments *)self;
    return e == arguments->first ? arguments->a : arguments->b;
}

/* What a node like `e` gives for these arguments. */
static double apply(Expr *e, double a, double b) {
    Expr pattern = *e;
    Expr *nodes[3] = {expr_symbol(e->graph, "first"), expr_symbol(e->graph, "second")};
    for (int i = 0; i < e->arity; i++) pattern.args[i] = nodes[i];
    nodes[2] = expr_like(pattern);
    Arguments arguments = {{argument}, nodes[0], a, b};
    return expr_evaluate_nodes((Exprs){.items = nodes, .count = 3}, &arguments.base);
}

static Ball of_operation(Expr *e, Ball a, Ball b) {
    switch (e->kind) {
    case EXPR_NAMED: return a;
    case EXPR_NEGATE: return (Ball){-a.value, a.error};
    case EXPR_ADD: return rounded(a.value + b.value, a.error + b.error);
    case EXPR_SUBTRACT: return rounded(a.value - b.value, a.error + b.error);
    case EXPR_MULTIPLY:
        return rounded(a.value * b.value,
                       a.error * (fabs(b.value) + b.error) + b.error * fabs(a.value));
    case EXPR_DIVIDE:
        return rounded(a.value / b.value,
                       (a.error + b.error * fabs(a.value / b.value)) / fabs(b.value));
    default: break;
    }
    if (isnan(a.value) || isnan(b.value)) return (Ball){NAN, 0};
    double value = apply(e, a.value, b.value);
    if (expr_is_condition(e)) return (Ball){value, 0};
    double error = fabs(apply(e, a.value + a.error, b.value) - value);
    if (e->arity > 1) error += or_else(fabs(apply(e, a.value, b.value + b.error) - value), 0);
    return rounded(value, or_else(error, 0) + DBL_EPSILON * fabs(value));
}

static Ball evaluate(States *states, int state, Expr *e) {
    if (!e->arity) return of_leaf(states, state, e);
    Ball a = state_value(states, state, e->args[0]);
    if (e->kind == EXPR_IF)
        return isnan(a.value) ? a : state_value(states, state, e->args[a.value != 0 ? 1 : 2]);
    return of_operation(e, a, e->arity > 1 ? state_value(states, state, e->args[1]) : (Ball){0});
}

Ball state_value(States *states, int state, Expr *e) {
    State *memory = &states->all[state];
    int at = set_find(&memory->seen, e);
    if (at >= 0) return memory->values.items[at];
    study_spend(states->study, 4);
    Ball ball = evaluate(states, state, e);
    set_add(&memory->seen, e);
    PUSH(states->study->arena, memory->values, ball);
    return ball;
}

bool state_is_valid(States *states, int state) {
    EACH (q, states->study->quantities) {
        const Quantity *quantity = &states->study->quantities.items[q];
        if (quantity->needed && quantity->residual &&
            !isfinite(state_value(states, state, quantity->residual).value))
            return false;
    }
    return true;
}

static void add_if_positive(States *states, Expr *e, const ExprMap *initial) {
    enum { PLACES = 24, MOST_NODES = 100 };
    if (!(e->traits & HOLDS_READ) ||
        e->traits & (HOLDS_HOLE | HOLDS_APPLY | HOLDS_REDUCE | HOLDS_LOAD) ||
        expr_nodes(e, false).count > MOST_NODES)
        return;
    Expr *at_start = expr_substitute(e, initial);
    if (at_start->traits & HOLDS_READ) return;
    double highest = 0;
    for (int state = 0; state < PLACES; state++) {
        double value = state_value(states, state, at_start).value;
        if (!(value >= 0)) return;
        highest = fmax(highest, value);
    }
    if (highest > 0) PUSH(states->study->arena, states->positives, e);
}

static void find_positives(States *states) {
    const Model *model = states->study->model;
    ExprMap initial = {0};
    EACH (f, model->fields) {
        Expr *formula = model->fields.items[f].initial;
        if (formula && !(formula->traits & (HOLDS_LOAD | HOLDS_REDUCE)))
            map_put(&initial, study_jet(states->study, f, NULL), expr_expand(formula));
    }
    EACH (f, model->fields) add_if_positive(states, study_jet(states->study, f, NULL), &initial);
    EACH (i, model->lets) add_if_positive(states, model->lets.items[i], &initial);
    states->has_positives = true;
}

bool state_is_physical(States *states, int state) {
    if (!states->has_positives) find_positives(states);
    EACH (i, states->positives)
        if (!(state_value(states, state, states->positives.items[i]).value > 0)) return false;
    return true;
}

bool state_satisfies(States *states, int state, Exprs conditions) {
    EACH (i, conditions)
        if (state_value(states, state, conditions.items[i]).value != 1) return false;
    return true;
}

Ball state_series(States *states, int state, SeriesRing *ring, Series a) {
    Ball sum = {0};
    series_spend(ring, a.count);
    EACH (i, a) {
        const SeriesTerm *term = &a.items[i];
        double value = number_to_double(&term->number);
        for (int axis = 0; axis < STEP_COUNT; axis++)
            if (term->powers.of[axis])
                value *= pow(step_of(states->study, axis), term->powers.of[axis]);
        double greatest = fabs(value);
        for (int k = 0; k < term->atoms->count; k++) {
            AtomPower factor = term->atoms->factors[k];
            Ball atom = state_value(states, state, series_atom_at(ring, factor.atom));
            value *= pow(atom.value, factor.power);
            greatest *= pow(fabs(atom.value) + copysign(atom.error, factor.power), factor.power);
        }
        double error = fabs(greatest - fabs(value)) + 8 * DBL_EPSILON * fabs(value);
        sum = rounded(sum.value + value, sum.error + error);
    }
    return sum;
}
