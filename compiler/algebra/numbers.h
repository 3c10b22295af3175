/* What the layers above need to know of exact numbers, each an EXPR_NUMBER. */
#ifndef ALGEBRA_NUMBERS_H
#define ALGEBRA_NUMBERS_H

#include "algebra/expr.h"

/* −1, 0 or 1. */
int number_sign(const Expr *number);
Expr *number_numerator(const Expr *number);
Expr *number_denominator(const Expr *number);
/* "-205/72", or "3". */
const char *number_digits(const Expr *number);

/* `entries` holds `rows` equations, each with `unknowns` factors and then its right side. Empty
 * unless they have exactly one solution; `*solvable` says whether they have any. */
Exprs numbers_solve(Exprs entries, int rows, int unknowns, bool *solvable);

#endif
