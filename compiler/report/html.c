/* A document as one page that needs nothing else: MathML for formulas, SVG for figures. */
#include "report/figure.h"

#include <string.h>

enum { LINE_WIDTH = 84, LONGEST_INLINE = 40 };

static const char STYLE[] =
    "body{font:17px/1.5 Georgia,'Times New Roman',serif;color:#1a1a1a;background:#fff;"
    "max-width:50em;margin:2em auto;padding:0 1em;overflow-wrap:break-word}\n"
    "h1,h2,h3{font-family:system-ui,sans-serif;line-height:1.2}h1{font-size:1.7em}\n"
    "h2{font-size:1.3em;border-bottom:1px solid #ccc;margin-top:1.8em}h3{font-size:1.05em}\n"
    "math{font-family:'Latin Modern Math','STIX Two Math','Cambria Math','DejaVu Math TeX "
    "Gyre',math}\n"
    "code,pre{font-size:.85em;background:#f4f4f4}pre{padding:.6em 1em;overflow-x:auto}\n"
    ".wide{overflow-x:auto;margin:.8em 0}table{border-collapse:collapse;margin:0 auto}\n"
    ".data{border-block:1px solid #888}.data td,th{padding:.3em .7em;vertical-align:baseline}\n"
    "th{border-bottom:1px solid #888}.l{text-align:left}.c{text-align:center}.r{text-align:right}\n"
    ".display td{padding:.25em 0;vertical-align:baseline}.more{padding-left:1.5em}\n"
    ".reason{font-size:.85em;color:#555;padding-left:2em}\n"
    ".note,.warning{padding:.4em .8em;border-left:4px solid #0072b2;background:#eef5fa}\n"
    ".warning{border-color:#d55e00;background:#fdf1e7}\n"
    "figure{margin:1em 0;text-align:center}figcaption{font-size:.9em;color:#444}\n"
    "svg{max-width:100%;height:auto;vertical-align:top;font-size:10px;margin:0 .4em}\n"
    "svg div{display:flex;height:100%;align-items:center;white-space:pre}\n"
    "svg .c{justify-content:center}svg .r{justify-content:flex-end}\n";

static void put_formula(Text *out, const Math *math);

static void put_escaped(Text *out, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"", *text))
            text_printf(out, "&#%d;", *text);
        else
            text_append(out, text, 1);
    }
}

static void put_token(Text *out, const char *tag, const char *attributes, const char *text) {
    text_printf(out, "<%s%s>", tag, attributes);
    put_escaped(out, text);
    text_printf(out, "</%s>", tag);
}

static void put_element(Text *out, const char *tag, const Math *a, const Math *b, const Math *c) {
    text_printf(out, "<%s>", tag);
    if (a) put_formula(out, a);
    if (b) put_formula(out, b);
    if (c) put_formula(out, c);
    text_printf(out, "</%s>", tag);
}

/* MathML sets a name of one letter in italics, and a longer one upright. */
static void put_name(Text *out, const char *name) {
    text_put(out, "<mrow>");
    for (const char *start = name; *name; start = name) {
        int c = take_character(&name);
        put_token(out, "mi", is_greek(c) && c < 0x3AA ? " mathvariant=\"normal\"" : "",
                  arena_copy(out->arena, start, (size_t)(name - start)));
    }
    text_put(out, "</mrow>");
}

/* Spaces at the ends of a token would be dropped. */
static void put_words(Text *out, const char *words) {
    text_put(out, *words == ' ' ? "<mtext>&#160;" : "<mtext>");
    put_escaped(out, words + (*words == ' '));
    text_put(out, *words && words[strlen(words) - 1] == ' ' ? "&#160;</mtext>" : "</mtext>");
}

static void put_row(Text *out, const Math *row) {
    text_put(out, "<mrow>");
    EACH (i, row->parts) {
        const Math *part = row->parts.items[i], *before = i ? row->parts.items[i - 1] : NULL;
        const Math *next = i + 1 < row->parts.count ? row->parts.items[i + 1] : NULL;
        while (next && next->kind == MATH_SCRIPTS) next = next->body;
        if (part->kind != MATH_TIMES)
            put_formula(out, part);
        else if (!before || !next)
            continue;
        else if (before->kind == MATH_WORDS || next->kind == MATH_WORDS)
            text_put(out, "<mspace width=\"0.35em\"/>");
        else if (next->kind == MATH_NUMBER && before->kind != MATH_NAME)
            text_put(out, "<mo>·</mo>");
        else if (before->kind != MATH_NUMBER || next->kind == MATH_FUNCTION)
            text_put(out, "<mspace width=\"0.15em\"/>");
    }
    text_put(out, "</mrow>");
}

static void put_fence(Text *out, const char *opener, const Math *body, const char *closer) {
    const char *how = math_is_tall(body) ? " stretchy=\"true\" lspace=\"0\" rspace=\"0\""
                                         : " stretchy=\"false\" lspace=\"0\" rspace=\"0\"";
    text_put(out, "<mrow>");
    put_token(out, "mo", how, opener);
    if (body->kind == MATH_MATRIX) {
        text_put(out, "<mtable><mtr>");
        EACH (i, body->parts) {
            if (i && i % body->columns == 0) text_put(out, "</mtr><mtr>");
            put_element(out, "mtd", body->parts.items[i], NULL, NULL);
        }
        text_put(out, "</mtr></mtable>");
    } else {
        put_formula(out, body);
    }
    put_token(out, "mo", how, closer);
    text_put(out, "</mrow>");
}

