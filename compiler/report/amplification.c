/* The section on the amplification factor or matrix, and the one on steady iterations. */
#include "model/print.h"
#include "report/fourier_sections.h"

#include <math.h>
#include <string.h>

enum { LONGEST_FORMULA = 500, LONGEST_ENTRY = 120, LARGEST_MATRIX = 6 };

static Math *amplitude_name(const FourierPage *page, int which) {
    const FrozenStep *step = page->fourier->step;
    Amplitude amplitude = step->amplitudes.items[which];
    const char *name = page->model->fields.items[amplitude.field].name;
    Text below = {.arena = page->arena};
    if (step->checkerboard) text_put(&below, amplitude.colour ? "odd" : "even");
    for (int a = 0; a < step->dims && step->dims > 1 && which >= step->states; a++)
        if (amplitude.half.half[a] && !page->model->fields.items[amplitude.field].half.half[a])
            text_put(&below, page->model->axes[a].name);
    Math *base = doc_math(page->doc, "hat{%n}", name), *above;
    if (amplitude.tag.kind == TAG_TIME)
        above = doc_math(
            page->doc,
            arena_printf(page->arena, "%%n%s", print_shift(page->arena, amplitude.tag.time)),
            print_index(page->model, TIME_AXIS));
    else if (amplitude.tag.kind == TAG_STAR)
        above = amplitude.tag.number == 1 ? doc_math(page->doc, "*")
                                          : doc_math(page->doc, "*%d", amplitude.tag.number);
    else
        above = doc_math(page->doc, "(%d)", amplitude.tag.number);
    if (amplitude.tag.kind == TAG_SLOPE) text_put(&below, page->model->axes[TIME_AXIS].name);
    if (!below.length) return doc_math(page->doc, "%m^{%m}", base, above);
    return doc_math(page->doc, "%m_{%s}^{%m}", base, text_string(&below), above);
}

static Expr *amplitude_symbol(const FourierPage *page, int which) {
    Expr *symbol =
        expr_symbol(page->model->graph, arena_printf(page->model->arena, "amplitude_%d", which));
    doc_show_as(page->doc, symbol, amplitude_name(page, which));
    return symbol;
}

static void put_mode_in(const FourierPage *page) {
    Document *doc = page->doc;
    const Model *model = page->model;
    const FrozenStep *step = page->fourier->step;
    Expr *theta = symbol_theta(model, 0), **rows = page->fourier->amplification.rows;
    doc_begin_work(doc);
    doc_paragraph(doc,
                  "Sources and boundaries are left out, since the difference of two solutions does "
                  "not feel the first and a mode does not meet the second. A shift by one point "
                  "multiplies the mode by $e^{i %e}$, so each difference becomes a number:",
                  theta);
    doc_display(doc, "δ^2 → e^{i %e} − 2 + e^{−i %e} = −4 sin^2(frac{%e}{2})", theta, theta, theta);
    doc_display(doc, "δ_0 → e^{i %e} − e^{−i %e} = 2 i sin(%e)", theta, theta, theta);
    doc_display(doc, "δ_− → 1 − e^{−i %e} = 2 sin^2(frac{%e}{2}) + i sin(%e)", theta, theta, theta);
    if (rows)
        doc_paragraph(doc, "With the mode put in and its common factor cancelled, the step reads");
    for (int r = 0, count = step->amplitudes.count; rows && r < step->rows.count; r++) {
        Expr *right = expr_int(model->graph, 0);
        int own = step->states + r;
        for (int other = 0; other < count; other++)
            if (other != own)
                right = expr_add(
                    right, expr_multiply(rows[r * count + other], amplitude_symbol(page, other)));
        Expr *left = expr_multiply(rows[r * count + own], amplitude_symbol(page, own));
        if (is_readable(expr_subtract(left, right), LONGEST_FORMULA))
            doc_display(doc, "%e = %e", left, right);
    }
    if (step->rows.count > 1)
        doc_paragraph(doc, "Each line is solved for its unknown and put into the next.");
    doc_end_work(doc);
}

