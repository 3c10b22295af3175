/* Expressions as exact polynomials. Whatever is not a sum, product or small whole power is one
 * variable: a leaf, a call, a `let`'s name, the inverse of a divisor. */
#ifndef ALGEBRA_POLYNOMIAL_H
#define ALGEBRA_POLYNOMIAL_H

#include "algebra/expr.h"

/* Multiplied out and collected, if that is shorter; else `e` itself. */
Expr *expr_simplify(Expr *e);

/* Irreducible factors whose product is `e`, each as often as it divides, a number first. Empty if
 * `e` is too large to multiply out. */
Exprs expr_factors(Expr *e);

#endif
