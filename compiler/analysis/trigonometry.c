/* Until a formula is finished, the atom sin θ stands for i sin θ, and sin(θ/2) for i sin(θ/2). All
 * coefficients then stay rational, and products of complex factors can still be found. */
#include "analysis/trigonometry.h"

#include <stdlib.h>

enum { MOST_VARIABLES = 128 };

typedef enum { HALF_SINE_SQUARED, SINE, HALF_SINE, HALF_COSINE } Trig;

static int trig_variable(Survey *survey, Trig trig, int axis) {
    Expr *theta = symbol_theta(survey->model, axis), *two = expr_int(survey->graph, 2);
    Expr *atom = expr_call(trig == HALF_COSINE ? FUNCTION_COS : FUNCTION_SIN,
                           trig == SINE ? theta : expr_divide(theta, two), NULL);
    return ring_variable(survey->ring, trig == HALF_SINE_SQUARED ? expr_power(atom, two) : atom);
}

static Poly *trig(Survey *survey, Trig which, int axis) {
    return poly_variable(survey->ring, trig_variable(survey, which, axis));
}

/* Gives each term the factor i for every power that `weights` counts. */
static Poly *with_imaginary(Poly *p, const int *weights) {
    Ring *ring = poly_ring(p);
    Poly *sum = poly_int(ring, 0), *i = poly_variable(ring, VARIABLE_I);
    for (int degree = 0; !poly_is_zero(p) && !ring_failure(ring); degree++) {
        Poly *part = poly_truncate(p, weights, degree);
        if (poly_is_zero(part)) continue;
        p = poly_subtract(p, part);
        if (degree % 2) part = poly_multiply(part, i);
        sum = degree % 4 < 2 ? poly_add(sum, part) : poly_subtract(sum, part);
    }
    return sum;
}

/* exp(iθ) = (1 + it)/(1 − it) */
Poly *trig_in_tangents(Poly *condition) {
    Ring *ring = poly_ring(condition);
    int weights[MOST_VARIABLES] = {0};
    for (int v = VARIABLE_WAVE; v < FIXED_VARIABLES; v++) {
        Poly *above = poly_add(poly_int(ring, 1), poly_variable(ring, v));
        Poly *below = poly_subtract(poly_int(ring, 1), poly_variable(ring, v));
        Poly *sum = poly_int(ring, 0), *power = poly_int(ring, 1);
        int lowest = poly_lowest_degree(condition, v);
        for (int k = poly_degree(condition, v); k >= lowest; k--) {
            sum = poly_add(poly_multiply(sum, above),
                           poly_multiply(poly_coefficient(condition, v, k), power));
            power = poly_multiply(power, below);
        }
        condition = sum;
        weights[v] = 1;
    }
    return with_imaginary(condition, weights);
}

/* exp(i half θ/2), by Chebyshev's recurrence. */
static Poly *wave_power(Survey *survey, int axis, int half) {
    Ring *ring = survey->ring;
    if (!half) return poly_int(ring, 1);
    Poly *cosine =
        poly_subtract(poly_int(ring, 1), poly_scale(trig(survey, HALF_SINE_SQUARED, axis), 2, 1));
    bool odd = half % 2;
    Poly *real = odd ? trig(survey, HALF_COSINE, axis) : cosine;
    Poly *imaginary = poly_scale(trig(survey, odd ? HALF_SINE : SINE, axis), half < 0 ? -1 : 1, 1);
    Poly *before = odd ? poly_subtract(real, imaginary) : poly_int(ring, 1);
    Poly *power = poly_add(real, imaginary);
    for (int k = odd ? 1 : 2; k < abs(half); k += 2) {
        Poly *next = poly_subtract(poly_scale(poly_multiply(cosine, power), 2, 1), before);
        before = power;
        power = next;
    }
    return power;
}

/* Without sin²(θ/2), if that only comes as sin²θ = 4 sin²(θ/2) (1 − sin²(θ/2)); else as it is. */
static Poly *in_whole_sines(Survey *survey, Poly *p, int axis) {
    Ring *ring = survey->ring;
    int s = trig_variable(survey, HALF_SINE_SQUARED, axis);
    Poly *in_halves = poly_multiply(poly_variable(ring, s),
                                    poly_subtract(poly_variable(ring, s), poly_int(ring, 1)));
    Poly *whole = poly_scale(poly_power(trig(survey, SINE, axis), 2), 1, 4), *rest = p;
    for (int degree; (degree = poly_degree(rest, s)) > 0;) {
        if (degree % 2) return p;
        Poly *change =
            poly_subtract(poly_power(whole, degree / 2), poly_power(in_halves, degree / 2));
        rest = poly_add(rest, poly_multiply(poly_coefficient(rest, s, degree), change));
    }
    return rest;
}

