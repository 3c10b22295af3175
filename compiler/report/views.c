#include "report/views.h"

#include <math.h>

enum { SURFACE_RESOLUTION = 100, TERMINAL_RESOLUTION = 110 };

void scale_include(Scale *scale, const Samples *samples) {
    for (long i = 0; i < samples_count(samples); i++) {
        if (!isfinite(samples->values[i])) continue;
        scale->from = fmin(scale->from, samples->values[i]);
        scale->to = fmax(scale->to, samples->values[i]);
    }
}

/* A field that is constant, to rounding, still needs a range. */
static Scale widened(Scale scale, double margin) {
    double size = fmax(fabs(scale.from), fabs(scale.to)), room = margin * (scale.to - scale.from);
    if (scale.to - scale.from <= 1e-12 * size || size < 1e-290)
        room = size < 1e-290 ? 1 : size / 10;
    scale.from -= room;
    scale.to += room;
    return scale;
}

static Scale axis_scale(const View *view, int axis) {
    const Binding *binding = view->binding;
    return (Scale){binding->model->axes[axis].name, binding->from[axis], binding->to[axis], false};
}

/* Evenly spaced places from the first point to the last: two at least, as gnuplot wants, and in a
 * terminal enough for every character. */
static double *places(const Gnuplot *plot, const SampleAxis *axis, int most, int *count) {
    *count = axis->count > most ? most : axis->count > 1 ? (int)axis->count : 2;
    if (plot->medium == MEDIUM_TERMINAL) *count = TERMINAL_RESOLUTION;
    double *x = NEW_ARRAY(plot->script.arena, double, *count);
    for (int i = 0; i < *count; i++)
        x[i] = axis->first +
               axis->step * (axis->count > 1 ? (axis->count - 1.0) * i / (*count - 1) : i);
    return x;
}

static long nearest(const SampleAxis *axis, double x) {
    return (long)fmax(0, fmin(axis->count - 1, round((x - axis->first) / axis->step)));
}

static void view_curve(Gnuplot *plot, const View *view, const Samples *values,
                       const Samples *exact) {
    const SampleAxis *axis = &values->axes[0];
    double *x = NEW_ARRAY(plot->script.arena, double, axis->count);
    for (long i = 0; i < axis->count; i++) x[i] = axis->first + i * axis->step;
    Series series[] = {{"computed", SERIES_MARKED, axis->count, x, values->values},
                       {"exact", SERIES_DASHED, axis->count, x, exact ? exact->values : NULL}};
    gnuplot_curves(plot, axis_scale(view, 0), widened(view->value, 0.05), series, exact ? 2 : 1);
}

static void view_plane(Gnuplot *plot, const View *view, const Samples *samples, Slice slice) {
    Arena *arena = plot->script.arena;
    const SampleAxis *axes = samples->axes;
    int across = slice.axis == 0, up = slice.axis == 2 ? 1 : 2;
    int most = view->as_surface ? SURFACE_RESOLUTION : view->resolution;
    Raster raster = {0};
    raster.x = places(plot, &axes[across], most, &raster.columns);
    raster.y = places(plot, &axes[up], most, &raster.rows);
    double *values = NEW_ARRAY(arena, double, raster.columns *raster.rows);
    raster.values = values;
    long at[MAX_AXES] = {0};
    at[slice.axis] = nearest(&axes[slice.axis], slice.at);
    for (int i = 0; i < raster.columns * raster.rows; i++) {
        at[across] = nearest(&axes[across], raster.x[i % raster.columns]);
        at[up] = nearest(&axes[up], raster.y[i / raster.columns]);
        values[i] = samples->values[(at[0] * axes[1].count + at[1]) * axes[2].count + at[2]];
    }
    if (view->binding->model->dims == 3)
        raster.title =
            arena_printf(arena, "%s = %g", axis_scale(view, slice.axis).label,
                         axes[slice.axis].first + at[slice.axis] * axes[slice.axis].step);
    (view->as_surface ? gnuplot_surface : gnuplot_map)(
        plot, axis_scale(view, across), axis_scale(view, up), widened(view->value, 0), &raster);
}

void view_field(Gnuplot *plot, const View *view, const Samples *values, const Samples *exact) {
    int dims = view->binding->model->dims;
    if (dims == 1) view_curve(plot, view, values, exact);
    if (dims == 2) view_plane(plot, view, values, (Slice){.axis = 2});
    EACH (i, view->slices) view_plane(plot, view, values, view->slices.items[i]);
}

static int frame_nearest(const double *times, int count, double time) {
    int frame = 0;
    while (frame + 1 < count && times[frame + 1] - time < time - times[frame]) frame++;
    return frame;
}

void view_history(Gnuplot *plot, const View *view, const Samples *frames, const double *times,
                  int count) {
    Arena *arena = plot->script.arena;
    bool in_terminal = plot->medium == MEDIUM_TERMINAL;
    Raster raster = {.rows =
                         count < SURFACE_RESOLUTION && !in_terminal ? count : SURFACE_RESOLUTION};
    raster.x = places(plot, &frames->axes[0], 3 * SURFACE_RESOLUTION, &raster.columns);
    double *t = NEW_ARRAY(arena, double, raster.rows);
    double *values = NEW_ARRAY(arena, double, raster.columns *raster.rows);
    for (int r = 0; r < raster.rows; r++) {
        double part = (double)r / (raster.rows - 1);
        long frame = lround(part * (count - 1));
        t[r] = in_terminal ? times[0] + part * (times[count - 1] - times[0]) : times[frame];
        if (in_terminal) frame = frame_nearest(times, count, t[r]);
        for (int c = 0; c < raster.columns; c++)
            values[r * raster.columns + c] =
                frames[frame].values[nearest(&frames->axes[0], raster.x[c])];
    }
    raster.y = t;
    raster.values = values;
    Scale time = {axis_scale(view, TIME_AXIS).label, times[0], times[count - 1], false};
    gnuplot_surface(plot, axis_scale(view, 0), time, widened(view->value, 0), &raster);
}
