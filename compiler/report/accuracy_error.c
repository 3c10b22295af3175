/* The limit, the truncation error and the boundary rows. */
#include "report/accuracy.h"

#include "model/print.h"
#include "report/accuracy_work.h"
#include "report/fourier_sections.h"

typedef struct {
    Document *doc;
    const Model *model;
    const Truncation *truncation;
} Writer;

static Math *joined(Document *doc, Math *list, const char *joint, Math *next) {
    return list ? doc_prose(doc, "%m%s%m", list, joint, next) : next;
}

/* Terms that are too long are given by their order alone. */
static Expr *sum_of(const Writer *w, ErrorTerms terms) {
    Expr *sum = expr_int(w->model->graph, 0);
    EACH (i, terms) {
        Expr *value = terms.items[i].value;
        if (!value) {
            Expr *steps = steps_product(w->model, terms.items[i].powers);
            value =
                expr_symbol(w->model->graph, arena_printf(w->model->arena, "order %d", steps->id));
            doc_show_as(w->doc, value, doc_math(w->doc, "O(%e)", steps));
        }
        sum = expr_add(sum, value);
    }
    return sum;
}

static bool has_sign(Powers powers, int sign) {
    for (int a = 0; a < STEP_COUNT; a++)
        if (powers.of[a] * sign > 0) return true;
    return false;
}

/* ---- Verdicts ---- */

static Math *orders(const Writer *w) {
    Math *list = NULL;
    for (int i = 0; i < STEP_COUNT; i++) {
        int axis = (i + TIME_AXIS) % STEP_COUNT;
        Order order = w->truncation->order[axis];
        const char *name = w->model->axes[axis].name;
        if (!order.power) continue;
        list = joined(w->doc, list, ", ",
                      order.at_least ? doc_prose(w->doc, "at least %d in %n", order.power, name)
                                     : doc_prose(w->doc, "%d in %n", order.power, name));
    }
    return list ? list : doc_prose(w->doc, "unknown");
}

/* What must go to 0, or stay as it is. */
static Math *proviso(const Writer *w) {
    const Truncation *truncation = w->truncation;
    Math *list = NULL;
    EACH (i, truncation->ties)
        list = joined(w->doc, list, " and ",
                      doc_math(w->doc, "%e = %e", truncation->ties.items[i].left,
                               truncation->ties.items[i].right));
    ExprSet seen = {0};
    EACH (i, truncation->equations)
        EACH (k, truncation->equations.items[i].leading) {
            Powers powers = truncation->equations.items[i].leading.items[k].powers;
            Expr *steps = steps_product(w->model, powers);
            if (!has_sign(powers, -1) || set_find(&seen, steps) >= 0) continue;
            set_add(&seen, steps);
            list = joined(w->doc, list, " and ", doc_math(w->doc, "%e → 0", steps));
        }
    return list ? list : doc_prose(w->doc, "the steps shrink in step");
}

static void add_verdict(const Writer *w) {
    Document *doc = w->doc;
    const Truncation *truncation = w->truncation;
    if (truncation->consistency == CONSISTENCY_NONE) {
        const char *what = truncation->misses_pde ? "does not tend to the file's PDE"
                                                  : "has no limit as the steps shrink";
        doc_summary(doc, "Consistency", "inconsistent: it %s", what);
        doc_warning(doc,
                    "The scheme is inconsistent: it %s. Its error has a term with no positive "
                    "power of any step.",
                    what);
        return;
    }
    if (truncation->consistency == CONSISTENCY_CONDITIONAL) {
        doc_summary(doc, "Consistency", "conditional: only if %m", proviso(w));
        doc_paragraph(doc, "The scheme is consistent only if %m. Its order is %m.", proviso(w),
                      orders(w));
    } else {
        doc_summary(doc, "Consistency", "consistent");
        doc_paragraph(doc, "The scheme is consistent. Its order is %m.", orders(w));
    }
    doc_summary(doc, "Order", "%m", orders(w));
}

