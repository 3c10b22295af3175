/* The sections on the modified equation, dispersion, and the domain of dependence. */
#include "report/fourier_sections.h"

#include <math.h>

enum { LONGEST_TERM = 160, LONGEST_RELATION = 200, TERMS_WANTED = 3 };

static const ModifiedTerm *leading_error(const Fourier *fourier) {
    EACH (i, fourier->modified) {
        const ModifiedTerm *term = &fourier->modified.items[i];
        Exprs steps = expr_collect(term->coefficient, EXPR_STEP);
        if (term->order && steps.count &&
            binding_value(fourier->survey->binding, term->coefficient) != 0)
            return term;
    }
    return NULL;
}

static void explain_leading_error(const FourierPage *page) {
    const ModifiedTerm *term = leading_error(page->fourier);
    if (!term || page->model->dims != 1 ||
        !expr_is_int(page->fourier->modified.items[0].coefficient, 0))
        return;
    double value = binding_value(page->fourier->survey->binding, term->coefficient);
    if (isnan(value)) return;
    const char *effect = term->order % 2
                             ? "An odd derivative changes the speed of waves: it is dispersion"
                         : (value > 0) == (term->order % 4 == 2)
                             ? "With this sign an even derivative damps waves: it is dissipation"
                             : "With this sign an even derivative feeds waves";
    doc_paragraph(
        page->doc,
        "The first term that depends on the steps is that of %e, whose factor is %g here. %s.",
        term->derivative, value, effect);
}

void report_modified_equation(const FourierPage *page) {
    Document *doc = page->doc;
    ModifiedTerms terms = page->fourier->modified;
    doc_heading(doc, "Modified equation");
    if (page->fourier->why_no_modified) {
        doc_paragraph(doc, "Not derived: %s.", page->fourier->why_no_modified);
        return;
    }
    Expr rate = *terms.items[0].derivative, *dt = survey_dt(page->fourier->survey);
    rate.derivative[TIME_AXIS] = 1;
    doc_begin_work(doc);
    doc_paragraph(
        doc,
        "A solution of $%e = Σ_m c_m ∂^m %e$ multiplies the mode $e^{i k %n}$ in one step by "
        "$exp(%e Σ_m c_m (i k)^m)$. Set that equal to the root %n that tends to 1, with $%n = k "
        "%e$, and "
        "compare the powers of $k$: the $c_m$ are the Taylor coefficients of $frac{log(%n)}{%e}$.",
        expr_like(rate), terms.items[0].derivative, page->model->axes[0].name, dt, page->root,
        page->theta, expr_leaf(page->model->graph, EXPR_STEP, 0), page->root, dt);
    doc_end_work(doc);
    Expr *sum = expr_int(page->model->graph, 0);
    for (int i = 0, shown = 0; i < terms.count; i++) {
        if (expr_is_int(terms.items[i].coefficient, 0)) continue;
        if (!is_readable(terms.items[i].coefficient, LONGEST_TERM) ||
            (terms.items[i].order > 4 && shown >= TERMS_WANTED))
            break;
        sum = expr_add(sum, expr_multiply(terms.items[i].coefficient, terms.items[i].derivative));
        shown++;
    }
    doc_paragraph(doc, "Sources aside, what the scheme really solves is");
    doc_display(doc, "%e = %e + ⋯", expr_like(rate), sum);
    explain_leading_error(page);
}

static Math *wave_phase(const FourierPage *page) {
    const Axis *axes = page->model->axes;
    if (page->model->dims == 1) return doc_math(page->doc, "%n %n", page->number, axes[0].name);
    Math *sum = doc_math(page->doc, "%n_{%n} %n", page->number, axes[0].name, axes[0].name);
    for (int a = 1; a < page->model->dims; a++)
        sum = doc_math(page->doc, "%m + %n_{%n} %n", sum, page->number, axes[a].name, axes[a].name);
    return doc_math(page->doc, "(%m)", sum);
}

