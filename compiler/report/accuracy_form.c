/* The stencils, and the scheme as one step. */
#include "report/accuracy.h"

#include "algebra/tidy.h"
#include "analysis/footprint.h"
#include "analysis/one_step.h"
#include "report/accuracy_work.h"

enum { MOST_DRAWINGS = 8, MOST_POINTS = 130, MOST_NODES = 5000, LONGEST_WEIGHT = 50 };

static Expr *drawn_weight(const Footprint *footprint, const FootprintLevel *level, Expr *weight) {
    if (!weight) return NULL;
    if (!level->is_unknown) weight = expr_negate(weight);
    if (footprint->only_weight) weight = expr_divide(weight, footprint->only_weight);
    weight = expr_tidy(weight);
    return expr_written_size(weight, LONGEST_WEIGHT) > LONGEST_WEIGHT ? NULL : weight;
}

/* Whether a weight was left out. */
static bool draw(Document *doc, const Model *model, const Footprint *footprint) {
    bool any_blank = false;
    doc_stencil(doc, model->dims);
    EACH (i, footprint->levels) {
        const FootprintLevel *level = &footprint->levels.items[i];
        doc_stencil_level(doc, level_name(doc, model, level->field, level->tag), level->is_unknown);
        EACH (k, level->points) {
            Expr *weight = drawn_weight(footprint, level, level->points.items[k].weight);
            any_blank |= !weight;
            doc_stencil_point(doc, level->points.items[k].read->offset,
                              weight ? weight : expr_symbol(model->graph, "·"));
        }
    }
    return any_blank;
}

static void add_stencils(Document *doc, const Model *model) {
    const Block *block = model->step;
    int total = 0, drawn = 0;
    bool any_blank = false;
    EACH (i, block->equations) total += block->equations.items[i]->entries.count;
    doc_heading(doc, total > 1 && !block->method ? "Stencils" : "Stencil");
    if (model->steady)
        doc_paragraph(doc, "The weighted sum of these points is the source.");
    else
        doc_paragraph(doc,
                      "The weighted sum of the filled points, which are unknown, equals that of "
                      "the open ones, plus any source.");
    EACH (i, block->equations)
        EACH (k, block->equations.items[i]->entries) {
            const Equation *equation = block->equations.items[i];
            const Entry *entry = &equation->entries.items[k];
            /* Every stage of a method repeats the first. */
            if (block->method && drawn >= model->fields.count) continue;
            if (drawn++ >= MOST_DRAWINGS) continue;
            if (total > 1)
                doc_paragraph(doc, "For %m%s:",
                              level_name(doc, model, entry->unknown->field, entry->unknown->tag),
                              equation->where       ? ", where its condition holds"
                              : equation->otherwise ? ", elsewhere"
                                                    : "");
            if (expr_collect(entry->residual, EXPR_READ).count > MOST_POINTS ||
                expr_nodes(entry->residual, false).count > MOST_NODES) {
                doc_paragraph(doc, "It is too large to draw.");
                continue;
            }
            Footprint footprint = footprint_of(equation, entry);
            any_blank |= draw(doc, model, &footprint);
        }
    if (drawn > MOST_DRAWINGS) doc_paragraph(doc, "%d more are not drawn.", drawn - MOST_DRAWINGS);
    if (any_blank)
        doc_note(doc, "A dot stands where the equation is not linear, or a weight is too long.");
}

static Math *applied(Document *doc, Expr *operator_, Math *operand) {
    if (expr_is_int(operator_, 1)) return operand;
    bool is_sum = operator_->kind == EXPR_ADD || operator_->kind == EXPR_SUBTRACT;
    return doc_math(doc, is_sum ? "%p %m" : "%e %m", operator_, operand);
}

/* sum + operator·operand, with a minus sign where it has one. */
static Math *plus(Document *doc, Math *sum, Expr *operator_, Math *operand) {
    if (expr_is_int(operator_, 0)) return sum;
    bool negative = operator_->kind == EXPR_NEGATE || expr_is_int(operator_, -1);
    Math *term = applied(doc, negative ? expr_negate(operator_) : operator_, operand);
    if (!sum) return negative ? doc_math(doc, "−%m", term) : term;
    return doc_math(doc, negative ? "%m − %m" : "%m + %m", sum, term);
}

static void add_parent(Document *doc, const Model *model, const OneStep *form) {
    Math *next = level_name(doc, model, form->left.level->field, form->left.level->tag);
    Math *held =
        level_name(doc, model, form->right.items[0].level->field, form->right.items[0].level->tag);
    doc_paragraph(
        doc, "Without the products of differences along different axes this is the unsplit scheme");
    doc_display(doc, "%m = %m", applied(doc, form->parent[0], next),
                applied(doc, form->parent[1], held));
    doc_paragraph(doc, "The splitting adds to its left side the term");
    if (expr_same(form->cross[0], form->cross[1]))
        doc_display(doc, "%m",
                    plus(doc, NULL, form->cross[0], doc_math(doc, "(%m − %m)", next, held)));
    else
        doc_display(
            doc, "%m",
            plus(doc, plus(doc, NULL, form->cross[0], next), expr_negate(form->cross[1]), held));
}

static void add_one_step(Document *doc, const Binding *binding) {
    const Model *model = binding->model;
    OneStep form = one_step_of(binding);
    if (!form.staged && !form.cross[0]) return;
    if (form.why) {
        doc_paragraph(doc, "The stages are not combined into one step here, because %s.", form.why);
        return;
    }
    for (int axis = 0; axis < model->dims; axis++)
        doc_show_as(
            doc, difference_symbol(model, DIFFERENCE_SECOND, axis),
            doc_math(doc, "%n^2", arena_printf(model->arena, "δ%s", model->axes[axis].name)));
    doc_heading(doc, "As one step");
    Math *right = NULL;
    EACH (i, form.right)
        right = plus(doc, right, form.right.items[i].operator_,
                     level_name(doc, model, form.right.items[i].level->field,
                                form.right.items[i].level->tag));
    doc_paragraph(doc, "%s, away from the boundary%s, it is",
                  form.staged ? "With its stages eliminated" : "In factors",
                  form.has_source ? " and apart from sources" : "");
    doc_display(doc, "%m = %m",
                applied(doc, form.left.operator_,
                        level_name(doc, model, form.left.level->field, form.left.level->tag)),
                right ? right : doc_math(doc, "0"));
    if (form.cross[0]) add_parent(doc, model, &form);
}

void accuracy_report_form(Document *doc, const Accuracy *accuracy) {
    add_stencils(doc, accuracy->binding->model);
    add_one_step(doc, accuracy->binding);
}
