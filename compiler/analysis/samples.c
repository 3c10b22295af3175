#include "analysis/samples.h"

#include <math.h>

enum { INTERPOLATION_POINTS = 8 };

Samples samples_on_grid(const Binding *binding, int field, const long counts[MAX_AXES]) {
    const Model *model = binding->model;
    Offset half = model->fields.items[field].half;
    Box points = model_points(model, half);
    Samples samples = {0};
    for (int a = 0; a < MAX_AXES; a++) {
        SampleAxis *axis = &samples.axes[a];
        *axis = (SampleAxis){.count = 1, .step = 1};
        if (a >= model->dims) continue;
        double steps_in = points.bound[a][0] + 0.5 * (half.half[a] + model->axes[a].centred[0]);
        axis->count = counts[a];
        axis->step = binding->step[a];
        axis->first = binding->from[a] + steps_in * axis->step;
        axis->periodic = model->axes[a].periodic;
        for (int end = 0; end < 2; end++)
            axis->on_boundary[end] = !axis->periodic && half.half[a] == model->axes[a].centred[end];
    }
    return samples;
}

long samples_count(const Samples *samples) {
    return samples->axes[0].count * samples->axes[1].count * samples->axes[2].count;
}

double lagrange_weight(int k, int count, double at) {
    double weight = 1;
    for (int m = 0; m < count; m++)
        if (m != k) weight *= (at - m) / (k - m);
    return weight;
}

/* The same values with one axis's points replaced. */
static Samples resample(Arena *arena, Samples from, int a, SampleAxis onto) {
    SampleAxis axis = from.axes[a];
    Samples to = from;
    to.axes[a] = onto;
    double *values = NEW_ARRAY(arena, double, samples_count(&to));
    to.values = values;
    long inner = 1, outer = 1;
    for (int b = 0; b < MAX_AXES; b++)
        *(b < a ? &outer : &inner) *= b == a ? 1 : from.axes[b].count;
    int width = axis.periodic ? INTERPOLATION_POINTS : (int)fmin(INTERPOLATION_POINTS, axis.count);

    for (long i = 0; i < onto.count; i++) {
        double at = (onto.first + i * onto.step - axis.first) / axis.step;
        if (fabs(at - round(at)) < 1e-6) at = round(at);
        long start = (long)floor(at) - (width - 1) / 2;
        if (!axis.periodic) start = (long)fmax(0, fmin(start, axis.count - width));
        for (int k = 0; k < width; k++) {
            double weight = lagrange_weight(k, width, at - start);
            long source = ((start + k) % axis.count + axis.count) % axis.count;
            for (long o = 0; weight != 0 && o < outer; o++)
                for (long n = 0; n < inner; n++)
                    values[(o * onto.count + i) * inner + n] +=
                        weight * from.values[(o * axis.count + source) * inner + n];
        }
    }
    return to;
}

/* The trapezoid rule's, as in the language's `integral`. */
static double quadrature_weight(const Samples *samples, long index) {
    double weight = 1;
    for (int a = MAX_AXES; a-- > 0;) {
        const SampleAxis *axis = &samples->axes[a];
        long i = index % axis->count;
        bool on_boundary =
            (i == 0 && axis->on_boundary[0]) || (i == axis->count - 1 && axis->on_boundary[1]);
        weight *= on_boundary ? axis->step / 2 : axis->step;
        index /= axis->count;
    }
    return weight;
}

Norms samples_difference(const Samples *coarse, const Samples *fine) {
    Arena *arena = arena_new();
    Samples moved = *fine;
    for (int a = 0; a < MAX_AXES; a++)
        if (moved.axes[a].count != coarse->axes[a].count)
            moved = resample(arena, moved, a, coarse->axes[a]);
    Norms norms = {0, 0};
    for (long i = 0; i < samples_count(coarse); i++)
        norms.max = fmax(norms.max, fabs(coarse->values[i] - moved.values[i]));
    /* Scaled by the largest, so that the squares cannot overflow. */
    for (long i = 0; norms.max > 0 && i < samples_count(coarse); i++)
        norms.l2 += quadrature_weight(coarse, i) *
                    pow((coarse->values[i] - moved.values[i]) / norms.max, 2);
    norms.l2 = norms.max * sqrt(norms.l2);
    arena_free(arena);
    return norms;
}
