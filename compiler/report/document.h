/* A report, built once and then rendered for the terminal, LaTeX or HTML.
 *
 * Every function that takes a `format` reads these directives:
 *
 *     %e  Expr *, as in a textbook     %p  Expr *, in brackets if it is a sum or negative
 *     %m  Math *                       %n  a name, set as in a formula: "μx", "u_xx", "Δt"
 *     %s  a string, as plain text      %d  int        %g  double, to 6 digits       %%
 *
 * In prose, formulas stand between `$` signs and code between backquotes; %e, %p, %m and %n need
 * no `$`. A formula is written in Unicode, with a little structure:
 *
 *     |G|^2 = 1 − 4 r sin^2(frac{θ_x}{2})     u_{j+1}^{n}     e^{i j θ}     sqrt{a}     hat{u}
 *     O(Δt^2 + Δx^2) + ⋯     max_θ |z| ≤ 1     text{for all} θ ∈ [−π, π]
 *
 * A run of letters is one name, so factors need a space between them. What comes in through a
 * directive is never read as notation, so names and paths are safe there. */
#ifndef REPORT_DOCUMENT_H
#define REPORT_DOCUMENT_H

#include "model/model.h"

typedef struct Document Document;
typedef struct Math Math;
typedef LIST(Math *) Maths;

/* `model` gives the names of params, fields and axes; it may be NULL if no formula holds one. */
Document *doc_new(Arena *arena, const Model *model, bool show_work);
Arena *doc_arena(const Document *doc);

/* ---- Formulas ---- */

Math *doc_math(Document *doc, const char *format, ...);
/* Words, with formulas between `$` signs, for a table's cell or a label. */
Math *doc_prose(Document *doc, const char *format, ...);
/* Entries row by row. */
Math *doc_matrix(Document *doc, int rows, int columns, Expr *const *entries);
/* From now on this node, usually an EXPR_SYMBOL, is shown so. It counts as one factor. Without
 * this a symbol is shown as its name is by %n, a `let` as its name, and a read as u_xx or u_j^n. */
void doc_show_as(Document *doc, Expr *e, Math *shown);

/* ---- Blocks, in the order of reading ---- */

void doc_title(Document *doc, const char *format, ...);
void doc_heading(Document *doc, const char *format, ...);
void doc_subheading(Document *doc, const char *format, ...);
void doc_paragraph(Document *doc, const char *format, ...);
/* Consecutive items make one list. */
void doc_item(Document *doc, const char *format, ...);
void doc_note(Document *doc, const char *format, ...);
void doc_warning(Document *doc, const char *format, ...);
/* Lines that are shown as they are. */
void doc_code(Document *doc, const char *lines);

/* A formula on a line of its own; a long one is broken between its terms. */
void doc_display(Document *doc, const char *format, ...);
/* Goes on with the last display, under its first relation: doc_chain(doc, "≤ %e", bound). */
void doc_chain(Document *doc, const char *format, ...);
/* Prose beside the last line of the display: why that step holds. */
void doc_reason(Document *doc, const char *format, ...);

/* A table is filled cell by cell, row by row; the first row is its head. Cells are prose. `align`
 * has a letter for each column: l, c or r. */
void doc_table(Document *doc, const char *align);
void doc_cell(Document *doc, const char *format, ...);

/* Blocks between these two are kept only under --show-work. Pairs may nest. */
void doc_begin_work(Document *doc);
void doc_end_work(Document *doc);
/* For skipping work that is costly to derive. */
bool doc_shows_work(const Document *doc);

/* A row of the table that opens the report: ("Order", "2 in $t$, 2 in $x$"). */
void doc_summary(Document *doc, const char *topic, const char *format, ...);

/* ---- Stencils ---- */

/* Starts a drawing in 1 to 3 dimensions. Add its levels, newest first, each with its points. */
void doc_stencil(Document *doc, int dims);
void doc_stencil_level(Document *doc, Math *name, bool is_unknown);
void doc_stencil_point(Document *doc, Offset offset, Expr *weight);

/* ---- Plots. The terminal leaves them out, so say in words what matters. ---- */

typedef struct {
    const char *label; /* plain text: "θ", "|G|" */
    double from, to;   /* if equal, they are taken from the curves */
    bool in_pi;        /* ticks at fractions of π */
} PlotAxis;

typedef enum { CURVE_SOLID, CURVE_DASHED, CURVE_DOTS } CurveStyle;

/* Starts a plot, with a caption in prose. */
void doc_plot(Document *doc, PlotAxis x, PlotAxis y, const char *format, ...);
/* The points are copied; one that is not finite leaves a gap. `label` is plain text, or NULL. */
void doc_curve(Document *doc, const char *label, CurveStyle style, int count, const double *x,
               const double *y);
/* Shades where inside[row * columns + column] holds. The cells tile the plot, whose axes must have
 * their ranges; row 0 is at the bottom. Curves and dots may be drawn over it. */
void doc_region(Document *doc, const char *label, int columns, int rows, const bool *inside);

/* ---- Rendering ---- */

void doc_as_text(const Document *doc, Text *out, int width);
void doc_as_latex(const Document *doc, Text *out);
void doc_as_html(const Document *doc, Text *out);

#endif
