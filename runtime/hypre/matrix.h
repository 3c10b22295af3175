/* A system as hypre's matrix: a row for each open point, the conditions folded in, and scaled so
 * that its largest weight is about 1. Each rank has the rows of its own points. */
#ifndef FDS_HYPRE_MATRIX_H
#define FDS_HYPRE_MATRIX_H

#include "ranks/pinned.h"
#include "ranks/ranks.h"

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>

typedef struct {
    HYPRE_IJVector handle;
    HYPRE_ParVector vector;
} FdsHypreVector;

typedef struct {
    FdsPinned *pinned;
    uint64_t *starts; /* of each rank's rows, and their end */
    ptrdiff_t size;   /* this rank's rows: the components in turn, each in the order of memory */
    HYPRE_IJMatrix handle;
    HYPRE_ParCSRMatrix matrix;
    FdsStencil conditions;    /* only its links */
    double *scale, *diagonal; /* by row; the diagonal is scaled, and without the pins */
    bool *is_known;           /* its row has only the diagonal */
    bool *is_pin;
    bool has_empty_row, has_empty_diagonal; /* on any rank */
    FdsHypreVector in, out;
} FdsHypreMatrix;

/* Also finds what floats, and pins it. Release the matrix after a failure too. */
FdsStatus fds_hypre_assemble(FdsHypreMatrix *matrix, FdsPinned *pinned, const FdsFrame *frame,
                             FdsError *error);
void fds_hypre_release_matrix(FdsHypreMatrix *matrix);

/* Between arrays, by component, and this rank's rows. A NULL array reads as zeros. */
void fds_hypre_gather(const FdsHypreMatrix *matrix, double *const *arrays, double *rows);
void fds_hypre_scatter(const FdsHypreMatrix *matrix, const double *rows, double *const *arrays);

void fds_hypre_put(const FdsHypreMatrix *matrix, FdsHypreVector vector, const double *rows);
void fds_hypre_get(const FdsHypreMatrix *matrix, FdsHypreVector vector, double *rows);

/* product = matrix · x */
void fds_hypre_multiply(const FdsHypreMatrix *matrix, const double *x, double *product);

static inline FdsTeam *fds_hypre_team(const FdsHypreMatrix *matrix) {
    return matrix->pinned->grid->portion.team;
}

#endif
