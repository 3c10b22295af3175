/* One operation of one step, run on a box by one thread. */
#ifndef FDS_TASK_H
#define FDS_TASK_H

#include "engine/schedule.h"

typedef struct {
    const FdsOp *op;
    const FdsFrame *frame;
    int64_t step;
    double *const *buffers; /* in their order in that step */
    /* The level that a check looks at; NULL if it is to watch the flags alone. */
    const double *checked;
    bool is_needless; /* its values already stand in its buffers */
} FdsTask;

/* What the threads have met. Steps count from 0, and are INT64_MAX for never. */
typedef struct {
    int64_t flagged; /* the first step that overflowed or made a NaN, harmful or not */
    int64_t spoilt;  /* the first step that a check found not finite */
    int field;       /* and in which field */
    FdsError error;
} FdsFindings;

/* Without touching the error's text, which is long. */
static inline void fds_clear_findings(FdsFindings *found) {
    found->flagged = found->spoilt = INT64_MAX;
    found->field = 0;
    found->error.status = FDS_OK;
}

typedef struct {
    const FdsSchedule *schedule;
    int thread, part;
    FdsUpcoming upcoming;
    FdsFindings found;
} FdsWorker;

void fds_worker_begin(FdsWorker *worker, const FdsSchedule *schedule, int thread);
/* The box must not be empty. */
void fds_run_task(FdsWorker *worker, const FdsTask *task, const FdsBox *box);
void fds_note_flags(FdsWorker *worker, int64_t step);
/* Adds its findings to those of all threads. */
void fds_worker_end(const FdsWorker *worker, FdsFindings *all);

/* A sweep that streams turns round each time, so that one's substitution and the next one's
 * elimination can share a pass. */
static inline bool fds_eliminates_downward(const FdsSchedule *schedule, const FdsTask *task) {
    return (task->step * schedule->stream_count + task->op->ordinal) & 1;
}

#endif
