/* Runs one pass, on all its threads. */
#ifndef FDS_PASS_H
#define FDS_PASS_H

#include "engine/crowding.h"
#include "engine/schedule.h"

/* One operation, in one step. */
typedef struct {
    const FdsOp *op;
    const FdsFrame *frame;
    int64_t step;
    double *const *buffers; /* in their order in that step */
    const double
        *checked; /* the level that a check looks at; NULL if it is to watch the flags alone */
} FdsTask;

/* What the threads have met. Steps count from 0, and are INT64_MAX for never. */
typedef struct {
    int64_t flagged; /* the first step that overflowed or made a NaN, harmful or not */
    int64_t spoilt;  /* the first step that a check found not finite */
    int field;       /* and in which field */
    FdsError error;
} FdsFindings;

void fds_run_pass(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks, int count,
                  FdsCrowding *crowding, FdsFindings *findings);

/* A sweep that streams turns round each time, so that one's substitution and the next one's
 * elimination can share a pass. */
static inline bool fds_eliminates_downward(const FdsSchedule *schedule, const FdsTask *task) {
    return (task->step * schedule->stream_count + task->op->ordinal) & 1;
}

#endif
