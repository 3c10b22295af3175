/* The constant that a singular system leaves open. */
#include "engine/team.h"
#include "stencil/stencil.h"

#include <stdlib.h>

/* If the system has no row for the point, the nearest open one stands in. */
static FdsStatus expand_or_stand_in(const FdsStencil *stencil, const FdsSystem *system,
                                    const FdsFrame *frame, FdsPoint point, double weight,
                                    FdsShares *shares, FdsError *error) {
    const FdsBox open = stencil->open[point.component];
    shares->count = 0;
    if (fds_stencil_expand(stencil, system, frame, point, weight, shares, error) == FDS_OK)
        return FDS_OK;
    for (int a = 0; a < FDS_AXES; a++)
        point.at[a] = fds_most(open.lo[a], fds_least(point.at[a], open.hi[a] - 1));
    shares->count = 0;
    return error->status == FDS_BAD_USAGE
               ? FDS_BAD_USAGE
               : fds_stencil_expand(stencil, system, frame, point, weight, shares, error);
}

/* Boundary points that conditions set count too, with the values that they are about to get. */
FdsStatus fds_stencil_settle(const FdsStencil *stencil, const FdsSystem *system,
                             const FdsFrame *frame, int component, const double *is_free,
                             FdsError *error) {
    const FdsGrid *grid = frame->grid;
    const FdsComponent *unknown = &system->components[component];
    const FdsBox level = fds_level_box(grid, unknown->half), own = fds_own(grid, level),
                 open = fds_own(grid, stencil->open[component]);
    FdsShares shares = {0};
    FdsPoint point = {component, {own.lo[0], own.lo[1], own.lo[2]}};
    double integral = 0, volume = 0;
    FdsStatus status = FDS_OK;
    for (bool more = fds_box_points(own); more && !status; more = fds_next_point(own, point.at)) {
        double weight = 1;
        for (int a = 0; a < grid->dims; a++)
            weight *= fds_trapezoid_weight(grid, unknown->half, level, a, point.at[a]);
        status = expand_or_stand_in(stencil, system, frame, point, weight, &shares, error);
        for (const FdsShare *share = shares.items; share < shares.items + shares.count; share++) {
            const ptrdiff_t at = fds_offset(grid, share->point.at);
            integral +=
                share->weight * frame->array[system->components[share->point.component].array][at];
            if (share->is_open && share->point.component == component &&
                (!is_free || is_free[at] != 0))
                volume += share->weight;
        }
    }
    free(shares.items);
    integral = fds_combined(grid->portion.team, FDS_SUM, integral);
    volume = fds_combined(grid->portion.team, FDS_SUM, volume);
    FDS_EACH_POINT(at, grid, open)
    if (!is_free || is_free[at] != 0) frame->array[unknown->array][at] -= integral / volume;
    return fds_agree(grid->portion.team, status, error);
}
