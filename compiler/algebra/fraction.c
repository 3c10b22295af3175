/* Quotients of polynomials, and the way between them and expressions. */
#include "algebra/ring_private.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_EXPONENT = 200 };

static Poly *exact_quotient(Poly *a, Poly *b) {
    Poly *quotient = poly_quotient(a, b);
    if (!quotient) ring_fail(poly_ring(a), "a formula divides by zero");
    return quotient ? quotient : poly_int(poly_ring(a), 1);
}

Fraction fraction_of(Poly *p) { return (Fraction){p, poly_int(poly_ring(p), 1)}; }

Fraction fraction_new(Poly *num, Poly *den) {
    if (poly_is_number(den)) return fraction_of(exact_quotient(num, den));
    if (poly_is_zero(num)) return fraction_of(num);
    Poly *common = poly_gcd(num, den);
    num = exact_quotient(num, common);
    den = exact_quotient(den, common);
    return poly_is_number(den) ? fraction_of(exact_quotient(num, den)) : (Fraction){num, den};
}

Fraction fraction_add(Fraction a, Fraction b) {
    if (poly_is_zero(a.num) || poly_is_zero(b.num)) return poly_is_zero(a.num) ? b : a;
    if (poly_equal(a.den, b.den)) return fraction_new(poly_add(a.num, b.num), a.den);
    Poly *common = poly_gcd(a.den, b.den);
    Poly *for_a = exact_quotient(b.den, common), *for_b = exact_quotient(a.den, common);
    return fraction_new(poly_add(poly_multiply(a.num, for_a), poly_multiply(b.num, for_b)),
                        poly_multiply(a.den, for_a));
}

Fraction fraction_subtract(Fraction a, Fraction b) {
    return fraction_add(a, (Fraction){poly_scale(b.num, -1, 1), b.den});
}

Fraction fraction_multiply(Fraction a, Fraction b) {
    if (poly_is_zero(a.num) || poly_is_zero(b.num)) return poly_is_zero(a.num) ? a : b;
    Fraction left = fraction_new(a.num, b.den), right = fraction_new(b.num, a.den);
    return (Fraction){poly_multiply(left.num, right.num), poly_multiply(left.den, right.den)};
}

Fraction fraction_divide(Fraction a, Fraction b) {
    if (poly_is_zero(b.num)) return fraction_new(a.num, b.num);
    return fraction_multiply(a, (Fraction){b.den, b.num});
}

Fraction fraction_power(Fraction f, int exponent) {
    if (exponent < 0) f = fraction_new(f.den, f.num);
    return (Fraction){poly_power(f.num, abs(exponent)), poly_power(f.den, abs(exponent))};
}

static Fraction convert_power(Ring *ring, Expr *e) {
    Ratio exponent;
    if (expr_as_ratio(expr_unwrap(e->args[1]), &exponent) && exponent.den == 1 &&
        abs(exponent.num) <= MOST_EXPONENT)
        return fraction_power(fraction_from_expr(ring, e->args[0]), exponent.num);
    return fraction_of(poly_variable(ring, ring_variable(ring, e)));
}

static Fraction convert_binary(Ring *ring, Expr *e, Fraction (*combine)(Fraction, Fraction)) {
    Fraction left = fraction_from_expr(ring, e->args[0]); /* first, for the order of the atoms */
    return combine(left, fraction_from_expr(ring, e->args[1]));
}

static Fraction convert(Ring *ring, Expr *e) {
    if (ring_find(ring, e) < 0) switch (e->kind) {
        case EXPR_NUMBER: return fraction_of(poly_number(ring, e));
        case EXPR_NAMED: return fraction_from_expr(ring, e->args[0]);
        case EXPR_ADD: return convert_binary(ring, e, fraction_add);
        case EXPR_SUBTRACT: return convert_binary(ring, e, fraction_subtract);
        case EXPR_MULTIPLY: return convert_binary(ring, e, fraction_multiply);
        case EXPR_DIVIDE: return convert_binary(ring, e, fraction_divide);
        case EXPR_POWER: return convert_power(ring, e);
        case EXPR_NEGATE:
            return fraction_subtract(fraction_of(poly_int(ring, 0)),
                                     fraction_from_expr(ring, e->args[0]));
        default: break;
        }
    return fraction_of(poly_variable(ring, ring_variable(ring, e)));
}

Fraction fraction_from_expr(Ring *ring, Expr *e) {
    if (ring_failure(ring)) return fraction_of(poly_int(ring, 1));
    Conversions *known = ring_conversions(ring);
    if (e->id >= known->capacity) {
        int capacity = 2 * e->id + 64;
        Fraction *grown = NEW_ARRAY(ring_arena(ring), Fraction, capacity);
        if (known->capacity) memcpy(grown, known->by_id, sizeof *grown * (size_t)known->capacity);
        *known = (Conversions){grown, capacity};
    }
    if (!known->by_id[e->id].num) {
        Fraction value = convert(ring, e);
        known->by_id[e->id] = value;
    }
    return known->by_id[e->id];
}

