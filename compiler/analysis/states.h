/* Fixed, arbitrary states of a study: a place, a time and a value for every jet.
 *
 * They answer the two questions that polynomials cannot: which branch of an `if` is meant, and
 * whether a sum is 0 by an identity such as sin² + cos² = 1. */
#ifndef ANALYSIS_STATES_H
#define ANALYSIS_STATES_H

#include "analysis/study.h"

enum { STATE_COUNT = 96 };

/* A value, and a bound on its rounding error. */
typedef struct {
    double value, error;
} Ball;

typedef struct {
    ExprSet seen;
    LIST(Ball) values;
} State;

typedef struct {
    Study *study;
    State all[STATE_COUNT];
    bool has_positives;
    Exprs positives;  /* the fields and `let`s that the initial data never make negative */
    ExprMap formulas; /* of the jets of known quantities */
} States;

/* A condition is 1 or 0, or NaN if what it compares is. */
Ball state_value(States *states, int state, Expr *e);
/* Whether every needed equation is finite there. */
bool state_is_valid(States *states, int state);
/* Whether what is positive in the initial data, as a density or a pressure is, is so there. */
bool state_is_physical(States *states, int state);
/* Whether each of the conditions holds there. */
bool state_satisfies(States *states, int state, Exprs conditions);

/* Of the series, with the file's own steps. */
Ball state_series(States *states, int state, SeriesRing *ring, Series a);

/* The formula of a known quantity's jet; NULL for any other read. */
Expr *states_formula(States *states, Expr *jet);

#endif
