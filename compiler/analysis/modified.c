/* A shift is exp(Δx ∂x). The root z of the characteristic polynomial is found as a series in the
 * derivatives, each order from a linear equation, and then ∂t = log(z)/Δt. */
#include "analysis/modified.h"

#include "analysis/place.h"
#include "analysis/symbol.h"

enum { MOST_ORDER = 6, MOST_ATOMS = 24, RING_WORK = 8000000 };

/* Part m is of degree m in the derivatives. */
typedef struct {
    Fraction part[MOST_ORDER + 1];
} Graded;

typedef struct {
    Survey *survey;
    int dt, derivative[MAX_AXES]; /* variables */
    int order;
} Expansion;

static Poly *for_constants(Poly *p) {
    for (int v = VARIABLE_WAVE; v < FIXED_VARIABLES; v++)
        p = poly_substitute(p, v, poly_int(poly_ring(p), 1));
    return p;
}

/* How many roots tend to 1 with Δt. */
static int roots_at_one(const Expansion *expansion, Poly *p) {
    Ring *ring = poly_ring(p);
    p = poly_coefficient(p, expansion->dt, poly_lowest_degree(p, expansion->dt));
    p = poly_substitute(p, VARIABLE_ROOT,
                        poly_add(poly_variable(ring, VARIABLE_ROOT), poly_int(ring, 1)));
    return poly_lowest_degree(p, VARIABLE_ROOT);
}

/* What the principal root is for a constant. */
static Fraction principal_root(const Expansion *expansion, Poly *p) {
    Survey *survey = expansion->survey;
    p = for_constants(p);
    if (poly_degree(p, VARIABLE_ROOT) != 1) {
        int count = roots_at_one(expansion, p);
        survey_check_ring(survey);
        if (count != 1)
            survey_give_up(survey, count > 1 ? "the equation is of higher order in time"
                                             : "no root tends to 1 with the time step");
        Factored parts = poly_factor(p);
        EACH (i, parts.factors)
            if (roots_at_one(expansion, parts.factors.items[i].base) == 1)
                p = parts.factors.items[i].base;
    }
    if (poly_degree(p, VARIABLE_ROOT) != 1 || poly_is_zero(poly_coefficient(p, VARIABLE_ROOT, 0)))
        survey_give_up(survey, "the factor by which a constant grows is not a rational formula");
    return fraction_new(poly_scale(poly_coefficient(p, VARIABLE_ROOT, 0), -1, 1),
                        poly_coefficient(p, VARIABLE_ROOT, 1));
}

static Graded expand_shifts(const Expansion *expansion, Poly *p) {
    Ring *ring = poly_ring(p);
    Graded series;
    for (int m = 0; m <= expansion->order; m++) {
        series.part[m] = fraction_of(for_constants(p));
        Poly *next = poly_int(ring, 0);
        for (int a = 0; a < expansion->survey->model->dims; a++) {
            Poly *times = poly_multiply(poly_variable(ring, VARIABLE_WAVE + a),
                                        poly_variable(ring, expansion->derivative[a]));
            next = poly_add(next, poly_multiply(times, poly_derivative(p, VARIABLE_WAVE + a)));
        }
        p = poly_scale(next, 1, m + 1);
    }
    return series;
}

/* Part m of the polynomial with these coefficients at z. */
static Fraction part_of_value(const Graded *coefficients, int degree, const Graded *z, int m) {
    Graded sum = coefficients[degree];
    for (int j = degree - 1; j >= 0; j--)
        for (int k = m; k >= (j ? 0 : m); k--) {
            Fraction part = coefficients[j].part[k];
            for (int i = 0; i <= k; i++)
                part = fraction_add(part, fraction_multiply(sum.part[i], z->part[k - i]));
            sum.part[k] = part;
        }
    return sum.part[m];
}

static Fraction scaled(Fraction f, int num, int den) {
    return (Fraction){poly_scale(f.num, num, den), f.den};
}

