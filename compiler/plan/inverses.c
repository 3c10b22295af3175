/* Division is slow, so several divisions by the same value become one, and multiplications. */
#include "plan/passes.h"

typedef struct {
    Rewriter base;
    ExprSet repeated; /* divisors */
    ExprSet squared;  /* values whose square is divided */
} Inversion;

static Expr *invert(Rewriter *self, Expr *e) {
    if (!varies_in_space(e) || needs_exact_arguments(e)) return e;
    if (e->kind != EXPR_DIVIDE || set_find(&((Inversion *)self)->repeated, e->args[1]) < 0)
        return NULL;
    Expr *inverse = expr_divide(expr_int(e->graph, 1), rewrite(self, e->args[1]));
    Expr *top = rewrite(self, e->args[0]);
    if (top->kind != EXPR_MULTIPLY || !varies_in_space(top->args[0]))
        return expr_multiply(top, inverse);
    /* The fluxes p²/h and p q/h then have the speed p/h in common. */
    const int shared = set_find(&((Inversion *)self)->squared, top->args[1]) >= 0;
    return expr_multiply(top->args[!shared], expr_multiply(top->args[shared], inverse));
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
            Expr *top = nodes.items[k]->args[0], *divisor = nodes.items[k]->args[1];
            if (top->kind == EXPR_MULTIPLY && top->args[0] == top->args[1])
                set_add(&pass.squared, top->args[0]);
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
