/* The two uses that the compiler has for multiplying out: tidying a weight, and factoring. */
#ifndef ALGEBRA_POLYNOMIAL_H
#define ALGEBRA_POLYNOMIAL_H

#include "algebra/expr.h"

/* Multiplied out and collected, if that is shorter; else `e` itself. A `let`'s name is kept. */
Expr *expr_simplify(Expr *e);

typedef struct {
    Expr *scale;
    Expr *along[MAX_AXES]; /* an operator along each axis; NULL where it is the identity */
} AxisFactors;

/* Writes an operator with whole offsets as a scale times commuting operators along one axis each.
 * False if it is no such product, or too large to tell. */
bool operator_factors(Expr *operator_, AxisFactors *out);

#endif
