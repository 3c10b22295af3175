/* What one step does to a Fourier mode, in floating point, and the search for the mode that grows
 * most. */
#ifndef ANALYSIS_MODES_H
#define ANALYSIS_MODES_H

#include "analysis/frozen.h"
#include "analysis/place.h"
#include "analysis/spectrum.h"

typedef struct {
    double theta[MAX_AXES];
} Mode;

typedef struct {
    Mode mode;
    double size;  /* the largest |z| */
    double noise; /* how much of that may be rounding */
} Peak;

/* A frozen step at one place and one Δt. */
typedef struct {
    Survey *survey;
    const FrozenStep *step;
    Exprs nodes;
    double *weights;
    Complex *amplitudes; /* each in terms of the states */
    double *errors;      /* bounds on their rounding */
    double cost;         /* of one mode */
} Amplifier;

Amplifier *amplifier_new(Survey *survey, const FrozenStep *step);

/* False if a weight is not finite there. */
bool amplifier_set(Amplifier *amplifier, Place place, double dt);

/* The amplification matrix and its eigenvalues. False if the step is singular for this mode. */
bool amplifier_matrix(Amplifier *amplifier, Mode mode, Complex *matrix, double *noise);
bool amplifier_roots(Amplifier *amplifier, Mode mode, Complex *roots, double *noise);

/* The size is 0 for a singular mode, such as the constant of a pressure. */
Peak amplifier_at(Amplifier *amplifier, Mode mode);

/* The best of a few modes; the top of the hill that `from` is on; and the best of all. */
Peak amplifier_glance(Amplifier *amplifier);
Peak amplifier_climb(Amplifier *amplifier, Mode from);
Peak amplifier_peak(Amplifier *amplifier);

/* Mode number `n` of a lattice with `parts` intervals from 0 to π. Since −θ gives the conjugate,
 * the first axis has no negative half. */
int lattice_size(int dims, int parts);
Mode lattice_mode(int dims, int parts, int n);

static inline double peak_height(Peak peak) { return peak.size - peak.noise; }
static inline Peak higher_peak(Peak a, Peak b) { return peak_height(b) > peak_height(a) ? b : a; }

#endif
