/* Sparse LU by nested dissection. */
#ifndef FDS_GENERAL_DISSECT_H
#define FDS_GENERAL_DISSECT_H

#include "general/front.h"
#include "general/sparse.h"

typedef enum { FDS_FACTORED, FDS_SINGULAR, FDS_TOO_LARGE } FdsFactoring;

/* In the order of elimination. Each front keeps its pivots' rows whole, and after them the first
 * `pivots` values of each other row. */
typedef struct {
    FdsFront *fronts;
    int count, capacity;
} FdsFactors;

/* The matrix needs its sites. The factors may be released whatever comes of it. */
FdsFactoring fds_dissect(const FdsSparse *matrix, int threads, FdsFactors *factors);
void fds_factors_release(FdsFactors *factors);

#endif
