/* A stencil laid out flat. In one dimension it is one panel with a row for each level; in more, a
 * panel for each level and plane, with the second axis upwards. */
#ifndef REPORT_PANELS_H
#define REPORT_PANELS_H

#include "report/blocks.h"

typedef struct {
    Math *label;
    bool is_unknown;
    Math **weights; /* for each column; NULL where there is no point */
} PanelRow;

typedef struct {
    Math *title; /* NULL in one dimension */
    Maths columns;
    LIST(PanelRow) rows;
} Panel;

typedef LIST(Panel) Panels;

Panels stencil_panels(const Notation *notation, const StencilDrawing *stencil);

/* Whether a line passes from this place to the next column, or to the next row. */
bool panel_joins_right(const Panel *panel, int row, int column);
bool panel_joins_below(const Panel *panel, int row, int column);

/* The same weights as a list, for a stencil that is too wide to draw. */
Table stencil_as_table(const Notation *notation, const StencilDrawing *stencil);

#endif
