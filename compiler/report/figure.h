/* Plots and stencils as shapes, which LaTeX and SVG both draw. Lengths are in points beside type of
 * 10 points, and y runs downwards. */
#ifndef REPORT_FIGURE_H
#define REPORT_FIGURE_H

#include "report/panels.h"

enum { FIGURE_WIDTH = 460 };

typedef struct {
    double x, y;
} Spot;

typedef enum {
    SHAPE_LINE,  /* through the spots */
    SHAPE_AREA,  /* filled rectangles, each between two spots */
    SHAPE_BOX,   /* one such, with an outline in `colour` and `fill` inside */
    SHAPE_DOTS,  /* one on each spot */
    SHAPE_LABEL, /* level with its spot */
} ShapeKind;

typedef struct {
    ShapeKind kind;
    LIST(Spot) spots;
    unsigned colour, fill; /* 0xRRGGBB */
    double thickness;
    bool dashed;
    const Math *label;
    char align; /* which part of the label is at the spot: l, c or r */
} Shape;

typedef struct {
    Arena *arena;
    double width, height;
    LIST(Shape) shapes;
} Figure;

/* The pointer holds until the next shape is added. */
Shape *figure_add(Figure *figure, ShapeKind kind, unsigned colour, Spot from, Spot to);
void figure_label(Figure *figure, Spot spot, char align, const Math *label);

Figure figure_of_plot(Arena *arena, const Plot *plot);
Figure figure_of_panel(Arena *arena, const Panel *panel);

#endif
