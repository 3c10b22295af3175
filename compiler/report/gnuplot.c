#include "report/gnuplot.h"

#include "report/formula.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { MOST_CURVE_POINTS = 4000, MOST_MARKED_POINTS = 70 };

/* Nine colours along viridis (van der Walt and Smith, CC0), whose lightness rises evenly. */
static const char PALETTE[] = "set palette defined (0 '#440154', 1 '#472d7b', 2 '#3b528b', "
                              "3 '#2c728e', 4 '#21918c', 5 '#28ae80', 6 '#5ec962', 7 '#addc30', "
                              "8 '#fde725')\n";

static const char *const INKS[] = {"#0072b2", "#d55e00", "#555555"};

/* Gnuplot would run what stands between backquotes, so all signs but the plainest go as codes. */
static void put_string(Gnuplot *plot, const char *text) {
    text_put(&plot->script, "\"");
    for (const char *c = math_leaf(plot->script.arena, MATH_WORDS, text)->text; *c; c++) {
        if (*c & 0x80 || isalnum((unsigned char)*c) || strchr(" .,=-", *c))
            text_append(&plot->script, c, 1);
        else
            text_printf(&plot->script, "\\0%03o", (unsigned)*c);
    }
    text_put(&plot->script, "\"");
}

static void set_text(Gnuplot *plot, const char *what, const char *text) {
    text_printf(&plot->script, "set %s ", what);
    put_string(plot, text ? text : "");
    text_put(&plot->script, "\n");
}

static int panels_across(const Gnuplot *plot) {
    if (plot->medium == MEDIUM_TERMINAL) return 1;
    return plot->panels == 4 ? 2 : plot->panels < 3 ? plot->panels : 3;
}

static int panels_down(const Gnuplot *plot) {
    return (plot->panels + panels_across(plot) - 1) / panels_across(plot);
}

void gnuplot_begin(Gnuplot *plot) {
    static const char *const terminals[] = {"pngcairo", "svg background 'white'",
                                            "gif animate delay 8 loop 0"};
    Text *script = &plot->script;
    bool alone = plot->panels == 1;
    text_put(script, "set encoding utf8\n");
    if (plot->medium == MEDIUM_TERMINAL)
        text_printf(script, "set terminal dumb nofeed noenhanced size %d,%d %s\n",
                    plot->columns - 1, 28 * panels_down(plot), plot->colour ? "ansirgb" : "mono");
    else
        text_printf(script, "set terminal %s noenhanced font 'DejaVu Sans,%d' size %d,%d\n",
                    terminals[plot->medium], plot->medium == MEDIUM_SVG ? 13 : 10,
                    alone ? 720 : 520 * panels_across(plot),
                    alone ? 540 : 30 + 420 * panels_down(plot));
    text_printf(script, "set output '%s'\n%s", GNUPLOT_OUTPUT, PALETTE);
    if (plot->medium == MEDIUM_GIF) text_put(script, "set palette maxcolors 128\n");
    text_put(script, "set tics out nomirror\nset format '%g'\n");
}

void gnuplot_open_frame(Gnuplot *plot, const char *moment) {
    text_printf(&plot->script, "set multiplot layout %d,%d title ", panels_down(plot),
                panels_across(plot));
    put_string(
        plot, arena_printf(plot->script.arena, "%s%s%s", plot->title, *moment ? ", " : "", moment));
    text_put(&plot->script, " noenhanced\n");
}

void gnuplot_close_frame(Gnuplot *plot) { text_put(&plot->script, "unset multiplot\n"); }

static void set_scale(Gnuplot *plot, const char *axis, Scale scale) {
    Text *script = &plot->script;
    set_text(plot, arena_printf(script->arena, "%slabel", axis), scale.label);
    if (scale.logarithmic) text_printf(script, "set logscale %s\n", axis);
    if (scale.from < scale.to)
        text_printf(script, "set %srange [%.17g:%.17g]\n", axis, scale.from, scale.to);
    else
        text_printf(script, "set autoscale %s\n", axis);
}

/* Gnuplot leaves a gap for what is not a number. */
static void put_value(Text *script, double value, const char *after) {
    if (isfinite(value))
        text_printf(script, "%.15g%s", value, after);
    else
        text_printf(script, "NaN%s", after);
}

static void put_point(Text *script, const Series *series, long i) {
    put_value(script, series->x[i], " ");
    put_value(script, series->y[i], "\n");
}

/* Of a long series, the lowest and the highest point of each stretch, so that no spike is lost. */
static void put_series(Text *script, const Series *series) {
    long stretch = 1 + 2 * series->count / MOST_CURVE_POINTS;
    for (long start = 0; start < series->count; start += stretch) {
        long low = start, high = start;
        for (long i = start; i < start + stretch && i < series->count; i++) {
            if (series->y[i] < series->y[low]) low = i;
            if (series->y[i] > series->y[high]) high = i;
        }
        put_point(script, series, low < high ? low : high);
        if (low != high) put_point(script, series, low < high ? high : low);
    }
    text_put(script, "e\n");
}

