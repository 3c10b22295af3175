/* From the model's expressions to a study's, and back. */
#include "analysis/study.h"

#include "model/let_use.h"

#include <flint/fmpz.h>
#include <math.h>
#include <string.h>

typedef struct {
    Rewriter base;
    Study *study;
    Offset half;
} Translation;

static int known_quantity(Study *study, const char *name, Expr *formula) {
    EACH (q, study->quantities)
        if (study->quantities.items[q].formula == formula) return q;
    PUSH(study->arena, study->quantities,
         (Quantity){.kind = QUANTITY_KNOWN,
                    .name = name,
                    .formula = formula,
                    .varies = formula->traits & (VARIES_IN_SPACE | HOLDS_TIME)});
    return study->quantities.count - 1;
}

static Expr *of_read(Translation *pass, Expr *e) {
    Study *study = pass->study;
    if (e->tag.kind == TAG_NONE) return e;
    const Level *level = block_level_of(study->model->step, e, pass->half);
    Expr read = *e;
    read.tag = tag_at(e->tag.time);
    if (level && level->role == ROLE_STAGE) {
        read.tag = (Tag){0};
        read.which = -1;
        EACH (q, study->quantities)
            if (study->quantities.items[q].level == level) read.which = q;
        if (read.which < 0) study_give_up(study, TROUBLE_FORM, "%s has no equation", level->name);
    }
    return expr_like(read);
}

/* Data have a value at whole points alone, and between them the mean. */
static Expr *of_load(Translation *pass, Expr *e) {
    Study *study = pass->study;
    for (int a = 0; a < study->model->dims; a++) {
        if ((e->offset.half[a] + pass->half.half[a]) % 2 == 0) continue;
        Expr *left = of_load(pass, expr_shift(e, offset_along(a, -1)));
        Expr *right = of_load(pass, expr_shift(e, offset_along(a, 1)));
        return expr_multiply(expr_ratio(study->graph, 1, 2), expr_add(left, right));
    }
    Expr *data = expr_leaf(study->graph, EXPR_LOAD, e->which);
    const char *name = e->which ? arena_printf(study->arena, "data%d", e->which + 1) : "data";
    return expr_read(study->graph, known_quantity(study, name, data), (Tag){0}, e->offset);
}

static bool is_plain_formula(const Study *study, Expr *e) {
    if (!(e->traits & (VARIES_IN_SPACE | HOLDS_TIME)) ||
        e->traits & (HOLDS_READ | HOLDS_LOAD | HOLDS_REDUCE | HOLDS_APPLY | HOLDS_HOLE))
        return false;
    Exprs nodes = expr_nodes(e, false);
    EACH (i, nodes) {
        const Expr *node = nodes.items[i];
        if (node->kind == EXPR_STEP || node->kind == EXPR_INDEX ||
            map_get(&study->step_params, node) || !offset_is_zero(node->offset))
            return false;
    }
    return true;
}

static Expr *of_known_let(Study *study, Expr *e) {
    Expr *let = e->traits & HOLDS_READ ? NULL : let_named(study->model, e->name);
    LetUse use;
    if (!let) return NULL;
    study_spend(study, 10L * expr_nodes(e, false).count);
    if (!is_plain_formula(study, let) || !let_use_of(study->model, e, &use)) return NULL;
    return expr_read(study->graph, known_quantity(study, e->name, let), tag_at(use.tag.time),
                     use.offset);
}

static Expr *untag(Rewriter *self, Expr *e) {
    (void)self;
    if (e->kind != EXPR_READ) return NULL;
    return expr_read(e->graph, e->which, (Tag){0}, e->offset);
}

Expr *study_opaque(const Study *study) { return expr_symbol(study->graph, "opaque value"); }

/* It is held constant. That leaves the leading terms right while it only scales an error. */
static Expr *of_reduction(Study *study, Expr *e) {
    Exprs reads = expr_collect(e->args[0], EXPR_READ);
    bool pointwise = !holds_any_step(e);
    EACH (i, reads)
        pointwise &= offset_is_zero(reads.items[i]->offset) &&
                     (reads.items[i]->which != reads.items[0]->which ||
                      tag_equal(reads.items[i]->tag, reads.items[0]->tag));
    if (!pointwise) return study_opaque(study);
    Expr *value = rewrite(&(Rewriter){.visit = untag}, e);
    if (!map_get(&study->frozen, value))
        map_put(&study->frozen, value,
                expr_symbol(study->graph,
                            arena_printf(study->arena, "whole%d", study->frozen.values.count)));
    return map_get(&study->frozen, value);
}

