/* The constant factors and divisors of a term become one factor, which is computed outside the
 * loop. */
#include "plan/passes.h"

typedef struct {
    Expr *scale, *rest;
} Scaled;

static Scaled split(Expr *e) {
    Expr *one = expr_int(e->graph, 1);
    if (!varies_in_space(e)) return (Scaled){e, one};
    if (e->kind == EXPR_MULTIPLY && !varies_in_space(e->args[0]))
        return (Scaled){e->args[0], e->args[1]};
    if (e->kind != EXPR_NEGATE) return (Scaled){one, e};
    Scaled inside = split(e->args[0]);
    return (Scaled){expr_negate(inside.scale), inside.rest};
}

static bool has_scale(Expr *e) {
    if (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT)
        return e->depth < 50 && varies_in_space(e) ? has_scale(e->args[0]) && has_scale(e->args[1])
                                                   : !varies_in_space(e);
    Expr *scale = split(e).scale;
    return !expr_is_int(scale, 1) && !expr_is_int(scale, -1);
}

/* A scale goes into a sum whose terms all have one already. */
static Expr *scaled(Expr *scale, Expr *e) {
    if (expr_is_int(scale, 1)) return e;
    if (varies_in_space(e) && (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) && has_scale(e)) {
        Expr *first = scaled(scale, e->args[0]);
        return expr_rebuild(e, (Expr *[3]){first, scaled(scale, e->args[1])});
    }
    Scaled parts = split(e);
    return expr_multiply(expr_multiply(scale, parts.scale), parts.rest);
}

static Expr *gather_scales(Rewriter *self, Expr *e) {
    if (!varies_in_space(e) || needs_exact_arguments(e) || !(e->traits & (HOLDS_READ | HOLDS_TIME)))
        return e;
    if (e->kind != EXPR_MULTIPLY && e->kind != EXPR_DIVIDE) return NULL;
    const Scaled a = split(rewrite(self, e->args[0])), b = split(rewrite(self, e->args[1]));
    if (e->kind == EXPR_MULTIPLY)
        return scaled(expr_multiply(a.scale, b.scale), expr_multiply(a.rest, b.rest));
    /* The inverse of a formula can go into a table. */
    bool is_formula = varies_in_space(b.rest) && !(b.rest->traits & (HOLDS_READ | HOLDS_TIME));
    Expr *quotient = is_formula ? expr_multiply(a.rest, expr_divide(expr_int(e->graph, 1), b.rest))
                                : expr_divide(a.rest, b.rest);
    return scaled(expr_divide(a.scale, b.scale), quotient);
}

static void hoist(Plan *plan, const Program *program, Rewriter *pass, Expr **value) {
    Expr *before = *value;
    *value = rewrite(pass, before);
    if (*value != before)
        note_tuning(plan, program, "constant factors and divisors are gathered outside the loops");
}

void hoist_scales(Plan *plan, Program *program) {
    Rewriter pass = {.visit = gather_scales};
    EACH (i, program->actions) {
        Action *action = &program->actions.items[i];
        for (int k = 0; k < action->assignments.count && !action->rule; k++)
            hoist(plan, program, &pass, &action->assignments.items[k].value);
        for (int g = 0; action->system && system_is_weighed_often(action->system) &&
                        g < action->system->components.count;
             g++)
            EACH (t, action->system->groups.items[g].taps)
                hoist(plan, program, &pass, &action->system->groups.items[g].taps.items[t].weight);
    }
}
