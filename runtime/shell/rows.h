/* Walks a level in the order of a NumPy array, by runs of points that are contiguous in memory, so
 * that a file is written without a copy of the level. A rank walks its own points. */
#ifndef FDS_ROWS_H
#define FDS_ROWS_H

#include "engine/box.h"
#include "engine/solver.h"

enum { FDS_LONGEST_RUN = 4096 };

typedef struct {
    const FdsGrid *grid;
    FdsView view; /* cut to the rank's own points */
    FdsBox whole;
    ptrdiff_t at[FDS_AXES]; /* of the run's first point */
    double *values;
    ptrdiff_t length; /* 0 when the walk is over */
} FdsRun;

static inline void fds_run_settle(FdsRun *run) {
    int last = run->grid->dims - 1;
    run->values = run->view.data + fds_offset(run->grid, run->at);
    run->length = fds_least(run->view.box.hi[last] - run->at[last], FDS_LONGEST_RUN);
}

static inline FdsRun fds_first_run(const FdsGrid *grid, FdsView view) {
    const FdsBox whole = view.box;
    view.box = fds_own(grid, whole);
    FdsRun run = {.grid = grid, .view = view, .whole = whole};
    for (int a = 0; a < FDS_AXES; a++) run.at[a] = view.box.lo[a];
    if (fds_box_points(view.box) > 0) fds_run_settle(&run);
    return run;
}

static inline void fds_next_run(FdsRun *run) {
    int axis = run->grid->dims - 1;
    run->at[axis] += run->length;
    for (; axis > 0 && run->at[axis] == run->view.box.hi[axis]; axis--) {
        run->at[axis] = run->view.box.lo[axis];
        run->at[axis - 1]++;
    }
    run->length = 0;
    if (run->at[0] < run->view.box.hi[0]) fds_run_settle(run);
}

/* Of its first point, among those of the whole level. */
static inline ptrdiff_t fds_run_number(const FdsRun *run) {
    ptrdiff_t number = 0;
    for (int a = 0; a < FDS_AXES; a++)
        number = number * (run->whole.hi[a] - run->whole.lo[a]) + run->at[a] - run->whole.lo[a];
    return number;
}

#define FDS_EACH_RUN(run, grid, view)                                                              \
    for (FdsRun run = fds_first_run(grid, view); run.length > 0; fds_next_run(&run))

static inline ptrdiff_t fds_extent(FdsView view, int axis) {
    return view.box.hi[axis] - view.box.lo[axis];
}

static inline double fds_coordinate(const FdsGrid *grid, FdsView view, int axis, ptrdiff_t index) {
    return fds_coordinate_at(grid, axis, view.half[axis], index);
}

#endif
