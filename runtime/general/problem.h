/* A system made ready for iteration, and what is known about it.
 *
 * A row with nothing but a diagonal, as `where` gives, is a known value: other rows read it through
 * their right sides, and iterations keep it at 0. The free rows are scaled, if that makes the
 * matrix symmetric, as it does with ghost points or cylindrical terms. */
#ifndef FDS_GENERAL_PROBLEM_H
#define FDS_GENERAL_PROBLEM_H

#include "stencil/stencil.h"

typedef struct {
    /* What each row was multiplied by, and 0 for a known one. Every point of axis 2 is stored. */
    FdsTable scale;
    bool floats;        /* a constant added to its free points changes no row */
    double scale_total; /* over all points, if it floats */
} FdsPart;

typedef struct {
    FdsStencil stencil;
    FdsPart *parts; /* by component */
    bool has_empty_row;
    bool symmetric;
    bool positive; /* it has one component, and the free rows' diagonals are positive */
    bool benign;   /* it is like diffusion: neither indefinite nor far from dominant */
} FdsProblem;

/* May be released either way. */
FdsStatus fds_problem_create(FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                             FdsError *error);
void fds_problem_release(FdsProblem *problem);

/* Scales a block's rows to make it symmetric and its diagonal positive, or failing that only the
 * latter. `scale` has the block's spans, and holds 1 or 0 on entry. Each shared run must have its
 * like on either side, as far as the taps reach. */
bool fds_symmetrize(FdsMatrix *matrix, FdsTable *scale);

#endif