/* A power k of a wave variable is exp(i (scale·k − centre) θ/2). */
static Poly *in_sines(Survey *survey, Poly *p, int scale, const int centre[MAX_AXES]) {
    for (int a = 0; a < survey->model->dims; a++) {
        Poly *sum = poly_int(survey->ring, 0);
        for (int k = poly_degree(p, VARIABLE_WAVE + a); k >= 0; k--) {
            Poly *part = poly_coefficient(p, VARIABLE_WAVE + a, k);
            if (!poly_is_zero(part))
                sum = poly_add(sum,
                               poly_multiply(part, wave_power(survey, a, scale * k - centre[a])));
        }
        p = in_whole_sines(survey, sum, a);
    }
    return p;
}

static void find_centre(const Poly *p, int scale, int centre[MAX_AXES]) {
    for (int a = 0; a < MAX_AXES; a++)
        centre[a] = scale *
                    (poly_degree(p, VARIABLE_WAVE + a) + poly_lowest_degree(p, VARIABLE_WAVE + a)) /
                    2;
}

static Poly *centred_in_sines(Survey *survey, Poly *condition) {
    int centre[MAX_AXES];
    find_centre(condition, 2, centre);
    return in_sines(survey, condition, 2, centre);
}

static Poly *with_true_sines(Survey *survey, Poly *p) {
    int weights[MOST_VARIABLES] = {0};
    for (int a = 0; a < survey->model->dims; a++)
        weights[trig_variable(survey, SINE, a)] = weights[trig_variable(survey, HALF_SINE, a)] = 1;
    return with_imaginary(p, weights);
}

Poly *trig_in_ranges(Survey *survey, Poly *condition, TrigRange ranges[MAX_AXES]) {
    Poly *p = with_true_sines(survey, centred_in_sines(survey, condition));
    for (int a = 0; a < survey->model->dims; a++) {
        int s = trig_variable(survey, HALF_SINE_SQUARED, a), sine = trig_variable(survey, SINE, a);
        ranges[a] = (TrigRange){s, 0};
        if (poly_degree(p, sine) <= 0) continue;
        if (poly_degree(p, s) > 0) return NULL;
        ranges[a] = (TrigRange){sine, -1};
        if (!is_even_in(p, sine)) continue;
        Expr *square = expr_power(ring_atom(survey->ring, sine), expr_int(survey->graph, 2));
        ranges[a] = (TrigRange){ring_variable(survey->ring, square), 0};
        p = poly_substitute(poly_map_powers(p, sine, 1, 0, 2), sine,
                            poly_variable(survey->ring, ranges[a].variable));
    }
    return p;
}

/* The real part first. */
static Expr *complex_sum(Poly *p) {
    Ring *ring = poly_ring(p);
    Poly *real = poly_coefficient(p, VARIABLE_I, 0),
         *imaginary = poly_coefficient(p, VARIABLE_I, 1);
    if (poly_length(imaginary) <= 1) {
        Expr *term = poly_to_expr(poly_multiply(poly_variable(ring, VARIABLE_I), imaginary));
        return expr_add(poly_to_expr(real), term);
    }
    return expr_add(poly_to_expr(real), expr_multiply(ring_atom(ring, VARIABLE_I),
                                                      fraction_to_expr(fraction_of(imaginary))));
}

/* The terms, each over `den`, which is one of them; 1 first, and the imaginary ones last. */
static Expr *divided_through(Poly *num, Poly *den) {
    Expr *sum = expr_int(ring_graph(poly_ring(num)), 1);
    num = poly_subtract(num, den);
    for (int imaginary = 0; imaginary < 2; imaginary++)
        for (int term = poly_length(num) - 1; term >= 0; term--) {
            if (poly_term_power(num, term, VARIABLE_I) != imaginary) continue;
            sum = expr_add(sum, fraction_to_expr(fraction_new(poly_term(num, term), den)));
        }
    return sum;
}

/* A formula being put together: `front` times the brackets above, over those below. */
typedef struct {
    Survey *survey;
    Fraction front;
    Expr *brackets[2];
} Quotient;

static Quotient quotient_new(Survey *survey) {
    Expr *one = expr_int(survey->graph, 1);
    return (Quotient){survey, fraction_of(poly_int(survey->ring, 1)), {one, one}};
}

/* A bracket opens with 1 where it can, as in a textbook. `power` is negative below the line. */
static void put_factors(Quotient *quotient, Poly *p, int power) {
    Survey *survey = quotient->survey;
    Factored parts = poly_factor(p);
    quotient->front =
        fraction_multiply(quotient->front, fraction_power(fraction_of(parts.number), power));
    EACH (i, parts.factors) {
        Poly *base = parts.factors.items[i].base;
        int times = power * parts.factors.items[i].power;
        Poly *unit = poly_length(base) == 1 ? base : unit_term(base);
        if (!unit) unit = poly_int(survey->ring, 1);
        quotient->front =
            fraction_multiply(quotient->front, fraction_power(fraction_of(unit), times));
        if (unit == base) continue;
        Expr *sum = poly_is_number(unit)
                        ? complex_sum(with_true_sines(survey, poly_quotient(base, unit)))
                        : divided_through(with_true_sines(survey, base), unit);
        Expr **side = &quotient->brackets[power < 0];
        *side = expr_multiply(*side, expr_power(sum, expr_int(survey->graph, abs(times))));
    }
}

