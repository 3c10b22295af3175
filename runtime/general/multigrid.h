/* Multigrid on the grid's own structure, for one component with a positive diagonal. */
#ifndef FDS_GENERAL_MULTIGRID_H
#define FDS_GENERAL_MULTIGRID_H

#include "general/problem.h"

typedef struct FdsMultigrid FdsMultigrid;

/* NULL if it does not suit the problem, or there is no memory. */
FdsMultigrid *fds_multigrid_create(const FdsProblem *problem, int threads);
void fds_multigrid_destroy(FdsMultigrid *multigrid);

/* One V-cycle from x = 0. Returns b·x. */
double fds_multigrid_cycle(FdsMultigrid *multigrid, const double *b, double *x, double *scratch,
                           int threads);

#endif
