#include "ranks/many.h"

#include "ranks/ranks.h"

FdsBand fds_grab_band(ptrdiff_t size, ptrdiff_t below, ptrdiff_t above) {
    FdsBand band;
    if (!fds_band_create(&band, size, below, above)) fds_abort_ranks("out of memory");
    return band;
}

static void swap_rows(double *restrict a, double *restrict b, ptrdiff_t width) {
    for (ptrdiff_t k = 0; k < width; k++) {
        const double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

void fds_eliminate_many(const FdsBand *factors, ptrdiff_t columns, double *x, ptrdiff_t width) {
    for (ptrdiff_t k = 0; k < columns; k++) {
        if (factors->swaps[k]) swap_rows(x + k * width, x + (k + factors->swaps[k]) * width, width);
        for (ptrdiff_t r = k + 1, end = fds_least(k + factors->below + 1, factors->size); r < end;
             r++)
            fds_take_off(x + r * width, fds_band_row(factors, r)[k], x + k * width, width);
    }
}

void fds_substitute_many(const FdsBand *factors, ptrdiff_t columns, double *x, ptrdiff_t width) {
    for (ptrdiff_t k = columns - 1; k >= 0; k--) {
        const double *row = fds_band_row(factors, k), inverse = 1 / row[k];
        for (ptrdiff_t c = fds_least(k + factors->below + factors->above, factors->size - 1); c > k;
             c--)
            fds_take_off(x + k * width, row[c], x + c * width, width);
        for (ptrdiff_t i = 0; i < width; i++) x[k * width + i] *= inverse;
    }
}
