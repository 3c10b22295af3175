/* An array that a pass both makes and uses up need never reach memory. In the middle of a slab, the
 * few rows of it that are in use stay at one place, and the frames' pointers slide instead. Near
 * the seams it is whole. */
#ifndef FDS_WINDOW_H
#define FDS_WINDOW_H

#include "engine/task.h"

/* Finds the pass's `transient` buffer, if it has one that is worth it. Its lags and chunk must be
 * set. */
void fds_find_transient(const FdsSchedule *schedule, int first, FdsPass *pass);

/* One thread's view of the pass's steps. */
typedef struct {
    const FdsSchedule *schedule;
    const FdsPass *pass;
    const FdsTask *tasks;
    int step_count;
    bool descending;
    double *buffer;
    ptrdiff_t shift; /* from where a row belongs to where it is; 0 while the window is shut */
    FdsFrame frames[FDS_MOST_DEPTH + 1];
    double **arrays;
} FdsWindow;

/* False, and nothing to release, if the pass has no transient or there is no memory. */
bool fds_window_create(FdsWindow *window, const FdsSchedule *schedule, const FdsPass *pass,
                       const FdsTask *tasks, int count, bool descending);
void fds_window_release(FdsWindow *window);

/* Before each front of the wave in a slab from `lo` to `hi`. */
void fds_window_move(FdsWindow *window, ptrdiff_t front, ptrdiff_t lo, ptrdiff_t hi);

/* The task, as it must be run while the window is open. */
FdsTask fds_window_task(const FdsWindow *window, const FdsTask *task);

#endif
