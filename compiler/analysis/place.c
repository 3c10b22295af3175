#include "analysis/place.h"

#include "algebra/calculus.h"
#include "analysis/loaded.h"

#include <math.h>

enum { MOST_NESTING = 40, TIMES = 9, HURRIED_TIMES = 3, REDUCED_POINTS = 4100 };

double grid_last_index(const Binding *binding, int axis) {
    const Axis *of = &binding->model->axes[axis];
    return binding->count[axis] - (of->periodic || of->centred[0] || of->centred[1]);
}

double grid_bound(const Binding *binding, int axis, int bound) {
    return bound > LAST / 2 ? grid_last_index(binding, axis) + (bound - LAST) : bound;
}

double place_coordinate(const Binding *binding, Place place, int axis) {
    if (axis == TIME_AXIS) return place.t;
    double first = binding->model->axes[axis].centred[0] ? 0.5 : 0;
    return binding->from[axis] + (place.index[axis] + first) * binding->step[axis];
}

Places places_in(const Survey *survey, Box box, Offset half, unsigned traits, int most, bool *all) {
    const Binding *binding = survey->binding;
    bool timed = traits & HOLDS_TIME && !survey->model->steady;
    int counts[MAX_AXES + 1] = {1, 1, 1, 1}, walked = 0;
    if (timed) counts[TIME_AXIS] = survey->hurried ? HURRIED_TIMES : TIMES;
    for (int a = 0; a < survey->model->dims; a++) walked += (int)(traits >> a & 1);
    double each = floor(pow((double)most / counts[TIME_AXIS], 1.0 / fmax(walked, 1)));
    double low[MAX_AXES] = {0}, length[MAX_AXES] = {0};
    *all = !timed;
    for (int a = 0; a < survey->model->dims; a++) {
        low[a] = grid_bound(binding, a, box.bound[a][0]);
        length[a] = fmax(0, grid_bound(binding, a, box.bound[a][1]) - low[a]);
        if (!(traits >> a & 1)) continue;
        counts[a] = (int)fmin(length[a] + 1, fmax(each, 3));
        *all = *all && counts[a] == length[a] + 1;
    }
    Places places = {0};
    for (int n = 0; n < counts[0] * counts[1] * counts[2] * counts[3]; n++) {
        Place place = {.t = survey->model->steady ? 0 : binding->from[TIME_AXIS]};
        for (int a = 0, rest = n; a <= MAX_AXES; rest /= counts[a++]) {
            double part = counts[a] > 1 ? (double)(rest % counts[a]) / (counts[a] - 1) : 0.5;
            if (a < MAX_AXES)
                place.index[a] = low[a] + round(part * length[a]) + half.half[a] / 2.0;
            else if (timed)
                place.t += part * (binding->to[a] - binding->from[a]);
        }
        PUSH(survey->arena, places, place);
    }
    return places;
}

static void gather(ExprSet *seen, Expr *e) {
    if (set_find(seen, e) >= 0) return;
    for (int i = 0; i < e->arity && e->kind != EXPR_REDUCE; i++) gather(seen, e->args[i]);
    set_add(seen, e);
}

Exprs nodes_of_all(Exprs expressions) {
    ExprSet seen = {0};
    EACH (i, expressions) gather(&seen, expressions.items[i]);
    return seen.members;
}

typedef struct {
    Valuation base;
    Survey *survey;
    Place place;
    double dt;
    int nesting;
} Visit;

static double leaf_value(Valuation *self, Expr *e);

static Visit visit_at(Survey *survey, Place place, double dt, int nesting) {
    return (Visit){{leaf_value}, survey, place, dt, nesting};
}

/* What is kept of an initial value or a reduction, which are asked for again and again. */
static Remembered *remembered(Survey *survey, Expr *e, Expr *inside) {
    EACH (i, survey->remembered)
        if (survey->remembered.items[i]->e == e) return survey->remembered.items[i];
    Remembered *entry = NEW(survey->arena, Remembered);
    *entry = (Remembered){.e = e, .nodes = expr_nodes(expr_expand(inside), false)};
    PUSH(survey->arena, survey->remembered, entry);
    return entry;
}

static double initial_value(const Visit *visit, Place place, int field) {
    Survey *survey = visit->survey;
    Expr *initial = survey->model->fields.items[field].initial;
    if (!initial || visit->nesting > MOST_NESTING) return initial ? NAN : 0;
    place.t = survey->binding->from[TIME_AXIS];
    Visit inner = visit_at(survey, place, survey->dt, visit->nesting + 1);
    return expr_evaluate_nodes(remembered(survey, initial, initial)->nodes, &inner.base);
}

