#include "analysis/monotone.h"

#include "algebra/calculus.h"
#include "algebra/linear.h"
#include "algebra/tidy.h"
#include "analysis/explicit_form.h"
#include "analysis/step_params.h"
#include "analysis/study.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_NODES = 4000, MOST_READS = 130, EVALUATIONS = 100000, DATA_POINTS = 2000, TIMES = 5 };

typedef struct {
    Valuation base;
    const Binding *binding;
    double index[MAX_AXES], t, dt;
    const double *range;
    int state;
} Trial;

typedef struct {
    Attempt attempt;
    const Binding *binding;
    LIST(Exprs) slopes; /* the nodes of each, for evaluating */
    unsigned traits;    /* of the coefficients, as against the values read */
    int trials;
    Monotonicity result;
} Inspection;

/* Ends and middle of the range for the first states, and then anywhere in it. */
static double state_of(const Trial *trial, const Expr *read) {
    uint64_t bits = (read->fingerprint + (uint64_t)trial->state) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U >> 40;
    double part = trial->state % 2 ? (double)(bits % 3) / 2 : (double)bits / 0x1p24;
    if (trial->state < 2) part = trial->state;
    /* Not quite at ties, where a slope has two values. */
    part += (0.5 - part) * 1e-12 * (1 + (double)bits / 0x1p24);
    return trial->range[0] + part * (trial->range[1] - trial->range[0]);
}

static double trial_leaf(Valuation *self, Expr *e) {
    const Trial *trial = (Trial *)self;
    const Binding *binding = trial->binding;
    int axis = e->which;
    switch (e->kind) {
    case EXPR_READ: return state_of(trial, e);
    case EXPR_STEP: return axis == TIME_AXIS ? trial->dt : binding->step[axis];
    case EXPR_PARAM: return binding->params[e->which];
    case EXPR_CELLS: return binding->count[axis];
    case EXPR_INDEX:
    case EXPR_COORDINATE: break;
    default: return NAN;
    }
    if (axis == TIME_AXIS)
        return e->kind == EXPR_INDEX ? floor((trial->t - binding->from[axis]) / trial->dt)
                                     : trial->t;
    const Axis *grid = &binding->model->axes[axis];
    double index = trial->index[axis] + e->offset.half[axis] / 2.0, count = binding->count[axis];
    if (grid->periodic) index -= count * floor(index / count);
    if (e->kind == EXPR_INDEX) return index;
    return binding->from[axis] + (index + grid->centred[0] / 2.0) * binding->step[axis];
}

static double bound_of(const Binding *binding, int axis, int bound) {
    const Axis *grid = &binding->model->axes[axis];
    double last = binding->count[axis] - (grid->periodic || grid->centred[0] || grid->centred[1]);
    return bound < LAST / 2 ? bound : last + (bound - LAST);
}

/* Goes to the k-th of about `most` points spread over the box, along the axes of `traits`. Returns
 * how many there are, negative if some were left out. */
static int visit(Trial *trial, Box box, unsigned traits, int most, int k) {
    const Binding *binding = trial->binding;
    const Model *model = binding->model;
    int axes = 0, count = 1;
    bool all = true;
    for (int a = 0; a < model->dims; a++) axes += (traits >> a & 1) != 0;
    for (int a = 0; a < model->dims; a++) {
        double from = bound_of(binding, a, box.bound[a][0]);
        double span = fmax(0, bound_of(binding, a, box.bound[a][1]) - from);
        int along = traits >> a & 1 ? (int)fmin(span + 1, fmax(2, pow(most, 1.0 / axes))) : 1;
        all &= !(traits >> a & 1) || along > span;
        trial->index[a] = from + model->fields.items[0].half.half[a] / 2.0 +
                          (along > 1 ? round(span * (k / count % along) / (along - 1)) : 0);
        count *= along;
    }
    return all ? count : -count;
}

