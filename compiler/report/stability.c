/* The sections on von Neumann's verdict and on the matrix method. */
#include "report/fourier_sections.h"

#include <math.h>

enum { LONGEST_MARGIN = 300, CIRCLE_POINTS = 97 };

static Expr *dt_of(const FourierPage *page) { return survey_dt(page->fourier->survey); }

static Math *root_size(const FourierPage *page) {
    return doc_math(page->doc, "|%n|",
                    page->fourier->step->states == 1 ? page->factor : page->root);
}

static Math *joined(Document *doc, const Inequality *items, int count, bool signs) {
    Math *all = NULL;
    for (int i = 0; i < count; i++) {
        Math *one = signs && expr_is_int(items[i].left, 0)
                        ? doc_math(doc, "%e ≥ 0", items[i].right)
                        : doc_math(doc, "%e ≤ %e", items[i].left, items[i].right);
        all = all ? doc_prose(doc, i == count - 1 ? "%m and %m" : "%m, %m", all, one) : one;
    }
    return all;
}

static void show_vertices(const FourierPage *page, const Margin *margin) {
    Document *doc = page->doc;
    char align[MAX_AXES + 2] = {0};
    int columns = 0;
    for (int a = 0; a < page->model->dims; a++)
        if (margin->variables[a]) align[columns++] = 'c';
    doc_paragraph(doc,
                  "With the signs that the params have, the only factor that can change sign is");
    doc_display(doc, "%e", margin->deciding);
    if (!columns) return;
    doc_paragraph(
        doc,
        "It is least where each sine is at an end of its range, so it must not be negative there:");
    align[columns] = 'l';
    doc_table(doc, arena_copy(page->arena, align, (size_t)columns + 1));
    for (int a = 0; a < page->model->dims; a++)
        if (margin->variables[a]) doc_cell(doc, "%e", margin->variables[a]);
    doc_cell(doc, "the factor");
    EACH (v, margin->vertices) {
        for (int a = 0; a < page->model->dims; a++)
            if (margin->variables[a]) doc_cell(doc, "$%d$", margin->vertices.items[v].at[a]);
        doc_cell(doc, "%e", margin->vertices.items[v].value);
    }
}

static void show_margins(const FourierPage *page) {
    Document *doc = page->doc;
    const Condition *condition = &page->fourier->condition;
    bool scalar = page->fourier->step->states == 1;
    if (condition->proof == PROOF_AXES)
        doc_paragraph(doc,
                      "%n is a product of one factor for each axis, and each of them is 1 for a "
                      "constant. So each must be stable alone.",
                      page->factor);
    if (!scalar)
        doc_paragraph(
            doc,
            "The roots need not be found. Schur and Cohn's test lowers the degree of each factor "
            "of the polynomial step by step, and leaves formulas that must not be negative for any "
            "%n.",
            page->theta);
    if (!condition->margins.count && condition->proof)
        doc_paragraph(doc, "Here %m is exactly 1 for every mode, so nothing is left to ask.",
                      root_size(page));
    EACH (i, condition->margins) {
        const Margin *margin = &condition->margins.items[i];
        if (!is_readable(margin->formula, LONGEST_MARGIN)) continue;
        if (condition->proof == PROOF_AXES)
            doc_display(doc, "1 − |%n_{%n}|^2 = %e", page->factor,
                        page->model->axes[margin->axis].name, margin->formula);
        else if (scalar)
            doc_display(doc, "1 − %m^2 = %e", root_size(page), margin->formula);
        else
            doc_display(doc, "%e ≥ 0", margin->formula);
        if (condition->proof != PROOF_VERTICES && condition->proof != PROOF_AXES) continue;
        if (margin->deciding && is_readable(margin->deciding, LONGEST_MARGIN))
            show_vertices(page, margin);
        else if (!margin->vertices.count)
            doc_paragraph(
                doc, "With the signs that the params have, no factor of this can change sign.");
    }
}

static void show_proof(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    doc_begin_work(doc);
    show_margins(page);
    if (fourier->condition.proof == PROOF_WEIGHTS)
        doc_paragraph(doc,
                      "The modes with each %n at 0 or $π$ need the condition below. Under it no "
                      "weight of the "
                      "step is negative, and the weights sum to 1, so $%m ≤ 1$ for every mode.",
                      page->theta, root_size(page));
    if (!fourier->condition.proof && !fourier->stability.why_scanned)
        doc_paragraph(doc,
                      "No closed form was proved. With the file's values put in, the conditions "
                      "are polynomials "
                      "in %e and $tan(frac{%n}{2})$. Their signs are settled by halving the range "
                      "of the modes "
                      "until bounds decide each part, with the limit of ever longer waves as a "
                      "part of its own.",
                      dt_of(page), page->theta);
    doc_end_work(doc);
}

