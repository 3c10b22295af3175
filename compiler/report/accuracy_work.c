#include "report/accuracy_work.h"

#include "algebra/tidy.h"
#include "analysis/footprint.h"
#include "model/print.h"
#include "report/formula.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 6, MOST_ROWS = 24, MOST_LISTED = 20, MOST_NODES = 5000 };

Expr *steps_product(const Model *model, Powers powers) {
    Expr *over = expr_int(model->graph, 1), *under = over;
    for (int i = 0; i < STEP_COUNT; i++) {
        int axis = (i + TIME_AXIS) % STEP_COUNT;
        Expr **side = powers.of[axis] < 0 ? &under : &over;
        *side = expr_multiply(*side, expr_power(expr_leaf(model->graph, EXPR_STEP, axis),
                                                expr_int(model->graph, abs(powers.of[axis]))));
    }
    return expr_divide(over, under);
}

Math *level_name(Document *doc, const Model *model, int field, Tag tag) {
    Math *read = math_only(doc_math(doc, "%e", expr_read(model->graph, field, tag, (Offset){0})));
    if (tag.kind == TAG_NONE || read->kind != MATH_SCRIPTS) return read;
    Math *name = math_scripts(doc_arena(doc), read->body, NULL, read->above);
    name->plain = print_level(model, field, tag);
    return name;
}

void work_on_stages(Document *doc, const Model *model, const Truncation *truncation) {
    if (!truncation->stages.count) return;
    doc_paragraph(doc,
                  "Start from a smooth solution%s, and solve for each stage in turn as a series in "
                  "the steps. Where a stage is implicit, putting its series so far back into its "
                  "equation gives the next terms.",
                  model->steady ? "" : " at the level held");
    EACH (i, truncation->stages) {
        const StageSeries *stage = &truncation->stages.items[i];
        if (stage->series)
            doc_display(doc, "%m = %e + ⋯",
                        level_name(doc, model, stage->level->field, stage->level->tag),
                        stage->series);
        else
            doc_paragraph(doc, "The series of `%s` is too long to show.", stage->level->name);
    }
}

static int order_of(const Expr *jet) {
    return jet->derivative[0] + jet->derivative[1] + jet->derivative[2] +
           jet->derivative[TIME_AXIS];
}

static void add_with_lower(ExprSet *rows, Expr *jet) {
    if (set_find(rows, jet) >= 0) return;
    for (int axis = 0; axis < STEP_COUNT; axis++) {
        Expr lower = *jet;
        if (lower.derivative[axis]--) add_with_lower(rows, expr_like(lower));
    }
    set_add(rows, jet);
}

/* Every derivative up to those that the result holds, the lowest first. */
static Exprs derivatives_for(const EquationError *error) {
    ExprSet all = {0};
    EACH (i, error->derivatives) add_with_lower(&all, error->derivatives.items[i]);
    Exprs rows = {0};
    for (int order = 0; rows.count < all.members.count; order++)
        EACH (i, all.members)
            if (order_of(all.members.items[i]) == order)
                PUSH(graph_arena(all.members.items[i]->graph), rows, all.members.items[i]);
    return rows;
}

static Expr *with_steps(const Model *model, Expr *jet) {
    Powers powers;
    memcpy(powers.of, jet->derivative, sizeof powers.of);
    return expr_multiply(steps_product(model, powers), jet);
}

typedef LIST(FootprintPoint) Points;

static void add_table(Document *doc, const Model *model, const EquationError *error, Points points,
                      Exprs rows) {
    char align[MOST_COLUMNS + 3] = "l";
    memset(align + 1, 'c', (size_t)points.count + 1);
    doc_paragraph(doc, "In the Taylor table each column is the series of one value. The last "
                       "column adds them up, each times its weight in left side − right side.");
    doc_table(doc, align);
    doc_cell(doc, "");
    EACH (k, points) doc_cell(doc, "%e", points.items[k].read);
    doc_cell(doc, "sum");
    doc_cell(doc, "weight");
    EACH (k, points) doc_cell(doc, "%e", points.items[k].weight);
    doc_cell(doc, "");
    EACH (i, rows) {
        Expr *sum = expr_int(model->graph, 0);
        doc_cell(doc, "%e", with_steps(model, rows.items[i]));
        EACH (k, points) {
            Expr *share =
                taylor_share(points.items[k].read, rows.items[i], error->time, error->place);
            sum = expr_add(sum, expr_multiply(share, points.items[k].weight));
            doc_cell(doc, "%e", share);
        }
        doc_cell(doc, "%e", expr_is_zero(sum) ? expr_int(model->graph, 0) : expr_tidy(sum));
    }
}