static void find_range(Inspection *work) {
    const Model *model = work->binding->model;
    const Field *field = &model->fields.items[0];
    double *range = work->result.range;
    Exprs nodes = expr_nodes(expr_expand(field->initial), false);
    Trial trial = {{trial_leaf},
                   work->binding,
                   .t = work->binding->from[TIME_AXIS],
                   .dt = work->binding->step[TIME_AXIS],
                   .range = range};
    Box box = model_points(model, field->half);
    int most = (int)fmin(DATA_POINTS, 10.0 * EVALUATIONS / nodes.count);
    int count = visit(&trial, box, field->initial->traits, most, 0);
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < count || k < -count; k++) {
        visit(&trial, box, field->initial->traits, most, k);
        double value = expr_evaluate_nodes(nodes, &trial.base);
        low = fmin(low, value);
        high = fmax(high, value);
    }
    range[0] = low;
    range[1] = high;
}

/* The lowest slope of all at this Δt; NaN if one is. */
static double lowest_slope(Inspection *work, double dt, int *which) {
    const Binding *binding = work->binding;
    Box box = explicit_new_level(binding->model)->open;
    Trial trial = {{trial_leaf}, binding, .dt = dt, .range = work->result.range};
    int times = work->traits & HOLDS_TIME ? TIMES : 1, most = work->trials / times;
    int places = visit(&trial, box, work->traits, most, 0);
    work->result.sampled = places < 0 || times > 1 || !work->result.linear;
    places = places < 0 ? -places : places;
    int count =
        work->result.linear || places * times > work->trials ? places * times : work->trials;
    double lowest = INFINITY, from = binding->from[TIME_AXIS], to = binding->to[TIME_AXIS];
    for (trial.state = 0; trial.state < count; trial.state++) {
        visit(&trial, box, work->traits, most, trial.state % places);
        trial.t = from + (to - from) * (trial.state / places % times) / (TIMES - 1);
        EACH (i, work->slopes) {
            double slope = expr_evaluate_nodes(work->slopes.items[i], &trial.base);
            if (isnan(slope)) return slope;
            if (slope < lowest) *which = i;
            lowest = fmin(lowest, slope);
        }
    }
    return lowest;
}

/* Constant weights are in lowest terms, so that even a tiny one has the right sign. */
static bool holds_at(Inspection *work, double dt, double usual) {
    int which;
    double rounding = work->result.linear && !work->result.varies ? 0 : 1e-13 * fmax(1, dt / usual);
    return lowest_slope(work, dt, &which) >= -rounding;
}

static double largest_dt(Inspection *work, double usual) {
    enum { OCTAVES = 12, BISECTIONS = 34 };
    int parts = work->trials > 1 ? 1 : 16; /* of an octave */
    double good = 0, bad = INFINITY;
    for (int k = -OCTAVES * parts; k <= 2 * OCTAVES * parts && isinf(bad); k++) {
        double dt = usual * exp2((double)k / parts);
        *(holds_at(work, dt, usual) ? &good : &bad) = dt;
    }
    for (int k = 0; k < BISECTIONS && good > 0 && isfinite(bad); k++) {
        double dt = (good + bad) / 2;
        *(holds_at(work, dt, usual) ? &good : &bad) = dt;
    }
    if (isinf(bad) || good == 0) return isinf(bad) ? bad : 0;
    return strtod(arena_printf(work->binding->model->arena, "%.9g", good), NULL);
}

static Expr *whole_step(const Binding *binding, const Level *level) {
    Expr *value = explicit_value(binding, level);
    for (Expr *last = NULL; value != last;) {
        int nodes = expr_nodes(value, false).count, reads = expr_collect(value, EXPR_READ).count;
        if (nodes > MOST_NODES || reads > MOST_READS) diag_bail(binding->model->diag);
        last = value;
        value = explicit_open_stages(binding, value);
    }
    return value;
}

