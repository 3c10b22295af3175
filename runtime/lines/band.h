/* Band matrices, and their LU factors by elimination with partial pivoting. */
#ifndef FDS_BAND_H
#define FDS_BAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Row r has entries in columns r - below to r + above, and room for the `below` more that
 * exchanging rows can fill. */
typedef struct {
    ptrdiff_t size, below, above;
    double *entries;
    int *swaps; /* step r exchanged row r with row r + swaps[r] */
} FdsBand;

/* All zeros. False if there is no memory; the band may be released either way. */
bool fds_band_create(FdsBand *band, ptrdiff_t size, ptrdiff_t below, ptrdiff_t above);
void fds_band_release(FdsBand *band);

static inline ptrdiff_t fds_band_width(const FdsBand *band) {
    return 2 * band->below + band->above + 1;
}

/* To be indexed by column. */
static inline double *fds_band_row(const FdsBand *band, ptrdiff_t row) {
    return band->entries + row * (fds_band_width(band) - 1) + band->below;
}

/* Replaces the matrix by its factors; false at a pivot that is exactly 0. Rows should be of like
 * size.
 *
 * The last `spare` columns are taken to depend on the others, as the last one does if every row
 * sums to 0. A solve then gives a solution, if there is one, that is 0 in those places; and a
 * transposed solve for a unit vector in one of them gives a left null vector. */
bool fds_band_factor(FdsBand *band, int spare);

/* Only the first so many columns; the rows after them are left holding what remains. */
bool fds_band_eliminate(FdsBand *band, ptrdiff_t columns);

/* Both replace a right side by the solution. */
void fds_band_solve(const FdsBand *factors, double *x);
void fds_band_solve_transposed(const FdsBand *factors, double *x);

/* The next entry of a right side that no mode of a matrix is likely to be missing from. */
static inline double fds_irregular(uint32_t *state) {
    *state = *state * 1664525U + 1013904223U;
    return *state * 0x1p-32 - 0.25;
}

/* About how many times a relative change of the entries is magnified in a solution. Small pivots do
 * not tell: a resonance leaves none. `scratch` has room for two vectors. */
double fds_band_condition(const FdsBand *matrix, const FdsBand *factors, double *scratch);

#endif
