/* The amplification matrix and its characteristic polynomial, exactly. */
#ifndef ANALYSIS_SYMBOL_H
#define ANALYSIS_SYMBOL_H

#include "analysis/frozen.h"

/* The first variables of every ring here. A wave variable is exp(iθ/2) in the matrix, and exp(iθ)
 * in the characteristic polynomial. */
enum { VARIABLE_I, VARIABLE_ROOT, VARIABLE_WAVE, FIXED_VARIABLES = VARIABLE_WAVE + MAX_AXES };

/* A ring with those variables, and room for `more`. */
Ring *symbol_ring(Survey *survey, int more, long work);

Expr *symbol_imaginary(Graph *graph);
Expr *symbol_root(Graph *graph);
Expr *symbol_theta(const Model *model, int axis);

typedef struct {
    int size;
    int variables;        /* that the ring had when this was made */
    Fraction *amplitudes; /* each in terms of the states, row by row */
    Fraction *matrix;
    Poly *characteristic; /* without roots that are always zero, or a factor free of the root */
} Symbol;

/* `weights` stand in for the step's own. Gives up if the ring fails. */
Symbol symbol_of(Survey *survey, const FrozenStep *step, Exprs weights);

/* What a row multiplies one amplitude by. */
Fraction symbol_of_row(Ring *ring, const FrozenStep *step, Exprs weights, int row, int amplitude);

/* Divided by whatever all of its coefficients in `variable` share. */
Poly *primitive_part(Poly *p, int variable);

/* The term that holds nothing but space steps, and was 1 before denominators were cleared; NULL
 * unless there is just one. */
Poly *unit_term(Poly *p);

/* Whether all powers of the variable are even. */
bool is_even_in(const Poly *p, int variable);

/* Polynomials in the wave variables which, centred on their middle power, are real; no root of `p`
 * lies outside the unit circle for any θ exactly if none of them is ever negative. `vanishes` says
 * whether a polynomial is zero at the values that its atoms have. */
typedef bool Vanishes(Survey *survey, Poly *p);
Polys schur_cohn(Survey *survey, Poly *p, Vanishes *vanishes);

#endif
