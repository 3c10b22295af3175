/* Solving with hypre. It is trusted for corrections only: the residual is worked out anew after
 * each, and when one way stalls the next is tried. */
#ifndef FDS_HYPRE_REFINE_H
#define FDS_HYPRE_REFINE_H

#include "hypre/matrix.h"

typedef enum { FDS_BY_MULTIGRID, FDS_BY_ELIMINATION, FDS_BY_INCOMPLETE_FACTORS, FDS_WAYS } FdsWay;

/* All zeros at first. Each way is set up when it is first needed. */
typedef struct {
    HYPRE_Solver krylov[FDS_WAYS], preconditioner[FDS_WAYS];
} FdsWays;

void fds_release_ways(FdsWays *ways);

/* `b` is scaled as the rows are; `x` holds a guess. */
FdsStatus fds_refine(const FdsHypreMatrix *matrix, FdsWays *ways, const double *b, double *x,
                     double tolerance, FdsLog *log, FdsError *error);

#endif
