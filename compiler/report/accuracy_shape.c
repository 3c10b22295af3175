/* Conservation form and monotonicity. */
#include "report/accuracy.h"

#include "algebra/tidy.h"
#include "model/print.h"
#include "report/formula.h"

#include <math.h>

enum { LONGEST_FORMULA = 160, LONGEST_SLOPE = 40, MOST_SLOPES = 14 };

/* A call of a `let` is written out, so its nodes count too. */
static bool is_short(Expr *e, int most) {
    return expr_written_size(e, most) <= most && expr_nodes(e, false).count <= 2 * most;
}

static Math *flux_at(Document *doc, const Model *model, int axis, int half) {
    static const char *const names[] = {"F", "G", "H"};
    const char *face = arena_printf(model->arena, "%s%s", print_index(model, axis),
                                    print_shift(model->arena, ratio_of(half, 2)));
    Math *index =
        math_index(&(Notation){.arena = model->arena}, print_index(model, axis), ratio_of(half, 2));
    Math *flux = math_scripts(model->arena, doc_math(doc, "hat{%n}", names[axis]), index, NULL);
    flux->plain = arena_printf(model->arena, "%s\u0302[%s]", names[axis], face);
    return flux;
}

static void add_fluxes(Document *doc, const Model *model, const Conservation *form) {
    Expr *next = expr_read(model->graph, 0, form->level->tag, (Offset){0});
    Math *right = doc_math(doc, "%e", form->rest);
    for (int axis = 0; axis < model->dims; axis++) {
        if (expr_is_int(form->flux[axis], 0)) continue;
        right = doc_math(doc, "%m − frac{%e}{%e} (%m − %m)", right,
                         expr_leaf(model->graph, EXPR_STEP, TIME_AXIS),
                         expr_leaf(model->graph, EXPR_STEP, axis), flux_at(doc, model, axis, 1),
                         flux_at(doc, model, axis, -1));
    }
    doc_paragraph(
        doc, form->keeps_sum
                 ? "The scheme is in conservation form,"
                 : "Apart from terms at the point itself, the scheme is in conservation form,");
    doc_display(doc, "%e = %m", next, right);
    doc_paragraph(doc, "with the numerical flux");
    for (int axis = 0; axis < model->dims; axis++) {
        if (expr_is_int(form->flux[axis], 0)) continue;
        if (is_short(form->flux[axis], LONGEST_FORMULA))
            doc_display(doc, "%m = %e", flux_at(doc, model, axis, 1), form->flux[axis]);
        else
            doc_paragraph(doc, "%m, which is too long to show.", flux_at(doc, model, axis, 1));
    }
    if (form->keeps_sum)
        doc_paragraph(doc, "So the sum of %n over the grid changes only through the boundary.",
                      model->fields.items[0].name);
}

static bool has_flux(const Model *model, const Conservation *form) {
    bool any = false;
    for (int axis = 0; axis < model->dims; axis++) any |= !expr_is_int(form->flux[axis], 0);
    return any;
}

static void add_conservation(Document *doc, const Model *model, const Conservation *form) {
    if (form->kind == CONSERVATION_TOO_LARGE) {
        doc_paragraph(
            doc,
            "Whether it is in conservation form is not known: it is too long once multiplied out.");
    } else if (form->kind == CONSERVATION_FOUND) {
        if (has_flux(model, form)) add_fluxes(doc, model, form);
    } else {
        doc_paragraph(
            doc,
            form->kind == CONSERVATION_NONE
                ? "The scheme is not in conservation form, so a shock may move at the wrong speed."
                : "No conservation form was found.");
        if (model->fields.items[0].history || !is_short(form->leftover, LONGEST_SLOPE)) return;
        doc_paragraph(doc, "These terms do not cancel between neighbours:");
        doc_display(doc, "%e", form->leftover);
    }
}

