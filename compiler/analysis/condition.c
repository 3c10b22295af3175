/* A factor lies between its Bernstein coefficients in the trigonometric variables. Those at the
 * vertices are values, so their signs are necessary; if they imply the signs of all the others, as
 * they do for a factor that is affine in each variable, they are sufficient too. */
#include "analysis/condition.h"

#include "algebra/numbers.h"
#include "analysis/prover.h"
#include "analysis/trigonometry.h"

#include <math.h>

enum { MOST_COEFFICIENTS = 400, MOST_TERMS = 1500 };

/* Bernstein coefficients; the vertices among them come with where they are. */
typedef struct {
    Poly *value;
    bool is_vertex;
    int at[MAX_AXES];
} Coefficient;

typedef LIST(Coefficient) Coefficients;

static Coefficients bernstein_along(Survey *survey, Coefficients given, TrigRange range, int axis,
                                    int degree) {
    Ring *ring = survey->ring;
    Poly *unit = poly_add(poly_scale(poly_variable(ring, range.variable), 1 - range.low, 1),
                          poly_int(ring, range.low));
    Coefficients result = {0};
    EACH (c, given) {
        Poly *p = poly_substitute(given.items[c].value, range.variable, unit);
        for (int i = 0; i <= degree; i++) {
            Coefficient next = given.items[c];
            next.value = poly_int(ring, 0);
            for (int k = i; k >= 0; k--) {
                if (k < i) next.value = poly_scale(next.value, i - k, degree - k);
                next.value = poly_add(next.value, poly_coefficient(p, range.variable, k));
            }
            next.is_vertex &= i == 0 || i == degree;
            next.at[axis] = i ? 1 : range.low;
            PUSH(survey->arena, result, next);
        }
    }
    return result;
}

/* Empty if there are too many. */
static Coefficients bernstein_of(Survey *survey, Poly *p, const TrigRange *ranges) {
    Coefficients all = {0};
    PUSH(survey->arena, all, (Coefficient){.value = p, .is_vertex = true});
    for (int a = 0; a < survey->model->dims; a++) {
        int degree = poly_degree(p, ranges[a].variable);
        if (all.count * (degree + 1) > MOST_COEFFICIENTS) return (Coefficients){0};
        all = bernstein_along(survey, all, ranges[a], a, degree);
    }
    return all;
}

static int common_sign(Prover *prover, Coefficients all) {
    for (int sign = -1; sign <= 1; sign += 2) {
        bool common = true;
        EACH (i, all) common = common && prover_has_sign(prover, all.items[i].value, sign);
        for (int i = 0; common && i < all.count; i++)
            prover_rely_on_signs(prover, all.items[i].value);
        if (common) return sign;
    }
    return 0;
}

/* The sign that a factor must keep, because it has it at some vertex; or 0. */
static int pinned_sign(Prover *prover, Coefficients all) {
    EACH (i, all) {
        Poly *value = all.items[i].value;
        if (!all.items[i].is_vertex || poly_is_zero(value)) continue;
        int sign = prover_term_sign(prover, value, 0);
        if (!prover_has_sign(prover, value, sign)) continue;
        prover_rely_on_signs(prover, value);
        return sign;
    }
    return 0;
}

static void record_vertices(Survey *survey, Poly *factor, Coefficients all, const TrigRange *ranges,
                            Margin *margin) {
    margin->deciding = poly_to_expr(factor);
    margin->vertices.count = 0;
    for (int a = 0; a < survey->model->dims; a++)
        margin->variables[a] = poly_degree(factor, ranges[a].variable) > 0
                                   ? ring_atom(survey->ring, ranges[a].variable)
                                   : NULL;
    EACH (i, all) {
        const Coefficient *c = &all.items[i];
        if (c->is_vertex)
            PUSH(survey->arena, margin->vertices,
                 (Vertex){{c->at[0], c->at[1], c->at[2]}, poly_to_expr(c->value)});
    }
}