static Expr *raised(Expr *base, int power) {
    if (power == 1) return base;
    Expr *exponent = expr_int(base->graph, power);
    if (base->kind == EXPR_POWER && expr_is_int(base->args[1], 2)) /* sin⁴, not (sin²)² */
        return expr_power(base->args[0], expr_multiply(exponent, base->args[1]));
    return expr_power(base, exponent);
}

/* The term without its sign. */
static Expr *term_size(Poly *p, int term) {
    Ring *ring = poly_ring(p);
    Expr *product = poly_term_expr(p, term);
    if (poly_term_value(p, term) < 0) product = expr_negate(product);
    for (int v = 0; v < ring_variable_count(ring); v++) {
        int power = poly_term_power(p, term, v);
        if (power) product = expr_multiply(product, raised(ring_atom(ring, v), power));
    }
    return product;
}

typedef struct {
    int term, degree;
} Ranked;

static int by_degree(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    return a->degree != b->degree ? a->degree - b->degree : a->term - b->term;
}

Expr *poly_to_expr(Poly *p) {
    Ring *ring = poly_ring(p);
    int length = poly_length(p);
    Ranked *order = NEW_ARRAY(ring_arena(ring), Ranked, length + 1);
    for (int term = 0; term < length; term++) {
        order[term].term = term;
        for (int v = 0; v < ring_variable_count(ring); v++)
            order[term].degree += poly_term_power(p, term, v);
    }
    qsort(order, (size_t)length, sizeof *order, by_degree);
    int first = 0; /* a sum opens with a positive term if it has one */
    while (first < length && poly_term_value(p, order[first].term) < 0) first++;
    Expr *sum = first < length ? term_size(p, order[first].term) : expr_int(ring_graph(ring), 0);
    for (int i = 0; i < length; i++) {
        if (i == first) continue;
        Expr *size = term_size(p, order[i].term);
        bool negative = poly_term_value(p, order[i].term) < 0;
        sum = negative ? expr_subtract(sum, size) : expr_add(sum, size);
    }
    return sum;
}

/* Single atoms come before brackets. */
static Expr *product_of(Expr *product, Factored parts) {
    for (int brackets = 0; brackets < 2; brackets++) {
        EACH (i, parts.factors) {
            PolyFactor factor = parts.factors.items[i];
            if ((poly_length(factor.base) > 1) == brackets)
                product = expr_multiply(product, raised(poly_to_expr(factor.base), factor.power));
        }
    }
    return product;
}

Expr *fraction_to_expr(Fraction f) {
    Graph *graph = ring_graph(poly_ring(f.num));
    if (poly_is_zero(f.num)) return expr_int(graph, 0);
    Factored above = poly_factor(f.num), below = poly_factor(f.den);
    Expr *number = poly_to_expr(exact_quotient(above.number, below.number));
    bool negative = fmpq_sgn(number->number) < 0;
    if (negative) number = expr_negate(number);
    Ratio small;
    bool split = expr_as_ratio(number, &small);
    Expr *quotient = expr_divide(product_of(split ? expr_int(graph, small.num) : number, above),
                                 product_of(expr_int(graph, split ? small.den : 1), below));
    return negative ? expr_negate(quotient) : quotient;
}

/* Bareiss's elimination, in which every division is exact. */
Poly *poly_determinant(Poly *const *entries, int size) {
    Ring *ring = poly_ring(entries[0]);
    Poly **m = NEW_ARRAY(ring_arena(ring), Poly *, size * size);
    memcpy(m, entries, sizeof *m * (size_t)(size * size));
    Poly *previous = poly_int(ring, 1);
    int sign = 1;
    for (int k = 0; k < size; k++) {
        int pivot = k;
        while (pivot < size && poly_is_zero(m[pivot * size + k])) pivot++;
        if (pivot == size) return poly_int(ring, 0);
        if (pivot != k) sign = -sign;
        for (int j = k; j < size; j++) {
            Poly *held = m[k * size + j];
            m[k * size + j] = m[pivot * size + j];
            m[pivot * size + j] = held;
        }
        for (int i = k + 1; i < size; i++)
            for (int j = k + 1; j < size; j++)
                m[i * size + j] =
                    exact_quotient(poly_subtract(poly_multiply(m[i * size + j], m[k * size + k]),
                                                 poly_multiply(m[i * size + k], m[k * size + j])),
                                   previous);
        previous = m[k * size + k];
    }
    return poly_scale(previous, sign, 1);
}
