#include "lines/band.h"

#include <stdlib.h>

#include "engine/box.h"
#include "engine/memory.h"

bool fds_band_create(FdsBand *band, ptrdiff_t size, ptrdiff_t below, ptrdiff_t above) {
    *band = (FdsBand){size, below, above, NULL, NULL};
    band->entries = fds_allocate((size_t)(size * fds_band_width(band)));
    band->swaps = calloc((size_t)size + 1, sizeof *band->swaps);
    return band->entries && band->swaps;
}

void fds_band_release(FdsBand *band) {
    fds_release(band->entries);
    free(band->swaps);
    *band = (FdsBand){0};
}

/* One past the last row of L's column k, and the last column of U's row k. */
static ptrdiff_t rows_end(const FdsBand *band, ptrdiff_t k) {
    return fds_least(k + band->below + 1, band->size);
}

static ptrdiff_t columns_end(const FdsBand *band, ptrdiff_t k) {
    return fds_least(k + band->below + band->above + 1, band->size);
}

static void exchange(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

static bool eliminate_column(FdsBand *band, ptrdiff_t k) {
    ptrdiff_t rows = rows_end(band, k), columns = columns_end(band, k), best = k;
    for (ptrdiff_t r = k + 1; r < rows; r++)
        if (fabs(fds_band_row(band, r)[k]) > fabs(fds_band_row(band, best)[k])) best = r;
    band->swaps[k] = (int)(best - k);
    double *pivot = fds_band_row(band, k);
    if (best != k)
        for (ptrdiff_t c = k; c < columns; c++) exchange(&pivot[c], &fds_band_row(band, best)[c]);
    if (pivot[k] == 0) return false;
    while (pivot[columns - 1] == 0) columns--;
    for (ptrdiff_t r = k + 1; r < rows; r++) {
        double *row = fds_band_row(band, r);
        if (row[k] == 0) continue;
        double multiple = row[k] /= pivot[k];
        for (ptrdiff_t c = k + 1; c < columns; c++) row[c] -= multiple * pivot[c];
    }
    return true;
}

bool fds_band_eliminate(FdsBand *band, ptrdiff_t columns) {
    for (ptrdiff_t k = 0; k < columns; k++)
        if (!eliminate_column(band, k)) return false;
    return true;
}

bool fds_band_factor(FdsBand *band, int spare) {
    ptrdiff_t rank = band->size - spare;
    if (!fds_band_eliminate(band, rank)) return false;
    /* What is left is rounding error, and the identity takes its place. */
    for (ptrdiff_t r = rank; r < band->size; r++) {
        band->swaps[r] = 0;
        for (ptrdiff_t c = fds_most(rank, r - band->below); c < columns_end(band, r); c++)
            fds_band_row(band, r)[c] = c == r;
    }
    return true;
}

void fds_band_solve(const FdsBand *factors, double *x) {
    for (ptrdiff_t k = 0; k < factors->size; k++) {
        if (factors->swaps[k]) exchange(&x[k], &x[k + factors->swaps[k]]);
        for (ptrdiff_t r = k + 1, end = rows_end(factors, k); r < end; r++)
            x[r] -= fds_band_row(factors, r)[k] * x[k];
    }
    for (ptrdiff_t k = factors->size - 1; k >= 0; k--) {
        const double *row = fds_band_row(factors, k);
        double rest = x[k];
        for (ptrdiff_t c = columns_end(factors, k) - 1; c > k; c--) rest -= row[c] * x[c];
        x[k] = rest / row[k];
    }
}

void fds_band_solve_transposed(const FdsBand *factors, double *x) {
    for (ptrdiff_t k = 0; k < factors->size; k++) {
        const double *row = fds_band_row(factors, k);
        x[k] /= row[k];
        for (ptrdiff_t c = k + 1, end = columns_end(factors, k); c < end; c++)
            x[c] -= row[c] * x[k];
    }
    for (ptrdiff_t k = factors->size - 1; k >= 0; k--) {
        for (ptrdiff_t r = k + 1, end = rows_end(factors, k); r < end; r++)
            x[k] -= fds_band_row(factors, r)[k] * x[r];
        if (factors->swaps[k]) exchange(&x[k], &x[k + factors->swaps[k]]);
    }
}

/* One step of Hager's estimate, for Skeel's condition number: with x the solution for an irregular
 * right side and Aᵀw = sign(x), it is |w|ᵀ|A||x| / ‖x‖₁. Unlike ‖A‖‖A⁻¹‖ that stays small where a
 * solution merely grows along the line. */
double fds_band_condition(const FdsBand *matrix, const FdsBand *factors, double *scratch) {
    ptrdiff_t size = matrix->size;
    double *x = scratch, *w = scratch + size, norm = 0, change = 0;
    uint32_t random = 1;
    for (ptrdiff_t r = 0; r < size; r++) x[r] = fds_irregular(&random);
    fds_band_solve(factors, x);
    for (ptrdiff_t r = 0; r < size; r++) {
        w[r] = x[r] < 0 ? -1 : 1;
        norm += fabs(x[r]);
    }
    fds_band_solve_transposed(factors, w);
    for (ptrdiff_t r = 0; r < size; r++) {
        const double *row = fds_band_row(matrix, r);
        double sum = 0;
        for (ptrdiff_t c = fds_most(r - matrix->below, 0); c < columns_end(matrix, r); c++)
            sum += fabs(row[c] * x[c]);
        change += fabs(w[r]) * (sum / norm);
    }
    return isnan(change) ? INFINITY : change;
}