/* Parts 1 and up of log z; part 0 is z's own. */
static Graded logarithm_of_root(const Expansion *expansion, Poly *p) {
    Survey *survey = expansion->survey;
    int degree = poly_degree(p, VARIABLE_ROOT);
    Graded z, logarithm, *coefficients = NEW_ARRAY(survey->arena, Graded, degree + 1);
    Fraction zero = fraction_of(poly_int(survey->ring, 0)), slope = zero;
    logarithm.part[0] = z.part[0] = principal_root(expansion, p);
    for (int j = degree; j >= 0; j--) {
        coefficients[j] = expand_shifts(expansion, poly_coefficient(p, VARIABLE_ROOT, j));
        if (j)
            slope = fraction_add(fraction_multiply(slope, z.part[0]),
                                 scaled(coefficients[j].part[0], j, 1));
    }
    for (int m = 1; m <= expansion->order; m++) {
        z.part[m] = zero;
        z.part[m] =
            scaled(fraction_divide(part_of_value(coefficients, degree, &z, m), slope), -1, 1);
        Fraction sum = z.part[m];
        for (int k = 1; k < m; k++)
            sum = fraction_subtract(
                sum, scaled(fraction_multiply(logarithm.part[k], z.part[m - k]), k, m));
        logarithm.part[m] = fraction_divide(sum, z.part[0]);
    }
    return logarithm;
}

static ModifiedTerm term_of(const Expansion *expansion, Fraction part, int field,
                            const int powers[MAX_AXES]) {
    Survey *survey = expansion->survey;
    Expr read = *expr_read(survey->graph, field, (Tag){.time = {0, 1}}, (Offset){0});
    Expr *steps = expr_divide(expr_int(survey->graph, 1), survey_dt(survey));
    int order = 0;
    for (int a = 0; a < survey->model->dims; a++) {
        order += read.derivative[a] = powers[a];
        part.num = poly_coefficient(part.num, expansion->derivative[a], powers[a]);
        steps = expr_multiply(steps, expr_power(expr_leaf(survey->graph, EXPR_STEP, a),
                                                expr_int(survey->graph, powers[a])));
    }
    Expr *coefficient;
    if (order)
        coefficient = fraction_to_expr(fraction_multiply(fraction_new(part.num, part.den),
                                                         fraction_from_expr(survey->ring, steps)));
    else if (poly_equal(part.num, part.den))
        coefficient = expr_int(survey->graph, 0);
    else
        coefficient =
            expr_divide(expr_call(FUNCTION_LOG, fraction_to_expr(part), NULL), survey_dt(survey));
    return (ModifiedTerm){expr_like(read), order, coefficient};
}

static void check_kind(Survey *survey, const FrozenStep *step) {
    if (step->nonlinear) survey_give_up(survey, "the scheme is not linear");
    if (frozen_varies(step) || step->checkerboard) survey_give_up(survey, "the coefficients vary");
    for (int s = 0; s < step->states; s++)
        if (step->amplitudes.items[s].field != step->amplitudes.items[0].field)
            survey_give_up(survey, "the scheme is a system");
}

ModifiedTerms modified_equation(Survey *survey, const FrozenStep *step) {
    static const char *const names[MAX_AXES] = {"derivative_1", "derivative_2", "derivative_3"};
    check_kind(survey, step);
    int dims = survey->model->dims;
    Ring *ring = symbol_ring(survey, MOST_ATOMS, RING_WORK);
    Exprs nodes = nodes_of_all(step->weights);
    EACH (i, nodes)
        if (nodes.items[i]->kind == EXPR_PARAM) ring_variable(ring, nodes.items[i]);
    Expansion expansion = {.survey = survey, .order = dims == 1 ? MOST_ORDER : 4};
    for (int a = 0; a < dims; a++) {
        ring_variable(ring, expr_leaf(survey->graph, EXPR_STEP, a));
        expansion.derivative[a] = ring_variable(ring, expr_symbol(survey->graph, names[a]));
    }
    expansion.dt = ring_variable(ring, survey_dt(survey));
    Poly *p = symbol_of(survey, step, step->weights).characteristic;
    Graded logarithm = logarithm_of_root(&expansion, p);
    survey_check_ring(survey);
    ModifiedTerms terms = {0};
    for (int m = 0; m <= expansion.order; m++)
        for (int x = m; x >= 0; x--)
            for (int y = m - x; y >= 0; y--) {
                int powers[MAX_AXES] = {x, y, m - x - y};
                if ((dims < 2 && powers[1]) || (dims < 3 && powers[2])) continue;
                PUSH(survey->arena, terms,
                     term_of(&expansion, logarithm.part[m], step->amplitudes.items[0].field,
                             powers));
            }
    survey_check_ring(survey);
    return terms;
}
