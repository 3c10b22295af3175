/* A band's factors applied to many right sides at once. Row i of them is x[i * width] onward. */
#ifndef FDS_MANY_H
#define FDS_MANY_H

#include "lines/band.h"

/* For the first so many columns. Substitution takes the unknowns after those as known. */
void fds_eliminate_many(const FdsBand *factors, ptrdiff_t columns, double *x, ptrdiff_t width);
void fds_substitute_many(const FdsBand *factors, ptrdiff_t columns, double *x, ptrdiff_t width);

/* x −= multiple · y */
static inline void fds_take_off(double *restrict x, double multiple, const double *restrict y,
                                ptrdiff_t width) {
    if (multiple == 0) return;
    for (ptrdiff_t k = 0; k < width; k++) x[k] -= multiple * y[k];
}

/* All zeros; ends all ranks if there is no memory. */
FdsBand fds_grab_band(ptrdiff_t size, ptrdiff_t below, ptrdiff_t above);

#endif
