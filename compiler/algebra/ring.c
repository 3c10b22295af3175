/* Polynomials on FLINT, each operation charged to its ring's allowance before it is carried out. */
#include "algebra/ring.h"

#include "algebra/calculus.h"
#include "algebra/ring_private.h"

#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#include <stdlib.h>

enum {
    MOST_DEGREE = 2000,
    MOST_BITS = 20000,
    MOST_WORDS = 16 << 20,      /* held by one ring */
    MOST_FACTORED_TERMS = 3000, /* FLINT cannot be stopped once it has begun to factor */
    MOST_FACTORED_DEGREE = 120,
    CALL_COST = 20,
};

static const char too_large[] = "the exact formulas grow too large";

struct Poly {
    fmpq_mpoly_t value;
    Ring *ring;
    long words; /* of its largest coefficient */
};

struct Ring {
    Graph *graph;
    Arena *arena;
    fmpq_mpoly_ctx_t context;
    int most_atoms;
    long work, words;
    const char *failure;
    Exprs atoms;
    Polys made;
    Poly *one;
    ulong *powers; /* room for one term's */
    Conversions conversions;
};

static Poly *blank(Ring *ring) {
    Poly *p = NEW(ring->arena, Poly);
    p->ring = ring;
    p->words = 1;
    fmpq_mpoly_init(p->value, ring->context);
    PUSH(ring->arena, ring->made, p);
    return p;
}

static bool afford(Ring *ring, double work) {
    if (work + CALL_COST > (double)ring->work) ring_fail(ring, too_large);
    if (!ring->failure) ring->work -= (long)work + CALL_COST;
    return !ring->failure;
}

static Poly *finished(Poly *p) {
    Ring *ring = p->ring;
    long bits = labs(fmpz_mpoly_max_bits(p->value->zpoly));
    p->words = 1 + bits / 62;
    ring->words += poly_length(p) * (p->words + 1 + ring->most_atoms / 8);
    bits += (long)fmpq_height_bits(p->value->content);
    if (bits > MOST_BITS || ring->words > MOST_WORDS) ring_fail(ring, too_large);
    return ring->failure ? ring->one : p;
}

static double size_of(const Poly *p) { return (double)poly_length(p) * (double)p->words; }

static long total_degree(const Poly *p) {
    return fmpq_mpoly_total_degree_si(p->value, p->ring->context);
}

Ring *ring_new(Graph *graph, int most_atoms, long work) {
    Arena *arena = arena_new();
    Ring *ring = NEW(arena, Ring);
    *ring = (Ring){.graph = graph, .arena = arena, .most_atoms = most_atoms, .work = work};
    fmpq_mpoly_ctx_init(ring->context, most_atoms, ORD_LEX);
    ring->powers = NEW_ARRAY(arena, ulong, most_atoms);
    ring->one = blank(ring);
    fmpq_mpoly_one(ring->one->value, ring->context);
    return ring;
}

void ring_free(Ring *ring) {
    if (!ring) return;
    EACH (i, ring->made) fmpq_mpoly_clear(ring->made.items[i]->value, ring->context);
    fmpq_mpoly_ctx_clear(ring->context);
    arena_free(ring->arena);
}

Graph *ring_graph(const Ring *ring) { return ring->graph; }
Arena *ring_arena(const Ring *ring) { return ring->arena; }
Conversions *ring_conversions(Ring *ring) { return &ring->conversions; }
const char *ring_failure(const Ring *ring) { return ring->failure; }
int ring_variable_count(const Ring *ring) { return ring->atoms.count; }
Expr *ring_atom(const Ring *ring, int variable) { return ring->atoms.items[variable]; }

void ring_fail(Ring *ring, const char *why) {
    if (!ring->failure) ring->failure = why;
}

int ring_find(const Ring *ring, const Expr *atom) {
    EACH (v, ring->atoms)
        if (ring->atoms.items[v] == atom) return v;
    return -1;
}

