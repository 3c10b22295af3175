/* A stencil with constant weights is multiplied out, if that saves enough arithmetic: a product of
 * two three-point operators becomes four weights on sums of nine points. */
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "model/print.h"
#include "plan/passes.h"

#include <stdlib.h>

enum { MOST_READS = 400, DEEPEST = 200 };

static const char *weight_name(const Plan *plan, const Expr *read) {
    Text name = {.arena = plan->arena};
    text_put(&name, offset_is_zero(read->offset) ? "weight_here" : "weight");
    for (int a = 0; a < plan->model->dims; a++)
        if (read->offset.half[a])
            text_printf(&name, "_%s%c%d", print_index(plan->model, a),
                        read->offset.half[a] < 0 ? 'm' : 'p', abs(read->offset.half[a]) / 2);
    return text_string(&name);
}

static Expr *collected(const Plan *plan, LinearForm form) {
    Expr *sum = expr_int(form.rest->graph, 0);
    bool *is_taken = NEW_ARRAY(plan->arena, bool, form.terms.count);
    EACH (t, form.terms) {
        if (is_taken[t]) continue;
        const Term first = form.terms.items[t];
        Expr *points = first.variable, *opposite = expr_negate(first.weight);
        for (int other = t + 1; other < form.terms.count; other++) {
            const Term term = form.terms.items[other];
            if (expr_same(term.weight, first.weight))
                points = expr_add(points, term.variable);
            else if (expr_same(term.weight, opposite))
                points = expr_subtract(points, term.variable);
            else
                continue;
            is_taken[other] = true;
        }
        sum = expr_add(sum, expr_multiply(expr_named(weight_name(plan, first.variable),
                                                     expr_simplify(first.weight)),
                                          points));
    }
    return expr_add(sum, form.rest);
}

typedef struct {
    Rewriter base;
    const Plan *plan;
} Collection;

static bool is_worth_it(int before, int after) {
    return after <= before - 2 && 8 * after <= 7 * before;
}

/* Takes the outermost parts that are linear, with constant weights. */
static Expr *collect(Rewriter *self, Expr *value) {
    const Plan *plan = ((Collection *)self)->plan;
    if (!value->arity || !(value->traits & HOLDS_READ) || needs_exact_arguments(value) ||
        value->depth > DEEPEST)
        return value;
    Exprs stored = expr_collect(value, EXPR_STORED), reads = {0};
    EACH (i, stored)
        if (stored.items[i]->traits & HOLDS_READ) PUSH(plan->arena, reads, stored.items[i]);
    if (reads.count > MOST_READS || reads.count < 3) return value;
    LinearForm form;
    if (!linear_split(value, reads, &form)) return NULL;
    EACH (t, form.terms)
        if (varies_in_space(form.terms.items[t].weight)) return NULL;
    Expr *other = collected(plan, form);
    return is_worth_it(cost_of_nodes(expr_nodes(value, false)),
                       cost_of_nodes(expr_nodes(other, false)))
               ? other
               : value;
}

/* Differences keep a constant exactly, and weights only to their own rounding. That is harmless
 * while stability keeps them small, but beside a solve they may be in the millions; and `until` may
 * wait for the values to stand still. */
static bool needs_differences(const Plan *plan, const Program *program) {
    EACH (i, program->actions)
        if (program->actions.items[i].system) return true;
    return plan->model->until || plan->model->steady;
}

void collect_weights(Plan *plan, Program *program) {
    if (needs_differences(plan, program)) return;
    Collection pass = {{.visit = collect}, plan};
    EACH (i, program->actions) {
        Action *loop = &program->actions.items[i];
        for (int k = 0; k < loop->assignments.count && !loop->rule; k++) {
            Expr **value = &loop->assignments.items[k].value, *before = *value;
            const int cost = cost_of_nodes(assignments_nodes(loop->assignments));
            *value = rewrite(&pass.base, before);
            /* What was multiplied out may still be needed elsewhere in the loop. */
            if (cost_of_nodes(assignments_nodes(loop->assignments)) >= cost) *value = before;
            if (*value != before)
                note_tuning(plan, program, "the stencil for `%s` is multiplied out",
                            plan->arrays.items[loop->assignments.items[k].array].name);
        }
    }
}
