/* A system as the list of updates that one sweep makes, in its order. Each row is solved for its
 * own point: x[place] = right side / diagonal + Σ weight · x[neighbour]. */
#ifndef FDS_UPDATES_H
#define FDS_UPDATES_H

#include "stencil/stencil.h"

typedef struct {
    ptrdiff_t place; /* in the stencil's vectors */
    double weight;
} FdsNeighbour;

typedef struct {
    ptrdiff_t place;
    double diagonal;
    const FdsNeighbour *first, *end;
} FdsUpdate;

typedef struct {
    ptrdiff_t count;
    FdsUpdate *items;
    FdsNeighbour *neighbours;
} FdsUpdates;

/* Fails at a zero diagonal. The list may be released either way. */
FdsStatus fds_updates_list(FdsUpdates *updates, const FdsStencil *stencil, const FdsSystem *system,
                           const FdsGrid *grid, FdsError *error);
void fds_updates_release(FdsUpdates *updates);

/* The largest change of a sweep, and the sum of all. */
typedef struct {
    double largest, total;
} FdsChange;

/* `source` is the right side over the diagonal. */
FdsChange fds_relax_in_place(const FdsUpdates *updates, const double *source, double omega,
                             double *x);
/* Jacobi's: from `x` to `next`. Its total is only 0 or not finite. */
FdsChange fds_relax_apart(const FdsUpdates *updates, const double *source, const double *x,
                          double *next, int threads);

#endif