static void say_formula(const FourierPage *page) {
    Document *doc = page->doc;
    const Condition *condition = &page->fourier->condition;
    if (!condition->proof || (!condition->inequalities.count && !condition->assumed.count)) return;
    Math *signs =
        condition->assumed.count
            ? doc_prose(doc, "For %m it",
                        joined(doc, condition->assumed.items, condition->assumed.count, true))
            : doc_prose(doc, "It");
    if (!condition->inequalities.count) {
        doc_paragraph(doc,
                      condition->never ? "%m is never stable, unless the step does nothing."
                                       : "%m is always stable.",
                      signs);
        return;
    }
    doc_paragraph(doc, "%m is stable if and only if%s", signs,
                  frozen_varies(page->fourier->step) ? ", at the worst point," : "");
    EACH (i, condition->inequalities)
        doc_display(doc, "%e ≤ %e", condition->inequalities.items[i].left,
                    condition->inequalities.items[i].right);
}

/* ", where r = 0.5", or nothing. */
static Math *ratios_at(const FourierPage *page, double dt) {
    const Fourier *fourier = page->fourier;
    Math *text = doc_prose(page->doc, "%s", "");
    EACH (i, fourier->amplification.ratios) {
        Expr *ratio = fourier->amplification.ratios.items[i];
        text = doc_prose(page->doc, i ? "%m, $%e = %g$" : "%m, where $%e = %g$", text, ratio,
                         place_value(fourier->survey, fourier->stability.place, dt, ratio));
    }
    return text;
}

static Math *mode_in_words(const FourierPage *page, Mode mode) {
    if (mode_is_long(mode)) return doc_prose(page->doc, "the longest waves, $%n → 0$", page->theta);
    bool shortest = true;
    for (int a = 0; a < page->model->dims; a++) shortest = shortest && mode.theta[a] == M_PI;
    return doc_prose(page->doc, shortest ? "the shortest waves, %m" : "the mode %m",
                     page_mode(page, mode));
}

static void say_verdict(const FourierPage *page) {
    Document *doc = page->doc;
    const Stability *stability = &page->fourier->stability;
    const Condition *condition = &page->fourier->condition;
    const char *how = stability->limit.proved ? "proved" : "found numerically";
    Expr *dt = dt_of(page);
    double limit = stability->limit.dt;
    if (stability->kind == STABILITY_UNCONDITIONAL) {
        doc_paragraph(doc, "The scheme is unconditionally stable: no mode grows at any %e (%s).",
                      dt, how);
        doc_summary(doc, "Stability", "unconditional (%s)", how);
    } else if (stability->kind == STABILITY_UNSTABLE) {
        doc_paragraph(doc, "The scheme is unstable: some mode grows however small %e is (%s).", dt,
                      how);
        doc_summary(doc, "Stability", "unstable for every %e (%s)", dt, how);
    } else if (limit == 0) {
        doc_paragraph(
            doc,
            "The scheme is unstable for every small %e (%s), though it is stable at $%e = %g$.", dt,
            how, dt, stability->stable_again);
        doc_summary(doc, "Stability", "unstable for small %e (%s)", dt, how);
    } else {
        doc_paragraph(doc,
                      "The scheme is conditionally stable (%s). On this grid the largest stable "
                      "step is $%e = %g$%m. The first to fail past it: %m.",
                      how, dt, limit, ratios_at(page, limit),
                      mode_in_words(page, stability->limit.mode));
        if (condition->proof && condition->inequalities.count)
            doc_summary(
                doc, "Stability", "if %m, so for $%e ≤ %g$ (%s)",
                joined(doc, condition->inequalities.items, condition->inequalities.count, false),
                dt, limit, how);
        else
            doc_summary(doc, "Stability", "for $%e ≤ %g$ (%s)", dt, limit, how);
    }
}

