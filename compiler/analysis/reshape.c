#include "analysis/reshape.h"

#include "algebra/linear.h"

#include <limits.h>

enum { MOST_DIVISORS = 6, LARGE_FLUX = 100 };

/* ---- Divisors ---- */

typedef struct {
    Rewriter base;
    Expr *divisor;
    ExprSet holders; /* the nodes that hold a division by it */
} Clearing;

static bool divides_by(Expr *e, Expr *divisor) {
    return e->kind == EXPR_DIVIDE && expr_same(e->args[1], divisor);
}

static Expr *times_divisor(Rewriter *self, Expr *e) {
    Clearing *pass = (Clearing *)self;
    if (set_find(&pass->holders, e) < 0) return expr_multiply(e, pass->divisor);
    Expr *a = e->args[0], *b = e->args[1];
    switch (e->kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE: return NULL;
    case EXPR_IF: return expr_if(a, rewrite(self, b), rewrite(self, e->args[2]));
    case EXPR_MULTIPLY:
        if (set_find(&pass->holders, a) >= 0) return expr_multiply(rewrite(self, a), b);
        return expr_multiply(a, rewrite(self, b));
    case EXPR_DIVIDE: return divides_by(e, pass->divisor) ? a : expr_divide(rewrite(self, a), b);
    default: return expr_multiply(e, pass->divisor);
    }
}

static bool is_sum_with_steps(const Study *study, Expr *e) {
    Exprs nodes = expr_nodes(e, false);
    bool has_sum = false;
    EACH (i, nodes) {
        Expr *node = nodes.items[i];
        if (study_is_unknown(study, node) || node->kind == EXPR_COORDINATE ||
            node->kind == EXPR_CALL || node->kind == EXPR_IF)
            return false;
        has_sum |= (node->kind == EXPR_ADD || node->kind == EXPR_SUBTRACT) && holds_any_step(node);
    }
    return has_sum;
}

Expr *clear_divisors(Study *study, Expr *residual) {
    ExprSet tried = {0};
    for (int round = 0; round < MOST_DIVISORS; round++) {
        Exprs nodes = expr_nodes(residual, false);
        Clearing pass = {.base.visit = times_divisor};
        EACH (i, nodes) {
            Expr *divisor = nodes.items[i]->kind == EXPR_DIVIDE ? nodes.items[i]->args[1] : NULL;
            if (!divisor || divisor->depth > 12 || set_find(&tried, divisor) >= 0) continue;
            if (is_sum_with_steps(study, divisor)) pass.divisor = divisor;
        }
        if (!pass.divisor) break;
        set_add(&tried, pass.divisor);
        EACH (i, nodes) {
            bool holds = divides_by(nodes.items[i], pass.divisor);
            for (int k = 0; k < nodes.items[i]->arity; k++)
                holds |= set_find(&pass.holders, nodes.items[i]->args[k]) >= 0;
            if (holds) set_add(&pass.holders, nodes.items[i]);
        }
        residual = rewrite(&pass.base, residual);
    }
    return residual;
}

/* ---- Fluxes ---- */

/* False if it is small, or not smooth from point to point. */
static bool find_middle(Study *study, Expr *e, Offset *middle) {
    Exprs nodes = expr_nodes(e, false);
    study_spend(study, 10L * nodes.count);
    for (int axis = 0; axis < MAX_AXES; axis++) {
        int low = INT_MAX, high = INT_MIN;
        EACH (i, nodes) {
            int half = nodes.items[i]->offset.half[axis];
            if (nodes.items[i]->kind == EXPR_INDEX) return false;
            if (!study_is_unknown(study, nodes.items[i])) continue;
            low = half < low ? half : low;
            high = half > high ? half : high;
        }
        if (low > high) return false;
        middle->half[axis] = low + (high - low) / 2;
    }
    return nodes.count >= LARGE_FLUX;
}

static int add_flux(Study *study, Expr *value) {
    int flux = study->quantities.count;
    PUSH(study->arena, study->quantities,
         (Quantity){.kind = QUANTITY_STAGE,
                    .name = "a flux",
                    .residual = expr_subtract(study_jet(study, flux, NULL), value),
                    .eliminated = true,
                    .varies = study->quantities.items[0].varies});
    return flux;
}

Expr *fluxes_as_stages(Study *study, Expr *residual) {
    if (expr_nodes(residual, false).count < 2 * LARGE_FLUX) return residual;
    LinearForm form = linear_split_loosely(residual, expr_collect(residual, EXPR_READ));
    Offset *middles = NEW_ARRAY(study->arena, Offset, form.terms.count + 1);
    Expr **centred = NEW_ARRAY(study->arena, Expr *, form.terms.count + 1);
    EACH (i, form.terms)
        if (find_middle(study, form.terms.items[i].variable, &middles[i]))
            centred[i] = expr_shift(form.terms.items[i].variable, offset_negate(middles[i]));
    ExprMap stages = {0};
    EACH (i, form.terms) {
        int flux = -1;
        for (int k = i + 1; k < form.terms.count && centred[i]; k++) {
            if (!centred[k] || !expr_same(centred[i], centred[k])) continue;
            if (flux < 0) flux = add_flux(study, centred[i]);
            map_put(&stages, form.terms.items[i].variable,
                    expr_read(study->graph, flux, (Tag){0}, middles[i]));
            map_put(&stages, form.terms.items[k].variable,
                    expr_read(study->graph, flux, (Tag){0}, middles[k]));
            centred[k] = NULL;
        }
    }
    return expr_substitute(residual, &stages);
}