static Math *state_list(const FourierPage *page) {
    Math *list = amplitude_name(page, 0);
    for (int s = 1; s < page->fourier->step->states; s++)
        list = doc_math(page->doc, "%m, %m", list, amplitude_name(page, s));
    return list;
}

static Expr *root_polynomial(const FourierPage *page) {
    Graph *graph = page->model->graph;
    const Amplification *amplification = &page->fourier->amplification;
    Expr *product = expr_int(graph, 1);
    EACH (f, amplification->characteristic) {
        RootFactor factor = amplification->characteristic.items[f];
        Expr *sum = expr_int(graph, 0);
        for (int k = factor.coefficients.count - 1; k >= 0; k--)
            sum = expr_add(sum, expr_multiply(factor.coefficients.items[k],
                                              expr_power(symbol_root(graph), expr_int(graph, k))));
        product = expr_multiply(product, expr_power(sum, expr_int(graph, factor.power)));
    }
    return product;
}

static void show_matrix(const FourierPage *page) {
    Document *doc = page->doc;
    Exprs entries = page->fourier->amplification.matrix;
    int n = page->fourier->step->states;
    bool readable = n <= LARGEST_MATRIX;
    EACH (i, entries) readable = readable && is_readable(entries.items[i], LONGEST_ENTRY);
    doc_paragraph(doc, "A step multiplies the amplitudes $(%m)$ by a matrix %n%s", state_list(page),
                  page->factor,
                  readable ? ":" : ", whose entries are too long to show; `--json` has them.");
    if (readable) doc_display(doc, "%n = %m", page->factor, doc_matrix(doc, n, n, entries.items));

    Expr *polynomial = root_polynomial(page);
    if (expr_is_int(polynomial, 1) || !is_readable(polynomial, LONGEST_FORMULA)) return;
    doc_paragraph(doc, "Its eigenvalues %n, other than 0, are the roots of", page->root);
    doc_display(doc, "%e = 0", polynomial);
}

static void say_what_was_frozen(const FourierPage *page) {
    const FrozenStep *step = page->fourier->step;
    if (step->nonlinear)
        doc_note(
            page->doc,
            "The scheme is not linear. It is linearized about a constant state, for which "
            "the initial data are taken at each point; the solution may later leave those values.");
    else if (frozen_varies(step))
        doc_note(page->doc, "The coefficients vary. They are frozen: taken as constant, at their "
                            "values at one point.");
    if (step->checkerboard)
        doc_note(page->doc, "The points form a checkerboard, so each of its two colours has an "
                            "amplitude of its own.");
    if (step->branches_taken)
        doc_note(page->doc, "Each `if`, `abs`, `min` and `max` of params takes the branch that the "
                            "file's values choose.");
    if (step->dt_param)
        doc_note(page->doc,
                 "The step uses %n in place of the time step, so the two are varied together.",
                 step->dt_param);
}

/* An index named i would read as the imaginary unit. */
static Math *phase_along(const FourierPage *page, int axis) {
    const Model *model = page->model;
    const char *index = print_index(model, axis);
    if (strcmp(index, "i") != 0)
        return doc_math(page->doc, "%n %e", index, symbol_theta(model, axis));
    return doc_math(page->doc, "%e %n/%e", symbol_theta(model, axis), model->axes[axis].name,
                    expr_leaf(model->graph, EXPR_STEP, axis));
}

void report_amplification(const FourierPage *page) {
    Document *doc = page->doc;
    const Fourier *fourier = page->fourier;
    if (fourier->why_no_formula && fourier->why_no_formula == fourier->why_no_stability) return;
    bool scalar = fourier->step->states == 1;
    doc_heading(doc, scalar ? "Amplification factor" : "Amplification matrix");
    Math *phase = phase_along(page, 0);
    for (int a = 1; a < page->model->dims; a++)
        phase = doc_math(doc, "%m + %m", phase, phase_along(page, a));
    doc_paragraph(doc,
                  page->model->dims == 1
                      ? "Take a Fourier mode $%m e^{i %m}$, with $%n$ in $[−π, π]$."
                      : "Take a Fourier mode $%m e^{i (%m)}$, with each $%n$ in $[−π, π]$.",
                  amplitude_name(page, 0), phase, page->theta);
    say_what_was_frozen(page);
    if (fourier->why_no_formula) {
        doc_paragraph(doc, "No formula is given for what a step does to it: %s.",
                      fourier->why_no_formula);
        return;
    }
    put_mode_in(page);
    Expr *factor = fourier->amplification.matrix.items[0];
    if (!scalar) {
        show_matrix(page);
    } else if (is_readable(factor, LONGEST_FORMULA)) {
        doc_paragraph(doc, "A step multiplies it by");
        doc_display(doc, "%n = %e", page->factor, factor);
    } else {
        doc_paragraph(
            doc,
            "The factor %n by which a step multiplies it is too long to show; `--json` has it.",
            page->factor);
    }
}

