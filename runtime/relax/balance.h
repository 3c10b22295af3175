/* A component that is fixed only up to a constant. An iteration would drift for ever on a source
 * that misses the condition for a solution, so the miss is found first. */
#ifndef FDS_BALANCE_H
#define FDS_BALANCE_H

#include "engine/method.h"
#include "relax/updates.h"

bool fds_balance_floats(const FdsUpdates *updates, const FdsBlock *block);

/* The left null vector of the rows over their diagonals, into a vector of zeros. */
FdsStatus fds_balance_weigh(const FdsUpdates *updates, const FdsBlock *block, const FdsGrid *grid,
                            const FdsSystem *system, double *w, FdsError *error);

/* Takes the miss off `source`, the right side over the diagonal, or refuses it. */
FdsStatus fds_balance_source(const FdsUpdates *updates, const FdsBlock *block, int component,
                             const FdsSystem *system, const FdsFrame *frame, const double *w,
                             double *source, FdsLog *log, FdsError *error);

#endif
