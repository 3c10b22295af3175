/* A document for pdflatex. It needs only the packages that every installation has, so figures are
 * drawn with PDF's own operators. */
#include "report/latex.h"

#include "report/figure.h"

#include <math.h>

enum { LINE_WIDTH = 84 };

static const char PREAMBLE[] =
    "\\documentclass{article}\n"
    "\\usepackage{amsmath,array,graphicx,longtable}\n"
    "\\setlength{\\textwidth}{470pt}\\setlength{\\oddsidemargin}{0pt}\n"
    "\\setlength{\\textheight}{660pt}\\setlength{\\topmargin}{-40pt}\n"
    "\\setlength{\\parindent}{0pt}\\setlength{\\parskip}{6pt}\\setlength{\\unitlength}{1bp}\n"
    "\\renewcommand{\\labelitemi}{$\\bullet$}\\renewcommand{\\arraystretch}{1.35}\n"
    "\\allowdisplaybreaks\\sloppy\\raggedbottom\n"
    "\\ifdefined\\pdfliteral\\let\\draw\\pdfliteral\n"
    "\\else\\newcommand{\\draw}[1]{\\special{pdf:content #1}}\\fi\n"
    "\\newsavebox{\\wide}\n"
    "\\newcommand{\\fit}[1]{\\sbox{\\wide}{#1}\\ifdim\\wd\\wide>\\linewidth\n"
    "  \\resizebox{\\linewidth}{!}{\\usebox{\\wide}}\\else\\usebox{\\wide}\\fi}\n"
    "\\begin{document}\n\n";

static void put_between(Text *out, const char *before, const Math *prose, const char *after) {
    text_put(out, before);
    latex_prose(out, prose);
    text_put(out, after);
}

static void put_display(Text *out, const Part *display) {
    DisplayLines lines = display_lines(out->arena, display, LINE_WIDTH, math_typeset_width);
    bool too_wide = false;
    EACH (i, lines) too_wide |= math_typeset_width(out->arena, lines.items[i].right) > LINE_WIDTH;
    text_put(out, too_wide ? "\\[\\fit{$\\begin{aligned}\n" : "\\begin{align*}\n");
    EACH (i, lines) {
        const DisplayLine *line = &lines.items[i];
        text_put(out, i ? " \\\\\n{}" : "{}");
        if (line->left) latex_formula(out, line->left);
        text_put(out, line->continues ? " &\\quad " : " &");
        latex_formula(out, line->right);
        if (line->reason && line->right->parts.count)
            put_between(out, " \\qquad\\text{\\small ", line->reason, "}");
        else if (line->reason)
            put_between(out, "\\parbox[t]{0.62\\linewidth}{\\small\\raggedright ", line->reason,
                        "}");
    }
    text_put(out, too_wide ? "\n\\end{aligned}$}\\]\n" : "\n\\end{align*}\n");
}

/* The column whose cells are wrapped, or -1 if the table fits or is to be shrunk instead. */
static int wrapped_column(Arena *arena, const Table *table, double *others) {
    int columns = table_columns(table), widest = 0;
    double *widths = NEW_ARRAY(arena, double, columns), total = 0;
    EACH (i, table->cells)
        widths[i % columns] =
            fmax(widths[i % columns], math_typeset_width(arena, table->cells.items[i]));
    for (int c = 0; c < columns; c++) {
        total += widths[c] + 2.5;
        if (widths[c] > widths[widest]) widest = c;
    }
    *others = total - widths[widest];
    if (total > LINE_WIDTH && *others < 0.6 * LINE_WIDTH) return widest;
    *others = total;
    return -1;
}

static void put_table(Text *out, const Table *table) {
    double others;
    int columns = table_columns(table), wrapped = wrapped_column(out->arena, table, &others);
    bool shrunk = others > LINE_WIDTH;
    text_put(out, shrunk ? "\n\\fit{\\begin{tabular}{" : "\\begin{longtable}{");
    for (int c = 0; c < columns; c++) {
        if (c == wrapped)
            text_printf(out, ">{\\raggedright\\arraybackslash}p{%.2f\\linewidth}",
                        1 - others / LINE_WIDTH);
        else
            text_printf(out, "%c", table->align[c]);
    }
    text_put(out, "}\n\\hline\n");
    EACH (i, table->cells) {
        bool ends_row = (i + 1) % columns == 0 || i + 1 == table->cells.count;
        put_between(out, "{}", table->cells.items[i], ends_row ? " \\\\\n" : " & ");
        if (i + 1 == columns && table->has_head) text_put(out, "\\hline\n");
    }
    text_put(out, shrunk ? "\\hline\n\\end{tabular}}\n\n" : "\\hline\n\\end{longtable}\n");
}

