/* The modified equation: the PDE whose modes the scheme follows exactly, as a series. */
#ifndef ANALYSIS_MODIFIED_H
#define ANALYSIS_MODIFIED_H

#include "analysis/frozen.h"

typedef struct {
    Expr *derivative; /* a read of the field */
    int order;
    Expr *coefficient;
} ModifiedTerm;

typedef LIST(ModifiedTerm) ModifiedTerms;

/* The right side of u_t = …, by rising order, zeros included: through the sixth derivative in one
 * dimension, and the fourth in more. Gives up unless the scheme is scalar and linear, with constant
 * coefficients and one root that tends to 1. */
ModifiedTerms modified_equation(Survey *survey, const FrozenStep *step);

#endif
