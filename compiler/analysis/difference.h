/* Difference formulas by undetermined coefficients, for a step of 1:
 *
 *     u⁽ᵈ⁾(0) + Σ αⱼ u⁽ᵈ⁾(rⱼ) ≈ Σ wₖ u(sₖ)      or      ∫ u⁽ᵈ⁾ ≈ Σ wₖ u(sₖ)
 *
 * Condition p says that both sides hold u⁽ᵖ⁾(0) equally often. They are met in order, for as long
 * as weights are free. */
#ifndef ANALYSIS_DIFFERENCE_H
#define ANALYSIS_DIFFERENCE_H

#include "algebra/expr.h"

typedef struct {
    /* What is asked. Offsets are distinct numbers; there are more sₖ than `derivative`. */
    int derivative;
    Exprs offsets;
    Exprs compact_offsets; /* the rⱼ and 0; empty for an explicit formula */
    Expr *from, *to;       /* of the integral, or NULL */

    Exprs weights, compact_weights;
    int conditions; /* how many it took to fix the weights */
    /* The first condition that fails, and the factor of u⁽ᵖ⁾ in (formula − what it stands for).
     * Both are 0 if the formula is exact. */
    int error_derivative;
    Expr *error;
} Difference;

/* Fills in the rest. Returns NULL, or why there is no such formula. */
const char *difference_derive(Difference *formula);

/* The factors of the wₖ, then those of the αⱼ, then the right side. */
Exprs difference_condition(const Difference *formula, int p);

/* Its left side minus its right, at the weights found. */
Expr *difference_miss(const Difference *formula, int p);

#endif
