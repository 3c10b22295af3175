/* Writes a script for gnuplot, with its data inside it. A picture is one frame, or many if it
 * moves; a frame has one or more panels. */
#ifndef REPORT_GNUPLOT_H
#define REPORT_GNUPLOT_H

#include "base/text.h"

#include <stdbool.h>

typedef enum { MEDIUM_PNG, MEDIUM_SVG, MEDIUM_GIF, MEDIUM_TERMINAL } Medium;

/* Where the script writes its picture. */
#define GNUPLOT_OUTPUT "picture"

typedef struct {
    Text script;
    Medium medium;
    int columns; /* of a terminal */
    bool colour; /* whether that takes colours */
    const char *title;
    int panels;
} Gnuplot;

typedef struct {
    const char *label;
    double from, to; /* if equal, the data's own */
    bool logarithmic;
} Scale;

typedef enum { SERIES_LINE, SERIES_DASHED, SERIES_MARKED } SeriesStyle;

typedef struct {
    const char *label;
    SeriesStyle style;
    long count;
    const double *x, *y;
} Series;

/* Values over a rectangle, row by row. The columns are evenly spaced; for a map, so are the rows.
 */
typedef struct {
    const char *title;
    int columns, rows;
    const double *x, *y, *values;
} Raster;

void gnuplot_begin(Gnuplot *plot);
/* `moment` is added to the title. */
void gnuplot_open_frame(Gnuplot *plot, const char *moment);
void gnuplot_close_frame(Gnuplot *plot);

/* Each of these draws the next panel. */
void gnuplot_curves(Gnuplot *plot, Scale x, Scale y, const Series *series, int count);
void gnuplot_map(Gnuplot *plot, Scale x, Scale y, Scale value, const Raster *raster);
void gnuplot_surface(Gnuplot *plot, Scale x, Scale y, Scale value, const Raster *raster);

#endif