static void report_sweep_rate(const FourierPage *page, const Sweeps *sweeps) {
    Document *doc = page->doc;
    if (isnan(sweeps->radius)) {
        doc_paragraph(doc,
                      "The rate of convergence on this grid is not derived: that needs constant "
                      "weights on the nearest neighbours alone, and a value on every side.");
        return;
    }
    doc_paragraph(doc,
                  "With values on every side the slowest error is the lowest sine, which a Jacobi "
                  "sweep multiplies by $μ = %g$.",
                  sweeps->jacobi_radius);
    if (sweeps->by != BY_JACOBI)
        doc_paragraph(doc, "By Young's theory each eigenvalue $ρ$ of this sweep obeys $(ρ + ω − "
                           "1)^2 = ρ ω^2 μ^2$.");
    if (sweeps->radius >= 1) {
        doc_warning(doc, "The spectral radius is %g, so the iteration does not converge.",
                    sweeps->radius);
        doc_summary(doc, "Iteration", "does not converge");
        return;
    }
    double per_digit = sweeps->radius > 0 ? ceil(-1 / log10(sweeps->radius)) : 1;
    doc_paragraph(doc,
                  "The spectral radius is %g%s: at most %g sweeps for each digit, in the long run.",
                  sweeps->radius,
                  isnan(sweeps->relaxation) ? " once the best factor is reached" : "", per_digit);
    doc_summary(doc, "Iteration", "spectral radius %g, or %g sweeps a digit", sweeps->radius,
                per_digit);
    if (!isnan(sweeps->best_relaxation))
        doc_paragraph(doc,
                      "The best factor for SOR is $ω = frac{2}{1 + sqrt{1 − μ^2}} = %g$, with a "
                      "radius of %g.",
                      sweeps->best_relaxation, sweeps->best_relaxation - 1);
}

void report_sweeps(const FourierPage *page) {
    Document *doc = page->doc;
    const Sweeps *sweeps = &page->fourier->sweeps;
    doc_heading(doc, "Convergence of the iteration");
    if (sweeps->by == BY_DEFAULT) {
        doc_paragraph(doc,
                      "The problem is steady and names no iteration, so no question of stability "
                      "arises. Add `by jacobi`, `by gauss_seidel` or `by sor` to survey one.");
        return;
    }
    if (page->fourier->why_no_sweeps)
        doc_paragraph(doc, "Not derived in full: %s.", page->fourier->why_no_sweeps);
    if (sweeps->frozen)
        doc_note(
            doc,
            "The coefficients vary. They are frozen, and the worst of the points tried counts.");
    if (sweeps->factor && is_readable(sweeps->factor, LONGEST_FORMULA)) {
        doc_paragraph(doc,
                      "Away from the boundary, a sweep multiplies a Fourier mode of the error by");
        doc_display(doc, "%n = %e", page->factor, sweeps->factor);
    }
    if (!isnan(sweeps->smoothing))
        doc_paragraph(
            doc,
            "Found numerically, $|%n|$ is at most %g, and at most %g for the rough modes, which "
            "have some $|%n| ≥ π/2$. The second number is the smoothing factor.",
            page->factor, sweeps->largest, sweeps->smoothing, page->theta);
    if (!page->fourier->why_no_sweeps || !isnan(sweeps->radius)) report_sweep_rate(page, sweeps);
}
