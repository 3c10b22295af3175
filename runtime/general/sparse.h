/* Matrices by compressed rows, for the methods that do not keep to the grid's structure. */
#ifndef FDS_GENERAL_SPARSE_H
#define FDS_GENERAL_SPARSE_H

#include "stencil/matrix.h"

/* Which unknown a row and its column stand for. */
typedef struct {
    int component;
    int at[FDS_AXES];
} FdsSite;

typedef struct {
    int rows, columns;
    ptrdiff_t *start; /* row r is entries start[r] to start[r + 1] - 1, in any order */
    int *column;
    double *value;
    ptrdiff_t count, capacity;
    FdsSite *sites; /* by row, or NULL */
} FdsSparse;

/* All of these return false if there is no memory. The result may be released either way. */
bool fds_sparse_create(FdsSparse *matrix, int rows, int columns);
void fds_sparse_release(FdsSparse *matrix);

/* Makes room for `more` entries. Rows are then written in order, and each is ended by setting
 * start[row + 1] to `count`. */
bool fds_sparse_reserve(FdsSparse *matrix, ptrdiff_t more);

static inline void fds_sparse_append(FdsSparse *matrix, int column, double value) {
    matrix->column[matrix->count] = column;
    matrix->value[matrix->count++] = value;
}

/* With its sites. */
bool fds_sparse_of_matrix(const FdsMatrix *matrix, FdsSparse *out);
bool fds_sparse_transpose(const FdsSparse *matrix, FdsSparse *out);
bool fds_sparse_product(const FdsSparse *left, const FdsSparse *right, FdsSparse *out);

static inline double fds_sparse_row_times(const FdsSparse *matrix, int row, const double *x) {
    double sum = 0;
    for (ptrdiff_t e = matrix->start[row]; e < matrix->start[row + 1]; e++)
        sum += matrix->value[e] * x[matrix->column[e]];
    return sum;
}

/* Square matrices keep each row's diagonal as its first entry, even if it is 0. */
static inline double fds_sparse_diagonal(const FdsSparse *matrix, int row) {
    return matrix->value[matrix->start[row]];
}

#endif
