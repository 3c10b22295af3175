/* A system as a matrix on its open points alone. Wherever a row reads a point that a condition
 * gives, the condition is put in its place: its taps join the row, and its data the right side. */
#ifndef FDS_STENCIL_H
#define FDS_STENCIL_H

#include "engine/error.h"
#include "stencil/matrix.h"

/* A multiple of a condition's right side that belongs to a row's. */
typedef struct {
    int component, source_component;
    ptrdiff_t offset, source_offset; /* into their arrays */
    double weight;
} FdsLink;

typedef struct {
    FdsMatrix matrix; /* block c is component c, and may have no points */
    FdsBox *open;     /* by component, in the grid's own axes and indices */
    FdsLink *links;
    ptrdiff_t link_count, link_capacity;
} FdsStencil;

/* Fails if a weight is not finite or memory runs out, and then leaves nothing to release. */
FdsStatus fds_stencil_assemble(FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame,
                               FdsError *error);
void fds_stencil_release(FdsStencil *stencil);

/* Adds the conditions' data to the open points of the components' arrays, which then hold the
 * matrix's right side. Once a solve. */
void fds_stencil_fold(const FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame);

/* Where in a component's array its block's line (i, j) starts. */
ptrdiff_t fds_stencil_line(const FdsStencil *stencil, const FdsGrid *grid, int component,
                           ptrdiff_t i, ptrdiff_t j);

/* Copy a component's open points from an array to their place in a vector, and back. A NULL array
 * reads as zeros. */
void fds_stencil_gather(const FdsStencil *stencil, const FdsGrid *grid, int component,
                        const double *array, double *vector);
void fds_stencil_scatter(const FdsStencil *stencil, const FdsGrid *grid, int component,
                         const double *vector, double *array);

/* A point of a component, in the grid's own axes and indices. */
typedef struct {
    int component;
    ptrdiff_t at[FDS_AXES];
} FdsPoint;

static inline FdsPoint fds_tapped(FdsPoint row, const FdsTap *tap) {
    row.component = tap->component;
    for (int a = 0; a < FDS_AXES; a++) row.at[a] += tap->offset[a];
    return row;
}

/* The one at `at` in the component's block. */
FdsPoint fds_stencil_point(const FdsStencil *stencil, const FdsGrid *grid, int component,
                           const ptrdiff_t at[FDS_AXES]);

/* Has each fold add weight × the source's right side to the row's, after the links made so far.
 * False if there is no memory. */
bool fds_stencil_link(FdsStencil *stencil, const FdsGrid *grid, FdsPoint row, FdsPoint source,
                      double weight);

/* One point's share in a value: of the unknown if the point is open, else of its right side. */
typedef struct {
    FdsPoint point;
    bool is_open;
    double weight;
} FdsShare;

typedef struct {
    FdsShare *items; /* to be freed */
    ptrdiff_t count, capacity;
} FdsShares;

/* Appends weight × the unknown at any point that has a row, in terms of open points and the
 * conditions' data. Needs only stencil->open. */
FdsStatus fds_stencil_expand(const FdsStencil *stencil, const FdsSystem *system,
                             const FdsFrame *frame, FdsPoint point, double weight,
                             FdsShares *shares, FdsError *error);

/* Sets `shares` to those of an open point's row, whose weights are `pitch` apart. */
FdsStatus fds_stencil_row(const FdsStencil *stencil, const FdsSystem *system, const FdsFrame *frame,
                          FdsPoint row, const double *weights, ptrdiff_t pitch, FdsShares *shares,
                          FdsError *error);

/* Adds a constant to a component's solution, in its array, that makes its integral 0. Points where
 * `is_free` is 0 stay as they are; it lies as an array does, and NULL is all ones. Needs only
 * stencil->open, and takes in every rank's points. */
FdsStatus fds_stencil_settle(const FdsStencil *stencil, const FdsSystem *system,
                             const FdsFrame *frame, int component, const double *is_free,
                             FdsError *error);

FdsStatus fds_stencil_no_memory(const FdsSystem *system, FdsError *error);

#endif
