#include "report/blocks.h"

#include <string.h>

/* Sets `result` to what the calling function's format and arguments say. */
#define READ_FORMAT(result, is_prose)                                                              \
    do {                                                                                           \
        va_list values;                                                                            \
        va_start(values, format);                                                                  \
        (result) = math_of_format(&doc->notation, is_prose, format, &values);                      \
        va_end(values);                                                                            \
    } while (0)

Document *doc_new(Arena *arena, const Model *model, bool show_work) {
    Document *doc = NEW(arena, Document);
    doc->notation = (Notation){.arena = arena, .model = model};
    doc->show_work = show_work;
    doc->summary.align = "ll";
    return doc;
}

Arena *doc_arena(const Document *doc) { return doc->notation.arena; }

Math *doc_math(Document *doc, const char *format, ...) {
    Math *math;
    READ_FORMAT(math, false);
    return math;
}

Math *doc_prose(Document *doc, const char *format, ...) {
    Math *prose;
    READ_FORMAT(prose, true);
    return prose;
}

Math *doc_matrix(Document *doc, int rows, int columns, Expr *const *entries) {
    Math *matrix = math_leaf(doc_arena(doc), MATH_MATRIX, "");
    matrix->columns = columns;
    for (int i = 0; i < rows * columns; i++)
        PUSH(doc_arena(doc), matrix->parts, math_of_expr(&doc->notation, entries[i]));
    return matrix;
}

void doc_show_as(Document *doc, Expr *e, Math *shown) {
    PUSH(doc_arena(doc), doc->notation.aliases, (Alias){e, shown});
}

static Part *add_part(Document *doc, PartKind kind) {
    Part *part = doc->open = NEW(doc_arena(doc), Part);
    part->kind = kind;
    part->is_work = doc->work_depth > 0;
    if (doc->show_work || !part->is_work) PUSH(doc_arena(doc), doc->parts, part);
    return part;
}

/* What a later call adds to: the latest part of that kind, which may be one that is not kept. */
static Part *latest(Document *doc, PartKind kind) {
    if (doc->open && doc->open->kind == kind) return doc->open;
    return add_part(doc, kind);
}

void doc_title(Document *doc, const char *format, ...) { READ_FORMAT(doc->title, true); }

#define PROSE_PART(function, kind)                                                                 \
    void function(Document *doc, const char *format, ...) {                                        \
        Part *part = add_part(doc, kind);                                                          \
        READ_FORMAT(part->prose, true);                                                            \
    }

PROSE_PART(doc_heading, PART_HEADING)
PROSE_PART(doc_subheading, PART_SUBHEADING)
PROSE_PART(doc_paragraph, PART_PARAGRAPH)
PROSE_PART(doc_item, PART_ITEM)
PROSE_PART(doc_note, PART_NOTE)
PROSE_PART(doc_warning, PART_WARNING)

void doc_code(Document *doc, const char *lines) {
    Arena *arena = doc_arena(doc);
    Part *part = add_part(doc, PART_CODE);
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        PUSH(arena, part->code, math_leaf(arena, MATH_CODE, arena_copy(arena, lines, length)));
        lines += length + (lines[length] != '\0');
    }
}

void doc_display(Document *doc, const char *format, ...) {
    Link link = {0};
    READ_FORMAT(link.formula, false);
    Part *part = add_part(doc, PART_DISPLAY);
    PUSH(doc_arena(doc), part->links, link);
}

/* A display may have steps that are work, between others that are not. */
static bool is_hidden(const Document *doc) { return doc->work_depth > 0 && !doc->show_work; }

void doc_chain(Document *doc, const char *format, ...) {
    if (is_hidden(doc)) return;
    Link link = {0};
    READ_FORMAT(link.formula, false);
    if (doc->open && doc->open->is_work && !doc->show_work) doc->open = NULL;
    Part *part = latest(doc, PART_DISPLAY);
    PUSH(doc_arena(doc), part->links, link);
}

void doc_reason(Document *doc, const char *format, ...) {
    if (is_hidden(doc) || !doc->open || !doc->open->links.count) return;
    READ_FORMAT(doc->open->links.items[doc->open->links.count - 1].reason, true);
}

void doc_table(Document *doc, const char *align) {
    add_part(doc, PART_TABLE)->table =
        (Table){.align = arena_copy(doc_arena(doc), align, strlen(align)), .has_head = true};
}

void doc_cell(Document *doc, const char *format, ...) {
    Math *cell;
    READ_FORMAT(cell, true);
    PUSH(doc_arena(doc), doc->open->table.cells, cell);
}

int table_columns(const Table *table) { return (int)strlen(table->align); }

bool doc_has_item_at(const Document *doc, int index) {
    return index >= 0 && index < doc->parts.count && doc->parts.items[index]->kind == PART_ITEM;
}

void doc_begin_work(Document *doc) { doc->work_depth++; }
void doc_end_work(Document *doc) { doc->work_depth--; }
bool doc_shows_work(const Document *doc) { return doc->show_work; }

void doc_summary(Document *doc, const char *topic, const char *format, ...) {
    Math *cell;
    READ_FORMAT(cell, true);
    PUSH(doc_arena(doc), doc->summary.cells, doc_prose(doc, "%s", topic));
    PUSH(doc_arena(doc), doc->summary.cells, cell);
}

void doc_stencil(Document *doc, int dims) { add_part(doc, PART_STENCIL)->stencil.dims = dims; }

void doc_stencil_level(Document *doc, Math *name, bool is_unknown) {
    PUSH(doc_arena(doc), doc->open->stencil.levels,
         (StencilLevel){.name = name, .is_unknown = is_unknown});
}

void doc_stencil_point(Document *doc, Offset offset, Expr *weight) {
    StencilDrawing *stencil = &doc->open->stencil;
    StencilLevel *level = &stencil->levels.items[stencil->levels.count - 1];
    PUSH(doc_arena(doc), level->points,
         (StencilPoint){offset, math_of_expr(&doc->notation, weight)});
}

static const char *kept(Document *doc, const char *label) {
    return label ? math_leaf(doc_arena(doc), MATH_WORDS, label)->text : NULL;
}

void doc_plot(Document *doc, PlotAxis x, PlotAxis y, const char *format, ...) {
    Part *part = add_part(doc, PART_PLOT);
    READ_FORMAT(part->prose, true);
    x.label = kept(doc, x.label);
    y.label = kept(doc, y.label);
    part->plot = (Plot){.x = x, .y = y};
}

void doc_curve(Document *doc, const char *label, CurveStyle style, int count, const double *x,
               const double *y) {
    Arena *arena = doc_arena(doc);
    PlotCurve curve = {kept(doc, label), style, count, NEW_ARRAY(arena, double, count),
                       NEW_ARRAY(arena, double, count)};
    for (int i = 0; i < count; i++) {
        curve.x[i] = x[i];
        curve.y[i] = y[i];
    }
    PUSH(arena, doc->open->plot.curves, curve);
}

void doc_region(Document *doc, const char *label, int columns, int rows, const bool *inside) {
    Plot *plot = &doc->open->plot;
    plot->region_label = kept(doc, label);
    plot->columns = columns;
    plot->rows = rows;
    plot->inside = NEW_ARRAY(doc_arena(doc), bool, columns *rows);
    memcpy(plot->inside, inside, sizeof(bool) * (size_t)(columns * rows));
}
