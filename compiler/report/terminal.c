/* A document as plain Unicode text. Everything is drawn on a sheet of lines, by display width. */
#include "report/panels.h"

#include <limits.h>
#include <string.h>

enum { INDENT = 4, GAP = 3, STACKED_FROM = 18, FEW_COLUMNS = 4 };

typedef LIST(const char *) Lines;

/* Lines are only ever added to, so things are drawn from left to right. */
typedef struct {
    Arena *arena;
    LIST(Text) lines;
    int width;
} Sheet;

static int width_of(const char *text) { return display_width(text, strlen(text)); }
static int larger(int a, int b) { return a > b ? a : b; }

static const char *repeated(Arena *arena, const char *piece, int times) {
    Text text = {.arena = arena};
    for (int i = 0; i < times; i++) text_put(&text, piece);
    return text_string(&text);
}

static void draw(Sheet *sheet, int row, int column, const char *text) {
    while (sheet->lines.count <= row)
        PUSH(sheet->arena, sheet->lines, (Text){.arena = sheet->arena});
    if (!*text) return;
    Text *line = &sheet->lines.items[row];
    text_printf(line, "%*s%s", larger(0, column - width_of(text_string(line))), "", text);
    sheet->width = larger(sheet->width, width_of(line->bytes));
}

static void draw_centred(Sheet *sheet, int row, int column, int width, const char *text) {
    draw(sheet, row, column + (width - width_of(text)) / 2, text);
}

static void draw_sheet(Sheet *sheet, int row, int column, const Sheet *other) {
    EACH (i, other->lines) draw(sheet, row + i, column, text_string(&other->lines.items[i]));
}

/* ---- Prose ---- */

/* Spaces inside a short formula are marked, so that it stays on one line. */
static const char *with_ties(Arena *arena, const Math *prose, int width) {
    if (prose->kind != MATH_PROSE) return math_as_text(arena, prose);
    Text text = {.arena = arena};
    EACH (i, prose->parts) {
        size_t start = text.length;
        const char *part = math_as_text(arena, prose->parts.items[i]);
        text_put(&text, part);
        if (prose->parts.items[i]->kind == MATH_WORDS || width_of(part) > width / 2) continue;
        for (size_t k = start; k < text.length; k++)
            if (text.bytes[k] == ' ') text.bytes[k] = '\1';
    }
    return text_string(&text);
}

static Lines wrap(Arena *arena, const Math *prose, int width) {
    Lines lines = {0};
    Text line = {.arena = arena};
    for (const char *at = with_ties(arena, prose, width); *at; at += strspn(at, " ")) {
        char *word = arena_copy(arena, at, strcspn(at, " "));
        at += strlen(word);
        for (char *tie = word; (tie = strchr(tie, '\1'));) *tie = ' ';
        if (line.length && width_of(line.bytes) + 1 + width_of(word) > width) {
            PUSH(arena, lines, line.bytes);
            line = (Text){.arena = arena};
        }
        text_printf(&line, "%s%s", line.length ? " " : "", word);
    }
    PUSH(arena, lines, text_string(&line));
    return lines;
}

static void draw_prose(Sheet *sheet, int column, const char *lead, const Math *prose, int width) {
    int row = sheet->lines.count, start = column + width_of(lead);
    Lines lines = wrap(sheet->arena, prose, width - start);
    draw(sheet, row, column, lead);
    EACH (i, lines) draw(sheet, row + i, start, lines.items[i]);
}

static void draw_heading(Sheet *sheet, const Math *prose, const char *rule, int width) {
    draw_prose(sheet, 0, "", prose, width);
    draw(sheet, sheet->lines.count, 0, repeated(sheet->arena, rule, sheet->width));
}

/* ---- Displays: large fractions are stacked and matrices set in rows ---- */

static int lines_taken(Arena *arena, const Math *part) {
    if (part->kind == MATH_MATRIX) return part->parts.count / part->columns;
    if (part->kind != MATH_FRACTION) return 1;
    const char *over = math_as_text(arena, part->body), *under = math_as_text(arena, part->below);
    bool has_sum = strstr(under, " + ") || strstr(under, " − ") || math_is_sum(part->body);
    return has_sum && width_of(over) + width_of(under) >= STACKED_FROM ? 3 : 1;
}