/* With the values over the whole grid held. */
static Expr *slope_of(Expr *value, Expr *read) {
    Exprs reductions = expr_collect(value, EXPR_REDUCE);
    ExprMap hide = {0}, show = {0};
    EACH (i, reductions) {
        Expr *symbol =
            expr_symbol(value->graph, arena_printf(graph_arena(value->graph), "whole%d", i));
        map_put(&hide, reductions.items[i], symbol);
        map_put(&show, symbol, reductions.items[i]);
    }
    return expr_substitute(expr_partial(expr_substitute(value, &hide), read), &show);
}

static void find_slopes(Inspection *work, Expr *value) {
    Arena *arena = work->binding->model->arena;
    Monotonicity *result = &work->result;
    Exprs reads = expr_collect(value, EXPR_READ);
    ExprMap steps = params_as_steps(work->binding), constant = {0};
    Expr *level = expr_symbol(value->graph, "constant");
    LinearForm form;
    result->linear = linear_split(value, reads, &form) && !(value->traits & HOLDS_REDUCE);
    result->has_source = !expr_is_zero(form.rest);
    EACH (i, reads) map_put(&constant, reads.items[i], level);
    result->keeps_constants = expr_same(expr_substitute(value, &constant),
                                        result->linear ? expr_add(level, form.rest) : level);
    result->has_source &= result->linear;
    long nodes = 1;
    EACH (i, reads) {
        Expr *slope = result->linear ? NULL : slope_of(value, reads.items[i]);
        EACH (k, form.terms)
            if (result->linear && form.terms.items[k].variable == reads.items[i])
                slope = form.terms.items[k].weight;
        if (!slope || expr_is_zero(slope)) continue;
        Expr *numeric = expr_substitute(slope, &steps);
        bool small = expr_nodes(slope, false).count < MOST_NODES / 10;
        PUSH(arena, result->slopes, (Slope){reads.items[i], small ? expr_tidy(slope) : slope});
        if (small && !(numeric->traits & VARIES_IN_SPACE)) numeric = expr_lowest_terms(numeric);
        work->traits |= numeric->traits & (HOLDS_LOAD | HOLDS_REDUCE);
        Exprs own = expr_nodes(numeric, false);
        PUSH(arena, work->slopes, own);
        EACH (k, own)
            if (!own.items[k]->arity && own.items[k]->kind != EXPR_READ)
                work->traits |= own.items[k]->traits;
        nodes += own.count;
        if (nodes > EVALUATIONS / 4) diag_bail(work->binding->model->diag);
    }
    result->varies = work->traits & (VARIES_IN_SPACE | HOLDS_TIME);
    work->trials = result->linear && !result->varies
                       ? 1
                       : (int)fmin(2000, (double)EVALUATIONS / nodes + 2 * TIMES);
}

static void inspect(Attempt *self) {
    Inspection *work = (Inspection *)self;
    const Binding *binding = work->binding;
    Monotonicity *result = &work->result;
    const Level *level = explicit_new_level(binding->model);
    if (!level) return;
    *result = (Monotonicity){.kind = MONOTONE_UNKNOWN,
                             .why = "the step is too long once its stages are put in"};
    find_slopes(work, whole_step(binding, level));
    result->why = "Δt follows the solution";
    if (binding->model->step_varies) return;
    result->why = "it depends on loaded data or on values over the whole grid";
    unsigned traits =
        work->traits | (result->linear ? 0 : binding->model->fields.items[0].initial->traits);
    if (traits & (HOLDS_LOAD | HOLDS_REDUCE)) return;
    if (!result->linear) find_range(work);
    double dt = binding->step[TIME_AXIS], lowest = lowest_slope(work, dt, &result->negative);
    result->why = "the step is not finite at some point or state";
    if (isnan(lowest)) return;
    result->why = NULL;
    result->max_dt = work->traits & HOLDS_DT ? largest_dt(work, dt) : NAN;
    result->kind = lowest >= -1e-11 ? MONOTONE_YES : MONOTONE_NO;
}

Monotonicity monotonicity_of(const Binding *binding) {
    Inspection work = {.attempt = {inspect}, .binding = binding};
    if (!attempt_quietly(binding->model->diag, &work.attempt)) work.result.slopes.count = 0;
    return work.result;
}