static void say_this_run(const FourierPage *page) {
    Document *doc = page->doc;
    const Stability *stability = &page->fourier->stability;
    double dt = page->fourier->survey->dt, size = stability->peak.size;
    Math *values = doc_prose(
        doc, "At the file's %s$%e = %g$%m%s", page->model->step_varies ? "first " : "", dt_of(page),
        dt, ratios_at(page, dt), page->fourier->amplification.ratios.count ? "," : "");
    doc_summary(doc, "This run", "%s at $%e = %g$", stability->stable ? "stable" : "UNSTABLE",
                dt_of(page), dt);
    if (stability->stable)
        doc_paragraph(doc, "%m it is stable: the largest %m is %g.", values, root_size(page), size);
    else if (size > 1.001)
        doc_warning(doc, "%m it is unstable: %m reaches %g, for %m.", values, root_size(page), size,
                    mode_in_words(page, stability->peak.mode));
    else if (size > 1 + 1e-13)
        doc_warning(doc, "%m it is unstable, though weakly: %m reaches $1 + %g$.", values,
                    root_size(page), size - 1);
    else
        doc_warning(doc, "%m it is unstable, though the growth in one step is below rounding.",
                    values);
}

static void say_places(const FourierPage *page) {
    const Fourier *fourier = page->fourier;
    const Model *model = page->model;
    if (!frozen_varies(fourier->step)) return;
    Math *where = NULL;
    for (int a = 0; a <= MAX_AXES; a++) {
        if (!(fourier->step->traits >> a & 1) || (a >= model->dims && a != TIME_AXIS)) continue;
        Math *one =
            doc_math(page->doc, "%n = %g", model->axes[a].name,
                     place_coordinate(fourier->survey->binding, fourier->stability.place, a));
        where = where ? doc_prose(page->doc, "%m, %m", where, one)
                      : doc_prose(page->doc, ", at %m", one);
    }
    doc_note(page->doc,
             "Coefficients were frozen at %s %d points%s, and the worst counts%m. That is a guide "
             "and no proof: "
             "it leaves out how they change.",
             fourier->frozen->places.all ? "all" : "a sample of", fourier->frozen->places.tried,
             fourier->step->traits & HOLDS_TIME ? " and times" : "",
             where ? where : doc_prose(page->doc, "%s", ""));
}

static void say_repeated_roots(const FourierPage *page) {
    RepeatedRoot now = page->fourier->repeated, at_limit = page->fourier->repeated_at_limit;
    if (now.defective)
        doc_note(page->doc,
                 "A root on the unit circle is repeated at %m, with a single eigenvector, so that "
                 "mode can "
                 "grow in proportion to time.%s",
                 page_mode(page, now.mode),
                 mode_is_long(now.mode)
                     ? " For an equation of second order in time that is right: a + bt solves it."
                     : "");
    else if (now.found)
        doc_note(page->doc,
                 "A root on the unit circle is repeated at %m. It has a full set of eigenvectors, "
                 "so nothing grows.",
                 page_mode(page, now.mode));
    if (at_limit.defective && (!now.defective || mode_is_long(now.mode)) &&
        !mode_is_long(at_limit.mode))
        doc_note(page->doc,
                 "At the limit itself a root on the unit circle is repeated at %m, and that mode "
                 "grows in "
                 "proportion to time: stay below the limit.",
                 page_mode(page, at_limit.mode));
}

static void say_caveats(const FourierPage *page) {
    Document *doc = page->doc;
    const Stability *stability = &page->fourier->stability;
    say_places(page);
    if (stability->why_scanned)
        doc_note(doc, "This comes from a scan of modes and steps, because %s.%s",
                 stability->why_scanned,
                 stability->limit.rough
                     ? " Growth starts very gently here, so the true limit may be a little lower."
                     : "");
    if (!(page->fourier->step->traits & HOLDS_DT))
        doc_note(doc,
                 "The weights of the step do not hold %e, so the verdict is the same for every %e.",
                 dt_of(page), dt_of(page));
    say_repeated_roots(page);
}

