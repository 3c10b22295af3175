#include "analysis/waves.h"

#include "algebra/calculus.h"
#include "analysis/consistency.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_FIELDS = 8, MOST_NODES = 20000, RUNGS_A_DECADE = 3, DECADES = 5 };

typedef struct {
    int row, column;
    const int *derivative;
} WaveTerm;

struct Waves {
    Survey *survey;
    int size, degree; /* of the determinant in λ, at most */
    LIST(WaveTerm) terms;
    Exprs weights, nodes;
    double *values;
};

/* At a constant state every derivative of a field is zero. */
static Expr *at_rest(Rewriter *self, Expr *e) {
    (void)self;
    if (!(e->traits & HOLDS_DERIVATIVE)) return e;
    return e->kind == EXPR_READ ? expr_int(e->graph, 0) : NULL;
}

static void add_terms(Waves *waves, ExprSet *fields, int row, Expr *residual) {
    Survey *survey = waves->survey;
    if (expr_nodes(residual, false).count > MOST_NODES)
        survey_give_up(survey, "the PDE is too long");
    Rewriter rest = {.visit = at_rest};
    Exprs reads = expr_collect(residual, EXPR_READ);
    int order = 0;
    EACH (i, reads) {
        Expr *read = reads.items[i];
        int column = set_add(fields, expr_int(survey->graph, read->which));
        Expr *weight = rewrite(&rest, expr_partial(residual, read));
        if (expr_is_int(weight, 0)) continue;
        PUSH(survey->arena, waves->terms, (WaveTerm){row, column, read->derivative});
        PUSH(survey->arena, waves->weights, weight);
        if (read->derivative[TIME_AXIS] > order) order = read->derivative[TIME_AXIS];
    }
    waves->degree += order;
}

Waves *waves_new(Survey *survey) {
    Exprs equations = {0};
    EACH (i, survey->model->pdes)
        PUSH(survey->arena, equations, survey->model->pdes.items[i].residual);
    if (!equations.count) equations = scheme_limit(survey->binding);
    if (!equations.count)
        survey_give_up(survey, "the file has no `pde`, and the scheme's limit was not found");
    Waves *waves = NEW(survey->arena, Waves);
    *waves = (Waves){.survey = survey, .size = equations.count};
    ExprSet fields = {0};
    EACH (i, equations) add_terms(waves, &fields, i, expr_expand(equations.items[i]));
    if (fields.members.count != waves->size)
        survey_give_up(survey, "the PDE does not have one equation for each field that it names");
    if (!waves->degree) survey_give_up(survey, "the PDE has no time derivative");
    if (waves->size > MOST_FIELDS || waves->degree > MOST_EIGENVALUES)
        survey_give_up(survey, "the PDE has more than %d equations", MOST_FIELDS);
    waves->nodes = nodes_of_all(waves->weights);
    waves->values = NEW_ARRAY(survey->arena, double, waves->weights.count);
    return waves;
}

bool waves_set(Waves *waves, Place place) {
    place_values(waves->survey, place, waves->survey->dt, waves->weights, waves->nodes,
                 waves->values);
    EACH (i, waves->weights)
        if (!isfinite(waves->values[i])) return false;
    return true;
}

/* A polynomial in λ, with the sizes of what was summed in each coefficient. */
typedef struct {
    Complex value[MOST_EIGENVALUES + 1];
    double bulk[MOST_EIGENVALUES + 1];
} InRate;

/* By minors of the first rows, one for each set of columns: nothing is divided, so a coefficient
 * that should cancel is seen to. */
static InRate determinant(const Waves *waves, const double k[MAX_AXES]) {
    InRate minors[1 << MOST_FIELDS];
    memset(minors, 0, sizeof *minors << waves->size);
    minors[0].value[0] = minors[0].bulk[0] = 1;
    EACH (t, waves->terms) {
        WaveTerm term = waves->terms.items[t];
        Complex weight = waves->values[t];
        for (int a = 0; a < MAX_AXES; a++)
            for (int n = 0; n < term.derivative[a]; n++) weight *= I * k[a];
        double size = cabs(weight);
        for (unsigned set = 0; set < 1U << waves->size; set++) {
            if (__builtin_popcount(set) != term.row || set >> term.column & 1) continue;
            double sign = __builtin_popcount(set >> term.column) % 2 ? -1 : 1;
            InRate *to = &minors[set | 1U << term.column];
            for (int from = 0, n = term.derivative[TIME_AXIS]; n <= waves->degree; from++, n++) {
                to->value[n] += sign * weight * minors[set].value[from];
                to->bulk[n] += size * minors[set].bulk[from];
            }
        }
    }
    return minors[(1 << waves->size) - 1];
}

int waves_rates(const Waves *waves, const double k[MAX_AXES], Complex *rates) {
    InRate p = determinant(waves, k);
    int degree = 0;
    for (int n = 0; n <= waves->degree; n++) {
        if (cabs(p.value[n]) <= 1e-13 * p.bulk[n]) p.value[n] = 0;
        if (p.value[n] != 0) degree = n;
    }
    waves->survey->mode_work -=
        300 + 500.0 * degree * degree + waves->terms.count * (10 << waves->size);
    if (!degree || !polynomial_roots(degree, p.value, rates)) return 0;
    merge_clusters(degree, rates, fmin(2e-3, 30 * pow(DBL_EPSILON, 1.0 / degree)));
    return degree;
}

