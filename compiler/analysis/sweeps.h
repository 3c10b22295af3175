/* A classical iteration for a steady problem, taken as a step that acts on the error. */
#ifndef ANALYSIS_SWEEPS_H
#define ANALYSIS_SWEEPS_H

#include "analysis/amplification.h"
#include "analysis/modes.h"

/* A number that is not known is NaN. */
typedef struct {
    Iteration by;
    double relaxation;
    bool frozen;      /* the coefficients vary, and the worst place counts */
    Expr *factor;     /* by which one sweep multiplies a mode of the error; may be NULL */
    double largest;   /* |factor| over all modes */
    double smoothing; /* and over those with some |θ| ≥ π/2 */
    /* From Young's theory, for constant weights on the nearest neighbours and values on all sides.
     */
    double jacobi_radius, radius, best_relaxation;
} Sweeps;

/* Gives up unless the problem is one scalar equation with a `by`. */
void sweeps_of(Survey *survey, Sweeps *out);

#endif
