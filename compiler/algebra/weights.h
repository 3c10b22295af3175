/* Exact finite-difference weights. */
#ifndef ALGEBRA_WEIGHTS_H
#define ALGEBRA_WEIGHTS_H

#include "algebra/expr.h"

/* The weights of the most accurate derivative at 0, for a step of 1. The offsets are distinct
 * numbers, and more than `derivative` of them. */
Exprs weights_for_derivative(int derivative, Exprs offsets);

#endif