static double growth_at(const Waves *waves, const double direction[MAX_AXES], double size) {
    Complex rates[MOST_EIGENVALUES];
    double k[MAX_AXES], fastest = 0, largest = 0;
    for (int a = 0; a < MAX_AXES; a++) k[a] = size * direction[a];
    for (int n = waves_rates(waves, k, rates) - 1; n >= 0; n--) {
        fastest = fmax(fastest, creal(rates[n]));
        largest = fmax(largest, cabs(rates[n]));
    }
    return fastest > 1e-7 * largest ? fastest : 0;
}

static double growth_along(const Waves *waves, const double direction[MAX_AXES]) {
    double top = pow(10, DECADES), at_top = growth_at(waves, direction, top);
    if (at_top > 0 && at_top > 1.5 * growth_at(waves, direction, top / 10)) return INFINITY;
    double best = at_top, where = top;
    for (int rung = -2 * RUNGS_A_DECADE; rung < DECADES * RUNGS_A_DECADE; rung++) {
        double size = pow(10, (double)rung / RUNGS_A_DECADE),
               rate = growth_at(waves, direction, size);
        if (rate > best) best = rate, where = size;
    }
    for (int halving = 1; halving < 16 && best > 0; halving++)
        for (int way = -1; way <= 1; way += 2) {
            double size = where * exp(ldexp(way, -halving)),
                   rate = growth_at(waves, direction, size);
            if (rate > best) best = rate, where = size;
        }
    return best;
}

double waves_growth(const Waves *waves) {
    const Binding *binding = waves->survey->binding;
    int dims = binding->model->dims, side = dims == 2 && !waves->survey->hurried ? 7 : 3;
    int count = (int)pow(side, dims), middle = side / 2;
    double best = growth_at(waves, (double[MAX_AXES]){0}, 0);
    for (int n = count / 2 + 1; n < count; n++) {
        double direction[MAX_AXES] = {0};
        bool on_rim = false;
        for (int a = 0, rest = n; a < dims; a++, rest /= side) {
            direction[a] = (rest % side - middle) / (binding->to[a] - binding->from[a]);
            on_rim |= rest % side % (side - 1) == 0;
        }
        if (on_rim) best = fmax(best, growth_along(waves, direction));
    }
    return best;
}

/* The greatest Im λ/|k|, and the greatest |λ|/|k|. */
static double speed_at(const Waves *waves, const double normal[MAX_AXES], double size,
                       double *all) {
    Complex rates[MOST_EIGENVALUES];
    double k[MAX_AXES], speed = -INFINITY;
    for (int a = 0; a < MAX_AXES; a++) k[a] = size * normal[a];
    *all = 0;
    for (int n = waves_rates(waves, k, rates) - 1; n >= 0; n--) {
        speed = fmax(speed, cimag(rates[n]) / size);
        *all = fmax(*all, cabs(rates[n]) / size);
    }
    return speed;
}

double waves_reach(const Waves *waves, const double normal[MAX_AXES]) {
    double coarse, fine;
    speed_at(waves, normal, 1e7, &coarse);
    double speed = speed_at(waves, normal, 1e10, &fine);
    if (fine > 2 * coarse) return INFINITY;
    return fine < coarse / 2 || fabs(speed) < 1e-9 * fine ? 0 : speed;
}

Expr *waves_rate_symbol(Graph *graph) { return expr_symbol(graph, "growth_rate"); }

Expr *waves_number_symbol(const Model *model, int axis) {
    return expr_symbol(model->graph, arena_printf(model->arena, "ik_%s", model->axes[axis].name));
}

static Expr *term_formula(const Waves *waves, int t) {
    const Model *model = waves->survey->model;
    Expr *product = waves->weights.items[t];
    for (int a = 0; a <= MAX_AXES; a++) {
        int power = waves->terms.items[t].derivative[a];
        if (!power) continue;
        Expr *base =
            a == TIME_AXIS ? waves_rate_symbol(model->graph) : waves_number_symbol(model, a);
        product = expr_multiply(product, expr_power(base, expr_int(model->graph, power)));
    }
    return product;
}

Relation waves_relation(const Waves *waves) {
    Survey *survey = waves->survey;
    Ring *ring = survey_ring(survey, 32, 200000);
    EACH (i, waves->nodes)
        if (waves->nodes.items[i]->kind == EXPR_NAMED &&
            !(waves->nodes.items[i]->traits & HOLDS_READ))
            ring_variable(ring, waves->nodes.items[i]);
    EACH (t, waves->terms) fraction_from_expr(ring, waves->weights.items[t]);
    int n = waves->size;
    Poly *entries[MOST_FIELDS * MOST_FIELDS];
    for (int i = 0; i < n * n; i++) entries[i] = poly_int(ring, 0);
    Poly *multiple = poly_int(ring, 1);
    EACH (t, waves->terms) {
        Poly *den = fraction_from_expr(ring, waves->weights.items[t]).den;
        multiple = poly_multiply(multiple, fraction_new(den, multiple).num);
    }
    EACH (t, waves->terms) {
        Poly **entry = &entries[waves->terms.items[t].row * n + waves->terms.items[t].column];
        Fraction term = fraction_from_expr(ring, term_formula(waves, t));
        *entry = poly_add(*entry, fraction_multiply(term, fraction_of(multiple)).num);
    }
    Expr *rate = waves_rate_symbol(survey->graph);
    int v = ring_variable(ring, rate);
    Poly *p = poly_determinant(entries, n);
    int degree = poly_degree(p, v);
    Poly *leading = poly_coefficient(p, v, degree);
    Poly *rest =
        poly_subtract(poly_multiply(leading, poly_power(poly_variable(ring, v), degree)), p);
    Relation relation = {expr_power(rate, expr_int(survey->graph, degree)),
                         fraction_to_expr(fraction_new(rest, leading))};
    survey_check_ring(survey);
    return relation;
}