int ring_variable(Ring *ring, Expr *atom) {
    int found = ring_find(ring, atom);
    if (found >= 0) return found;
    if (ring->atoms.count == ring->most_atoms) {
        ring_fail(ring, "the exact formulas hold too many different quantities");
        return 0;
    }
    PUSH(ring->arena, ring->atoms, atom);
    return ring->atoms.count - 1;
}

Ring *poly_ring(const Poly *p) { return p->ring; }

Poly *poly_int(Ring *ring, long value) {
    if (value == 1 || !afford(ring, 0)) return ring->one;
    Poly *p = blank(ring);
    fmpq_mpoly_set_si(p->value, value, ring->context);
    return p;
}

static Poly *constant(Ring *ring, const fmpq_t value) {
    if (!afford(ring, 0)) return ring->one;
    Poly *p = blank(ring);
    fmpq_mpoly_set_fmpq(p->value, value, ring->context);
    return finished(p);
}

Poly *poly_number(Ring *ring, const Expr *number) { return constant(ring, number->number); }

Poly *poly_variable(Ring *ring, int variable) {
    if (!afford(ring, 0)) return ring->one;
    Poly *p = blank(ring);
    fmpq_mpoly_gen(p->value, variable, ring->context);
    return p;
}

Poly *poly_add(Poly *a, Poly *b) {
    if (!afford(a->ring, size_of(a) + size_of(b))) return a->ring->one;
    if (poly_is_zero(a) || poly_is_zero(b)) return poly_is_zero(a) ? b : a;
    Poly *p = blank(a->ring);
    fmpq_mpoly_add(p->value, a->value, b->value, a->ring->context);
    return finished(p);
}

Poly *poly_subtract(Poly *a, Poly *b) {
    if (!afford(a->ring, size_of(a) + size_of(b))) return a->ring->one;
    Poly *p = blank(a->ring);
    fmpq_mpoly_sub(p->value, a->value, b->value, a->ring->context);
    return finished(p);
}

Poly *poly_multiply(Poly *a, Poly *b) {
    Ring *ring = a->ring;
    if (!afford(ring, size_of(a) * size_of(b))) return ring->one;
    if (a == ring->one || b == ring->one) return a == ring->one ? b : a;
    if (total_degree(a) + total_degree(b) > MOST_DEGREE) ring_fail(ring, too_large);
    Poly *p = blank(ring);
    fmpq_mpoly_mul(p->value, a->value, b->value, ring->context);
    return finished(p);
}

Poly *poly_scale(Poly *p, long num, long den) {
    if (!afford(p->ring, size_of(p))) return p->ring->one;
    Poly *scaled = blank(p->ring);
    fmpq_mpoly_scalar_mul_si(scaled->value, p->value, num, p->ring->context);
    fmpq_mpoly_scalar_div_si(scaled->value, scaled->value, den, p->ring->context);
    return finished(scaled);
}

Poly *poly_power(Poly *p, int exponent) {
    if (exponent <= 0) return p->ring->one;
    Poly *half = poly_power(p, exponent / 2), *square = poly_multiply(half, half);
    return exponent % 2 ? poly_multiply(square, p) : square;
}

Poly *poly_quotient(Poly *a, Poly *b) {
    Ring *ring = a->ring;
    if (poly_is_zero(b)) return NULL;
    if (!afford(ring, size_of(a) * (1 + size_of(b) / 4))) return ring->one;
    if (b == ring->one) return a;
    Poly *p = blank(ring);
    return fmpq_mpoly_divides(p->value, a->value, b->value, ring->context) ? finished(p) : NULL;
}

Poly *poly_gcd(Poly *a, Poly *b) {
    Ring *ring = a->ring;
    if (a == ring->one || b == ring->one) return ring->one;
    bool easy = poly_length(a) <= 1 || poly_length(b) <= 1;
    double work = size_of(a) + size_of(b);
    if (!afford(ring, easy ? work : 500 + work * 40 + size_of(a) * size_of(b) / 8))
        return ring->one;
    Poly *p = blank(ring);
    if (!fmpq_mpoly_gcd(p->value, a->value, b->value, ring->context)) ring_fail(ring, too_large);
    return fmpq_mpoly_is_one(p->value, ring->context) ? ring->one : finished(p);
}