static bool is_guard(const Study *study, Expr *tiny, Expr *guarded) {
    if (!(guarded->traits & HOLDS_READ) || tiny->traits & ~(unsigned)(HOLDS_PARAM | HOLDS_NAME) ||
        holds_any_step(expr_substitute(tiny, &study->step_params)))
        return false;
    return fabs(binding_value(study->binding, tiny)) <= 1.000001e-6;
}

/* The ε of a/(|b| + ε) would outweigh every difference in the limit, and does on no real grid. */
static Expr *without_guard(Study *study, Expr *e) {
    Expr *a = e->args[0], *b = e->args[1];
    if (!(e->traits & HOLDS_READ)) return e;
    if (e->kind == EXPR_NAMED) return without_guard(study, a);
    if (e->kind == EXPR_POWER) return expr_power(without_guard(study, a), b);
    if (e->kind != EXPR_ADD && (e->kind != EXPR_CALL || e->which != FUNCTION_MAX)) return e;
    if (!is_guard(study, a, b) && !is_guard(study, b, a))
        return e->kind == EXPR_ADD && a->depth > b->depth ? expr_add(without_guard(study, a), b)
                                                          : e;
    study->dropped_guards = true;
    return a->traits & HOLDS_READ ? a : b;
}

static bool is_long_decimal(const Expr *e) {
    enum { EIGHT_DIGITS = 27 };
    return e->kind == EXPR_NUMBER && fmpz_bits(fmpq_numref(e->number)) > EIGHT_DIGITS &&
           fmpz_bits(fmpq_denref(e->number)) > EIGHT_DIGITS;
}

static Expr *translate(Rewriter *self, Expr *e) {
    Translation *pass = (Translation *)self;
    Study *study = pass->study;
    switch (e->kind) {
    case EXPR_READ: return of_read(pass, e);
    case EXPR_LOAD: return of_load(pass, e);
    case EXPR_REDUCE: return of_reduction(study, e);
    case EXPR_NUMBER: study->has_long_decimals |= is_long_decimal(e); return e;
    case EXPR_PARAM:
    case EXPR_CELLS: {
        Expr *value = map_get(&study->binding->exact, e);
        study->has_long_decimals |= value && is_long_decimal(value);
        return map_get(&study->step_params, e);
    }
    case EXPR_NAMED: {
        Expr *known = study->names_known ? of_known_let(study, e) : NULL;
        return known ? known : rewrite(self, e->args[0]);
    }
    case EXPR_DIVIDE: {
        Expr *dividend = rewrite(self, e->args[0]);
        return expr_divide(dividend, rewrite(self, without_guard(study, e->args[1])));
    }
    default: return NULL;
    }
}

Expr *study_translate(Study *study, Expr *e, Offset half) {
    Translation pass = {{.visit = translate}, study, half};
    return rewrite(&pass.base, e);
}

typedef struct {
    Rewriter base;
    const Study *study;
} Display;

static Expr *display(Rewriter *self, Expr *e) {
    const Study *study = ((Display *)self)->study;
    EACH (i, study->frozen.values)
        if (study->frozen.values.items[i] == e) return study->frozen.keys.members.items[i];
    if (e->kind != EXPR_READ || e->which < study->model->fields.count) return NULL;
    Text name = {.arena = study->arena};
    text_put(&name, study->quantities.items[e->which].name);
    if (jet_order(e) && !strchr(text_string(&name), '_')) text_put(&name, "_");
    for (int a = 0; a < STEP_COUNT; a++)
        for (int k = 0; k < e->derivative[a]; k++) text_put(&name, study->model->axes[a].name);
    return expr_symbol(study->graph, text_string(&name));
}

Expr *study_display(const Study *study, Expr *e) {
    Display pass = {{.visit = display}, study};
    return rewrite(&pass.base, e);
}