void gnuplot_curves(Gnuplot *plot, Scale x, Scale y, const Series *series, int count) {
    Text *script = &plot->script;
    bool in_terminal = plot->medium == MEDIUM_TERMINAL;
    set_scale(plot, "x", x);
    set_scale(plot, "y", y);
    if (x.logarithmic) {
        double ends[] = {series->x[0], series->x[series->count - 1]};
        text_printf(script, "set xrange [%g:%g]\nset xtics (", fmin(ends[0], ends[1]) / 1.2,
                    fmax(ends[0], ends[1]) * 1.2);
        long stride = 1 + series->count / 8;
        for (long i = 0; i < series->count; i += stride)
            text_printf(script, "%s%.4g", i ? ", " : "", series->x[i]);
        text_put(script, ")\n");
    }
    if (y.logarithmic) text_put(script, "set format y '%.0e'\n");
    if (!in_terminal) text_put(script, "set grid linetype 1 linecolor '#e4e4e4'\n");
    text_put(script, count > 1 ? "set key below horizontal height 1\nplot " : "unset key\nplot ");
    for (int i = 0; i < count; i++) {
        /* A GIF has no dashes. */
        bool hides_others = series[i].style == SERIES_DASHED && plot->medium == MEDIUM_GIF;
        bool marked = series[i].style == SERIES_MARKED && series[i].count <= MOST_MARKED_POINTS;
        text_printf(script, "%s'-' using 1:2 with %s", i ? ", " : "",
                    marked ? "linespoints" : "lines");
        if (marked && !in_terminal) text_printf(script, " pointtype %d pointsize 0.7", i ? 5 : 7);
        if (!in_terminal || plot->colour)
            text_printf(script, " linewidth %d dashtype %s linecolor '%s'", hides_others ? 1 : 2,
                        series[i].style == SERIES_DASHED ? "(6,4)" : "1", INKS[i]);
        text_put(script, " title ");
        put_string(plot, series[i].label);
    }
    text_put(script, "\n");
    for (int i = 0; i < count; i++) put_series(script, &series[i]);
}

static void put_raster(Text *script, const Raster *raster) {
    for (int r = 0; r < raster->rows; r++) {
        for (int c = 0; c < raster->columns; c++) {
            text_printf(script, "%.12g %.12g ", raster->x[c], raster->y[r]);
            put_value(script, raster->values[r * raster->columns + c], "\n");
        }
        text_put(script, "\n");
    }
    text_put(script, "e\n");
}

/* A terminal has no pixels, so each value is a character that is darker the larger it is. */
static void draw_shades(Gnuplot *plot, Scale value, const Raster *raster) {
    static const char shades[] = ".:-=+*#%@";
    int count = (int)strlen(shades);
    set_text(plot, "title",
             arena_printf(plot->script.arena, "%s%s%s: %.4g %s %.4g",
                          raster->title ? raster->title : "", raster->title ? ", " : "",
                          value.label, value.from, shades, value.to));
    text_put(&plot->script, "shades = ");
    put_string(plot, shades);
    text_printf(
        &plot->script,
        "\nrank(v) = 1 + int(%d.999 * (v - (%.17e)) / %.17e)\nunset colorbox\n"
        "plot '-' using 1:2:(shades[rank($3):rank($3)]):3 with labels textcolor palette notitle\n",
        count - 1, value.from, value.to - value.from);
}

/* Gnuplot's SVG does not clip an image, so there the frame takes in the outermost cells. */
static Scale around_cells(Scale scale, const double *places, int count) {
    double half = (places[1] - places[0]) / 2;
    scale.from = fmin(scale.from, places[0] - half);
    scale.to = fmax(scale.to, places[count - 1] + half);
    return scale;
}

void gnuplot_map(Gnuplot *plot, Scale x, Scale y, Scale value, const Raster *raster) {
    bool is_svg = plot->medium == MEDIUM_SVG;
    set_scale(plot, "x", is_svg ? around_cells(x, raster->x, raster->columns) : x);
    set_scale(plot, "y", is_svg ? around_cells(y, raster->y, raster->rows) : y);
    set_scale(plot, "cb", value);
    if (plot->medium == MEDIUM_TERMINAL) {
        draw_shades(plot, value, raster);
    } else {
        set_text(plot, "title", raster->title);
        text_printf(&plot->script, "set size ratio %g\nplot '-' using 1:2:3 with image notitle\n",
                    fmax(0.2, fmin((y.to - y.from) / (x.to - x.from), 5)));
    }
    put_raster(&plot->script, raster);
}

void gnuplot_surface(Gnuplot *plot, Scale x, Scale y, Scale value, const Raster *raster) {
    if (plot->medium == MEDIUM_TERMINAL) {
        gnuplot_map(plot, x, y, value, raster);
        return;
    }
    set_scale(plot, "x", x);
    set_scale(plot, "y", y);
    set_scale(plot, "z", value);
    value.label = NULL;
    set_scale(plot, "cb", value);
    set_text(plot, "title", raster->title);
    text_put(&plot->script, "set view 60,125\nset xyplane relative 0\nset zlabel offset -2,0\n"
                            "set pm3d depthorder\nsplot '-' using 1:2:3 with pm3d notitle\n");
    put_raster(&plot->script, raster);
}