static Expr *quotient_of(Survey *survey, Quotient quotient, Poly *num, Poly *den) {
    if (poly_is_zero(num)) return expr_int(survey->graph, 0);
    put_factors(&quotient, num, 1);
    put_factors(&quotient, den, -1);
    Fraction front = fraction_new(quotient.front.num, quotient.front.den);
    front = fraction_new(with_true_sines(survey, front.num), with_true_sines(survey, front.den));
    Expr *top = expr_multiply(poly_to_expr(front.num), quotient.brackets[0]);
    return expr_divide(top, expr_multiply(poly_to_expr(front.den), quotient.brackets[1]));
}

/* Half angles suit the box scheme, and whole ones an implicit upwind step: the shorter is taken. */
static void find_best_centre(Survey *survey, Fraction f, int best[MAX_AXES]) {
    int middle[MAX_AXES], shortest = -1, halves = 0;
    find_centre(f.den, 1, middle);
    for (int a = 0; a < MAX_AXES; a++) {
        best[a] = middle[a];
        halves |= ((middle[a] - poly_lowest_degree(f.den, VARIABLE_WAVE + a)) & 1) << a;
    }
    for (int n = 0; n < 27 && halves && poly_length(f.num) + poly_length(f.den) < 100; n++) {
        int centre[MAX_AXES], moved = 0;
        for (int a = 0, rest = n; a < MAX_AXES; a++, rest /= 3) {
            centre[a] = middle[a] + (rest + 1) % 3 - 1;
            moved |= (centre[a] != middle[a]) << a;
        }
        if (moved & ~halves) continue;
        int length = poly_length(in_sines(survey, f.num, 1, centre)) +
                     poly_length(in_sines(survey, f.den, 1, centre));
        if (shortest >= 0 && length >= shortest) continue;
        shortest = length;
        for (int a = 0; a < MAX_AXES; a++) best[a] = centre[a];
    }
}

/* A repeated complex factor, as in Strang's splitting, would be lost to sin²θ = 1 − cos²θ, so it
 * is taken out first. Returns the rest, and moves `centre` to suit. */
static Poly *take_powers(Quotient *quotient, Poly *p, int side, int centre[MAX_AXES]) {
    Factored parts = poly_factor(p);
    EACH (i, parts.factors) {
        PolyFactor factor = parts.factors.items[i];
        int own[MAX_AXES];
        find_centre(factor.base, 1, own);
        bool whole =
            factor.power > 1 && own[0] + own[1] + own[2] > 0 && poly_length(factor.base) > 2;
        for (int a = 0; a < MAX_AXES; a++)
            whole &= poly_degree(factor.base, VARIABLE_WAVE + a) % 4 == 0;
        if (!whole) continue;
        put_factors(quotient, in_sines(quotient->survey, factor.base, 1, own), side * factor.power);
        p = poly_quotient(p, poly_power(factor.base, factor.power));
        for (int a = 0; a < MAX_AXES; a++) centre[a] -= factor.power * own[a];
    }
    return in_sines(quotient->survey, p, 1, centre);
}

Expr *trig_fraction(Survey *survey, Fraction f) {
    Quotient quotient = quotient_new(survey);
    int above[MAX_AXES];
    find_best_centre(survey, f, above);
    int below[MAX_AXES] = {above[0], above[1], above[2]};
    Poly *num = take_powers(&quotient, f.num, 1, above),
         *den = take_powers(&quotient, f.den, -1, below);
    return quotient_of(survey, quotient, num, den);
}

Expr *trig_condition(Survey *survey, Poly *condition, Poly *scale) {
    Poly *num = centred_in_sines(survey, condition);
    Fraction f =
        fraction_new(num, scale ? centred_in_sines(survey, scale) : poly_int(survey->ring, 1));
    return quotient_of(survey, quotient_new(survey), f.num, f.den);
}

Exprs trig_coefficients(Survey *survey, Poly *p) {
    int degree = poly_degree(p, VARIABLE_ROOT), centre[MAX_AXES];
    Poly *leading = poly_coefficient(p, VARIABLE_ROOT, degree);
    find_centre(leading, 2, centre);
    leading = in_sines(survey, leading, 2, centre);
    Poly *scale = poly_length(leading) == 1 ? leading : unit_term(leading);
    if (!scale) scale = poly_int(survey->ring, 1);
    Exprs coefficients = {0};
    for (int k = 0; k <= degree; k++) {
        Fraction f =
            fraction_new(in_sines(survey, poly_coefficient(p, VARIABLE_ROOT, k), 2, centre), scale);
        PUSH(survey->arena, coefficients, quotient_of(survey, quotient_new(survey), f.num, f.den));
    }
    return coefficients;
}