/* On a large grid this is from a sample of the points; an integral is the mean times the volume. */
static double reduced_value(const Visit *visit, Expr *e) {
    Survey *survey = visit->survey;
    Remembered *entry = remembered(survey, e->args[0], e->args[0]);
    if (entry->reduced) return entry->values[e->which];
    bool all;
    int most = survey->hurried ? REDUCED_POINTS / 8 : REDUCED_POINTS;
    Places places = places_in(survey, model_points(survey->model, (Offset){0}), (Offset){0},
                              VARIES_IN_SPACE, most, &all);
    double share = 1.0 / places.count, *values = entry->values;
    for (int a = 0; a < survey->model->dims; a++)
        share *= survey->binding->to[a] - survey->binding->from[a];
    values[REDUCE_MAX] = values[REDUCE_MIN] = NAN;
    entry->reduced = true;
    EACH (i, places) {
        Visit inner = visit_at(survey, places.items[i], survey->dt, visit->nesting + 1);
        double value = expr_evaluate_nodes(entry->nodes, &inner.base);
        values[REDUCE_MAX] = fmax(values[REDUCE_MAX], value);
        values[REDUCE_MIN] = fmin(values[REDUCE_MIN], value);
        values[REDUCE_INTEGRAL] += share * value;
    }
    return values[e->which];
}

/* A shifted point wraps round a periodic axis. */
static Place shifted(const Binding *binding, Place place, Offset by) {
    for (int a = 0; a < binding->model->dims; a++) {
        place.index[a] += by.half[a] / 2.0;
        if (binding->model->axes[a].periodic)
            place.index[a] -= binding->count[a] * floor(place.index[a] / binding->count[a]);
    }
    return place;
}

static double leaf_value(Valuation *self, Expr *e) {
    Visit *visit = (Visit *)self;
    const Binding *binding = visit->survey->binding;
    Place place = shifted(binding, visit->place, e->offset);
    switch (e->kind) {
    case EXPR_PARAM: return binding->params[e->which];
    case EXPR_STEP: return e->which == TIME_AXIS ? visit->dt : binding->step[e->which];
    case EXPR_CELLS: return binding->count[e->which];
    case EXPR_COORDINATE: return place_coordinate(binding, place, e->which);
    case EXPR_INDEX:
        if (e->which != TIME_AXIS) return place.index[e->which];
        return round((place.t - binding->from[TIME_AXIS]) / visit->survey->dt);
    case EXPR_READ: return initial_value(visit, place, e->which);
    case EXPR_REDUCE: return reduced_value(visit, e);
    case EXPR_LOAD: return loaded_value(visit->survey, e->which, place);
    default: return NAN;
    }
}

void place_values(Survey *survey, Place place, double dt, Exprs expressions, Exprs nodes,
                  double *values) {
    if (!nodes.count) return;
    Visit visit = visit_at(survey, place, dt, 0);
    survey->mode_work -= 15.0 * nodes.count;
    expr_evaluate_nodes(nodes, &visit.base);
    EACH (i, expressions) values[i] = expressions.items[i]->scratch;
}

double place_value(Survey *survey, Place place, double dt, Expr *e) {
    Visit visit = visit_at(survey, place, dt, 0);
    return expr_evaluate(e, &visit.base);
}

typedef struct {
    Rewriter base;
    Survey *survey;
    const Place *place;
    bool any;
} Chooser;

/* 1 or 0, or −1 if that depends on Δt or, with no place given, on the place. */
static int settle(Chooser *chooser, Expr *condition) {
    unsigned varying = VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ | HOLDS_LOAD;
    if (!chooser->place && condition->traits & varying) return -1;
    Place place = chooser->place ? *chooser->place : (Place){0};
    Visit visit = visit_at(chooser->survey, place, 1e-15, 0);
    Exprs nodes = expr_nodes(condition, false);
    double holds = expr_evaluate_nodes(nodes, &visit.base);
    for (int decade = -14; condition->traits & HOLDS_DT && decade <= 15; decade++) {
        visit.dt = pow(10, decade);
        if (expr_evaluate_nodes(nodes, &visit.base) != holds) return -1;
    }
    chooser->any |= (condition->traits & (HOLDS_PARAM | varying)) != 0;
    return holds != 0;
}

