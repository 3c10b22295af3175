/* Exact derivatives, and values in floating point. */
#ifndef ALGEBRA_CALCULUS_H
#define ALGEBRA_CALCULUS_H

#include "algebra/rewrite.h"

/* Along a space axis or TIME_AXIS. A field's read gains a derivative. Loaded data are refused. */
Expr *expr_derivative(Expr *e, int axis);

/* With respect to one leaf, all others held. */
Expr *expr_partial(Expr *e, Expr *leaf);

/* Whoever evaluates makes this the first member of their own state. */
typedef struct Valuation Valuation;
struct Valuation {
    /* Asked for each leaf but numbers and π, and for each reduction. */
    double (*leaf)(Valuation *self, Expr *e);
};

/* A condition is 1 or 0. Operators must have been expanded. */
double expr_evaluate(Expr *e, Valuation *valuation);

/* For evaluating one expression many times: `nodes` is its expr_nodes(e, false). */
double expr_evaluate_nodes(Exprs nodes, Valuation *valuation);

/* The nearest double. */
double number_to_double(const fmpq_t number);

#endif