static bool require_factor(Prover *prover, Poly *factor, const TrigRange *ranges, Margin *margin) {
    Coefficients all = bernstein_of(prover->survey, factor, ranges);
    EACH (i, all)
        if (all.items[i].is_vertex) prover_require(prover, all.items[i].value);
    record_vertices(prover->survey, factor, all, ranges, margin);
    EACH (i, all) {
        Poly *value = all.items[i].value;
        if (!all.items[i].is_vertex && !prover->out->never && !prover_implies(prover, value))
            return false;
    }
    return true;
}

/* The product keeps its sign only if each odd factor does. All but one must show which sign. */
static bool require_margin(Prover *prover, Poly *condition, Margin *margin) {
    Survey *survey = prover->survey;
    TrigRange ranges[MAX_AXES];
    Poly *p = trig_in_ranges(survey, condition, ranges);
    if (!p) return false;
    Factored parts = poly_factor(p);
    int sign = prover_has_sign(prover, parts.number, 1) ? 1 : -1, deciding = 0;
    Poly *free_factor = NULL;
    EACH (i, parts.factors) {
        Poly *base = parts.factors.items[i].base;
        if (parts.factors.items[i].power % 2 == 0) continue;
        Coefficients all = bernstein_of(survey, base, ranges);
        if (!all.count) return false;
        int own = common_sign(prover, all);
        if (!own && (own = pinned_sign(prover, all))) {
            deciding++;
            if (!require_factor(prover, poly_scale(base, own, 1), ranges, margin)) return false;
        }
        if (own) sign *= own;
        if (!own) free_factor = free_factor ? poly_multiply(free_factor, base) : base;
    }
    prover->out->never |= !free_factor && sign < 0;
    bool proved =
        !free_factor || require_factor(prover, poly_scale(free_factor, sign, 1), ranges, margin);
    if (deciding + (free_factor != NULL) > 1) margin->deciding = NULL;
    return proved;
}

static bool is_zero(Survey *survey, Poly *p) {
    (void)survey;
    return poly_is_zero(p);
}

static Poly *squared_size(Poly *p) {
    Poly *conjugate = p;
    for (int v = VARIABLE_WAVE; v < FIXED_VARIABLES; v++)
        conjugate = poly_map_powers(conjugate, v, -1, poly_degree(p, v), 1);
    return poly_multiply(p, conjugate);
}

static bool by_vertices(Prover *prover, Poly *characteristic) {
    Survey *survey = prover->survey;
    Factored parts = poly_factor(characteristic);
    bool proved = true;
    EACH (f, parts.factors) {
        Poly *factor = parts.factors.items[f].base;
        Polys conditions = schur_cohn(survey, factor, is_zero);
        EACH (i, conditions) {
            if (poly_length(conditions.items[i]) > MOST_TERMS) return false;
            Poly *scale = poly_degree(factor, VARIABLE_ROOT) > 1
                              ? NULL
                              : squared_size(poly_coefficient(factor, VARIABLE_ROOT, 1));
            Margin margin = {.formula = trig_condition(survey, conditions.items[i], scale)};
            proved = require_margin(prover, conditions.items[i], &margin) && proved;
            survey_check_ring(survey);
            PUSH(survey->arena, prover->margins, conditions.items[i]);
            PUSH(survey->arena, prover->out->margins, margin);
        }
    }
    return proved;
}

/* With θ = 0 on every axis but one; with none, on all. */
static Poly *along_axis(Poly *p, int axis) {
    for (int a = 0; a < MAX_AXES; a++)
        if (a != axis) p = poly_substitute(p, VARIABLE_WAVE + a, poly_int(poly_ring(p), 1));
    return p;
}

static Fraction sole_root(Poly *p) {
    return (Fraction){poly_scale(poly_coefficient(p, VARIABLE_ROOT, 0), -1, 1),
                      poly_coefficient(p, VARIABLE_ROOT, 1)};
}

static bool splits_by_axis(Poly *p, int dims) {
    Fraction rest = sole_root(p);
    for (int a = 0; a < dims; a++) {
        Fraction part = sole_root(along_axis(p, a));
        rest = (Fraction){poly_multiply(rest.num, part.den), poly_multiply(rest.den, part.num)};
    }
    return dims > 1 && poly_equal(rest.num, rest.den);
}