static void add_notes(const Writer *w) {
    Document *doc = w->doc;
    const Truncation *truncation = w->truncation;
    bool bounded = false;
    for (int a = 0; a < STEP_COUNT; a++) bounded |= truncation->order[a].at_least;
    if (bounded && truncation->why)
        doc_note(doc, "An order is only bounded below, because %s.", truncation->why);
    else if (bounded && truncation->consistency != CONSISTENCY_NONE)
        doc_note(doc, "Where an order is “at least”, the search ended there without finding a term "
                      "in that step alone.");
    if (truncation->branches > 1)
        doc_note(doc,
                 "The scheme's conditions, absolute values, minima and maxima were followed along "
                 "%d branches, and the worst counts. Where one turns, as at an extremum, the error "
                 "may be larger.",
                 truncation->branches);
    if (truncation->more_branches)
        doc_note(doc, "Further branches, if it has any, were not examined, because %s.",
                 truncation->more_branches);
    if (truncation->more_terms)
        doc_note(doc,
                 "Beyond the leading terms, the search for ratios of steps could not be finished.");
    if (truncation->alternates)
        doc_note(doc, "The equations alternate, and each is taken by itself. Errors of opposite "
                      "sign may cancel, so a run can show a higher order.");
    if (truncation->dropped_guards)
        doc_note(doc, "A tiny number that only keeps a divisor from 0 is taken as 0.");
    if (truncation->forgave_rounding)
        doc_note(doc,
                 "The file has long decimals, so terms that cancel to nine digits count as 0.");
    if (truncation->froze_reductions)
        doc_note(doc, "Values taken over the whole grid are held constant.");
    if (truncation->pde_partly_used)
        doc_note(doc, "The PDE cannot be solved for its highest derivatives, so some terms may yet "
                      "cancel, and the order be higher.");
}

/* ---- Equations ---- */

static void add_limits(const Writer *w) {
    const Truncation *truncation = w->truncation;
    Math *where = NULL;
    bool unbounded = false;
    EACH (i, truncation->conditions)
        where =
            joined(w->doc, where, ", ", doc_math(w->doc, "%e", truncation->conditions.items[i]));
    if (where)
        doc_paragraph(w->doc, "The formulas below hold where %m.", where);
    else if (truncation->branches > 1)
        doc_paragraph(w->doc, "The formulas below are for the worst of the scheme's branches.");
    EACH (i, truncation->terms)
        unbounded |=
            has_sign(truncation->terms.items[i], -1) && !has_sign(truncation->terms.items[i], 1);
    bool any_short = false;
    EACH (i, truncation->equations) any_short |= truncation->equations.items[i].limit.left != NULL;
    if (!any_short && w->model->pdes.count && truncation->consistency != CONSISTENCY_NONE) {
        doc_paragraph(w->doc, "The scheme tends to the file's PDE.");
        return;
    }
    doc_paragraph(
        w->doc, unbounded ? "Some terms grow as the steps shrink. Those that stay as they are make"
                : truncation->consistency == CONSISTENCY_CONDITIONAL
                    ? "As the steps shrink, on the terms given below, the scheme tends to"
                    : "As the steps shrink, the scheme tends to");
    EACH (i, truncation->equations) {
        const EquationError *error = &truncation->equations.items[i];
        if (error->limit.left)
            doc_display(w->doc, "%e = %e", error->limit.left, error->limit.right);
        else
            doc_paragraph(w->doc, "an equation for `%s` that is too long to show.",
                          error->level->name);
    }
    const Equality *only = &truncation->equations.items[0].limit;
    if (truncation->equations.count == 1 && only->left && !unbounded)
        doc_summary(w->doc, "Tends to", "$%e = %e$", only->left, only->right);
}

static bool is_shown_whole(ErrorTerms terms) {
    EACH (i, terms)
        if (!terms.items[i].value) return false;
    return terms.count > 0;
}

static void add_error(const Writer *w, const EquationError *error) {
    Document *doc = w->doc;
    const char *field = w->model->fields.items[error->level->field].name;
    static const char *const letters[] = {"τ", "T", "ε"};
    const char *letter = unused_name(w->model, letters, COUNT_OF(letters));
    Math *name = w->truncation->equations.count > 1 ? doc_math(doc, "%n_{%n}", letter, field)
                                                    : doc_math(doc, "%n", letter);
    Expr *raw = sum_of(w, error->raw), *leading = sum_of(w, error->leading);
    bool shows_raw = is_shown_whole(error->raw) && raw != leading &&
                     (doc_shows_work(doc) || expr_nodes(raw, false).count < 40);
    if (doc_shows_work(doc)) work_on_series(doc, w->model, error);
    if (!error->leading.count) {
        doc_paragraph(doc, "The equation for `%s` has no error term of so low an order.",
                      error->level->name);
    } else if (shows_raw && doc_shows_work(doc)) {
        doc_display(doc, "%m = %e + ⋯", name, raw);
        work_on_pde(doc, error);
        doc_paragraph(doc, "That leaves");
        doc_display(doc, "%m = %e + ⋯", name, leading);
    } else if (shows_raw) {
        doc_display(doc, "%m = %e + ⋯", name, raw);
        doc_chain(doc, "= %e + ⋯", leading);
        doc_reason(doc, "by the PDE");
    } else {
        doc_display(doc, "%m = %e + ⋯", name, leading);
    }
    if (error->vanishing.count)
        doc_paragraph(doc, "At other values of the params it also has %e, which is 0 here.",
                      sum_of(w, error->vanishing));
}

