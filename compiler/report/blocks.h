/* The inside of a document, for its renderers. */
#ifndef REPORT_BLOCKS_H
#define REPORT_BLOCKS_H

#include "report/formula.h"

typedef enum {
    PART_HEADING,
    PART_SUBHEADING,
    PART_PARAGRAPH,
    PART_ITEM,
    PART_NOTE,
    PART_WARNING,
    PART_CODE,
    PART_DISPLAY,
    PART_TABLE,
    PART_STENCIL,
    PART_PLOT,
} PartKind;

typedef struct {
    Math *formula, *reason;
} Link;

typedef struct {
    const char *align;
    bool has_head;
    Maths cells;
} Table;

typedef struct {
    Offset offset;
    Math *weight;
} StencilPoint;

typedef struct {
    Math *name;
    bool is_unknown;
    LIST(StencilPoint) points;
} StencilLevel;

typedef struct {
    int dims;
    LIST(StencilLevel) levels;
} StencilDrawing;

typedef struct {
    const char *label;
    CurveStyle style;
    int count;
    double *x, *y;
} PlotCurve;

typedef struct {
    PlotAxis x, y;
    LIST(PlotCurve) curves;
    const char *region_label;
    int columns, rows;
    bool *inside;
} Plot;

typedef struct {
    PartKind kind;
    bool is_work;
    Math *prose; /* or a plot's caption */
    Maths code;  /* a line each */
    LIST(Link) links;
    Table table;
    StencilDrawing stencil;
    Plot plot;
} Part;

struct Document {
    Notation notation;
    bool show_work;
    int work_depth;
    Math *title;
    Table summary;
    LIST(Part *) parts;
    Part *open; /* the latest, even if it is not kept */
};

/* One line of a display. `left` is NULL but in the first; `right` may be empty. */
typedef struct {
    Math *left, *right, *reason;
    bool continues; /* the line above, which was too long */
} DisplayLine;

typedef LIST(DisplayLine) DisplayLines;

/* Lines that are aligned where `left` ends. A reason that does not fit has a line to itself. */
DisplayLines display_lines(Arena *arena, const Part *display, double width, Measure measure);

int table_columns(const Table *table);
bool doc_has_item_at(const Document *doc, int index);

#endif