static void add_conditions(Document *doc, const Monotonicity *monotone) {
    ExprSet shown = {0};
    bool fits = true;
    EACH (i, monotone->slopes) {
        Expr *slope = monotone->slopes.items[i].slope;
        bool is_new = slope->kind != EXPR_NUMBER ||
                      (monotone->kind == MONOTONE_NO && i == monotone->negative);
        EACH (k, shown.members) is_new &= !expr_same(shown.members.items[k], slope);
        if (is_new) set_add(&shown, slope);
        fits &= is_short(slope, LONGEST_SLOPE) && shown.members.count <= MOST_SLOPES;
    }
    doc_paragraph(doc, "The scheme is monotone if %s is negative%s",
                  monotone->linear ? "no weight of an old value"
                                   : "no derivative of the new value by an old one",
                  fits && shown.members.count ? ":" : ".");
    Math *list = NULL;
    for (int i = 0; fits && i < shown.members.count; i++) {
        Math *condition = doc_math(doc, "%e ≥ 0", shown.members.items[i]);
        list = list ? doc_math(doc, "%m, %m", list, condition) : condition;
        if (shown.members.count > 3 || !monotone->linear || monotone->varies ||
            i == shown.members.count - 1) {
            doc_display(doc, "%m", list);
            list = NULL;
        }
    }
}

static void add_verdict(Document *doc, const Model *model, const Monotonicity *monotone) {
    Expr *dt = expr_leaf(model->graph, EXPR_STEP, TIME_AXIS);
    Math *extent = doc_prose(doc, ""), *bound = extent;
    if (isinf(monotone->max_dt)) {
        extent = doc_prose(doc, " It holds for every %e tried.", dt);
    } else if (monotone->max_dt > 0) {
        extent = doc_prose(doc, " It holds for $%e ≤ %g$.", dt, monotone->max_dt);
        bound = doc_prose(doc, "; it needs $%e ≤ %g$", dt, monotone->max_dt);
    } else if (monotone->max_dt == 0) {
        extent = doc_prose(doc, " It fails for small %e.", dt);
    }
    if (monotone->kind == MONOTONE_YES) {
        doc_summary(doc, "Monotone", "yes%s%m", monotone->sampled ? ", as far as tried" : "",
                    bound);
        doc_paragraph(doc, "That is so here.%m", extent);
    } else {
        doc_summary(doc, "Monotone", "no%m", bound);
        doc_paragraph(doc, "That fails here for %e, so wiggles can appear at a jump.%m",
                      monotone->slopes.items[monotone->negative].read, extent);
    }
}

static void add_consequences(Document *doc, const Model *model, const Monotonicity *monotone,
                             const Conservation *form) {
    if (!monotone->keeps_constants) return;
    bool diminishes = form->kind == CONSERVATION_FOUND && !monotone->varies &&
                      !model->fields.items[0].history && (form->keeps_sum || monotone->has_source);
    doc_paragraph(doc,
                  "While it is monotone, and boundary rows%s apart, each new value lies between "
                  "the old ones, so it is "
                  "stable in the maximum norm%s.",
                  monotone->has_source ? " and sources" : "",
                  diminishes ? "; and the total variation does not grow (TVD)" : "");
}

static void add_monotonicity(Document *doc, const Model *model, const Monotonicity *monotone,
                             const Conservation *form) {
    if (monotone->slopes.count) add_conditions(doc, monotone);
    if (monotone->kind == MONOTONE_UNKNOWN) {
        doc_paragraph(doc, "Whether it is monotone here is not known, because %s.", monotone->why);
        return;
    }
    add_verdict(doc, model, monotone);
    if (monotone->kind == MONOTONE_NO && !(monotone->max_dt > 0)) return;
    add_consequences(doc, model, monotone, form);
    if (!monotone->linear)
        doc_note(doc,
                 "This was tried on states between %g and %g, the range of the initial data, and "
                 "is no proof.",
                 monotone->range[0], monotone->range[1]);
    else if (monotone->sampled)
        doc_note(doc, "The weights were tried at a spread of points and times, not at all.");
}

void accuracy_report_shape(Document *doc, const Accuracy *accuracy) {
    const Model *model = accuracy->binding->model;
    if (accuracy->conservation.kind == CONSERVATION_NOT_EXPLICIT) return;
    doc_heading(doc, "Conservation and monotonicity");
    add_conservation(doc, model, &accuracy->conservation);
    if (accuracy->monotonicity.kind != MONOTONE_NOT_EXPLICIT)
        add_monotonicity(doc, model, &accuracy->monotonicity, &accuracy->conservation);
}
