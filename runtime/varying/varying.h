/* Tridiagonal lines that each have a matrix of their own, which stays from step to step.
 *
 * Stored factors would be three more numbers a point to bring from memory, which takes longer than
 * finding them again. So the matrix is tested once, and after that factored as the sweep goes. */
#ifndef FDS_VARYING_H
#define FDS_VARYING_H

#include "batch/vector.h"
#include "tridiagonal/tridiagonal.h"

typedef struct {
    const FdsSystem *system;
    const FdsGrid *grid;
    FdsBox open;
    int across, outer;    /* the axis along which lines are taken side by side, and the third one */
    FdsTriple (*ends)[2]; /* by line: its first and last row, the conditions folded in */
    bool has_data[2];     /* some line reads a condition's point at that end */

    /* Only for lines that stream. The arrays lie as the points do; the pairs are by direction. */
    double *ahead, *spike[2], *share[2], *block;
    FdsStream *lines[2]; /* without their runs' rows */
    FdsRun *runs[2];     /* as in each line, but with the longest reach of any */
} FdsVarying;

/* Given the members up to `outer`. `split` is NULL unless the lines stream. It may be released
 * whatever this returns. */
FdsFactoring fds_varying_prepare(FdsVarying *varying, const FdsFrame *frame, const FdsSplit *split,
                                 int threads);
void fds_varying_release(FdsVarying *varying);

static inline ptrdiff_t fds_varying_line(const FdsVarying *varying, ptrdiff_t outer,
                                         ptrdiff_t across) {
    const FdsBox *open = &varying->open;
    return (outer - open->lo[varying->outer]) *
               (open->hi[varying->across] - open->lo[varying->across]) +
           across - open->lo[varying->across];
}

enum { FDS_VARYING_WIDTH = 512 }; /* points whose weights are asked for at once */

/* One thread's room, in doubles. */
static inline ptrdiff_t fds_varying_room(ptrdiff_t length) {
    return 3 * FDS_VARYING_WIDTH + 8 * FDS_LANES * length;
}

/* The rows of a box's points, in the order of memory, into the first 3 FDS_VARYING_WIDTH of `room`.
 * The box is one thick along the axis unless that is the contiguous one. */
typedef struct {
    double *before, *own, *after;
} FdsDiagonals;

FdsDiagonals fds_varying_rows(const FdsVarying *varying, const FdsFrame *frame, FdsBox box,
                              double *room);

/* These take the rows of a run that lie in the box. `side` is the run's layer, at index 0. */
void fds_varying_eliminate(const FdsVarying *varying, const FdsFrame *frame, const FdsRun *run,
                           FdsBox box, double *side, double *room);
void fds_varying_substitute(const FdsVarying *varying, const FdsFrame *frame, const FdsRun *run,
                            FdsBox box, const double *side);

/* Whole lines that are not rings, one thick along `outer`: up to 8 FDS_LANES side by side, or
 * FDS_LANES that are each contiguous. */
void fds_varying_solve(const FdsVarying *varying, const FdsFrame *frame, FdsBox lines,
                       double *room);
void fds_varying_solve_across(const FdsVarying *varying, const FdsFrame *frame, FdsBox box,
                              const FdsUpcoming *upcoming, double *room);

#endif
