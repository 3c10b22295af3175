/* Division is slow, so several divisions by the same value become one, and multiplications. */
#include "plan/passes.h"

typedef struct {
    Rewriter base;
    ExprSet repeated; /* divisors */
} Inversion;

static Expr *invert(Rewriter *self, Expr *e) {
    if (!varies_in_space(e) || needs_exact_arguments(e)) return e;
    if (e->kind != EXPR_DIVIDE || set_find(&((Inversion *)self)->repeated, e->args[1]) < 0)
        return NULL;
    Expr *inverse = expr_divide(expr_int(e->graph, 1), rewrite(self, e->args[1]));
    return expr_multiply(rewrite(self, e->args[0]), inverse);
}

void share_inverses(Plan *plan, Program *program) {
    EACH (i, program->actions) {
        Assignments assignments = program->actions.items[i].assignments;
        Exprs nodes = program->actions.items[i].rule ? (Exprs){0} : assignments_nodes(assignments);
        Inversion pass = {.base = {.visit = invert}};
        ExprSet seen = {0};
        EACH (k, nodes) {
            if (nodes.items[k]->kind != EXPR_DIVIDE || !varies_in_space(nodes.items[k]->args[1]))
                continue;
            Expr *divisor = nodes.items[k]->args[1];
            set_add(set_find(&seen, divisor) < 0 ? &seen : &pass.repeated, divisor);
        }
        for (int k = 0; k < assignments.count && pass.repeated.members.count; k++) {
            Expr *before = assignments.items[k].value;
            assignments.items[k].value = rewrite(&pass.base, before);
            if (assignments.items[k].value != before)
                note_tuning(plan, program, "divisions by the same value share one inverse");
        }
    }
}