Poly *poly_derivative(Poly *p, int variable) {
    if (!afford(p->ring, size_of(p))) return p->ring->one;
    Poly *derivative = blank(p->ring);
    fmpq_mpoly_derivative(derivative->value, p->value, variable, p->ring->context);
    return finished(derivative);
}

Poly *poly_substitute(Poly *p, int variable, Poly *value) {
    int degree = poly_degree(p, variable);
    if (degree <= 0) return p;
    Poly *sum = poly_coefficient(p, variable, degree);
    for (int k = degree - 1; k >= 0; k--)
        sum = poly_add(poly_multiply(sum, value), poly_coefficient(p, variable, k));
    return sum;
}

bool poly_is_zero(const Poly *p) { return poly_length(p) == 0; }
bool poly_is_number(const Poly *p) { return fmpq_mpoly_is_fmpq(p->value, p->ring->context); }
int poly_length(const Poly *p) { return (int)fmpq_mpoly_length(p->value, p->ring->context); }

bool poly_equal(const Poly *a, const Poly *b) {
    return fmpq_mpoly_equal(a->value, b->value, a->ring->context);
}

int poly_degree(const Poly *p, int variable) {
    return (int)fmpq_mpoly_degree_si(p->value, variable, p->ring->context);
}

int poly_lowest_degree(const Poly *p, int variable) {
    int lowest = -1;
    for (int term = 0; term < poly_length(p) && lowest != 0; term++) {
        int power = poly_term_power(p, term, variable);
        if (lowest < 0 || power < lowest) lowest = power;
    }
    return lowest;
}

Poly *poly_coefficient(Poly *p, int variable, int power) {
    if (power < 0) return poly_int(p->ring, 0);
    if (!afford(p->ring, poly_length(p) / 2.0)) return p->ring->one;
    Poly *coefficient = blank(p->ring);
    fmpq_mpoly_get_coeff_vars_ui(coefficient->value, p->value, (slong[]){variable},
                                 (ulong[]){(ulong)power}, 1, p->ring->context);
    return finished(coefficient);
}

int poly_term_power(const Poly *p, int term, int variable) {
    return (int)fmpq_mpoly_get_term_var_exp_ui(p->value, term, variable, p->ring->context);
}

Poly *poly_term(Poly *p, int term) {
    if (!afford(p->ring, 0)) return p->ring->one;
    Poly *single = blank(p->ring);
    fmpq_mpoly_get_term(single->value, p->value, term, p->ring->context);
    return finished(single);
}

Poly *poly_term_number(Poly *p, int term) {
    fmpq_t number;
    fmpq_init(number);
    fmpq_mpoly_get_term_coeff_fmpq(number, p->value, term, p->ring->context);
    Poly *result = constant(p->ring, number);
    fmpq_clear(number);
    return result;
}

double poly_term_value(const Poly *p, int term) {
    fmpq_t number;
    fmpq_init(number);
    fmpq_mpoly_get_term_coeff_fmpq(number, p->value, term, p->ring->context);
    double value = number_to_double(number);
    fmpq_clear(number);
    return value;
}

Expr *poly_term_expr(const Poly *p, int term) {
    Poly *number = blank(p->ring); /* owned by the ring, in case the graph refuses and bails */
    fmpq_mpoly_get_term_coeff_fmpq(number->value->content, p->value, term, p->ring->context);
    return expr_number(p->ring->graph, number->value->content);
}

/* Appends a term of `from` with the powers that the ring's scratch holds. */
static void push_term(Poly *to, const Poly *from, int term) {
    fmpz_mpoly_push_term_fmpz_ui(to->value->zpoly, from->value->zpoly->coeffs + term,
                                 to->ring->powers, to->ring->context->zctx);
}

/* Inlined after a use of `content`, which has the same address, this makes gcc 12 warn. */
__attribute__((noinline)) static void normalize(Poly *p) {
    fmpq_mpoly_reduce(p->value, p->ring->context);
}

