#include "general/direct.h"

#include <stdlib.h>

#include "engine/memory.h"
#include "general/passes.h"
#include "stencil/pack.h"

/* A balanced matrix whose inverse magnifies this much is singular to within rounding. */
static const double SINGULAR_GROWTH = 1e15;

struct FdsDirect {
    int size;
    FdsFactors factors;
    double *row_scale, *column_scale;
    double *right_side, *gathered;
};

double fds_direct_work(const FdsMatrix *matrix) {
    /* The unknowns in the thinnest cut, and the number of cuts that make the pieces cubes. */
    double count[FDS_AXES] = {0}, thickness = 1, rings = 1;
    for (int a = 0; a < FDS_AXES; a++) {
        for (int c = 0; c < matrix->block_count; c++) {
            count[a] = fmax(count[a], (double)matrix->blocks[c].weights.span[a].count);
            thickness = fmax(thickness, fds_block_reach(&matrix->blocks[c], a));
        }
        rings += matrix->periodic[a];
    }
    double longest = fmax(count[0], fmax(count[1], count[2]));
    double middle = fmax(fmin(count[0], count[1]), fmin(fmax(count[0], count[1]), count[2]));
    double cut = thickness * (double)matrix->size / longest;
    return 15 * rings * cut * cut * cut * longest / middle;
}

static double row_magnitude(const FdsSparse *matrix, int row) {
    double sum = 0;
    for (ptrdiff_t e = matrix->start[row]; e < matrix->start[row + 1]; e++)
        sum += fabs(matrix->value[e]);
    return sum;
}

/* Adding to one diagonal entry removes the constant from the null space, and changes no solution of
 * a system that has one but for that constant. The heaviest row holds it most firmly. */
static void tie_down(FdsSparse *matrix, int component) {
    int best = -1;
    double heaviest = -1;
    for (int r = 0; r < matrix->rows; r++) {
        if (matrix->sites[r].component != component) continue;
        double diagonal = fabs(fds_sparse_diagonal(matrix, r));
        double others = row_magnitude(matrix, r) - diagonal;
        if ((others == 0 && diagonal != 0) || others <= 1.01 * heaviest) continue;
        heaviest = others;
        best = r;
    }
    if (best < 0) return;
    double *diagonal = &matrix->value[matrix->start[best]];
    *diagonal += copysign(heaviest > 0 ? heaviest : 1, *diagonal);
}

/* Pivots are chosen by size, so rows and then columns are brought to like sizes. */
static void equilibrate(FdsSparse *matrix, const FdsDirect *direct) {
    for (int r = 0; r < matrix->rows; r++) {
        double magnitude = row_magnitude(matrix, r);
        direct->row_scale[r] = magnitude > 0 ? 1 / magnitude : 1;
        for (ptrdiff_t e = matrix->start[r]; e < matrix->start[r + 1]; e++) {
            double *largest = &direct->column_scale[matrix->column[e]];
            double size = fabs(matrix->value[e] *= direct->row_scale[r]);
            if (size > *largest) *largest = size;
        }
    }
    for (int c = 0; c < matrix->rows; c++)
        direct->column_scale[c] = direct->column_scale[c] > 0 ? 1 / direct->column_scale[c] : 1;
    for (ptrdiff_t e = 0; e < matrix->count; e++)
        matrix->value[e] *= direct->column_scale[matrix->column[e]];
}

/* Uses up direct->right_side. */
static void substitute(const FdsDirect *direct, double *x) {
    const FdsFront *first = direct->factors.fronts, *end = first + direct->factors.count;
    double *b = direct->right_side, *near = direct->gathered;
    for (const FdsFront *front = first; front < end; front++) {
        const double *row = front->values;
        for (int r = 0; r < front->pivots; r++, row += front->size)
            near[r] = b[front->rows[r]] -= fds_pack_dot(row, near, r);
        for (int r = front->pivots; r < front->size; r++, row += front->pivots)
            b[front->rows[r]] -= fds_pack_dot(row, near, front->pivots);
    }
    for (const FdsFront *front = end; front > first;) {
        front--;
        for (int c = front->pivots; c < front->size; c++) near[c] = x[front->columns[c]];
        for (int r = front->pivots - 1; r >= 0; r--) {
            const double *row = front->values + (ptrdiff_t)r * front->size;
            double rest = fds_pack_dot(row + r + 1, near + r + 1, front->size - r - 1);
            x[front->columns[r]] = near[r] = (b[front->rows[r]] - rest) / row[r];
        }
    }
}

/* Small pivots do not tell, but two steps of inverse iteration do. */
static FdsFactoring judge_growth(const FdsDirect *direct) {
    double *x = fds_allocate((size_t)direct->size);
    if (!x) return FDS_TOO_LARGE;
    fds_fill_irregular(direct->size, x);
    double norm = sqrt(fds_dot(direct->size, x, x, 1));
    for (int step = 0; step < 2 && norm < SINGULAR_GROWTH; step++) {
        fds_blend(direct->size, 0, direct->right_side, 1 / norm, x, 1);
        substitute(direct, x);
        norm = sqrt(fds_dot(direct->size, x, x, 1));
    }
    fds_release(x);
    return norm < SINGULAR_GROWTH ? FDS_FACTORED : FDS_SINGULAR;
}

FdsFactoring fds_direct_of_sparse(FdsSparse *matrix, const FdsPart *parts, int threads,
                                  FdsDirect **out) {
    size_t size = (size_t)matrix->rows;
    FdsDirect *direct = calloc(1, sizeof *direct);
    FdsFactoring outcome = FDS_TOO_LARGE;
    if (direct && (direct->row_scale = fds_allocate(4 * size))) {
        direct->size = matrix->rows;
        direct->column_scale = direct->row_scale + size;
        direct->right_side = direct->column_scale + size;
        direct->gathered = direct->right_side + size;
        for (int c = 0; c <= matrix->sites[size - 1].component; c++)
            if (parts[c].floats) tie_down(matrix, c);
        equilibrate(matrix, direct);
        outcome = fds_dissect(matrix, threads, &direct->factors);
    }
    if (outcome == FDS_FACTORED) outcome = judge_growth(direct);
    *out = outcome == FDS_FACTORED ? direct : NULL;
    if (!*out) fds_direct_destroy(direct);
    return outcome;
}

FdsFactoring fds_direct_of_matrix(const FdsMatrix *matrix, const FdsPart *parts, int threads,
                                  FdsDirect **out) {
    FdsSparse sparse;
    *out = NULL;
    FdsFactoring outcome = fds_sparse_of_matrix(matrix, &sparse)
                               ? fds_direct_of_sparse(&sparse, parts, threads, out)
                               : FDS_TOO_LARGE;
    fds_sparse_release(&sparse);
    return outcome;
}

void fds_direct_destroy(FdsDirect *direct) {
    if (!direct) return;
    fds_factors_release(&direct->factors);
    fds_release(direct->row_scale);
    free(direct);
}

void fds_direct_solve(FdsDirect *direct, const double *b, double *x) {
    for (int r = 0; r < direct->size; r++) direct->right_side[r] = direct->row_scale[r] * b[r];
    substitute(direct, x);
    for (int c = 0; c < direct->size; c++) x[c] *= direct->column_scale[c];
}