static void say_well_posed(const FourierPage *page) {
    Document *doc = page->doc;
    const Frozen *frozen = page->fourier->frozen;
    Relation relation = page->fourier->relation;
    const char *subject = page->model->pdes.count ? "The PDE" : "The PDE that the scheme tends to";
    if (relation.left && is_readable(relation.right, LONGEST_RELATION)) {
        doc_paragraph(doc, "%s%s has the modes $e^{%n %n + i %m}$, with", subject,
                      frozen_varies(frozen->step) ? ", frozen likewise," : "", page->rate,
                      page->model->axes[TIME_AXIS].name, wave_phase(page));
        doc_display(doc, "%e = %e", relation.left, relation.right);
    }
    if (isinf(frozen->growth)) {
        doc_warning(doc, "The PDE is ill posed: ever shorter waves grow ever faster (found "
                         "numerically). No scheme for it converges.");
        doc_summary(doc, "PDE", "ill posed");
    } else if (frozen->growth > 0) {
        doc_paragraph(doc,
                      "It is well posed: no mode grows at a rate above %g (found numerically).",
                      frozen->growth);
    } else {
        doc_paragraph(doc, "It is well posed: no mode grows (found numerically).");
    }
}

static void tabulate(const FourierPage *page, const Dispersion *curves) {
    Document *doc = page->doc;
    doc_table(doc, curves->travels ? "rrrrr" : "rrrr");
    doc_cell(doc, "points a wavelength");
    doc_cell(doc, "%n", page->theta);
    doc_cell(doc, "$|%n|$", page->fourier->step->states == 1 ? page->factor : page->root);
    doc_cell(doc, "in the PDE");
    if (curves->travels) doc_cell(doc, "speed ÷ true speed");
    for (int points = 32; points >= 2; points /= 2) {
        int k = 2 * DISPERSION_PARTS / points;
        double values[] = {curves->principal[k], curves->exact[k], curves->speed[k]};
        doc_cell(doc, "%d", points);
        doc_cell(doc,
                 arena_printf(page->arena, "$%s$", angle_text(page->arena, 2 * M_PI / points)));
        for (int i = 0; i < 2 + curves->travels; i++)
            doc_cell(doc, isfinite(values[i]) ? "%g" : "none",
                     fabs(values[i]) < 1e-12 ? 0 : values[i]);
    }
}

static void plot_curves(const FourierPage *page, bool speeds) {
    Document *doc = page->doc;
    const Model *model = page->model;
    double theta[DISPERSION_PARTS + 1];
    for (int k = 0; k <= DISPERSION_PARTS; k++) theta[k] = M_PI * k / DISPERSION_PARTS;
    PlotAxis x = {page->theta, 0, M_PI, true};
    const char *size = arena_printf(page->arena, "|%s|",
                                    page->fourier->step->states == 1 ? page->factor : page->root);
    if (speeds)
        doc_plot(doc, x, (PlotAxis){.label = "speed / true speed"},
                 "Phase error: the speed of each wave over that in the PDE.");
    else
        doc_plot(doc, x, (PlotAxis){.label = size}, "What one step leaves of each wave.");
    for (int a = 0; a < model->dims; a++) {
        const Dispersion *curves = page->fourier->dispersion[a];
        const char *along =
            model->dims > 1 ? arena_printf(page->arena, " along %s", model->axes[a].name) : "";
        if (speeds && !curves->travels) continue;
        doc_curve(doc, arena_printf(page->arena, "scheme%s", along), CURVE_SOLID,
                  DISPERSION_PARTS + 1, theta, speeds ? curves->speed : curves->largest);
        if (!speeds && page->fourier->frozen->waves)
            doc_curve(doc, arena_printf(page->arena, "PDE%s", along), CURVE_DASHED,
                      DISPERSION_PARTS + 1, theta, curves->exact);
    }
    if (speeds) doc_curve(doc, "PDE", CURVE_DASHED, 2, (double[]){0, M_PI}, (double[]){1, 1});
}

