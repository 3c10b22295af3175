/* Algebraic multigrid. It costs several times as much as the structured kind, but follows coupling
 * that changes its direction or size from point to point, and takes several components. */
#ifndef FDS_GENERAL_ALGEBRAIC_H
#define FDS_GENERAL_ALGEBRAIC_H

#include "general/problem.h"

typedef struct FdsAlgebraic FdsAlgebraic;

/* NULL if the coarsest level is singular, or there is no memory. */
FdsAlgebraic *fds_algebraic_create(const FdsProblem *problem);
void fds_algebraic_destroy(FdsAlgebraic *algebraic);

/* One V-cycle from x = 0. */
void fds_algebraic_cycle(FdsAlgebraic *algebraic, const double *b, double *x);

#endif
