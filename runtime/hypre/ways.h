/* GMRES with each of hypre's preconditioners, from the cheapest on. */
#ifndef FDS_HYPRE_WAYS_H
#define FDS_HYPRE_WAYS_H

#include "hypre/matrix.h"

typedef enum { FDS_BY_MULTIGRID, FDS_BY_ELIMINATION, FDS_BY_INCOMPLETE_FACTORS, FDS_WAYS } FdsWay;

/* All zeros at first. */
typedef struct {
    HYPRE_Solver krylov[FDS_WAYS], preconditioner[FDS_WAYS];
} FdsWays;

/* Sets it up if need be. NULL if that way is closed to this matrix. */
HYPRE_Solver fds_open_way(FdsWays *ways, FdsWay way, const FdsHypreMatrix *matrix);
void fds_release_ways(FdsWays *ways);

/* The iterations that it takes in one go, at most. */
int fds_patience(FdsWay way);

#endif
