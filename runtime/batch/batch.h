/* Any system along one axis, a vector of neighbouring lines at a time. */
#ifndef FDS_BATCH_H
#define FDS_BATCH_H

#include "batch/pattern.h"
#include "batch/vector.h"

/* Up to FDS_LANES lines: `box` is one point thick along the system's axis, and thicker only along
 * `across`. */
typedef struct {
    const FdsSystem *system;
    const FdsFrame *frame;
    FdsBox box;
    int across;
    int first_lane; /* the lane of the box's first line */
} FdsBatch;

/* One thread's room. */
typedef struct {
    FdsVector *unknowns; /* by slot; also a row under elimination */
    FdsVector *weights;  /* by group, tap and point */
    double *raw;         /* one group's weights as the scheme writes them */
    size_t *group_starts;
} FdsBatchRoom;

bool fds_batch_room_create(FdsBatchRoom *room, const FdsPattern *pattern, const FdsSystem *system);
void fds_batch_room_release(FdsBatchRoom *room);

/* Sets a factor for each entry of the pattern. Spare lanes copy a real one. False if some line
 * needs pivoting. */
bool fds_batch_factor(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room,
                      FdsVector *factors);
void fds_batch_solve(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room,
                     const FdsVector *factors);

#endif
