/* Weights as a textbook writes them: 1 − 2aΔt/Δx², not one fraction. */
#ifndef ALGEBRA_TIDY_H
#define ALGEBRA_TIDY_H

#include "algebra/expr.h"

/* Multiplied out and collected by powers of the steps, with `let`s kept whole. Where that cannot be
 * done, or is much longer, it is expr_simplify. */
Expr *expr_tidy(Expr *e);

/* One fraction in factors, with each `let` written out; `e` itself if that is too much work. */
Expr *expr_lowest_terms(Expr *e);

/* How many nodes it takes to write, a `let` counting as one; at most `most` + 1. */
int expr_written_size(const Expr *e, int most);

#endif
