/* Polynomials in exp(iθ), rewritten in sines and tangents. */
#ifndef ANALYSIS_TRIGONOMETRY_H
#define ANALYSIS_TRIGONOMETRY_H

#include "analysis/symbol.h"

/* Room that a ring needs for what follows. */
enum { TRIG_ATOMS = 4 * MAX_AXES };

/* A real condition, times a positive factor, with each wave variable now meaning tan(θ/2). */
Poly *trig_in_tangents(Poly *condition);

/* A real variable of one axis, which runs from `low` to 1. */
typedef struct {
    int variable, low;
} TrigRange;

/* A real condition in one variable an axis: sin²(θ/2), sin θ or sin²θ. NULL if it needs more. */
Poly *trig_in_ranges(Survey *survey, Poly *condition, TrigRange ranges[MAX_AXES]);

/* A fraction in exp(iθ/2), factored, in sin²(θ/2) and i sin θ. */
Expr *trig_fraction(Survey *survey, Fraction f);

/* A real condition likewise, over `scale` if that is not NULL. */
Expr *trig_condition(Survey *survey, Poly *condition, Poly *scale);

/* The coefficients of a characteristic polynomial, lowest first. */
Exprs trig_coefficients(Survey *survey, Poly *p);

#endif
