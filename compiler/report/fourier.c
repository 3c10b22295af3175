/* The order of the Fourier sections, and their notation. */
#include "model/print.h"
#include "report/fourier_sections.h"

#include <math.h>
#include <string.h>

static bool is_declared(const Model *model, const char *name) {
    EACH (i, model->params)
        if (!strcmp(model->params.items[i].name, name)) return true;
    EACH (i, model->fields)
        if (!strcmp(model->fields.items[i].name, name)) return true;
    EACH (i, model->lets)
        if (model->lets.items[i]->name && !strcmp(model->lets.items[i]->name, name)) return true;
    for (int a = 0; a <= MAX_AXES; a++)
        if (model->axes[a].name && !strcmp(model->axes[a].name, name)) return true;
    for (int a = 0; a < model->dims; a++)
        if (!strcmp(print_index(model, a), name)) return true;
    return false;
}

const char *unused_name(const Model *model, const char *const *names, int count) {
    for (int i = 0; i < count - 1; i++)
        if (!is_declared(model, names[i])) return names[i];
    return names[count - 1];
}

/* Counted as printed, so that what is shared counts each time. */
static int printed_nodes(const Expr *e, int left) {
    for (int i = 0; i < e->arity && left > 0 && e->kind != EXPR_NAMED; i++)
        left = printed_nodes(e->args[i], left);
    return left - 1;
}

bool is_readable(Expr *e, int most_nodes) { return printed_nodes(e, most_nodes) > 0; }

const char *angle_text(Arena *arena, double angle) {
    double parts = angle * 48 / M_PI;
    if (fabs(parts - round(parts)) > 1e-9)
        return arena_printf(arena, "%s%.3g", angle < 0 ? "−" : "", fabs(angle));
    Ratio part = ratio_of(lround(fabs(parts)), 48);
    if (!part.num) return "0";
    return arena_printf(arena, "%s%sπ%s", angle < 0 ? "−" : "",
                        part.num > 1 ? arena_printf(arena, "%d", part.num) : "",
                        part.den > 1 ? arena_printf(arena, "/%d", part.den) : "");
}

const char *mode_text(Arena *arena, const char *theta, int dims, Mode mode) {
    Text text = {.arena = arena};
    text_printf(&text, "%s = %s", theta, dims > 1 ? "(" : "");
    for (int a = 0; a < dims; a++)
        text_printf(&text, "%s%s", a ? ", " : "", angle_text(arena, mode.theta[a]));
    text_put(&text, dims > 1 ? ")" : "");
    return text_string(&text);
}

Math *page_mode(const FourierPage *page, Mode mode) {
    return doc_math(page->doc, mode_text(page->arena, page->theta, page->model->dims, mode));
}

static void set_notation(const FourierPage *page) {
    Document *doc = page->doc;
    const Model *model = page->model;
    doc_show_as(doc, symbol_imaginary(model->graph), doc_math(doc, "i"));
    doc_show_as(doc, symbol_root(model->graph), doc_math(doc, "%n", page->root));
    doc_show_as(doc, waves_rate_symbol(model->graph), doc_math(doc, "%n", page->rate));
    for (int a = 0; a < model->dims; a++) {
        const char *axis = model->axes[a].name;
        bool alone = model->dims == 1;
        doc_show_as(doc, symbol_theta(model, a),
                    alone ? doc_math(doc, "%n", page->theta)
                          : doc_math(doc, "%n_{%n}", page->theta, axis));
        doc_show_as(doc, waves_number_symbol(model, a),
                    alone ? doc_math(doc, "(i %n)", page->number)
                          : doc_math(doc, "(i %n_{%n})", page->number, axis));
    }
}

void fourier_report(Document *doc, const Fourier *fourier) {
    const Model *model = fourier->survey->model;
    FourierPage page = {.doc = doc,
                        .fourier = fourier,
                        .model = model,
                        .arena = doc_arena(doc),
                        .theta = unused_name(model, (const char *[]){"θ", "ξ", "ϑ"}, 3),
                        .root = unused_name(model, (const char *[]){"z", "ζ", "w"}, 3),
                        .factor = unused_name(model, (const char *[]){"G", "Q", "Γ"}, 3),
                        .rate = unused_name(model, (const char *[]){"λ", "σ", "Λ"}, 3),
                        .number = unused_name(model, (const char *[]){"k", "κ", "K"}, 3)};
    set_notation(&page);
    if (model->steady) {
        report_sweeps(&page);
        return;
    }
    report_amplification(&page);
    report_stability(&page);
    report_matrix_method(&page);
    report_modified_equation(&page);
    report_dispersion(&page);
    report_dependence(&page);
}