static Poly *finish_terms(Poly *to, const Poly *from) {
    fmpz_mpoly_sort_terms(to->value->zpoly, to->ring->context->zctx);
    fmpz_mpoly_combine_like_terms(to->value->zpoly, to->ring->context->zctx);
    fmpq_set(to->value->content, from->value->content);
    normalize(to);
    return finished(to);
}

Poly *poly_truncate(Poly *p, const int *weights, int most) {
    Ring *ring = p->ring;
    if (!afford(ring, 3 * size_of(p))) return ring->one;
    Poly *kept = blank(ring);
    for (int term = 0; term < poly_length(p); term++) {
        fmpq_mpoly_get_term_exp_ui(ring->powers, p->value, term, ring->context);
        long degree = 0;
        EACH (v, ring->atoms) degree += weights[v] * (long)ring->powers[v];
        if (degree <= most) push_term(kept, p, term);
    }
    return finish_terms(kept, p);
}

Poly *poly_map_powers(Poly *p, int variable, int scale, int shift, int divisor) {
    Ring *ring = p->ring;
    if (!afford(ring, 3 * size_of(p))) return ring->one;
    Poly *mapped = blank(ring);
    for (int term = 0; term < poly_length(p); term++) {
        fmpq_mpoly_get_term_exp_ui(ring->powers, p->value, term, ring->context);
        long power = scale * (long)ring->powers[variable] + shift;
        if (power < 0 || power % divisor) abort();
        ring->powers[variable] = (ulong)(power / divisor);
        push_term(mapped, p, term);
    }
    return finish_terms(mapped, p);
}

static void add_factor(Factored *out, const fmpq_mpoly_t base, int power) {
    Ring *ring = out->number->ring;
    Poly *p = blank(ring);
    fmpq_mpoly_set(p->value, base, ring->context);
    if (poly_term_value(p, poly_length(p) - 1) < 0) {
        fmpq_mpoly_neg(p->value, p->value, ring->context);
        if (power % 2) out->number = poly_scale(out->number, -1, 1);
    }
    PUSH(ring->arena, out->factors, (PolyFactor){finished(p), power});
}

static int last_variable(const Poly *p) {
    int v = p->ring->atoms.count - 1;
    while (v > 0 && poly_degree(p, v) <= 0) v--;
    return v;
}

/* By their last atoms, so that a factor in x comes before one in y. */
static void order_factors(PolyFactor *factors, int count) {
    for (int i = 1; i < count; i++)
        for (int j = i;
             j > 0 && last_variable(factors[j].base) < last_variable(factors[j - 1].base); j--) {
            PolyFactor held = factors[j];
            factors[j] = factors[j - 1];
            factors[j - 1] = held;
        }
}

Factored poly_factor(Poly *p) {
    Ring *ring = p->ring;
    if (poly_is_number(p)) return (Factored){.number = p, .complete = true};
    Factored out = {.number = ring->one};
    double work = 2000 + size_of(p) * (double)(100 + 20 * total_degree(p));
    fmpq_mpoly_factor_t found;
    fmpq_mpoly_factor_init(found, ring->context);
    out.complete = poly_length(p) <= MOST_FACTORED_TERMS &&
                   total_degree(p) <= MOST_FACTORED_DEGREE && work < (double)ring->work / 2 &&
                   afford(ring, work) && fmpq_mpoly_factor(found, p->value, ring->context) &&
                   fmpq_mpoly_factor_make_integral(found, ring->context);
    if (out.complete) {
        fmpq_mpoly_factor_sort(found, ring->context);
        out.number = constant(ring, found->constant);
        for (slong i = 0; i < found->num; i++)
            add_factor(&out, found->poly + i, (int)fmpz_get_si(found->exp + i));
        order_factors(out.factors.items, out.factors.count);
    } else {
        add_factor(&out, p->value, 1);
    }
    fmpq_mpoly_factor_clear(found, ring->context);
    return out;
}