static void draw_matrix(Sheet *sheet, int top, const Math *matrix) {
    int rows = matrix->parts.count / matrix->columns, at = sheet->width;
    for (int r = 0; r < rows; r++)
        draw(sheet, top + r, at, r == 0 ? "⎡" : r == rows - 1 ? "⎣" : "⎢");
    for (int c = 0; c < matrix->columns; c++) {
        int widest = 0;
        at = sheet->width + (c ? GAP : 1);
        for (int pass = 0; pass < 2; pass++)
            for (int r = 0; r < rows; r++) {
                const char *entry =
                    math_as_text(sheet->arena, matrix->parts.items[r * matrix->columns + c]);
                widest = larger(widest, width_of(entry));
                if (pass) draw_centred(sheet, top + r, at, widest, entry);
            }
    }
    at = sheet->width + 1;
    for (int r = 0; r < rows; r++)
        draw(sheet, top + r, at, r == 0 ? "⎤" : r == rows - 1 ? "⎦" : "⎥");
}

static void draw_fraction(Sheet *sheet, int middle, const Math *fraction) {
    const char *over = math_as_text(sheet->arena, fraction->body);
    const char *under = math_as_text(sheet->arena, fraction->below);
    int at = sheet->width, width = larger(width_of(over), width_of(under));
    draw_centred(sheet, middle - 1, at, width, over);
    draw(sheet, middle, at, repeated(sheet->arena, "─", width));
    draw_centred(sheet, middle + 1, at, width, under);
}

static int middle_line(Arena *arena, const Math *row) {
    int middle = 0;
    for (int i = 0; row && i < row->parts.count; i++)
        middle = larger(middle, (lines_taken(arena, row->parts.items[i]) - 1) / 2);
    return middle;
}

static Sheet formula_sheet(Arena *arena, const Math *row, int middle) {
    Sheet sheet = {.arena = arena};
    Math *run = math_row(arena);
    for (int i = 0; i <= row->parts.count; i++) {
        Math *part = i < row->parts.count ? row->parts.items[i] : NULL;
        int lines = part ? lines_taken(arena, part) : 0;
        if (lines == 1) {
            math_add(arena, run, part);
            continue;
        }
        const char *text = math_as_text(arena, run);
        draw(&sheet, middle, sheet.width, text);
        run = math_row(arena);
        if (!part) break;
        if (*text) sheet.width++;
        if (part->kind == MATH_MATRIX)
            draw_matrix(&sheet, middle - (lines - 1) / 2, part);
        else
            draw_fraction(&sheet, middle, part);
        if (i + 1 < row->parts.count) sheet.width++;
    }
    return sheet;
}

static double measure(Arena *arena, const Math *math) {
    if (math->kind != MATH_ROW) return width_of(math_as_text(arena, math));
    return formula_sheet(arena, math, middle_line(arena, math)).width + 1;
}

static void draw_display(Sheet *sheet, const Part *display, int width) {
    Arena *arena = sheet->arena;
    DisplayLines lines = display_lines(arena, display, width - INDENT, measure);
    int column = INDENT, last_middle = 0;
    EACH (i, lines) {
        const DisplayLine *line = &lines.items[i];
        int middle = larger(middle_line(arena, line->left), middle_line(arena, line->right));
        int top = sheet->lines.count + (i > 0 && (middle || last_middle));
        if (line->left) {
            Sheet left = formula_sheet(arena, line->left, middle);
            draw_sheet(sheet, top, INDENT, &left);
            column += left.width + (left.width > 0);
        }
        int start = column + (line->continues ? 2 : 0);
        Sheet right = formula_sheet(arena, line->right, middle);
        if (right.width) draw_sheet(sheet, top, start, &right);
        if (line->reason && right.width)
            draw(sheet, top + middle, start + right.width + INDENT,
                 math_as_text(arena, line->reason));
        else if (line->reason)
            draw_prose(sheet, start + 2, "", line->reason, width);
        last_middle = middle;
    }
}