static bool by_axes(Prover *prover, Poly *p) {
    bool proved = true;
    for (int a = 0; a < prover->survey->model->dims; a++) {
        int first = prover->out->margins.count;
        proved = by_vertices(prover, primitive_part(along_axis(p, a), VARIABLE_ROOT)) && proved;
        if (prover->out->margins.count > first) prover->out->margins.items[first].axis = a;
    }
    if (!proved) prover->out->margins.count = 0;
    return proved;
}

static bool weights_follow(Prover *prover, Poly *p, Poly *den, int axis) {
    if (axis == MAX_AXES) return prover_implies(prover, poly_multiply(p, den));
    for (int k = 0; k <= poly_degree(p, VARIABLE_WAVE + axis); k++)
        if (!weights_follow(prover, poly_coefficient(p, VARIABLE_WAVE + axis, k), den, axis + 1))
            return false;
    return true;
}

/* Weights that sum to 1 and are not negative give |G| ≤ 1. */
static bool by_weights(Prover *prover, Poly *p) {
    Ring *ring = prover->survey->ring;
    Fraction factor = sole_root(p);
    if (poly_length(factor.den) != 1) return false;
    Poly *den = along_axis(factor.den, -1);
    for (int corner = 1; corner < 1 << prover->survey->model->dims; corner++) {
        Poly *num = factor.num;
        for (int a = 0; a < MAX_AXES; a++)
            num = poly_substitute(num, VARIABLE_WAVE + a, poly_int(ring, corner >> a & 1 ? -1 : 1));
        prover_require(prover, poly_subtract(poly_power(den, 2), poly_power(num, 2)));
    }
    return weights_follow(prover, factor.num, den, 0);
}

static bool keeps_constants(Poly *p) {
    if (poly_degree(p, VARIABLE_ROOT) != 1) return false;
    Fraction factor = sole_root(along_axis(p, -1));
    return poly_equal(factor.num, factor.den);
}

static Proof find_proof(Prover *prover, Poly *p) {
    bool single = keeps_constants(p);
    if (single && splits_by_axis(p, prover->survey->model->dims))
        return by_axes(prover, p) ? PROOF_AXES : PROOF_NONE;
    if (by_vertices(prover, p)) return PROOF_VERTICES;
    prover->needs.count = 0;
    return single && by_weights(prover, p) ? PROOF_WEIGHTS : PROOF_NONE;
}

/* Whether turning the atom's sign only mirrors the modes. */
static bool sign_is_idle(Prover *prover, int v) {
    Poly *opposite = poly_scale(poly_variable(prover->survey->ring, v), -1, 1);
    for (int mirror = 0; mirror < 1 << prover->survey->model->dims; mirror++) {
        bool same = true;
        for (int i = 0; i < prover->margins.count && same; i++) {
            Poly *p = prover->margins.items[i], *turned = poly_substitute(p, v, opposite);
            for (int w = VARIABLE_WAVE; w < FIXED_VARIABLES; w++)
                if (mirror >> (w - VARIABLE_WAVE) & 1)
                    turned = poly_map_powers(turned, w, -1,
                                             poly_degree(p, w) + poly_lowest_degree(p, w), 1);
            same = poly_equal(p, turned);
        }
        if (same) return true;
    }
    return false;
}

/* Odd powers of an atom whose sign is idle become powers of its size. */
static Poly *in_sizes(Prover *prover, Poly *p, int v) {
    Ring *ring = prover->survey->ring;
    if (is_even_in(p, v)) return p;
    Poly *size =
        poly_variable(ring, ring_variable(ring, expr_call(FUNCTION_ABS, ring_atom(ring, v), NULL)));
    return poly_substitute(p, v, poly_scale(size, prover->negative[v] ? -1 : 1, 1));
}

/* The terms of p, each over `den`, in the order of the axes. */
static Expr *sum_over(Poly *p, Poly *den) {
    Expr *sum = expr_int(ring_graph(poly_ring(p)), 0);
    for (int turn = 0; turn < 2 * (MAX_AXES + 1); turn++)
        for (int term = 0; term < poly_length(p); term++) {
            Fraction part = fraction_new(poly_term(p, term), den);
            Exprs steps = expr_collect(poly_to_expr(part.den), EXPR_STEP);
            bool negative = poly_term_value(p, term) * poly_term_value(den, 0) < 0;
            if (2 * (steps.count ? steps.items[0]->which : MAX_AXES) + negative == turn)
                sum = expr_add(sum, fraction_to_expr(part));
        }
    return sum;
}

