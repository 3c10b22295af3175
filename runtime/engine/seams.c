#include "engine/seams.h"

#include "engine/box.h"

/* One pass's times are noisy: the share of their difference that is made up, and the greatest move
 * as a share of the slack. */
static const double GAIN = 0.3, LONGEST_MOVE = 0.125;

ptrdiff_t fds_claim_rows(FdsSeam *seam, ptrdiff_t wanted, ptrdiff_t open_rows) {
    return fds_most(0, fds_least(wanted, open_rows - atomic_fetch_add(&seam->claimed, wanted)));
}

static double within(double value, double bound) { return fmax(-bound, fmin(bound, value)); }

void fds_drift_seams(FdsSlab *slabs, int count, double slack) {
    for (FdsSlab *slab = slabs + 1; slab < slabs + count; slab++) {
        const double pace = slab[-1].pace + slab->pace;
        if (!(pace > 0)) continue;
        const double rows = GAIN * (slab->finish - slab[-1].finish) / pace;
        slab->drift = within(slab->drift + within(rows, LONGEST_MOVE * slack), slack);
    }
}
