/* Ghost points are part of the state, so they go stale when a host writes to a field. */
#ifndef FDS_GHOSTS_H
#define FDS_GHOSTS_H

#include "engine/solver.h"

/* A hash of the values from which conditions give ghosts. */
uint64_t fds_ghost_sources(const FdsSolver *solver);

/* Finds the ghosts of the levels held anew, at the present time. */
FdsStatus fds_renew_ghosts(FdsSolver *solver, FdsError *error);

#endif
