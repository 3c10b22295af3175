#include "lines/constant.h"

static const double ROUNDING = 1e-10, TOLERATED = 0.01;

FdsStatus fds_judge_miss(const FdsSystem *system, int component, double miss, double size,
                         double doubt, FdsLog *log, FdsError *error) {
    double share = fabs(miss) / size;
    if (!isfinite(size) || fabs(miss) <= ROUNDING * size + doubt) return FDS_OK;
    const char *name = system->components[component].name;
    if (share >= TOLERATED)
        return fds_fail(error, FDS_FAILED, &system->place,
                        "the system for %s is singular: it fixes %s only up to a constant, so the "
                        "source must balance the boundary data, and it misses by %.3g %% of its "
                        "mean size",
                        name, name, 100 * share);
    if (!log->warning.text[0])
        fds_fail(&log->warning, FDS_OK, &system->place,
                 "%s is fixed only up to a constant, so the source must balance the boundary data; "
                 "it misses by %.3g %% of its mean size, which was taken off",
                 name, 100 * share);
    return FDS_OK;
}
