/* The PDE's own modes exp(λt + i k·x), with its coefficients frozen. */
#ifndef ANALYSIS_WAVES_H
#define ANALYSIS_WAVES_H

#include "analysis/place.h"
#include "analysis/spectrum.h"

typedef struct Waves Waves;

/* Of the file's `pde`, or else of the scheme's limit. Gives up if there is neither. */
Waves *waves_new(Survey *survey);

/* False if a coefficient is not finite there. */
bool waves_set(Waves *waves, Place place);

/* The values of λ, of which there are at most MOST_EIGENVALUES; returns how many. */
int waves_rates(const Waves *waves, const double k[MAX_AXES], Complex *rates);

/* The greatest real part of λ over all k, but at least 0. Infinite if the PDE is ill posed. */
double waves_growth(const Waves *waves);

/* How fast the solution's domain of dependence extends in normal·x: infinite for diffusion or
 * dispersion. */
double waves_reach(const Waves *waves, const double normal[MAX_AXES]);

/* `left` = `right`, in these symbols for λ and ik. */
typedef struct {
    Expr *left, *right;
} Relation;

Relation waves_relation(const Waves *waves);
Expr *waves_rate_symbol(Graph *graph);
Expr *waves_number_symbol(const Model *model, int axis);

#endif