/* A number goes to the right, after dividing by the space steps if need be: μx + μy ≤ 1/2. */
static Inequality as_inequality(Poly *p) {
    Poly *right = unit_term(p);
    if (!right) {
        right = poly_int(poly_ring(p), 0);
        for (int term = 0; term < poly_length(p); term++)
            if (poly_term_value(p, term) > 0) right = poly_add(right, poly_term(p, term));
        return (Inequality){fraction_to_expr(fraction_of(poly_subtract(right, p))),
                            fraction_to_expr(fraction_of(right))};
    }
    Poly *left = poly_subtract(right, p);
    Factored parts = poly_factor(left);
    bool turned = poly_term_value(right, 0) < 0;
    Poly *number =
        poly_scale(parts.number, (poly_term_value(parts.number, 0) < 0) == turned ? 1 : -1, 1);
    Poly *bound = poly_term_number(right, 0),
         *den = poly_multiply(number, poly_quotient(right, bound));
    bool whole = poly_is_number(den);
    EACH (i, parts.factors)
        whole |= parts.factors.items[i].power > 1 && poly_length(parts.factors.items[i].base) > 1;
    Expr *sides[2] = {whole ? fraction_to_expr(fraction_new(left, den)) : sum_over(left, den),
                      poly_to_expr(poly_quotient(bound, number))};
    return (Inequality){sides[turned], sides[!turned]};
}

/* Whatever the params are, as Δt/Δx. */
static bool is_positive(const Expr *e) {
    switch (e->kind) {
    case EXPR_STEP:
    case EXPR_PI: return true;
    case EXPR_NUMBER: return number_sign(e) > 0;
    case EXPR_NAMED:
    case EXPR_POWER: return e->depth < 12 && is_positive(e->args[0]);
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE: return e->depth < 12 && is_positive(e->args[0]) && is_positive(e->args[1]);
    default: return e->kind == EXPR_CALL && (e->which == FUNCTION_SQRT || e->which == FUNCTION_EXP);
    }
}

static void write_out(Prover *prover) {
    Survey *survey = prover->survey;
    Expr *zero = expr_int(survey->graph, 0);
    for (int v = FIXED_VARIABLES; v < prover->atoms; v++) {
        Expr *atom = ring_atom(survey->ring, v);
        if (!prover->relied_on[v] || is_positive(atom)) continue;
        if (sign_is_idle(prover, v))
            EACH (i, prover->needs)
                prover->needs.items[i].essence =
                    in_sizes(prover, prover->needs.items[i].essence, v);
        else
            PUSH(survey->arena, prover->out->assumed,
                 prover->negative[v] ? (Inequality){atom, zero} : (Inequality){zero, atom});
    }
    for (int i = 0; i < prover->needs.count && !prover->out->never; i++)
        PUSH(survey->arena, prover->out->inequalities,
             as_inequality(prover->needs.items[i].essence));
}

void condition_find(Survey *survey, Symbol symbol, Place place, Condition *out) {
    Prover prover = {.survey = survey, .out = out, .atoms = symbol.variables};
    for (int v = FIXED_VARIABLES; v < prover.atoms; v++)
        prover.negative[v] = place_value(survey, place, survey->dt, ring_atom(survey->ring, v)) < 0;
    Proof proof = find_proof(&prover, symbol.characteristic);
    if (proof) write_out(&prover);
    survey_check_ring(survey);
    out->proof = proof;
}

bool condition_holds(Survey *survey, const Condition *condition, Place place, double dt) {
    EACH (i, condition->inequalities) {
        double left = place_value(survey, place, dt, condition->inequalities.items[i].left);
        double right = place_value(survey, place, dt, condition->inequalities.items[i].right);
        if (!(left <= right + 1e-12 * fabs(right))) return false;
    }
    return !condition->never;
}
