/* Solution by elimination: for small systems, coarsest levels, and what iteration cannot solve. */
#ifndef FDS_GENERAL_DIRECT_H
#define FDS_GENERAL_DIRECT_H

#include "general/dissect.h"
#include "general/problem.h"

/* Operations. Up to the first, multigrid would be no faster; the second takes minutes. */
#define FDS_SMALL_WORK 2e6
#define FDS_MOST_WORK 2e12

typedef struct FdsDirect FdsDirect;

/* About how many operations factoring takes. */
double fds_direct_work(const FdsMatrix *matrix);

/* One point of each component that floats is tied to 0. The first changes the matrix's values.
 * `out` is NULL unless the outcome is FDS_FACTORED. */
FdsFactoring fds_direct_of_sparse(FdsSparse *matrix, const FdsPart *parts, int threads,
                                  FdsDirect **out);
FdsFactoring fds_direct_of_matrix(const FdsMatrix *matrix, const FdsPart *parts, int threads,
                                  FdsDirect **out);
void fds_direct_destroy(FdsDirect *direct);

void fds_direct_solve(FdsDirect *direct, const double *b, double *x);

#endif
