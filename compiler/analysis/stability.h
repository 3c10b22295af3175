/* Von Neumann's verdict: whether some Fourier mode grows, now or at another Δt. */
#ifndef ANALYSIS_STABILITY_H
#define ANALYSIS_STABILITY_H

#include "analysis/frozen_places.h"
#include "analysis/limit.h"
#include "analysis/waves.h"

typedef enum {
    STABILITY_UNKNOWN,
    STABILITY_UNCONDITIONAL,
    STABILITY_CONDITIONAL,
    STABILITY_UNSTABLE,
} StabilityKind;

/* The scheme made ready for questions about its modes. */
typedef struct {
    Survey *survey;
    const FrozenStep *step;
    Amplifier *amplifier;
    FrozenPlaces places;
    bool pde_sought;
    Waves *waves; /* NULL if the PDE's modes are not known, and then `why_no_waves` says why */
    const char *why_no_waves;
    double growth; /* the rate α of the PDE's fastest mode; infinite if it is ill posed */
} Frozen;

Frozen *frozen_new(Survey *survey, const FrozenStep *step);

/* Sets `waves` and `growth`, which cost more and are not always needed. */
void frozen_find_waves(Frozen *frozen);

typedef struct {
    StabilityKind kind;
    Limit limit;
    const char *why_scanned; /* why there is no exact verdict, or NULL */
    double growth;           /* the α that was allowed for */
    double stable_again;     /* a stable Δt beyond the limit, or 0 */
    Place place;             /* the worst */
    bool stable;             /* at the file's Δt */
    Peak peak;               /* likewise */
} Stability;

/* A quick look at the file's Δt alone: whether a mode is seen to grow faster than the PDE's. */
bool stability_in_doubt(Frozen *frozen, Peak *peak);

Stability stability_of(Frozen *frozen);

/* Whether the mode stands for ever longer waves. */
bool mode_is_long(Mode mode);

typedef struct {
    bool found;
    bool defective; /* with too few eigenvectors, so that the mode grows in step with time */
    Mode mode;
} RepeatedRoot;

/* On the unit circle; a defective one if there is any. */
RepeatedRoot stability_repeated_root(Frozen *frozen, const Stability *stability, double dt);

#endif
