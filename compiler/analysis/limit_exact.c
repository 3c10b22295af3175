/* Stability as the sign of polynomials.
 *
 * Schur and Cohn's conditions are written in t = tan(θ/2) and factored. A product keeps its sign
 * only if each factor of odd power does. Around each corner of {0, π}ᵈ a factor is then put into
 * the coordinates (ρ, ρm, ρm′) and divided by its lowest power of ρ, so that ever longer waves,
 * whose growth no scan can see, become an ordinary face ρ = 0 of a box. */
#include "analysis/bernstein.h"
#include "analysis/limit.h"
#include "analysis/symbol.h"
#include "analysis/trigonometry.h"

#include <math.h>

enum { VARIABLE_DT = FIXED_VARIABLES, MOST_ATOMS = 10, RING_WORK = 6000000 };

/* In Δt and the wave variables, with the other atoms at their values. */
static Dense evaluated(Survey *survey, Poly *p) {
    Ring *ring = survey->ring;
    int variables[DENSE_VARIABLES] = {VARIABLE_DT}, degree[DENSE_VARIABLES];
    double atoms[VARIABLE_DT + 1 + MOST_ATOMS];
    for (int v = VARIABLE_DT + 1; v < ring_variable_count(ring); v++)
        atoms[v] = binding_value(survey->binding, ring_atom(ring, v));
    for (int v = 0; v < DENSE_VARIABLES; v++) {
        if (v) variables[v] = VARIABLE_WAVE + v - 1;
        degree[v] = poly_is_zero(p) ? 0 : poly_degree(p, variables[v]);
    }
    Dense dense = dense_new(survey, survey->arena, degree);
    for (int term = 0; term < poly_length(p); term++) {
        double value = poly_term_value(p, term);
        int powers[DENSE_VARIABLES];
        for (int v = VARIABLE_DT + 1; v < ring_variable_count(ring); v++)
            value *= pow(atoms[v], poly_term_power(p, term, v));
        for (int v = 0; v < DENSE_VARIABLES; v++)
            powers[v] = poly_term_power(p, term, variables[v]);
        if (!(fabs(value) < 1e280)) survey_give_up(survey, "the exact formulas grow too large");
        dense_term(&dense, powers)->value += value;
        dense_term(&dense, powers)->bulk += fabs(value);
    }
    for (int i = 0; i < dense_size(&dense); i++)
        if (!sum_sign(dense.terms[i])) dense.terms[i] = (Sum){0};
    return dense;
}

static bool dense_is_zero(const Dense *p) {
    for (int i = 0; i < dense_size(p); i++)
        if (p->terms[i].value != 0) return false;
    return true;
}

static bool vanishes(Survey *survey, Poly *p) {
    if (poly_is_zero(p) || ring_variable_count(survey->ring) == VARIABLE_DT + 1)
        return poly_is_zero(p);
    for (int k = 0; k <= poly_degree(p, VARIABLE_ROOT); k++) {
        Dense dense = evaluated(survey, poly_coefficient(p, VARIABLE_ROOT, k));
        if (!dense_is_zero(&dense)) return false;
    }
    return true;
}

/* A part of the modes. Bit a of `far` puts it around θ = π on axis a, and bit a of `negative` below
 * 0; on the leading axis the distance from the corner is greatest. */
typedef struct {
    int dims, far, negative, leading;
    bool squared; /* the wave variables are t², since no sign of t matters */
} Chart;

static int chart_variable(Chart chart, int axis) {
    return axis == chart.leading ? 1 : 2 + axis - (axis > chart.leading);
}

/* The term's powers in the chart, and its sign there. */
static int chart_powers(const Dense *p, Chart chart, int term, int powers[DENSE_VARIABLES]) {
    int given[DENSE_VARIABLES], sign = 1;
    dense_powers(p, term, given);
    powers[0] = given[0];
    powers[1] = powers[2] = powers[3] = 0;
    for (int a = 0; a < chart.dims; a++) {
        int power = chart.far >> a & 1 ? p->degree[1 + a] - given[1 + a] : given[1 + a];
        if (chart.negative >> a & given[1 + a] & 1) sign = -sign;
        powers[1] += power;
        if (a != chart.leading) powers[chart_variable(chart, a)] = power;
    }
    return sign;
}

static Dense in_chart(Survey *survey, const Dense *p, Chart chart, int sign) {
    int low[DENSE_VARIABLES] = {1 << 20, 1 << 20, 1 << 20, 1 << 20}, degree[DENSE_VARIABLES] = {0};
    int powers[DENSE_VARIABLES];
    for (int i = 0; i < dense_size(p); i++) {
        if (p->terms[i].value == 0) continue;
        chart_powers(p, chart, i, powers);
        for (int v = 0; v < DENSE_VARIABLES; v++) {
            if (powers[v] < low[v]) low[v] = powers[v];
            if (powers[v] > degree[v]) degree[v] = powers[v];
        }
    }
    for (int v = 0; v < DENSE_VARIABLES; v++) degree[v] -= low[v];
    Dense result = dense_new(survey, survey->arena, degree);
    for (int i = 0; i < dense_size(p); i++) {
        if (p->terms[i].value == 0) continue;
        int flip = chart_powers(p, chart, i, powers);
        for (int v = 0; v < DENSE_VARIABLES; v++) powers[v] -= low[v];
        *dense_term(&result, powers) = (Sum){sign * flip * p->terms[i].value, p->terms[i].bulk};
    }
    return result;
}

