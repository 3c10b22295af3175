/* The end of the interval of stable Δt that starts at 0, for a frozen step at one place. */
#ifndef ANALYSIS_LIMIT_H
#define ANALYSIS_LIMIT_H

#include "analysis/modes.h"

typedef struct {
    double dt; /* 0 if there is no such interval, and infinite if it has no end */
    Mode mode; /* one that grows just past it; all zeros for ever longer waves */
    bool proved;
    bool rough; /* found by a scan and set by long waves, whose growth starts below rounding */
} Limit;

/* From the exact characteristic polynomial. With `only_dt` a number, that Δt alone is judged, and
 * the answer is 0 or infinity. Gives up on what is too large, or not rational in Δt. */
Limit limit_exactly(Survey *survey, const FrozenStep *step, Place place, Expr *only_dt);

/* By scanning modes and steps, allowing |z| up to exp(2 · growth · Δt). */
Limit limit_by_scan(Amplifier *amplifier, Place place, double growth);

/* By how much a peak passes what is allowed; positive only if that is more than rounding. */
double peak_excess(Peak peak, double growth, double dt);

#endif