/* ---- Tables ---- */

static int gap_of(const Table *table) { return table_columns(table) > FEW_COLUMNS ? 2 : GAP; }

/* The widest columns give way until the table fits. */
static int *column_widths(Arena *arena, const Table *table, int room) {
    enum { NARROWEST = 14 };
    int columns = table_columns(table), *widths = NEW_ARRAY(arena, int, columns);
    EACH (i, table->cells)
        widths[i % columns] =
            larger(widths[i % columns], width_of(math_as_text(arena, table->cells.items[i])));
    for (;;) {
        int widest = 0, total = gap_of(table) * (columns - 1);
        for (int c = 0; c < columns; c++) {
            total += widths[c];
            if (widths[c] > widths[widest]) widest = c;
        }
        if (total <= room || widths[widest] <= NARROWEST) return widths;
        widths[widest]--;
    }
}

static void draw_rows(Sheet *sheet, const Table *table, int width) {
    Arena *arena = sheet->arena;
    int columns = table_columns(table), *widths = column_widths(arena, table, width - 2);
    for (int first = 0; first < table->cells.count; first += columns) {
        int top = sheet->lines.count, at = 2;
        for (int c = 0; c < columns && first + c < table->cells.count;
             at += widths[c++] + gap_of(table)) {
            Lines lines = wrap(arena, table->cells.items[first + c], widths[c]);
            EACH (i, lines) {
                int spare = widths[c] - width_of(lines.items[i]);
                int shift = table->align[c] == 'r' ? spare : table->align[c] == 'c' ? spare / 2 : 0;
                draw(sheet, top + i, at + shift, lines.items[i]);
            }
        }
        if (first == 0 && table->has_head)
            draw(sheet, sheet->lines.count, 2, repeated(arena, "─", at - gap_of(table) - 2));
    }
}

/* The first column, and those from `from` up to `to`. */
static Table some_columns(Arena *arena, const Table *table, int from, int to) {
    Table part = {arena_printf(arena, "%c%.*s", table->align[0], to - from, table->align + from),
                  table->has_head,
                  {0}};
    EACH (i, table->cells) {
        int column = i % table_columns(table);
        if (column == 0 || (column >= from && column < to))
            PUSH(arena, part.cells, table->cells.items[i]);
    }
    return part;
}

/* A table of many columns that is too wide goes on below, with its first column again. */
static void draw_table(Sheet *sheet, const Table *table, int width) {
    int columns = table_columns(table);
    if (columns <= FEW_COLUMNS) {
        draw_rows(sheet, table, width);
        return;
    }
    const int *widths = column_widths(sheet->arena, table, INT_MAX);
    for (int from = 1, to; from < columns; from = to) {
        int used = 2 + widths[0] + gap_of(table) + widths[from];
        for (to = from + 1; to < columns && used + gap_of(table) + widths[to] <= width; to++)
            used += gap_of(table) + widths[to];
        Table part = some_columns(sheet->arena, table, from, to);
        if (from > 1) draw(sheet, sheet->lines.count, 0, "");
        draw_rows(sheet, &part, width);
    }
}

/* ---- Stencils ---- */

static void draw_panel_row(Sheet *sheet, const Panel *panel, int r, int left, int cell) {
    Arena *arena = sheet->arena;
    const PanelRow *row = &panel->rows.items[r];
    int top = sheet->lines.count;
    draw(sheet, top, 0, math_as_text(arena, row->label));
    EACH (c, panel->columns) {
        int start = left + c * cell, centre = start + (cell - 1) / 2;
        bool joined = panel_joins_right(panel, r, c);
        draw(sheet, top, centre,
             row->weights[c] ? (row->is_unknown ? "●" : "○")
             : joined        ? "─"
                             : "");
        if (joined) draw(sheet, top, centre + 1, repeated(arena, "─", cell - 1));
        if (row->weights[c])
            draw_centred(sheet, top + 1, start, cell, math_as_text(arena, row->weights[c]));
        if (r + 1 < panel->rows.count)
            draw(sheet, top + 2, centre, panel_joins_below(panel, r, c) ? "│" : "");
    }
}

