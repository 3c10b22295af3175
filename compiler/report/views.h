/* Fields as the panels of a picture: curves in one dimension, a map in two, slices in three. */
#ifndef REPORT_VIEWS_H
#define REPORT_VIEWS_H

#include "analysis/samples.h"
#include "report/gnuplot.h"

/* The plane where one coordinate is nearest to a value. */
typedef struct {
    int axis;
    double at;
} Slice;

typedef LIST(Slice) Slices;

typedef struct {
    const Binding *binding;
    Scale value; /* the same in every frame */
    bool as_surface;
    Slices slices;
    int resolution; /* the most points drawn along an axis of a map */
} View;

/* Widens the scale to hold the finite values. It starts from {INFINITY, −INFINITY}. */
void scale_include(Scale *scale, const Samples *samples);

/* One panel, or one for each slice. `exact` may be NULL, and is drawn only beside a curve. */
void view_field(Gnuplot *plot, const View *view, const Samples *values, const Samples *exact);

/* A field of one dimension over time, as a surface. */
void view_history(Gnuplot *plot, const View *view, const Samples *frames, const double *times,
                  int count);

#endif
