/* Curves and a shaded region in a frame, with ticks and a legend. */
#include "report/figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LEFT = 52, RIGHT = 322, TOP = 24, BOTTOM = 204, HEIGHT = 238, LEGEND = RIGHT + 12 };
enum { FRAME_INK = 0x444444, GRID_INK = 0xE2E2E2, REGION_FILL = 0xBFE3D5 };

/* Okabe and Ito's colours, which those who are colour-blind can tell apart. */
static const unsigned CURVE_INKS[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x000000};

typedef struct {
    Figure figure;
    PlotAxis x, y;
    int legend_rows;
} Canvas;

static PlotAxis with_range(PlotAxis axis, const Plot *plot, bool vertical) {
    if (axis.from < axis.to && isfinite(axis.to - axis.from)) return axis;
    double least = INFINITY, most = -INFINITY;
    EACH (i, plot->curves) {
        const PlotCurve *curve = &plot->curves.items[i];
        for (int k = 0; k < curve->count; k++) {
            double value = (vertical ? curve->y : curve->x)[k];
            if (!(fabs(value) < 1e300)) continue;
            least = fmin(least, value);
            most = fmax(most, value);
        }
    }
    if (least > most) least = most = 0;
    double margin = vertical ? (most - least) / 20 : 0;
    if (most - least <= 1e-9 * fmax(fabs(most), 1e-3)) margin = fmax(fabs(most), 1) / 10;
    axis.from = least - margin;
    axis.to = most + margin;
    return axis;
}

static Spot spot_of(const Canvas *c, double x, double y) {
    return (Spot){LEFT + (RIGHT - LEFT) * (x - c->x.from) / (c->x.to - c->x.from),
                  BOTTOM - (BOTTOM - TOP) * (y - c->y.from) / (c->y.to - c->y.from)};
}

static double tick_step(PlotAxis axis) {
    double length = axis.to - axis.from;
    if (axis.in_pi && length > M_PI / 4 && length < 5 * M_PI)
        return length > 1.5 * M_PI ? M_PI / 2 : M_PI / 4;
    double power = pow(10, floor(log10(length / 5))), rough = length / 5 / power;
    return power * (rough < 1.5 ? 1 : rough < 3.5 ? 2 : rough < 7.5 ? 5 : 10);
}

static Math *tick_label(Arena *arena, double value, double step) {
    if (value == 0 || (step != M_PI / 2 && step != M_PI / 4)) return math_real(arena, value);
    Ratio part = ratio_of(lround(value / (M_PI / 4)), 4);
    return math_leaf(arena, MATH_WORDS,
                     arena_printf(arena, "%s%.0dπ%s%.0d", part.num < 0 ? "−" : "",
                                  abs(part.num) == 1 ? 0 : abs(part.num), part.den > 1 ? "/" : "",
                                  part.den > 1 ? part.den : 0));
}

static void add_ticks(Canvas *c, bool vertical) {
    enum { MOST_TICKS = 12 };
    PlotAxis axis = vertical ? c->y : c->x;
    double step = tick_step(axis), first = ceil(axis.from / step - 1e-6);
    for (int k = 0; k < MOST_TICKS && (first + k) * step <= axis.to + 1e-6 * step; k++) {
        double value = (first + k) * step;
        Spot at = spot_of(c, value, value);
        Spot from = vertical ? (Spot){LEFT, at.y} : (Spot){at.x, BOTTOM};
        figure_add(&c->figure, SHAPE_LINE, GRID_INK, from,
                   vertical ? (Spot){RIGHT, at.y} : (Spot){at.x, TOP});
        figure_label(&c->figure, vertical ? (Spot){LEFT - 4, at.y} : (Spot){at.x, BOTTOM + 10},
                     vertical ? 'r' : 'c', tick_label(c->figure.arena, value, step));
    }
}

static void add_words(Canvas *c, Spot at, char align, const char *words) {
    if (words) figure_label(&c->figure, at, align, math_leaf(c->figure.arena, MATH_WORDS, words));
}

/* Returns the height at which to draw the entry's sample. */
static double add_legend(Canvas *c, const char *label) {
    enum { LONGEST = 21 };
    double y = TOP + 9 + 12 * c->legend_rows;
    while (*label) {
        size_t length = strcspn(label, " ");
        while (label[length]) {
            size_t longer = length + 1 + strcspn(label + length + 1, " ");
            if (display_width(label, longer) > LONGEST) break;
            length = longer;
        }
        add_words(c, (Spot){LEGEND + 22, TOP + 9 + 12 * c->legend_rows++}, 'l',
                  arena_copy(c->figure.arena, label, length));
        label += length + (label[length] != '\0');
    }
    return y;
}

