#include "lines/constant.h"

#include "engine/team.h"

static const double ROUNDING = 1e-10, TOLERATED = 0.01;

/* The mean rounding error that the source may carry from terms that cancel. */
static double cancelled(const FdsSystem *system, const FdsFrame *frame, int component) {
    FdsWeights *term_sizes = system->components[component].term_sizes;
    const FdsBox all = fds_box_of(frame->grid, system->groups[component].range),
                 open = fds_own(frame->grid, all);
    double total = 0, size;
    for (ptrdiff_t i = open.lo[0]; term_sizes && i < open.hi[0]; i++)
        for (ptrdiff_t j = open.lo[1]; j < open.hi[1]; j++)
            for (ptrdiff_t k = open.lo[2]; k < open.hi[2]; k++) {
                term_sizes(frame, (FdsBox){{i, j, k}, {i + 1, j + 1, k + 1}}, &size);
                total += size;
            }
    return 16 * DBL_EPSILON * fds_combined(frame->grid->portion.team, FDS_SUM, total) /
           (double)fds_box_points(all);
}

FdsStatus fds_judge_miss(const FdsSystem *system, const FdsFrame *frame, int component, double miss,
                         double size, double doubt, FdsLog *log, FdsError *error) {
    double share = fabs(miss) / size;
    if (!isfinite(size) || fabs(miss) <= ROUNDING * size + doubt) return FDS_OK;
    if (fabs(miss) <= cancelled(system, frame, component)) return FDS_OK;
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
