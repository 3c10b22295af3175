/* What is learnt from the changes of successive sweeps: whether to give up, and SOR's factor. */
#ifndef FDS_PROGRESS_H
#define FDS_PROGRESS_H

#include "relax/updates.h"

typedef enum { FDS_GOING, FDS_STALLED, FDS_DIVERGED } FdsTrend;

typedef struct {
    long window;  /* sweeps in which any honest convergence shows */
    long waited;  /* since the change last fell by 1 %… */
    double mark;  /* …to this */
    double first; /* the first sweep's change */
} FdsWatch;

FdsWatch fds_watch_begin(const FdsGrid *grid);
FdsTrend fds_watch(FdsWatch *watch, FdsChange change);

typedef struct {
    double omega, ceiling;
    long sweeps;          /* with this ω */
    double total, middle; /* the changes of the last sweep, and of the one halfway to a review */
} FdsEstimate;

FdsEstimate fds_estimate_begin(void);
/* The factor for the next sweep. */
double fds_estimate(FdsEstimate *estimate, FdsChange change);

#endif
