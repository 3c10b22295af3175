/* Exact polynomials and rational functions whose variables are expressions, called atoms.
 *
 * A ring has an allowance of work. Past it, or after a division by zero, the ring has failed: every
 * operation then returns 1 at once, and the caller, who asks `ring_failure` before believing a
 * result, gives up. Polynomials are never changed, and are freed with their ring. */
#ifndef ALGEBRA_RING_H
#define ALGEBRA_RING_H

#include "algebra/rewrite.h"

typedef struct Ring Ring;
typedef struct Poly Poly;
typedef LIST(Poly *) Polys;

/* In lowest terms. */
typedef struct {
    Poly *num, *den;
} Fraction;

/* `work` counts products of two terms; a million take some hundredths of a second. */
Ring *ring_new(Graph *graph, int most_atoms, long work);
void ring_free(Ring *ring);
Graph *ring_graph(const Ring *ring);
/* NULL, or why the ring has failed. */
const char *ring_failure(const Ring *ring);
void ring_fail(Ring *ring, const char *why);

/* Variables are numbered from 0 in the order of first use. */
int ring_variable(Ring *ring, Expr *atom);
int ring_variable_count(const Ring *ring);
Expr *ring_atom(const Ring *ring, int variable);

Ring *poly_ring(const Poly *p);
Poly *poly_int(Ring *ring, long value);
/* `number` is an EXPR_NUMBER. */
Poly *poly_number(Ring *ring, const Expr *number);
Poly *poly_variable(Ring *ring, int variable);
Poly *poly_add(Poly *a, Poly *b);
Poly *poly_subtract(Poly *a, Poly *b);
Poly *poly_multiply(Poly *a, Poly *b);
Poly *poly_scale(Poly *p, long num, long den);
Poly *poly_power(Poly *p, int exponent);
/* NULL unless b divides a. */
Poly *poly_quotient(Poly *a, Poly *b);
Poly *poly_gcd(Poly *a, Poly *b);
Poly *poly_derivative(Poly *p, int variable);
Poly *poly_substitute(Poly *p, int variable, Poly *value);

bool poly_is_zero(const Poly *p);
bool poly_is_number(const Poly *p);
bool poly_equal(const Poly *a, const Poly *b);
/* The highest and the lowest power of a variable; −1 for the zero polynomial. */
int poly_degree(const Poly *p, int variable);
int poly_lowest_degree(const Poly *p, int variable);
/* What multiplies variable^power. */
Poly *poly_coefficient(Poly *p, int variable, int power);

/* Term by term. */
int poly_length(const Poly *p);
Poly *poly_term(Poly *p, int term);
int poly_term_power(const Poly *p, int term, int variable);
/* The term's number: exactly, and as the nearest double. */
Poly *poly_term_number(Poly *p, int term);
double poly_term_value(const Poly *p, int term);

/* The terms whose degree, with variable v counting weights[v], is at most `most`. There is a weight
 * for each of the ring's `most_atoms`. */
Poly *poly_truncate(Poly *p, const int *weights, int most);
/* Each variable^k becomes variable^(scale·k + shift) ÷ divisor, which must be whole and not
 * negative. */
Poly *poly_map_powers(Poly *p, int variable, int scale, int shift, int divisor);

typedef struct {
    Poly *base;
    int power;
} PolyFactor;

typedef struct {
    Poly *number;
    LIST(PolyFactor) factors; /* whole coefficients, the lowest term positive */
    bool complete;            /* false if it was too large to split into irreducible ones */
} Factored;

Factored poly_factor(Poly *p);

/* Multiplied out, low degrees first. */
Expr *poly_to_expr(Poly *p);

Fraction fraction_of(Poly *p);
Fraction fraction_new(Poly *num, Poly *den);
Fraction fraction_add(Fraction a, Fraction b);
Fraction fraction_subtract(Fraction a, Fraction b);
Fraction fraction_multiply(Fraction a, Fraction b);
Fraction fraction_divide(Fraction a, Fraction b);
Fraction fraction_power(Fraction f, int exponent);

/* Whatever is not a number, sum, product, quotient or whole power becomes an atom. A `let`'s name
 * is opened, unless `ring_variable` has made it an atom before. Results are remembered. */
Fraction fraction_from_expr(Ring *ring, Expr *e);

/* A product of factors over a product of factors. */
Expr *fraction_to_expr(Fraction f);

/* Of a square matrix, row by row. */
Poly *poly_determinant(Poly *const *entries, int size);

#endif
