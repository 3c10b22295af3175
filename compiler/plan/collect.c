/* A stencil with constant weights is multiplied out, if that saves enough arithmetic: a product of
 * two three-point operators becomes four weights on sums of nine points. */
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "model/print.h"
#include "plan/passes.h"

#include <stdlib.h>

enum { MOST_READS = 400 };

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

static Expr *cheaper(const Plan *plan, Expr *value) {
    Exprs stored = expr_collect(value, EXPR_STORED), reads = {0};
    EACH (i, stored)
        if (stored.items[i]->traits & HOLDS_READ) PUSH(plan->arena, reads, stored.items[i]);
    LinearForm form;
    if (reads.count > MOST_READS || !linear_split(value, reads, &form)) return value;
    EACH (t, form.terms)
        if (varies_in_space(form.terms.items[t].weight)) return value;
    Expr *other = collected(plan, form);
    /* Differences keep a constant exactly, and weights only to rounding, so a small gain is not
     * taken. */
    return 4 * cost_of_nodes(expr_nodes(other, false)) <=
                   3 * cost_of_nodes(expr_nodes(value, false)) - 3
               ? other
               : value;
}

void collect_weights(Plan *plan, Program *program) {
    EACH (i, program->actions) {
        Action *loop = &program->actions.items[i];
        for (int k = 0; k < loop->assignments.count && !loop->rule; k++) {
            Expr **value = &loop->assignments.items[k].value, *before = *value;
            *value = cheaper(plan, before);
            if (*value != before)
                note_tuning(plan, program, "the stencil for `%s` is multiplied out",
                            plan->arrays.items[loop->assignments.items[k].array].name);
        }
    }
}
