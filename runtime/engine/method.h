/* What the engine asks of a way to solve a linear system. */
#ifndef FDS_METHOD_H
#define FDS_METHOD_H

#include "engine/error.h"

/* What one system keeps between steps; all zeros before its first solve. Whatever is kept, a
 * solve's result depends only on the frame, so that a resumed run gives the same bytes. */
typedef struct {
    struct FdsLines *lines;
    struct FdsSweep *sweep;
    struct FdsGeneral *general;
    struct FdsRelaxation *relaxation;
} FdsWork;

/* How the iterations went, over all the systems of a run. */
typedef struct {
    long iterations; /* of the last iterative solve; -1 if there was none */
    double *history; /* its change or residual after each iteration */
    long capacity;
    FdsError warning; /* the first one; its text is empty if there was none */
} FdsLog;

/* An iterative solve sets log->iterations to 0, then calls this after each iteration. */
void fds_log_iteration(FdsLog *log, double size);

struct FdsMethod {
    /* Called outside any parallel region; it may use up to `threads` threads. */
    FdsStatus (*solve)(const FdsSystem *system, const FdsFrame *frame, int threads, FdsWork *work,
                       FdsLog *log, FdsError *error);
    void (*release)(FdsWork *work);
    /* About how many doubles it needs for each point of each component, to refuse a grid in time.
     */
    double (*doubles_per_point)(const FdsSystem *system);
};

#endif