static void put_formula(Text *out, const Math *math) {
    Math m = math->kind == MATH_SCRIPTS ? math_merge_scripts(math) : *math;
    switch (m.kind) {
    case MATH_ROW:
    case MATH_PROSE: put_row(out, &m); break;
    case MATH_NAME: put_name(out, m.text); break;
    case MATH_FUNCTION: put_token(out, "mi", "", m.text); break;
    case MATH_NUMBER: put_token(out, "mn", "", m.text); break;
    case MATH_SIGN:
        put_token(out, "mo", " stretchy=\"false\" lspace=\"0\" rspace=\"0\"", m.text);
        break;
    case MATH_BINARY:
    case MATH_RELATION: put_token(out, "mo", " form=\"infix\" stretchy=\"false\"", m.text); break;
    case MATH_COMMA: put_token(out, "mo", "", m.text); break;
    case MATH_TIMES: break;
    case MATH_FRACTION: put_element(out, "mfrac", m.body, m.below, NULL); break;
    case MATH_SCRIPTS:
        put_element(out,
                    !m.above  ? "msub"
                    : m.below ? "msubsup"
                              : "msup",
                    m.body, m.below, m.above);
        break;
    case MATH_ROOT: put_element(out, "msqrt", m.body, NULL, NULL); break;
    case MATH_HAT:
        text_put(out, "<mover accent=\"true\">");
        put_formula(out, m.body);
        text_put(out, "<mo stretchy=\"false\">ˆ</mo></mover>");
        break;
    case MATH_FENCE: put_fence(out, m.text, m.body, m.closer); break;
    case MATH_MATRIX: put_fence(out, "[", &m, "]"); break;
    case MATH_WORDS:
    case MATH_CODE: put_words(out, m.text); break;
    }
}

static void put_math(Text *out, const Math *math, bool large) {
    text_put(out, large ? "<math displaystyle=\"true\">" : "<math>");
    put_formula(out, math);
    text_put(out, "</math>");
}

static void put_prose(Text *out, const Math *math) {
    if (math->kind == MATH_WORDS) {
        put_escaped(out, math->text);
    } else if (math->kind == MATH_CODE) {
        put_token(out, "code", "", math->text);
    } else if (math->kind == MATH_PROSE) {
        EACH (i, math->parts) put_prose(out, math->parts.items[i]);
    } else {
        Maths pieces = math_break(out->arena, math, LONGEST_INLINE, math_typeset_width);
        EACH (i, pieces) {
            if (i) text_put(out, "<wbr>");
            put_math(out, pieces.items[i], false);
        }
    }
}

static void put_between(Text *out, const char *before, const Math *prose, const char *after) {
    text_put(out, before);
    put_prose(out, prose);
    text_put(out, after);
}

static void put_display(Text *out, const Part *display) {
    DisplayLines lines = display_lines(out->arena, display, LINE_WIDTH, math_typeset_width);
    text_put(out, "<div class=\"wide\"><table class=\"display\">\n");
    EACH (i, lines) {
        const DisplayLine *line = &lines.items[i];
        text_put(out, "<tr><td class=\"r\">");
        if (line->left) put_math(out, line->left, true);
        text_put(out, line->continues ? "</td><td><span class=\"more\"></span>" : "</td><td>");
        put_math(out, line->right, true);
        if (line->reason) put_between(out, "<span class=\"reason\">", line->reason, "</span>");
        text_put(out, "</td></tr>\n");
    }
    text_put(out, "</table></div>\n");
}

static void put_table(Text *out, const Table *table) {
    int columns = table_columns(table);
    text_put(out, "<div class=\"wide\"><table class=\"data\">\n");
    EACH (i, table->cells) {
        const char *tag = i < columns && table->has_head ? "th" : "td";
        text_printf(out, "%s<%s class=\"%c\">", i % columns ? "" : "<tr>", tag,
                    table->align[i % columns]);
        put_prose(out, table->cells.items[i]);
        text_printf(out, "</%s>%s", tag,
                    (i + 1) % columns && i + 1 < table->cells.count ? "" : "</tr>\n");
    }
    text_put(out, "</table></div>\n");
}

static void put_label(Text *out, const Shape *shape) {
    enum { ROOM = 800, HEIGHT = 40 };
    Spot at = shape->spots.items[0];
    at.x -= shape->align == 'l' ? 0 : shape->align == 'c' ? ROOM / 2 : ROOM;
    text_printf(
        out,
        "<foreignObject x=\"%.1f\" y=\"%.1f\" width=\"%d\" height=\"%d\"><div class=\"%c\"><span>",
        at.x, at.y - HEIGHT / 2.0, ROOM, HEIGHT, shape->align);
    if (shape->label->kind == MATH_WORDS || shape->label->kind == MATH_PROSE)
        put_prose(out, shape->label);
    else
        put_math(out, shape->label, true);
    text_put(out, "</span></div></foreignObject>\n");
}

