#include "report/convergence.h"

#include <math.h>

/* How far an observed order may be from the predicted one before that calls for a word. */
static const double ORDER_SLACK = 0.3;
/* Relative to the solution, errors below this are mostly rounding. */
static const double ROUNDING = 1e-12;

static Norms order_between(Norms coarse, Norms fine, double ratio) {
    Norms order = {log(coarse.max / fine.max) / log(ratio), log(coarse.l2 / fine.l2) / log(ratio)};
    return (Norms){isfinite(order.max) ? order.max : NAN, isfinite(order.l2) ? order.l2 : NAN};
}

Norms convergence_order(const Convergence *study, int level) {
    if (level < 1) return (Norms){NAN, NAN};
    const ConvergenceLevel *fine = &study->levels.items[level], *coarse = fine - 1;
    return order_between(coarse->error, fine->error, coarse->size / fine->size);
}

static Norms last_order_of_field(const Convergence *study, int field) {
    if (study->levels.count < 2) return (Norms){NAN, NAN};
    const ConvergenceLevel *fine = &study->levels.items[study->levels.count - 1],
                           *coarse = fine - 1;
    return order_between(coarse->fields[field], fine->fields[field], coarse->size / fine->size);
}

const char *convergence_step_name(const Convergence *study) {
    const Axis *axis = &study->model->axes[study->refines_space ? 0 : TIME_AXIS];
    return arena_printf(study->model->arena, "Δ%s", axis->name);
}

static Expr *time_step(const Convergence *study) {
    return expr_leaf(study->model->graph, EXPR_STEP, TIME_AXIS);
}

static void add_method(Document *doc, const Convergence *study) {
    Math *steps = doc_prose(doc, "Each level halves the space steps");
    if (!study->model->steady && !study->refines_space)
        steps = doc_prose(doc, "Each level halves %e on the same grid", time_step(study));
    else if (!study->model->steady)
        steps = doc_prose(doc,
                          !study->refines_time     ? "%m and keeps %e"
                          : study->follows_formula ? "%m, and %e follows its formula"
                                                   : "%m and %e",
                          steps, time_step(study));
    bool alone = !study->model->steady && !(study->refines_space && study->refines_time);
    doc_paragraph(doc, "%m. %s%s.", steps,
                  study->against_exact
                      ? "Errors are against the exact solution"
                      : "A level's error is its difference from the next finer one",
                  alone ? ", in which the error of the step that is kept cancels" : "");
    EACH (i, study->refined_params)
        doc_note(doc, "%n is tied to the steps, so it changes with them wherever it is used.",
                 study->refined_params.items[i]);
}

static void add_fixed(Document *doc, const char *format, double value) {
    const char *digits = arena_printf(doc_arena(doc), format, fabs(value));
    doc_cell(doc, "%s%s", value < 0 ? "−" : "", isnan(value) ? "" : digits);
}

static void add_error_heads(Document *doc) {
    doc_cell(doc, "max error");
    doc_cell(doc, "order");
    doc_cell(doc, "$L^2$ error");
    doc_cell(doc, "order");
}

static void add_errors(Document *doc, Norms error, Norms order) {
    add_fixed(doc, "%.3e", error.max);
    add_fixed(doc, "%.2f", order.max);
    add_fixed(doc, "%.3e", error.l2);
    add_fixed(doc, "%.2f", order.l2);
}

static void add_levels(Document *doc, const Convergence *study) {
    const Model *model = study->model;
    doc_table(doc, model->steady ? "rrrrr" : "rrrrrr");
    doc_cell(doc, "cells");
    if (!model->steady) doc_cell(doc, "steps");
    add_error_heads(doc);
    EACH (i, study->levels) {
        const ConvergenceLevel *level = &study->levels.items[i];
        Text cells = {.arena = doc_arena(doc)};
        for (int a = 0; a < model->dims; a++)
            text_printf(&cells, "%s%.0f", a ? " × " : "", level->cells[a]);
        doc_cell(doc, "%s", cells.bytes);
        if (!model->steady) add_fixed(doc, "%.0f", level->steps);
        add_errors(doc, level->error, convergence_order(study, i));
    }
}

static void add_fields(Document *doc, const Convergence *study) {
    const ConvergenceLevel *last = &study->levels.items[study->levels.count - 1];
    doc_paragraph(doc, "At the last level, field by field:");
    doc_table(doc, "lrrrr");
    doc_cell(doc, "field");
    add_error_heads(doc);
    EACH (f, study->model->fields) {
        if (isnan(last->fields[f].max)) continue;
        doc_cell(doc, "%n", study->model->fields.items[f].name);
        add_errors(doc, last->fields[f], last_order_of_field(study, f));
    }
    EACH (f, study->model->fields)
        if (isnan(last->fields[f].max))
            doc_note(doc, "%n has no `exact`, and is left out.",
                     study->model->fields.items[f].name);
}

