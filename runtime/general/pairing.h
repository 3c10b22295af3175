/* Algebraic multigrid takes each equation to be mainly about its own component. In Schrödinger's
 * or Cahn and Hilliard's it is about the other one, so two components may trade their columns. */
#ifndef FDS_GENERAL_PAIRING_H
#define FDS_GENERAL_PAIRING_H

#include "general/problem.h"
#include "general/sparse.h"

/* Places `first` to first + count - 1 of a vector are exchanged with those from `second` on. */
typedef struct {
    ptrdiff_t first, second, count;
} FdsPairing;

/* Makes the trade that gains most in the problem's sparse matrix; the count is 0 if none does. */
FdsPairing fds_pair_components(const FdsProblem *problem, FdsSparse *matrix);

/* Turns a solution for the traded matrix into one for the problem's. */
void fds_unpair(FdsPairing pairing, double *x);

/* How hard other components pull on a row, beside its diagonal. It is a geometric mean over the
 * components, which their units do not change. */
double fds_cross_coupling(const FdsSparse *matrix);

#endif
