/* Systems that fix an unknown only up to a constant: what all methods agree on.
 *
 * Such a matrix has a left null vector w, and a solution only if w·b = 0. With e the vector that is
 * 1 on the equation's rows and 0 on the conditions', the source misses that by w·b / w·e, and its
 * mean size is Σ|w b| / |w·e|. */
#ifndef FDS_CONSTANT_H
#define FDS_CONSTANT_H

#include <float.h>

#include "engine/method.h"

/* Whether weights add up to 0 but for rounding, given the sum of their magnitudes. */
static inline bool fds_sums_to_zero(double sum, double magnitude) {
    return fabs(sum) <= 8 * DBL_EPSILON * magnitude;
}

/* FDS_OK if the miss may be taken off the source: silently if it is rounding, with the run's
 * warning if it is under 1 % of `size`. Else the system is singular. `doubt` is how far the miss
 * itself may be off, beyond the rounding of a sum. A source that is not finite passes. */
FdsStatus fds_judge_miss(const FdsSystem *system, const FdsFrame *frame, int component, double miss,
                         double size, double doubt, FdsLog *log, FdsError *error);

#endif