static Expr *branch(Chooser *chooser, Expr *condition, Expr *then, Expr *otherwise) {
    int holds = settle(chooser, condition);
    return holds < 0 ? NULL : rewrite(&chooser->base, holds ? then : otherwise);
}

static Expr *take_branch(Rewriter *self, Expr *e) {
    Chooser *chooser = (Chooser *)self;
    Expr *a = e->args[0], *b = e->args[1];
    if (e->kind == EXPR_REDUCE) return e;
    if (e->kind == EXPR_IF) return branch(chooser, a, b, e->args[2]);
    if (e->kind != EXPR_CALL) return NULL;
    Expr *zero = expr_int(e->graph, 0);
    switch (e->which) {
    case FUNCTION_MIN: return branch(chooser, expr_condition(EXPR_LESS, a, b), a, b);
    case FUNCTION_MAX: return branch(chooser, expr_condition(EXPR_LESS, a, b), b, a);
    case FUNCTION_ABS:
        return branch(chooser, expr_condition(EXPR_LESS, a, zero), expr_negate(a), a);
    case FUNCTION_SIGN: {
        int below = settle(chooser, expr_condition(EXPR_LESS, a, zero));
        int above = settle(chooser, expr_condition(EXPR_LESS, zero, a));
        return below < 0 || above < 0 ? NULL : expr_int(e->graph, above - below);
    }
    default: return NULL;
    }
}

static Exprs rewrite_all(Arena *arena, Rewriter *rewriter, Exprs expressions) {
    Exprs rewritten = {0};
    EACH (i, expressions) PUSH(arena, rewritten, rewrite(rewriter, expressions.items[i]));
    return rewritten;
}

Exprs take_branches(Survey *survey, const Place *place, Exprs expressions, bool *any) {
    Chooser chooser = {.base.visit = take_branch, .survey = survey, .place = place};
    Exprs taken = rewrite_all(survey->arena, &chooser.base, expressions);
    *any |= chooser.any;
    return taken;
}

/* By continued fractions. */
static Expr *simple_number(Graph *graph, double value) {
    double num[2] = {1, 0}, den[2] = {0, 1}, rest = value;
    while (fabs(rest) < 1e9) {
        double whole = floor(rest), p = whole * num[0] + num[1], q = whole * den[0] + den[1];
        if (q > 1e5 || fabs(p) > 1e12) break;
        if (fabs(p / q - value) <= 1e-15 * fabs(value)) return expr_ratio(graph, (long)p, (long)q);
        num[1] = num[0], den[1] = den[0], num[0] = p, den[0] = q;
        rest = 1 / (rest - whole);
    }
    return NULL;
}

Expr *number_near(Graph *graph, double value) {
    Expr *simple = simple_number(graph, value);
    if (simple) return simple;
    int exponent;
    long mantissa = lround(ldexp(frexp(value, &exponent), 42));
    return expr_multiply(expr_int(graph, mantissa),
                         expr_power(expr_int(graph, 2), expr_int(graph, exponent - 42)));
}

static Expr *make_exact(Rewriter *self, Expr *e) {
    Chooser *pass = (Chooser *)self;
    Survey *survey = pass->survey;
    if (e == survey_dt(survey) || e->kind == EXPR_NUMBER || e->kind == EXPR_PI) return e;
    if (e->kind == EXPR_NAMED) return rewrite(self, e->args[0]);
    Expr *exact = map_get(&survey->binding->exact, e);
    if (exact) return rewrite(self, exact);
    bool given = !e->arity || e->kind == EXPR_REDUCE;
    if (!given) e = rewrite_arguments(self, e);
    if (!given && (e->traits & HOLDS_DT || (e->kind != EXPR_CALL && e->kind != EXPR_POWER)))
        return e;
    double value = place_value(survey, *pass->place, survey->dt, e);
    if (!isfinite(value)) survey_give_up(survey, "a coefficient is not finite");
    if (given) return number_near(e->graph, value);
    Expr *simple = simple_number(e->graph, value);
    return simple ? simple : e;
}

Exprs place_exactly(Survey *survey, Place place, Exprs expressions) {
    Chooser pass = {.base.visit = make_exact, .survey = survey, .place = &place};
    return rewrite_all(survey->arena, &pass.base,
                       take_branches(survey, &place, expressions, &pass.any));
}
