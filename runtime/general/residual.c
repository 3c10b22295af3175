#include "general/residual.h"

#include <float.h>
#include <string.h>

#include "engine/threads.h"
#include "general/floating.h"
#include "general/passes.h"
#include "stencil/pack.h"

/* One line of a component, in all the places where it is kept. */
typedef struct {
    const FdsSides *sides;
    const FdsBlock *block;
    ptrdiff_t at[FDS_AXES], count, place;
    const double *scale, *guess;
    double *array;
} Row;

typedef struct {
    double sum[3], largest;
} Tally;

typedef void RowJob(const Row *row, Tally *tally);

static Row row_of(const FdsSides *sides, int component, ptrdiff_t line) {
    const FdsStencil *stencil = &sides->problem->stencil;
    const FdsBlock *block = &stencil->matrix.blocks[component];
    const FdsSpan *span = block->weights.span;
    Row row = {sides, block, {line / span[1].count, line % span[1].count}, .count = span[2].count};
    const FdsComponent *arrays = &sides->system->components[component];
    ptrdiff_t offset =
        fds_stencil_line(stencil, sides->frame->grid, component, row.at[0], row.at[1]);
    row.place = fds_block_place(block, row.at);
    row.scale = fds_table_at(&sides->problem->parts[component].scale, row.at);
    row.array = sides->frame->array[arrays->array] + offset;
    row.guess = arrays->guess < 0 ? NULL : sides->frame->array[arrays->guess] + offset;
    return row;
}

static Tally each_row(const FdsSides *sides, RowJob *job) {
    const FdsMatrix *matrix = &sides->problem->stencil.matrix;
    int shares = fds_share_count(matrix->size);
    Tally parts[FDS_MOST_SHARES], total = {0};
    FDS_OMP(parallel for num_threads(fds_threads_for(matrix->size, sides->threads)))
    for (int s = 0; s < shares; s++) {
        Tally tally = {0};
        for (int c = 0; c < matrix->block_count; c++) {
            ptrdiff_t lines = fds_table_lines(&matrix->blocks[c].weights);
            for (ptrdiff_t l = lines * s / shares, end = lines * (s + 1) / shares; l < end; l++) {
                Row row = row_of(sides, c, l);
                job(&row, &tally);
            }
        }
        parts[s] = tally;
    }
    for (int s = 0; s < shares; s++) {
        for (int i = 0; i < 3; i++) total.sum[i] += parts[s].sum[i];
        total.largest = fmax(total.largest, parts[s].largest);
    }
    return total;
}

/* Adds to the first sum if a value is not finite. */
static void find_largest(const Row *row, Tally *tally) {
    double largest = tally->largest;
    bool finite = true;
    for (ptrdiff_t k = 0; k < row->count; k++) {
        double size = fabs(row->array[k]);
        finite &= size <= DBL_MAX;
        if (size > largest && row->scale[k] != 0) largest = size;
    }
    tally->largest = largest;
    tally->sum[0] += !finite;
}

static void square_right_side(const Row *row, Tally *tally) {
    double *out = row->sides->vectors.r + row->place, unit = row->sides->unit;
    for (ptrdiff_t k = 0; k < row->count; k++)
        out[k] = (row->scale[k] != 0 ? unit : 0) * row->array[k];
    tally->sum[0] += fds_pack_dot(out, out, row->count);
}

bool fds_measure_right_side(FdsSides *sides) {
    Tally tally = each_row(sides, find_largest);
    if (tally.sum[0] != 0) return false;
    sides->unit = ldexp(1, -ilogb(fmax(tally.largest, DBL_MIN)));
    sides->norm = sqrt(each_row(sides, square_right_side).sum[0]);
    return true;
}

static void read_guess(const Row *row, Tally *tally) {
    (void)tally;
    double *x = row->sides->vectors.x + row->place, unit = row->sides->unit;
    if (!row->guess)
        memset(x, 0, sizeof *x * (size_t)row->count);
    else
        for (ptrdiff_t k = 0; k < row->count; k++)
            x[k] = (row->scale[k] != 0 ? unit : 0) * row->guess[k];
}

static void subtract_product(const Row *row, Tally *tally) {
    (void)tally;
    const FdsSides *sides = row->sides;
    double *r = sides->vectors.r + row->place, unit = sides->unit;
    fds_matrix_line(&sides->problem->stencil.matrix, row->block, row->at[0], row->at[1],
                    sides->vectors.x, r);
    for (ptrdiff_t k = 0; k < row->count; k++) r[k] = row->scale[k] * unit * row->array[k] - r[k];
}

static void square_residual(const Row *row, Tally *tally) {
    const double *r = row->sides->vectors.r + row->place;
    double *out = row->sides->vectors.image + row->place;
    for (ptrdiff_t k = 0; k < row->count; k++)
        out[k] = r[k] / (row->scale[k] != 0 ? row->scale[k] : 1);
    tally->sum[0] += fds_pack_dot(out, out, row->count);
}

double fds_true_residual(const FdsSides *sides) {
    each_row(sides, subtract_product);
    fds_take_off_constants(sides->problem, sides->vectors.r, sides->misses, sides->threads);
    return sqrt(each_row(sides, square_residual).sum[0]) / sides->norm;
}

double fds_start_from_guess(const FdsSides *sides) {
    each_row(sides, read_guess);
    double residual = fds_true_residual(sides);
    if (residual <= 2) return residual;
    memset(sides->vectors.x, 0, sizeof(double) * (size_t)sides->problem->stencil.matrix.size);
    return fds_true_residual(sides);
}

/* The terms of each row as written; then the terms and the right side for rows of size 1. */
static void square_terms(const Row *row, Tally *tally) {
    const FdsSides *sides = row->sides;
    const FdsMatrix *matrix = &sides->problem->stencil.matrix;
    double *terms = sides->vectors.image + row->place,
           *size = sides->vectors.correction + row->place;
    fds_matrix_line_magnitude(matrix, row->block, row->at[0], row->at[1], sides->vectors.x, terms);
    fds_matrix_line_magnitude(matrix, row->block, row->at[0], row->at[1], NULL, size);
    Tally sums = *tally;
    for (ptrdiff_t k = 0; k < row->count; k++) {
        if (row->scale[k] == 0 || size[k] == 0) continue;
        double written = terms[k] / row->scale[k], inverse = 1 / size[k];
        double even = terms[k] * inverse, b = row->scale[k] * sides->unit * row->array[k] * inverse;
        sums.sum[0] += written * written;
        sums.sum[1] += even * even;
        sums.sum[2] += b * b;
    }
    *tally = sums;
}

FdsRounding fds_rounding_level(const FdsSides *sides) {
    Tally tally = each_row(sides, square_terms);
    return (FdsRounding){DBL_EPSILON * (1 + sqrt(tally.sum[0]) / sides->norm),
                         DBL_EPSILON * sqrt(tally.sum[1] / tally.sum[2])};
}

static void write_row(const Row *row, Tally *tally) {
    (void)tally;
    const FdsTable *weights = &row->block->weights;
    const double *x = row->sides->vectors.x + row->place,
                 *diagonal = fds_table_at(weights, row->at);
    double inverse = 1 / row->sides->unit;
    for (ptrdiff_t k = 0; k < row->count; k++)
        row->array[k] = row->scale[k] != 0
                            ? inverse * x[k]
                            : row->array[k] / diagonal[fds_span_entry(weights->span[2], k)];
}

void fds_write_solution(const FdsSides *sides) { each_row(sides, write_row); }
