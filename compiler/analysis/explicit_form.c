#include "analysis/explicit_form.h"

#include "algebra/linear.h"

static Exprs own_reads(const Entry *entry) {
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    int count = 0;
    EACH (i, reads)
        if (tag_equal(reads.items[i]->tag, entry->unknown->tag))
            reads.items[count++] = reads.items[i];
    reads.count = count;
    return reads;
}

const Level *explicit_new_level(const Model *model) {
    if (model->steady || model->fields.count != 1) return NULL;
    const Level *last = NULL;
    EACH (i, model->step->equations) {
        const Equation *equation = model->step->equations.items[i];
        const Entry *entry = &equation->entries.items[0];
        LinearForm form;
        if (equation->where || equation->otherwise || equation->entries.count != 1 ||
            !linear_split(entry->residual, own_reads(entry), &form) || form.terms.count != 1)
            return NULL;
        if (entry->unknown->role == ROLE_NEW) last = entry->unknown;
    }
    return last;
}

typedef struct {
    Rewriter base;
    const Binding *binding;
} Choosing;

static Expr *choose(Rewriter *self, Expr *e) {
    const Binding *binding = ((Choosing *)self)->binding;
    if (e->kind != EXPR_IF || e->args[0]->traits & ~(unsigned)(HOLDS_PARAM | HOLDS_NAME))
        return NULL;
    return rewrite(self, e->args[binding_value(binding, e->args[0]) != 0 ? 1 : 2]);
}

Expr *explicit_value(const Binding *binding, const Level *level) {
    Equations equations = binding->model->step->equations;
    int at = 0;
    while (equations.items[at]->entries.items[0].unknown != level) at++;
    const Entry *entry = &equations.items[at]->entries.items[0];
    LinearForm form = linear_split_loosely(entry->residual, own_reads(entry));
    Term own = form.terms.items[0];
    Expr *value = expr_shift(expr_negate(expr_divide(form.rest, own.weight)),
                             offset_negate(own.variable->offset));
    return rewrite(&(Choosing){{.visit = choose}, binding}.base, value);
}

Expr *explicit_open_stages(const Binding *binding, Expr *e) {
    const Model *model = binding->model;
    Exprs reads = expr_collect(e, EXPR_READ);
    ExprMap values = {0};
    EACH (i, reads) {
        const Level *level =
            block_level_of(model->step, reads.items[i], model->fields.items[0].half);
        if (level && level->role == ROLE_STAGE)
            map_put(&values, reads.items[i],
                    expr_shift(explicit_value(binding, level), reads.items[i]->offset));
    }
    return expr_substitute(e, &values);
}
