/* How a grid is shared among ranks. */
#ifndef FDS_PORTION_H
#define FDS_PORTION_H

#include "engine/scheme.h"
#include "engine/team.h"

/* Sets grid->portion, given the counts of points. Fails if the parts would be thinner than the
 * scheme's stencils reach. */
FdsStatus fds_share_grid(FdsGrid *grid, const FdsScheme *scheme, FdsTeam *team, FdsError *error);

/* How far from a point its row is put together, the conditions folded in. */
int fds_condition_reach(const FdsSystem *system, int axis);

#endif