static void add_list(Document *doc, const Model *model, const EquationError *error, Points points,
                     Exprs rows) {
    for (int k = 0; k < points.count && k < MOST_LISTED; k++) {
        Expr *read = points.items[k].read, *sum = expr_int(model->graph, 0);
        EACH (i, rows)
            sum = expr_add(
                sum, expr_multiply(taylor_share(read, rows.items[i], error->time, error->place),
                                   with_steps(model, rows.items[i])));
        if (sum->arity) doc_display(doc, "%e = %e + ⋯", read, sum);
    }
    if (points.count > MOST_LISTED) doc_paragraph(doc, "and so on.");
}

/* Those of its last equation that are not stages. `*plain` says whether they are all, with constant
 * weights. */
static Points points_of(const Model *model, const Level *level, bool *plain) {
    Points points = {0};
    int found = 0;
    EACH (i, model->step->equations)
        EACH (k, model->step->equations.items[i]->entries) {
            const Entry *entry = &model->step->equations.items[i]->entries.items[k];
            if (entry->unknown != level || expr_nodes(entry->residual, false).count > MOST_NODES)
                continue;
            Footprint footprint = footprint_of(model->step->equations.items[i], entry);
            points.count = 0;
            *plain = footprint.linear && !found++;
            EACH (l, footprint.levels)
                EACH (p, footprint.levels.items[l].points) {
                    FootprintPoint point = footprint.levels.items[l].points.items[p];
                    const Level *own = block_level_of(model->step, point.read, level->half);
                    bool is_stage = own && own->role == ROLE_STAGE;
                    *plain = *plain && !is_stage &&
                             !(point.weight->traits & (VARIES_IN_SPACE | HOLDS_TIME));
                    if (!is_stage) PUSH(model->arena, points, point);
                }
        }
    return points;
}

static const char *centre_of(const Model *model, const EquationError *error) {
    Text text = {.arena = model->arena};
    if (!model->steady)
        text_printf(&text, "%s%s, ", print_index(model, TIME_AXIS),
                    print_shift(model->arena, error->time));
    for (int axis = 0; axis < model->dims; axis++)
        text_printf(&text, "%s%s%s", axis ? ", " : "", print_index(model, axis),
                    print_shift(model->arena, ratio_of(error->place.half[axis], 2)));
    return text_string(&text);
}

void work_on_series(Document *doc, const Model *model, const EquationError *error) {
    bool plain = false;
    Points points = points_of(model, error->level, &plain);
    Exprs rows = derivatives_for(error);
    doc_paragraph(
        doc, "Put a smooth solution into the equation for `%s`, and expand about the point (%s).",
        error->level->name, centre_of(model, error));
    if (rows.count && rows.count <= MOST_ROWS) {
        if (plain && points.count <= MOST_COLUMNS)
            add_table(doc, model, error, points, rows);
        else
            add_list(doc, model, error, points, rows);
    }
    if (!error->divisor || !error->limit.left) return;
    Expr *limit = expr_subtract(error->limit.left, error->limit.right);
    Math *scaling = expr_is_int(error->divisor, 1)
                        ? doc_prose(doc, "")
                        : doc_prose(doc, ", and divide by %e", error->divisor);
    doc_paragraph(doc,
                  "Collect the terms of left side − right side%m. Those without a step are %e, and "
                  "the rest is the error.",
                  scaling, limit);
}

void work_on_pde(Document *doc, const EquationError *error) {
    if (!error->uses.count) return;
    doc_paragraph(doc, "The solution obeys the PDE, and so its derivatives too:");
    EACH (i, error->uses)
        doc_display(doc, "%e = %e", error->uses.items[i].left, error->uses.items[i].right);
}
