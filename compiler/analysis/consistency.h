/* What other parts ask of the truncation error: a quick verdict, the limit, and the orders.
 * None of these gives a diagnostic or bails. */
#ifndef ANALYSIS_CONSISTENCY_H
#define ANALYSIS_CONSISTENCY_H

#include "model/binding.h"

/* A scheme that is proved not to tend to the file's `pde`. */
typedef struct {
    Span span;      /* of the equation at fault */
    Expr *tends_to; /* = 0, in reads with derivatives; NULL if it has no limit, or a long one */
} Inconsistency;

/* Cheap. False also without a `pde`, and whenever the answer is not certain or not quickly had. */
bool scheme_is_inconsistent(const Binding *binding, Inconsistency *out);

/* The equations that the scheme tends to, each = 0, in the form of a Pde's residual: params stay
 * names, and known coefficients are formulas. Fields that only store values of others are
 * eliminated. Empty if there is no limit, if it differs between branches, or if it is not found. */
Exprs scheme_limit(const Binding *binding);

/* The error falls as 2^-order when each step is divided by 2^rate[axis]; a rate of 0 holds that
 * step, and errors in held steps alone do not count. Both are lower bounds, since terms may cancel
 * at special ratios of the steps. */
typedef struct {
    double interior; /* 0 or less if the error does not fall; NaN if unknown; infinite if none */
    double overall;  /* no more than the order of any boundary condition */
} Prediction;

Prediction scheme_predicted_order(const Binding *binding, const double rate[MAX_AXES + 1]);

#endif