static void add_region(Canvas *c, const Plot *plot) {
    Shape area = {.kind = SHAPE_AREA, .fill = REGION_FILL};
    double width = (double)(RIGHT - LEFT) / plot->columns,
           height = (double)(BOTTOM - TOP) / plot->rows;
    for (int r = 0; r < plot->rows; r++) {
        const bool *row = plot->inside + r * plot->columns;
        for (int from = 0, to; from < plot->columns; from = to + 1) {
            for (to = from; to < plot->columns && row[to];) to++;
            if (to == from) continue;
            PUSH(c->figure.arena, area.spots,
                 (Spot){LEFT + from * width, BOTTOM - (r + 1) * height});
            PUSH(c->figure.arena, area.spots, (Spot){LEFT + to * width, BOTTOM - r * height});
        }
    }
    if (plot->region_label) {
        double y = add_legend(c, plot->region_label);
        PUSH(c->figure.arena, area.spots, (Spot){LEGEND, y - 4});
        PUSH(c->figure.arena, area.spots, (Spot){LEGEND + 18, y + 4});
    }
    if (area.spots.count) PUSH(c->figure.arena, c->figure.shapes, area);
}

/* Narrows the part [from, to] of a segment to where one coordinate lies within the frame. */
static void clip(double start, double end, double low, double high, double *from, double *to) {
    if (start == end) {
        if (start < low - 0.01 || start > high + 0.01) *to = -1;
        return;
    }
    double first = (low - 0.01 - start) / (end - start),
           second = (high + 0.01 - start) / (end - start);
    *from = fmax(*from, fmin(first, second));
    *to = fmin(*to, fmax(first, second));
}

static Spot between(Spot a, Spot b, double part) {
    return (Spot){a.x + part * (b.x - a.x), a.y + part * (b.y - a.y)};
}

static Shape *add_stroke(Canvas *c, const PlotCurve *curve, unsigned ink, Spot from, Spot to) {
    Shape *shape =
        figure_add(&c->figure, curve->style == CURVE_DOTS ? SHAPE_DOTS : SHAPE_LINE, ink, from, to);
    shape->thickness = 1.3;
    shape->dashed = curve->style == CURVE_DASHED;
    if (curve->style == CURVE_DOTS) shape->spots.count = 1;
    return shape;
}

static void add_curve(Canvas *c, const PlotCurve *curve, unsigned ink) {
    bool dots = curve->style == CURVE_DOTS;
    Shape *stroke = NULL;
    for (int k = dots ? 0 : 1; k < curve->count; k++) {
        Spot b = spot_of(c, curve->x[k], curve->y[k]);
        Spot a = dots ? b : spot_of(c, curve->x[k - 1], curve->y[k - 1]);
        double from = 0, to = isfinite(a.x + a.y + b.x + b.y) ? 1 : -1;
        clip(a.x, b.x, LEFT, RIGHT, &from, &to);
        clip(a.y, b.y, TOP, BOTTOM, &from, &to);
        if (from <= to && stroke)
            PUSH(c->figure.arena, stroke->spots, between(a, b, to));
        else if (from <= to)
            stroke = add_stroke(c, curve, ink, between(a, b, from), between(a, b, to));
        if (to < 1) stroke = NULL;
    }
    if (!curve->label) return;
    double y = add_legend(c, curve->label);
    add_stroke(c, curve, ink, (Spot){LEGEND + (dots ? 9 : 0), y}, (Spot){LEGEND + 18, y});
}

Figure figure_of_plot(Arena *arena, const Plot *plot) {
    Canvas c = {.figure = {.arena = arena, .width = FIGURE_WIDTH, .height = HEIGHT},
                .x = with_range(plot->x, plot, false),
                .y = with_range(plot->y, plot, true)};
    if (plot->inside) add_region(&c, plot);
    add_ticks(&c, false);
    add_ticks(&c, true);
    Shape *frame =
        figure_add(&c.figure, SHAPE_LINE, FRAME_INK, (Spot){LEFT, TOP}, (Spot){LEFT, BOTTOM});
    PUSH(arena, frame->spots, (Spot){RIGHT, BOTTOM});
    add_words(&c, (Spot){(LEFT + RIGHT) / 2.0, BOTTOM + 25}, 'c', plot->x.label);
    add_words(&c, (Spot){LEFT - 20, TOP - 14}, 'l', plot->y.label);
    EACH (i, plot->curves)
        add_curve(&c, &plot->curves.items[i], CURVE_INKS[i % COUNT_OF(CURVE_INKS)]);
    return c.figure;
}