static Sheet panel_sheet(Arena *arena, const Panel *panel) {
    Sheet sheet = {.arena = arena};
    int left = 0, cell = 5;
    EACH (r, panel->rows) {
        left = larger(left, width_of(math_as_text(arena, panel->rows.items[r].label)) + 1);
        EACH (c, panel->columns) {
            const Math *weight = panel->rows.items[r].weights[c];
            cell = larger(cell,
                          width_of(math_as_text(arena, weight ? weight : panel->columns.items[c])));
        }
    }
    cell = (cell + 2) | 1;
    if (panel->title) draw(&sheet, 0, 0, math_as_text(arena, panel->title));
    int top = sheet.lines.count;
    EACH (c, panel->columns)
        draw_centred(&sheet, top, left + c * cell, cell,
                     math_as_text(arena, panel->columns.items[c]));
    EACH (r, panel->rows) draw_panel_row(&sheet, panel, r, left, cell);
    return sheet;
}

static void draw_stencil(Sheet *sheet, const Notation *notation, const StencilDrawing *stencil,
                         int width) {
    Panels panels = stencil_panels(notation, stencil);
    Sheet all = {.arena = sheet->arena};
    int top = 0, at = INDENT;
    EACH (i, panels) {
        Sheet panel = panel_sheet(sheet->arena, &panels.items[i]);
        if (at > INDENT && at + panel.width > width) {
            top = all.lines.count + 1;
            at = INDENT;
        }
        draw_sheet(&all, top, at, &panel);
        at += panel.width + 2 * GAP;
    }
    if (all.width <= width) {
        draw_sheet(sheet, 0, 0, &all);
        return;
    }
    Table table = stencil_as_table(notation, stencil);
    draw_table(sheet, &table, width);
}

/* ---- The whole ---- */

static void draw_part(Sheet *sheet, const Document *doc, const Part *part, int width) {
    switch (part->kind) {
    case PART_HEADING: draw_heading(sheet, part->prose, "─", width); break;
    case PART_SUBHEADING: draw_prose(sheet, 0, "▸ ", part->prose, width); break;
    case PART_PARAGRAPH: draw_prose(sheet, 0, "", part->prose, width); break;
    case PART_ITEM: draw_prose(sheet, 2, "• ", part->prose, width); break;
    case PART_NOTE: draw_prose(sheet, 0, "Note: ", part->prose, width); break;
    case PART_WARNING: draw_prose(sheet, 0, "Warning: ", part->prose, width); break;
    case PART_CODE:
        EACH (i, part->code) draw(sheet, i, INDENT, part->code.items[i]->text);
        break;
    case PART_DISPLAY: draw_display(sheet, part, width); break;
    case PART_TABLE: draw_table(sheet, &part->table, width); break;
    case PART_STENCIL: draw_stencil(sheet, &doc->notation, &part->stencil, width); break;
    case PART_PLOT: break;
    }
}

static void put_sheet(Text *out, Sheet *sheet, bool after_blank) {
    if (sheet->lines.count && after_blank && out->length) text_put(out, "\n");
    EACH (i, sheet->lines) text_printf(out, "%s\n", text_string(&sheet->lines.items[i]));
    *sheet = (Sheet){.arena = sheet->arena};
}

void doc_as_text(const Document *doc, Text *out, int width) {
    Sheet sheet = {.arena = doc_arena(doc)};
    if (doc->title) draw_heading(&sheet, doc->title, "═", width);
    put_sheet(out, &sheet, true);
    draw_table(&sheet, &doc->summary, width);
    put_sheet(out, &sheet, true);
    EACH (i, doc->parts) {
        const Part *part = doc->parts.items[i];
        bool in_list = part->kind == PART_ITEM && doc_has_item_at(doc, i - 1);
        draw_part(&sheet, doc, part, width);
        put_sheet(out, &sheet, !in_list);
    }
}
