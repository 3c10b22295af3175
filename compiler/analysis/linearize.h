/* The weight of each read in an equation, with coefficients frozen.
 *
 * Frozen means that every coefficient is taken at one place and time, and every field at one
 * constant state, which is written as a read with no tag and no offset. */
#ifndef ANALYSIS_LINEARIZE_H
#define ANALYSIS_LINEARIZE_H

#include "analysis/survey.h"

typedef struct Linearizer Linearizer;

/* A limiter compares differences that are all zero at a constant state. Such a tie is broken as
 * `ties_hold` says. */
Linearizer *linearizer_new(Survey *survey, bool ties_hold);

/* Of `residual`, whose offsets count from points that are `half`. */
Expr *linearizer_weight(Linearizer *linearizer, Expr *residual, Offset half, Expr *read);

/* Whether a weight so far has depended on the state, and on a tie. */
bool linearizer_met_state(const Linearizer *linearizer);
bool linearizer_met_tie(const Linearizer *linearizer);

#endif
