/* A field's values on one grid, as a solver wrote them, and how far two grids' values are apart. */
#ifndef ANALYSIS_SAMPLES_H
#define ANALYSIS_SAMPLES_H

#include "model/binding.h"

typedef struct {
    long count;
    double first, step;
    bool periodic;
    bool on_boundary[2]; /* whether the first and the last point are */
} SampleAxis;

typedef struct {
    SampleAxis axes[MAX_AXES]; /* one that the grid lacks has one point */
    const double *values;      /* the last axis fastest */
} Samples;

typedef struct {
    double max, l2;
} Norms;

/* Where the field's points are, given how many there are on each axis. */
Samples samples_on_grid(const Binding *binding, int field, const long counts[MAX_AXES]);
long samples_count(const Samples *samples);

/* The weight of point `k` among the points 0 … count−1, in the polynomial through them at `at`. */
double lagrange_weight(int k, int count, double at);

/* Of the difference at the coarse points. The fine values are interpolated there, to eighth order,
 * where the two grids share no point. */
Norms samples_difference(const Samples *coarse, const Samples *fine);

#endif