/* ---- Boundaries ---- */

static Math *boundary_verdict(const Writer *w, const BoundaryError *boundary) {
    Document *doc = w->doc;
    Expr *error = sum_of(w, boundary->error);
    switch (boundary->kind) {
    case BOUNDARY_UNKNOWN:
        return doc_prose(doc, "its error is not known, because %s", boundary->why);
    case BOUNDARY_EXACT: return doc_prose(doc, "holds exactly");
    case BOUNDARY_EXTRAPOLATION:
        return doc_prose(doc, "extrapolates, and the value that it gives is off by $%e + ⋯$",
                         error);
    case BOUNDARY_SCHEME: return doc_prose(doc, "tends to the PDE, with the error $%e + ⋯$", error);
    default:
        if (!boundary->limit ||
            (boundary->rule->kind != RULE_CLOSURE && boundary->rule->origin == ORIGIN_FIELD))
            return doc_prose(doc, "has the error $%e + ⋯$", error);
        return doc_prose(doc, "tends to $%e = 0$, with the error $%e + ⋯$", boundary->limit, error);
    }
}

static void add_boundaries(const Writer *w) {
    const Truncation *truncation = w->truncation;
    bool all_exact = true;
    if (!truncation->boundaries.count) return;
    EACH (i, truncation->boundaries)
        all_exact &= truncation->boundaries.items[i].kind == BOUNDARY_EXACT;
    doc_subheading(w->doc, "Boundary rows");
    if (all_exact) {
        doc_paragraph(w->doc, "Every condition sets values on the boundary itself, with no error.");
        return;
    }
    bool has_row = false;
    EACH (i, truncation->boundaries) {
        const BoundaryError *boundary = &truncation->boundaries.items[i];
        const Rule *rule = boundary->rule;
        Math *row = doc_prose(w->doc, "");
        if (boundary->row.count)
            row = doc_prose(w->doc, " That adds %e to the error of the outermost equation.",
                            sum_of(w, boundary->row));
        has_row |= boundary->row.count > 0;
        doc_item(
            w->doc, "At %s%m, `%s`%s %m.%m", print_side(w->model, rule->axis, rule->end),
            w->model->fields.count > 1
                ? doc_prose(w->doc, ", for %n", w->model->fields.items[boundary->level->field].name)
                : doc_prose(w->doc, ""),
            source_quote(w->model->diag->source, w->model->arena, rule->span),
            boundary->kind == BOUNDARY_UNKNOWN ? ":" : "", boundary_verdict(w, boundary), row);
    }
    if (has_row)
        doc_note(w->doc, "An error in one row often costs less than the same error everywhere. "
                         "`fdsc converge` measures what remains.");
}

void accuracy_report_error(Document *doc, const Accuracy *accuracy) {
    Writer w = {doc, accuracy->binding->model, accuracy->truncation};
    doc_heading(doc, "Truncation error");
    if (w.truncation->consistency == CONSISTENCY_UNKNOWN) {
        doc_summary(doc, "Consistency", "unknown");
        doc_paragraph(doc, "It is not known, because %s. `fdsc converge` can measure the order.",
                      w.truncation->why);
        return;
    }
    add_limits(&w);
    if (doc_shows_work(doc))
        work_on_stages(doc, w.model, w.truncation);
    else
        doc_paragraph(doc, "A smooth solution%s leaves this error in the scheme:",
                      w.truncation->misses_pde ? " of the file's PDE" : "");
    EACH (i, w.truncation->equations) add_error(&w, &w.truncation->equations.items[i]);
    add_verdict(&w);
    add_notes(&w);
    add_boundaries(&w);
}
