/* What a vector sweep keeps between steps. */
#ifndef FDS_SWEEP_H
#define FDS_SWEEP_H

#include "batch/batch.h"
#include "engine/team.h"
#include "lines/line.h"
#include "varying/varying.h"

enum { FDS_BUNDLE_WIDTH = 256 };

/* One thread's room. */
typedef struct {
    double *spare; /* lines of zeros for unused lanes, or rows for a bundle */
    FdsBatchRoom room;
    FdsVector *factors; /* for weights that move */
    FdsLine line;       /* for pivoting; made when first needed */
    bool line_is_factored;
} FdsHelper;

typedef struct FdsSweep {
    const FdsSystem *system;
    FdsBox open;
    int across, outer; /* the axis of the lanes, and the third one */
    bool is_tridiagonal, is_alike;
    bool pivots[2]; /* by direction: all lines go to the pivoting solver */
    FdsChain chain;
    FdsStream streams[2];
    FdsVarying varying;
    FdsEnds *ends[2]; /* where the axis is cut: the rows at the seams of all ranks */
    FdsTeam *team;
    double *end_rows;
    FdsSplit split;
    double *sides; /* a layer for each run of each stream */
    FdsPattern pattern;
    FdsVector *factors; /* of one batch if the lines are alike, else of each */
    bool *batch_pivots;
    int helper_count;
    FdsHelper helpers[];
} FdsSweep;

static inline ptrdiff_t fds_sweep_extent(const FdsSweep *sweep, int axis) {
    return sweep->open.hi[axis] - sweep->open.lo[axis];
}

static inline double *fds_sweep_unknown(const FdsSweep *sweep, const FdsFrame *frame) {
    return frame->array[sweep->system->components[0].array];
}

/* With no room at its side yet. */
static inline FdsBundle fds_bundle_at(const FdsSweep *sweep, const FdsFrame *frame, ptrdiff_t outer,
                                      ptrdiff_t across, ptrdiff_t width) {
    const ptrdiff_t *stride = frame->grid->stride;
    const ptrdiff_t at = outer * stride[sweep->outer] + across * stride[sweep->across];
    return (FdsBundle){fds_sweep_unknown(sweep, frame) + at,
                       NULL,
                       stride[sweep->system->axis],
                       width,
                       1,
                       stride[sweep->outer]};
}

/* streamed.c: lines along the first axis, in the pieces that FdsPieces describes. */
bool fds_streamed_create(FdsSweep *sweep, const FdsGrid *grid, FdsSplit split);
/* For lines that are alike. False if there is no memory. */
bool fds_streamed_factor(FdsSweep *sweep, const FdsGrid *grid, const FdsTriples *triples,
                         FdsSplit split);
/* After that, on all ranks if the axis is cut. False if there is no memory. */
bool fds_streamed_connect(FdsSweep *sweep, const FdsGrid *grid);
void fds_streamed_eliminate(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                            bool descending, int thread);
FdsStatus fds_streamed_join(FdsWork *work, const FdsFrame *frame, bool descending, FdsLog *log,
                            FdsError *error);
void fds_streamed_substitute(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                             bool descending);
void fds_streamed_release(FdsSweep *sweep);

#endif
