/* Numbers over a box of an array. They do not depend on the number of threads. All but
 * fds_all_finite take in every rank's points. */
#ifndef FDS_REDUCE_H
#define FDS_REDUCE_H

#include "fds.h"

/* All are NaN if any value is not finite. */
typedef struct {
    double min, max;
    double integral, integral_of_square;
} FdsSummary;

/* Of `array`, less `subtrahend` unless that is NULL. */
FdsSummary fds_summarize(const FdsGrid *grid, const double *array, const double *subtrahend,
                         FdsBox whole, const bool half[FDS_AXES], int threads);

/* The root of the integral of the square of the difference, whose summary is given. Where squares
 * would overflow or vanish, it sums them again to scale, and overwrites the subtrahend. */
double fds_root_of_squares(const FdsGrid *grid, const double *array, double *subtrahend, FdsBox box,
                           const bool half[FDS_AXES], FdsSummary summary);

bool fds_all_finite(const FdsGrid *grid, const double *array, FdsBox box);

/* Writes the coordinates of the first point whose value is not finite or, if `nonzero`, not zero.
 */
void fds_locate(const FdsGrid *grid, const double *array, FdsBox box, const bool half[FDS_AXES],
                bool nonzero, char *text, size_t size);

#endif