static Math *prediction(Document *doc, Prediction predicted) {
    if (isnan(predicted.interior)) return doc_prose(doc, "No order could be predicted");
    if (isinf(predicted.overall))
        return doc_prose(doc, "The truncation error has no term in these steps");
    if (predicted.interior <= 0)
        return doc_prose(doc, "The truncation error does not fall under this refinement");
    if (isinf(predicted.interior) || !(predicted.overall < predicted.interior))
        return doc_prose(doc, "The predicted order is %g",
                         fmin(predicted.overall, predicted.interior));
    return doc_prose(doc, "The predicted order is %g inside, and %g at the boundary",
                     predicted.interior, predicted.overall);
}

static void add_verdict(Document *doc, const Convergence *study) {
    int last = study->levels.count - 1;
    Norms order = convergence_order(study, last);
    Prediction predicted = study->predicted;
    if (study->levels.items[last].error.max <= ROUNDING * study->magnitude) {
        doc_paragraph(doc,
                      "The error is at the level of rounding, so no order can be observed. %m.",
                      prediction(doc, predicted));
        return;
    }
    if (isnan(order.max)) return;
    if (order.max <= 0 || isnan(order.l2)) {
        doc_paragraph(doc, "The error does not fall. %m.", prediction(doc, predicted));
    } else {
        doc_paragraph(doc,
                      "The observed order in %n is %g in the maximum norm and %g in $L^2$. %m.",
                      convergence_step_name(study), round(100 * order.max) / 100,
                      round(100 * order.l2) / 100, prediction(doc, predicted));
    }
    if (order.max < fmin(predicted.overall, predicted.interior) - ORDER_SLACK &&
        isfinite(predicted.interior))
        doc_note(doc, "The prediction is for a stable scheme, a smooth solution and small steps%m.",
                 doc_prose(doc, study->against_exact ? ", and takes the exact solution to be right"
                                                     : ""));
    else if (order.max > predicted.interior + ORDER_SLACK && predicted.interior > 0)
        doc_note(doc,
                 "The leading errors may cancel for this solution or this ratio of the steps, or "
                 "the steps may still be too large for them to lead.");
}

static void add_plot(Document *doc, const Convergence *study) {
    int count = study->levels.count;
    double *size = NEW_ARRAY(doc_arena(doc), double, 3 * count), *max = size + count,
           *l2 = max + count;
    EACH (i, study->levels) {
        size[i] = log10(study->levels.items[i].size);
        max[i] = log10(study->levels.items[i].error.max);
        l2[i] = log10(study->levels.items[i].error.l2);
    }
    doc_plot(
        doc,
        (PlotAxis){.label = arena_printf(doc_arena(doc), "log₁₀ %s", convergence_step_name(study))},
        (PlotAxis){.label = "log₁₀ error"}, "The slope is the order.");
    doc_curve(doc, "max", CURVE_SOLID, count, size, max);
    doc_curve(doc, "L²", CURVE_DASHED, count, size, l2);
}

void convergence_report(Document *doc, const Convergence *study) {
    add_method(doc, study);
    add_levels(doc, study);
    if (study->model->fields.count > 1) add_fields(doc, study);
    if (study->ends_differ)
        doc_warning(doc, "The `until` condition ended the levels at different times, and each is "
                         "taken at its own end.");
    add_verdict(doc, study);
    add_plot(doc, study);
}

static void add_norms(Json *json, Norms error, Norms order) {
    json_number(json, "error_max", error.max);
    json_number(json, "error_l2", error.l2);
    json_number(json, "order_max", order.max);
    json_number(json, "order_l2", order.l2);
}

void convergence_as_json(Json *json, const Convergence *study) {
    const Model *model = study->model;
    json_string(json, "compared_with", study->against_exact ? "exact" : "finer");
    json_open_list(json, "levels");
    EACH (i, study->levels) {
        const ConvergenceLevel *level = &study->levels.items[i];
        json_open_object(json, NULL);
        json_open_list(json, "cells");
        for (int a = 0; a < model->dims; a++) json_number(json, NULL, level->cells[a]);
        json_close_list(json);
        json_number(json, "steps", model->steady ? NAN : level->steps);
        json_number(json, "dt", model->steady ? NAN : level->dt);
        add_norms(json, level->error, convergence_order(study, i));
        json_close_object(json);
    }
    json_close_list(json);
    int last = study->levels.count - 1;
    json_number(json, "order_max", convergence_order(study, last).max);
    json_number(json, "order_l2", convergence_order(study, last).l2);
    json_number(json, "predicted_order", study->predicted.overall);
    json_open_object(json, "fields");
    EACH (f, model->fields) {
        json_open_object(json, model->fields.items[f].name);
        add_norms(json, study->levels.items[last].fields[f], last_order_of_field(study, f));
        json_close_object(json);
    }
    json_close_object(json);
}