static void plot_region(const FourierPage *page, const Region *region) {
    Document *doc = page->doc;
    const char *step = arena_printf(page->arena, "Δ%s", page->model->axes[TIME_AXIS].name);
    bool ratios = region->ratios[0] != NULL;
    PlotAxis x = {ratios ? region->ratios[0]->name : page->theta, region->from[0], region->to[0],
                  !ratios};
    PlotAxis y = {ratios ? region->ratios[1]->name : step, region->from[1], region->to[1], false};
    if (ratios)
        doc_plot(doc, x, y, "The stable region, from a scan of the modes.");
    else if (page->model->dims == 1)
        doc_plot(doc, x, y,
                 "The modes that do not grow. A step is stable if its whole row is shaded.");
    else
        doc_plot(doc, x, y, "The modes that do not grow, on the line from 0 to %m.",
                 page_mode(page, region->direction));
    doc_region(doc, "stable", REGION_CELLS, REGION_CELLS, region->stable);
    if (ratios)
        doc_curve(doc, "this file", CURVE_DOTS, 1, &region->here[0], &region->here[1]);
    else
        doc_curve(doc, "this file", CURVE_DASHED, 2, (double[]){0, M_PI},
                  (double[]){region->here[1], region->here[1]});
}

void report_stability(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    doc_heading(doc, "Stability");
    if (fourier->why_no_stability) {
        doc_paragraph(doc, "Not decided: %s.", fourier->why_no_stability);
        doc_summary(doc, "Stability", "unknown");
        return;
    }
    if (fourier->stability.growth > 0)
        doc_paragraph(doc,
                      "The PDE's own modes grow at a rate up to $α = %g$. Stable therefore means "
                      "$%m ≤ e^{2 α %e}$ for every mode.",
                      fourier->stability.growth, root_size(page), dt_of(page));
    else
        doc_paragraph(doc, "Stable means $%m ≤ 1$ for every mode (von Neumann).", root_size(page));
    show_proof(page);
    say_formula(page);
    say_verdict(page);
    say_this_run(page);
    say_caveats(page);
    if (fourier->region) plot_region(page, fourier->region);
}

static void plot_eigenvalues(const FourierPage *page, const StepMatrix *matrix) {
    double x[CIRCLE_POINTS], y[CIRCLE_POINTS], edge = 1.1 * fmax(1, matrix->radius);
    double *real = NEW_ARRAY(page->arena, double, matrix->size),
           *imaginary = NEW_ARRAY(page->arena, double, matrix->size);
    for (int i = 0; i < CIRCLE_POINTS; i++) {
        x[i] = cos(2 * M_PI * i / (CIRCLE_POINTS - 1));
        y[i] = sin(2 * M_PI * i / (CIRCLE_POINTS - 1));
    }
    for (int i = 0; i < matrix->size; i++) {
        real[i] = creal(matrix->eigenvalues[i]);
        imaginary[i] = cimag(matrix->eigenvalues[i]);
    }
    doc_plot(page->doc, (PlotAxis){"real part", -1.6 * edge, 1.6 * edge, false},
             (PlotAxis){"imaginary part", -edge, edge, false}, "The eigenvalues of the step.");
    doc_curve(page->doc, "unit circle", CURVE_DASHED, CIRCLE_POINTS, x, y);
    doc_curve(page->doc, "eigenvalues", CURVE_DOTS, matrix->size, real, imaginary);
}

void report_matrix_method(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    const StepMatrix *matrix = &fourier->matrix;
    if (page->model->dims != 1) return;
    doc_heading(doc, "The matrix method");
    if (fourier->why_no_matrix) {
        doc_paragraph(doc, "Not done: %s.", fourier->why_no_matrix);
        return;
    }
    doc_paragraph(doc,
                  "On the file's grid%s, the %sstep is a matrix of %d rows. Its spectral radius, "
                  "found numerically, is %g.",
                  page->model->axes[0].periodic ? "" : ", with its boundary rows",
                  matrix->first_step ? "first " : "", matrix->size, matrix->radius);
    double allowed =
        exp(2 * fourier->stability.growth * fourier->survey->dt) + 1e-7 + 10 * matrix->doubt;
    if (matrix->doubt > 1e-7)
        doc_note(doc,
                 "The matrix is far from normal: rounding alone moves the radius by %g, so do not "
                 "rely on it.",
                 matrix->doubt);
    else if (fourier->stability.stable && matrix->radius > allowed)
        doc_warning(doc,
                    "Some solution on this grid grows, though no Fourier mode does. The boundary "
                    "rows%s are the cause, "
                    "unless the true solution grows as well.",
                    frozen_varies(fourier->step) ? " or the varying coefficients" : "");
    else if (!fourier->why_no_stability && !fourier->stability.stable && matrix->radius <= allowed)
        doc_note(
            doc,
            "That errors die out in the end on this one grid does not make the scheme stable: they "
            "may grow enormously first, and a finer grid holds more modes.");
    plot_eigenvalues(page, matrix);
}