void report_dispersion(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    doc_heading(doc, "Dissipation and dispersion");
    const char *why_not =
        fourier->why_no_dispersion ? fourier->why_no_dispersion : fourier->frozen->why_no_waves;
    if (why_not) doc_paragraph(doc, "Not compared with the PDE: %s.", why_not);
    if (fourier->why_no_dispersion) return;
    if (!why_not) say_well_posed(page);
    bool travels = false;
    for (int a = 0; a < page->model->dims && !why_not; a++) {
        doc_paragraph(doc, "What one step leaves of a wave along %n%s, at the file's values:",
                      page->model->axes[a].name,
                      fourier->dispersion[a]->travels ? ", and how fast the wave moves" : "");
        tabulate(page, fourier->dispersion[a]);
        travels |= fourier->dispersion[a]->travels;
    }
    if (fourier->ringing.found)
        doc_warning(doc,
                    "The shortest waves flip their sign and barely decay: at %m a step multiplies "
                    "them by $%g$, where the PDE "
                    "leaves %g. Rough data will ring. A smaller %e cures it, or for an implicit "
                    "scheme a few backward steps "
                    "at the start (`start steps 2 { … }`).",
                    page_mode(page, fourier->ringing.mode), fourier->ringing.root,
                    fourier->ringing.exact < 1e-12 ? 0 : fourier->ringing.exact,
                    survey_dt(fourier->survey));
    plot_curves(page, false);
    if (travels) plot_curves(page, true);
}

static Math *interval(Document *doc, const double reach[2], double times) {
    if (reach[0] == INFINITY && reach[1] == INFINITY) return doc_prose(doc, "the whole axis");
    return doc_math(doc, "[%g, %g]", 0.0 - reach[0] * times, reach[1] * times + 0.0);
}

void report_dependence(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    const Dependence *domains = &fourier->dependence;
    if (fourier->why_no_dispersion) return;
    Expr *dt = survey_dt(fourier->survey);
    doc_heading(doc, "Domain of dependence");
    doc_paragraph(doc, "The points that a value depends on, one step back, in cells from it%s:",
                  frozen_varies(fourier->step) ? " (the widest over the points)" : "");
    doc_table(doc, domains->pde_known ? "lll" : "ll");
    doc_cell(doc, "axis");
    doc_cell(doc, "scheme");
    if (domains->pde_known) doc_cell(doc, "PDE");
    bool bounded = false;
    for (int a = 0; a < page->model->dims; a++) {
        doc_cell(doc, "%n", page->model->axes[a].name);
        doc_cell(doc, "%m", interval(doc, domains->scheme[a], 1));
        if (domains->pde_known)
            doc_cell(doc, "%m", interval(doc, domains->pde[a], fourier->survey->dt));
        bounded |= isfinite(domains->scheme[a][0]) || isfinite(domains->scheme[a][1]);
    }
    if (!domains->pde_known) return;
    doc_paragraph(doc, "The CFL condition asks that the scheme's domain hold the PDE's. It is "
                       "necessary for convergence, and not sufficient.");
    if (domains->max_dt == 0)
        doc_warning(
            doc,
            "It fails for every %e: the scheme does not look the way that the waves come from.",
            dt);
    else if (isfinite(domains->max_dt))
        doc_paragraph(doc, "%s needs $%e ≤ %g$, which the file's step %s.",
                      page->model->dims > 1 ? "Along the axes and the diagonals it" : "It", dt,
                      domains->max_dt,
                      fourier->survey->dt <= domains->max_dt * (1 + 1e-9) ? "meets" : "breaks");
    else if (!bounded)
        doc_paragraph(
            doc, "The step is implicit and reaches every point, so the condition always holds.");
    else if (domains->pde_endless)
        doc_paragraph(doc,
                      "The PDE's domain has no end, so %e must shrink faster than the space steps "
                      "as the grid is refined.",
                      dt);
    else
        doc_paragraph(doc, "It holds for every %e.", dt);
    if (isnormal(domains->max_dt))
        doc_summary(doc, "CFL condition", "$%e ≤ %g$ (necessary only)", dt, domains->max_dt);
}
