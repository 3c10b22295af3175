/* Systems that fix an unknown only up to a constant, by any method that can solve a regular one.
 *
 * Adding to one entry of the diagonal makes the matrix regular. A solution that is 0 at that *pin*
 * also solves the singular system, and taking the right constant off the source gives one. That
 * constant is the miss of lines/constant.h. */
#ifndef FDS_PINNED_H
#define FDS_PINNED_H

#include "engine/method.h"
#include "stencil/stencil.h"

#define FDS_ELSEWHERE PTRDIFF_MIN

typedef struct FdsPinned FdsPinned;
struct FdsPinned {
    /* With the pins. The arrays hold the right sides, conditions folded in, and then the solution.
     */
    FdsStatus (*solve)(FdsPinned *self, double *const *arrays, FdsError *error);
    const FdsSystem *system;
    const FdsGrid *grid;
    FdsBox *open; /* this and the next three are by component */
    bool *floats;
    ptrdiff_t *pins;     /* offsets into the arrays, or FDS_ELSEWHERE on the other ranks */
    double **is_free;    /* 0 at a point whose value is given; NULL if there is none */
    double accuracy;     /* of a solve, relative */
    double ***responses; /* the solutions for a source of 1, kept between solves */
};

/* Given the members up to `grid`; nothing floats at first. */
void fds_pinned_create(FdsPinned *pinned);
/* After the matrix has changed. */
void fds_pinned_forget(FdsPinned *pinned);
void fds_pinned_release(FdsPinned *pinned);

/* Whether any component does. */
bool fds_pinned_floats(const FdsPinned *pinned);

/* As `solve`, but for the system without its pins, and less the misses, which it gives by
 * component. */
FdsStatus fds_pinned_solve(FdsPinned *pinned, const FdsFrame *frame, double *const *arrays,
                           double *misses, FdsLog *log, FdsError *error);

/* Makes the integrals of the unknowns that float 0. */
FdsStatus fds_pinned_settle(const FdsPinned *pinned, const FdsFrame *frame, FdsError *error);

#endif
