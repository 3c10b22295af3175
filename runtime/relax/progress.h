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
    long sweeps;
    double change, size; /* the largest change and the largest value */
    double tolerance;
} FdsStanding;

/* The error for an iteration that stalls or diverges. */
FdsStatus fds_give_up(const FdsSystem *system, const char *name, const FdsWatch *watch,
                      FdsTrend trend, FdsStanding standing, FdsError *error);

typedef struct {
    double omega, ceiling;
    double safe;                 /* a lower factor, with which the changes fell */
    long sweeps;                 /* since the last review */
    double start, middle, total; /* the changes of the first of them, the middle one and the last */
} FdsEstimate;

FdsEstimate fds_estimate_begin(void);
/* The factor for the next sweep. */
double fds_estimate(FdsEstimate *estimate, FdsChange change);

#endif
