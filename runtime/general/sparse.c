#include "general/sparse.h"

#include <limits.h>
#include <stdlib.h>

#include "engine/memory.h"

bool fds_sparse_create(FdsSparse *matrix, int rows, int columns) {
    *matrix = (FdsSparse){rows, columns, .start = calloc((size_t)rows + 2, sizeof(ptrdiff_t))};
    return matrix->start != NULL;
}

void fds_sparse_release(FdsSparse *matrix) {
    free(matrix->start);
    free(matrix->column);
    free(matrix->value);
    free(matrix->sites);
    *matrix = (FdsSparse){0};
}

bool fds_sparse_reserve(FdsSparse *matrix, ptrdiff_t more) {
    if (matrix->count + more <= matrix->capacity) return true;
    size_t capacity = (size_t)(matrix->count + more + matrix->count / 2);
    /* The system would rather promise memory and then end the process than refuse it. */
    double added = (double)(capacity - (size_t)matrix->count) * (sizeof(int) + sizeof(double));
    if (added > 1e7 && added > fds_memory_available()) return false;
    int *column = realloc(matrix->column, sizeof *column * capacity);
    if (column) matrix->column = column;
    double *value = realloc(matrix->value, sizeof *value * capacity);
    if (value) matrix->value = value;
    if (column && value) matrix->capacity = (ptrdiff_t)capacity;
    return column && value;
}

static bool append_block(const FdsMatrix *matrix, int component, FdsSparse *out) {
    const FdsBlock *block = &matrix->blocks[component];
    const FdsTable *weights = &block->weights;
    if (fds_table_points(weights) == 0) return true;
    if (!fds_sparse_reserve(out, fds_table_points(weights) * weights->width)) return false;
    ptrdiff_t at[FDS_AXES] = {0}, to[FDS_AXES], row = block->start;
    do {
        const double *values = fds_table_at(weights, at);
        for (int t = 0; t < weights->width; t++) {
            const FdsTap *tap = &block->taps[t];
            double value = values[t * fds_table_pitch(weights)];
            if ((t == 0 || value != 0) && fds_matrix_reach(matrix, tap, at, to))
                fds_sparse_append(out, (int)fds_block_place(&matrix->blocks[tap->component], to),
                                  value);
        }
        out->sites[row] = (FdsSite){component, {(int)at[0], (int)at[1], (int)at[2]}};
        out->start[++row] = out->count;
    } while (fds_table_next_point(weights, at));
    return true;
}

bool fds_sparse_of_matrix(const FdsMatrix *matrix, FdsSparse *out) {
    *out = (FdsSparse){0};
    if (matrix->size >= INT_MAX || !fds_sparse_create(out, (int)matrix->size, (int)matrix->size))
        return false;
    out->sites = malloc(sizeof *out->sites * (size_t)matrix->size);
    bool made = out->sites != NULL;
    for (int c = 0; c < matrix->block_count && made; c++) made = append_block(matrix, c, out);
    return made;
}

bool fds_sparse_transpose(const FdsSparse *matrix, FdsSparse *out) {
    if (!fds_sparse_create(out, matrix->columns, matrix->rows) ||
        !fds_sparse_reserve(out, matrix->count))
        return false;
    out->count = matrix->count;
    /* Each row's start is kept one place ahead, and moves to its end as the row is filled. */
    for (ptrdiff_t e = 0; e < matrix->count; e++) out->start[matrix->column[e] + 2]++;
    for (int r = 0; r < out->rows; r++) out->start[r + 2] += out->start[r + 1];
    for (int r = 0; r < matrix->rows; r++)
        for (ptrdiff_t e = matrix->start[r]; e < matrix->start[r + 1]; e++) {
            ptrdiff_t to = out->start[matrix->column[e] + 1]++;
            out->column[to] = r;
            out->value[to] = matrix->value[e];
        }
    return true;
}

/* `entry` tells, by column, one past where it was last written. */
static bool multiply_row(const FdsSparse *left, const FdsSparse *right, int row, ptrdiff_t *entry,
                         FdsSparse *out) {
    if (out->rows == out->columns) {
        if (!fds_sparse_reserve(out, 1)) return false;
        fds_sparse_append(out, row, 0);
        entry[row] = out->count;
    }
    for (ptrdiff_t e = left->start[row]; e < left->start[row + 1]; e++) {
        ptrdiff_t lo = right->start[left->column[e]], hi = right->start[left->column[e] + 1];
        if (!fds_sparse_reserve(out, hi - lo)) return false;
        for (ptrdiff_t f = lo; f < hi; f++) {
            int column = right->column[f];
            if (entry[column] <= out->start[row]) {
                fds_sparse_append(out, column, 0);
                entry[column] = out->count;
            }
            out->value[entry[column] - 1] += left->value[e] * right->value[f];
        }
    }
    out->start[row + 1] = out->count;
    return true;
}

bool fds_sparse_product(const FdsSparse *left, const FdsSparse *right, FdsSparse *out) {
    ptrdiff_t *entry = calloc((size_t)right->columns + 1, sizeof *entry);
    bool made = fds_sparse_create(out, left->rows, right->columns) && entry;
    for (int row = 0; row < left->rows && made; row++)
        made = multiply_row(left, right, row, entry, out);
    free(entry);
    return made;
}