static Mode chart_mode(Chart chart, const double point[MAX_AXES]) {
    Mode mode = {0};
    for (int a = 0; a < chart.dims; a++) {
        double t = point[0] * (a == chart.leading ? 1 : point[chart_variable(chart, a) - 1]);
        double angle = 2 * atan(chart.squared ? sqrt(t) : t);
        mode.theta[a] =
            (chart.far >> a & 1 ? M_PI - angle : angle) * (chart.negative >> a & 1 ? -1 : 1);
    }
    return mode;
}

/* Axes on which the sign of t need not be tried: one, if it is even in all of them together. */
static int mirrored_axes(const Dense *p, int dims) {
    int odd = 0, powers[DENSE_VARIABLES];
    bool even_together = true;
    for (int i = 0; i < dense_size(p); i++) {
        if (p->terms[i].value == 0) continue;
        dense_powers(p, i, powers);
        for (int a = 0; a < dims; a++) odd |= (powers[1 + a] & 1) << a;
        even_together = even_together && (powers[1] + powers[2] + powers[3]) % 2 == 0;
    }
    return ~odd | (even_together ? odd & -odd : 0);
}

static void limit_by_factor(Survey *survey, const Dense *p, int sign, Chart chart, Limit *limit) {
    int dims = chart.dims, mirrored = chart.squared ? -1 : mirrored_axes(p, dims), absent = 0;
    for (int a = 0; a < dims; a++) absent |= !p->degree[1 + a] << a;
    for (int n = 0; n < dims << 2 * dims && limit->dt > 0; n++) {
        chart.leading = n % dims;
        chart.negative = n / dims % (1 << dims);
        chart.far = n / dims >> dims;
        if (chart.negative & mirrored || chart.far & absent) continue;
        Dense local = in_chart(survey, p, chart, sign);
        Onset onset = dense_onset(survey, &local, limit->dt);
        if (onset.dt < limit->dt) {
            limit->dt = onset.dt;
            limit->mode = chart_mode(chart, onset.point);
        }
        limit->proved = onset.proved && (limit->proved || onset.dt == 0);
    }
}

static void limit_by_condition(Survey *survey, Poly *condition, int dims, Limit *limit) {
    static const double anywhere[MAX_AXES] = {0.7310585786, 0.4142135624, 0.5772156649};
    Poly *p = trig_in_tangents(condition);
    Chart chart = {.dims = dims, .squared = true};
    for (int a = 0; a < dims; a++) chart.squared &= is_even_in(p, VARIABLE_WAVE + a);
    for (int a = 0; a < dims && chart.squared; a++)
        p = poly_map_powers(p, VARIABLE_WAVE + a, 1, 0, 2);
    Factored parts = poly_factor(p);
    survey_check_ring(survey);
    int whole_sign = poly_term_value(parts.number, 0) > 0 ? 1 : -1;
    EACH (i, parts.factors) {
        if (parts.factors.items[i].power % 2 == 0) continue;
        Dense factor = evaluated(survey, parts.factors.items[i].base);
        int sign = dense_first_sign(&factor, anywhere);
        if (!sign) survey_give_up(survey, "rounding hides the sign of a factor");
        whole_sign *= sign;
        limit_by_factor(survey, &factor, sign, chart, limit);
    }
    if (whole_sign < 0) *limit = (Limit){.mode = chart_mode(chart, anywhere), .proved = true};
}

Limit limit_exactly(Survey *survey, const FrozenStep *step, Place place, Expr *only_dt) {
    Ring *ring = symbol_ring(survey, 1 + MOST_ATOMS, RING_WORK / (frozen_varies(step) ? 3 : 1));
    ring_variable(ring, survey_dt(survey));
    Exprs weights = place_exactly(survey, place, step->weights);
    EACH (i, weights) {
        if (only_dt) weights.items[i] = expr_replace(weights.items[i], survey_dt(survey), only_dt);
        fraction_from_expr(ring, weights.items[i]);
    }
    for (int v = VARIABLE_DT + 1; v < ring_variable_count(ring); v++)
        if (ring_atom(ring, v)->traits & HOLDS_DT)
            survey_give_up(survey, "the weights are not rational in the time step");
    Factored parts = poly_factor(symbol_of(survey, step, weights).characteristic);
    Limit limit = {.dt = INFINITY, .proved = true};
    EACH (f, parts.factors) {
        Polys conditions = schur_cohn(survey, parts.factors.items[f].base, vanishes);
        for (int i = 0; i < conditions.count && limit.dt > 0; i++)
            limit_by_condition(survey, conditions.items[i], step->dims, &limit);
    }
    survey_check_ring(survey);
    if (survey->box_work < 0) survey_give_up(survey, "the exact formulas grow too large");
    return limit;
}
