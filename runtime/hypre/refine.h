/* Solving with hypre. It is trusted for corrections only: the residual is worked out anew after
 * each, and when one way stalls the next is tried. */
#ifndef FDS_HYPRE_REFINE_H
#define FDS_HYPRE_REFINE_H

#include "hypre/ways.h"

/* `b` is scaled as the rows are; `x` holds a guess. */
FdsStatus fds_refine(const FdsHypreMatrix *matrix, FdsWays *ways, const double *b, double *x,
                     double tolerance, FdsLog *log, FdsError *error);

#endif