static void put_path(Text *out, const Shape *shape) {
    text_put(out, "<path d=\"");
    EACH (i, shape->spots) {
        Spot at = shape->spots.items[i], last = shape->spots.items[i ? i - 1 : 0];
        if (shape->kind == SHAPE_LINE)
            text_printf(out, "%s%.2f %.2f", i ? "L" : "M", at.x, at.y);
        else if (shape->kind == SHAPE_DOTS)
            text_printf(out, "M%.2f %.2fh0", at.x, at.y);
        else if (i % 2)
            text_printf(out, "M%.2f %.2fH%.2fV%.2fH%.2fz", last.x, last.y, at.x, at.y, last.x);
    }
    bool filled = shape->kind == SHAPE_AREA || shape->kind == SHAPE_BOX;
    text_printf(out, filled ? "\" fill=\"#%06x\"" : "\" fill=\"none\"", shape->fill);
    if (shape->kind != SHAPE_AREA)
        text_printf(out, " stroke=\"#%06x\" stroke-width=\"%.1f\" stroke-linejoin=\"round\"",
                    shape->colour, shape->kind == SHAPE_DOTS ? 4 : shape->thickness);
    if (shape->kind == SHAPE_DOTS) text_put(out, " stroke-linecap=\"round\"");
    text_put(out, shape->dashed ? " stroke-dasharray=\"4 3\"/>\n" : "/>\n");
}

static void put_figure(Text *out, const Figure *figure) {
    text_printf(out, "<svg viewBox=\"0 0 %.1f %.1f\" width=\"%.0f\">\n", figure->width,
                figure->height, 1.55 * figure->width);
    EACH (i, figure->shapes) {
        const Shape *shape = &figure->shapes.items[i];
        (shape->kind == SHAPE_LABEL ? put_label : put_path)(out, shape);
    }
    text_put(out, "</svg>");
}

static void put_stencil(Text *out, const Notation *notation, const StencilDrawing *stencil) {
    Panels panels = stencil_panels(notation, stencil);
    Text drawn = {.arena = out->arena};
    EACH (i, panels) {
        Figure figure = figure_of_panel(out->arena, &panels.items[i]);
        if (figure.width > 1.5 * FIGURE_WIDTH) {
            Table table = stencil_as_table(notation, stencil);
            put_table(out, &table);
            return;
        }
        put_figure(&drawn, &figure);
    }
    text_printf(out, "<figure>%s</figure>\n", text_string(&drawn));
}

static void put_plot(Text *out, const Part *part) {
    Figure figure = figure_of_plot(out->arena, &part->plot);
    text_put(out, "<figure>");
    put_figure(out, &figure);
    put_between(out, "<figcaption>", part->prose, "</figcaption></figure>\n");
}

static void put_part(Text *out, const Document *doc, const Part *part) {
    switch (part->kind) {
    case PART_HEADING: put_between(out, "<h2>", part->prose, "</h2>\n"); break;
    case PART_SUBHEADING: put_between(out, "<h3>", part->prose, "</h3>\n"); break;
    case PART_PARAGRAPH: put_between(out, "<p>", part->prose, "</p>\n"); break;
    case PART_ITEM: put_between(out, "<li>", part->prose, "</li>\n"); break;
    case PART_NOTE:
        put_between(out, "<p class=\"note\"><b>Note.</b> ", part->prose, "</p>\n");
        break;
    case PART_WARNING:
        put_between(out, "<p class=\"warning\"><b>Warning.</b> ", part->prose, "</p>\n");
        break;
    case PART_CODE:
        text_put(out, "<pre>");
        EACH (i, part->code) {
            text_put(out, "\n");
            put_escaped(out, part->code.items[i]->text);
        }
        text_put(out, "</pre>\n");
        break;
    case PART_DISPLAY: put_display(out, part); break;
    case PART_TABLE: put_table(out, &part->table); break;
    case PART_STENCIL: put_stencil(out, &doc->notation, &part->stencil); break;
    case PART_PLOT: put_plot(out, part); break;
    }
}

void doc_as_html(const Document *doc, Text *out) {
    text_put(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    put_token(out, "title", "", doc->title ? math_as_text(out->arena, doc->title) : "fdsc");
    text_printf(out, "\n<style>\n%s</style>\n</head>\n<body>\n", STYLE);
    if (doc->title) put_between(out, "<h1>", doc->title, "</h1>\n");
    if (doc->summary.cells.count) put_table(out, &doc->summary);
    EACH (i, doc->parts) {
        bool is_item = doc->parts.items[i]->kind == PART_ITEM;
        if (is_item && !doc_has_item_at(doc, i - 1)) text_put(out, "<ul>\n");
        put_part(out, doc, doc->parts.items[i]);
        if (is_item && !doc_has_item_at(doc, i + 1)) text_put(out, "</ul>\n");
    }
    text_put(out, "</body>\n</html>\n");
}