static void put_colour(Text *out, unsigned colour, const char *operator_) {
    text_printf(out, "%.3f %.3f %.3f %s ", (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0,
                (colour & 255) / 255.0, operator_);
}

static void put_path(Text *out, const Shape *shape, double height) {
    text_put(out, "\\put(0,0){\\draw{q 1 j ");
    put_colour(out, shape->colour, "RG");
    put_colour(out, shape->fill, "rg");
    text_printf(out, "%.1f w %s", shape->kind == SHAPE_DOTS ? 4 : shape->thickness,
                shape->kind == SHAPE_DOTS ? "1 J "
                : shape->dashed           ? "[4 3] 0 d "
                                          : "");
    EACH (i, shape->spots) {
        Spot at = shape->spots.items[i], last = shape->spots.items[i ? i - 1 : 0];
        at.y = height - at.y;
        if (shape->kind == SHAPE_LINE)
            text_printf(out, "%.2f %.2f %s", at.x, at.y, i ? "l" : "m");
        else if (shape->kind == SHAPE_DOTS)
            text_printf(out, "%.2f %.2f m %.2f %.2f l", at.x, at.y, at.x, at.y);
        else if (i % 2)
            text_printf(out, "%.2f %.2f %.2f %.2f re", at.x, at.y, last.x - at.x,
                        height - last.y - at.y);
        text_put(out, i % 6 == 5 ? "\n" : " ");
    }
    text_printf(out, "%s Q}}\n",
                shape->kind == SHAPE_AREA  ? "f"
                : shape->kind == SHAPE_BOX ? "B"
                                           : "S");
}

static void put_figure(Text *out, const Figure *figure) {
    text_printf(out, "\\begin{picture}(%.1f,%.1f)\n", figure->width, figure->height);
    EACH (i, figure->shapes) {
        const Shape *shape = &figure->shapes.items[i];
        if (shape->kind != SHAPE_LABEL) {
            put_path(out, shape, figure->height);
            continue;
        }
        Spot at = shape->spots.items[0];
        text_printf(out, "\\put(%.1f,%.1f){\\makebox(0,0)[%c]", at.x, figure->height - at.y,
                    shape->align);
        put_between(out, "{\\everymath{\\displaystyle}", shape->label, "}}\n");
    }
    text_put(out, "\\end{picture}\n");
}

static void put_stencil(Text *out, const Notation *notation, const StencilDrawing *stencil) {
    Panels panels = stencil_panels(notation, stencil);
    Text drawn = {.arena = out->arena};
    EACH (i, panels) {
        Figure figure = figure_of_panel(out->arena, &panels.items[i]);
        if (figure.width > 1.5 * FIGURE_WIDTH || figure.height > FIGURE_WIDTH) {
            Table table = stencil_as_table(notation, stencil);
            put_table(out, &table);
            return;
        }
        text_printf(&drawn, "%s\\raisebox{-\\height}{\\fit{", i ? "\\hskip 14pt " : "");
        put_figure(&drawn, &figure);
        text_put(&drawn, "}}\n");
    }
    if (panels.count) text_printf(out, "\\begin{center}\n%s\\end{center}\n", drawn.bytes);
}

static void put_plot(Text *out, const Part *part) {
    Figure figure = figure_of_plot(out->arena, &part->plot);
    text_put(out, "\\begin{center}\\begin{minipage}{\\linewidth}\\centering\n");
    put_figure(out, &figure);
    put_between(out, "\n\\small ", part->prose, "\n\\end{minipage}\\end{center}\n");
}

static void put_part(Text *out, const Document *doc, const Part *part) {
    switch (part->kind) {
    case PART_HEADING: put_between(out, "\n\\section*{", part->prose, "}\n"); break;
    case PART_SUBHEADING: put_between(out, "\n\\subsection*{", part->prose, "}\n"); break;
    case PART_PARAGRAPH: put_between(out, "\n", part->prose, "\n"); break;
    case PART_ITEM: put_between(out, "\\item{} ", part->prose, "\n"); break;
    case PART_NOTE: put_between(out, "\n\\textit{Note.} ", part->prose, "\n"); break;
    case PART_WARNING: put_between(out, "\n\\textbf{Warning.} ", part->prose, "\n"); break;
    case PART_CODE:
        text_put(out, "\\begin{quote}\\raggedright\n");
        EACH (i, part->code)
            put_between(out, i ? "\\\\\n\\mbox{}" : "\\mbox{}", part->code.items[i], "");
        text_put(out, "\n\\end{quote}\n");
        break;
    case PART_DISPLAY: put_display(out, part); break;
    case PART_TABLE: put_table(out, &part->table); break;
    case PART_STENCIL: put_stencil(out, &doc->notation, &part->stencil); break;
    case PART_PLOT: put_plot(out, part); break;
    }
}

void doc_as_latex(const Document *doc, Text *out) {
    text_put(out, PREAMBLE);
    if (doc->title) put_between(out, "\\begin{center}\\LARGE ", doc->title, "\\end{center}\n");
    if (doc->summary.cells.count) put_table(out, &doc->summary);
    EACH (i, doc->parts) {
        bool is_item = doc->parts.items[i]->kind == PART_ITEM;
        if (is_item && !doc_has_item_at(doc, i - 1)) text_put(out, "\\begin{itemize}\n");
        put_part(out, doc, doc->parts.items[i]);
        if (is_item && !doc_has_item_at(doc, i + 1)) text_put(out, "\\end{itemize}\n");
    }
    text_put(out, "\n\\end{document}\n");
}
