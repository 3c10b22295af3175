/* An expression as a weighted sum of chosen nodes, plus the rest. Nothing else is multiplied out.
 */
#ifndef ALGEBRA_LINEAR_H
#define ALGEBRA_LINEAR_H

#include "algebra/expr.h"

typedef struct {
    Expr *variable, *weight;
} Term;

typedef struct {
    LIST(Term) terms; /* in the order of first appearance; none has weight zero */
    Expr *rest;
} LinearForm;

/* False if `e` is not linear in the variables. Applied operators that hold one must be expanded
 * first. */
bool linear_split(Expr *e, Exprs variables, LinearForm *out);

/* Never fails: a part that is not linear in the variables becomes a variable itself. */
LinearForm linear_split_loosely(Expr *e, Exprs variables);

/* The value of `variable` at which `residual`, which is linear in it, is zero. */
Expr *linear_solve(Expr *residual, Expr *variable);

#endif
