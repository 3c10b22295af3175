#include "analysis/amplification.h"

#include "analysis/trigonometry.h"

enum { MOST_ATOMS = 28, RING_WORK = 5000000, MOST_TERMS = 3000 };

/* A product of powers in which no other name holds Δt, as aΔt/Δx². */
static bool is_plain_product(const Expr *e, int depth) {
    if (!(e->traits & HOLDS_DT)) return true;
    switch (depth < 12 ? e->kind : EXPR_ADD) {
    case EXPR_STEP: return true;
    case EXPR_NEGATE:
    case EXPR_POWER: return is_plain_product(e->args[0], depth + 1);
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE:
        return is_plain_product(e->args[0], depth + 1) && is_plain_product(e->args[1], depth + 1);
    default: return false;
    }
}

/* Other names are opened, since they may hide what cancels. */
static bool keeps_its_name(const Expr *e) {
    if (e->kind != EXPR_NAMED) return false;
    if (e->traits & HOLDS_DT) return is_plain_product(e->args[0], 0);
    return e->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_LOAD) && !(e->traits & HOLDS_READ);
}

static void gather_names(ExprSet *seen, Expr *e, Exprs *names) {
    if (!(e->traits & HOLDS_NAME) || e->kind == EXPR_REDUCE || set_find(seen, e) >= 0) return;
    set_add(seen, e);
    if (keeps_its_name(e)) {
        PUSH(graph_arena(e->graph), *names, e);
        return;
    }
    for (int i = 0; i < e->arity; i++) gather_names(seen, e->args[i], names);
}

/* In the order of making, which is that of the file. */
static void sort_by_age(Exprs list) {
    for (int i = 1; i < list.count; i++)
        for (int j = i; j > 0 && list.items[j]->id < list.items[j - 1]->id; j--) {
            Expr *held = list.items[j];
            list.items[j] = list.items[j - 1];
            list.items[j - 1] = held;
        }
}

Symbol amplification_symbol(Survey *survey, const FrozenStep *step, const Place *place,
                            Amplification *out) {
    bool taken = false;
    out->weights = take_branches(survey, place, step->weights, &taken);
    Exprs names = {0}, nodes = nodes_of_all(out->weights);
    ExprSet seen = {0};
    EACH (i, out->weights) gather_names(&seen, out->weights.items[i], &names);
    sort_by_age(names);
    Ring *ring = symbol_ring(survey, MOST_ATOMS + TRIG_ATOMS, RING_WORK);
    /* The order of the atoms is the order in which a product is written. */
    EACH (p, survey->model->params) {
        Expr *param = expr_leaf(survey->graph, EXPR_PARAM, p);
        EACH (i, nodes)
            if (nodes.items[i] == param &&
                ring_variable_count(ring) < MOST_ATOMS / 2 + FIXED_VARIABLES)
                ring_variable(ring, param);
    }
    EACH (i, names) {
        ring_variable(ring, names.items[i]);
        if (names.items[i]->traits & HOLDS_DT) PUSH(survey->arena, out->ratios, names.items[i]);
    }
    ring_variable(ring, survey_dt(survey));
    for (int a = 0; a < step->dims; a++)
        ring_variable(ring, expr_leaf(survey->graph, EXPR_STEP, a));
    EACH (i, out->weights) fraction_from_expr(ring, out->weights.items[i]);
    return symbol_of(survey, step, out->weights);
}

static Expr *formula_of(Survey *survey, Fraction f) {
    if (poly_length(f.num) + poly_length(f.den) > MOST_TERMS)
        survey_give_up(survey, "the formula has thousands of terms");
    return trig_fraction(survey, f);
}

void amplification_formulas(Survey *survey, const FrozenStep *step, Symbol symbol,
                            Amplification *out) {
    Exprs matrix = {0};
    for (int i = 0; i < symbol.size * symbol.size; i++)
        PUSH(survey->arena, matrix, formula_of(survey, symbol.matrix[i]));
    survey_check_ring(survey);
    out->matrix = matrix;

    int count = step->amplitudes.count;
    Expr **rows = NEW_ARRAY(survey->arena, Expr *, step->rows.count * count);
    for (int i = 0; i < step->rows.count * count; i++) {
        Fraction f = symbol_of_row(survey->ring, step, out->weights, i / count, i % count);
        if (i % count != step->states + i / count) f.num = poly_scale(f.num, -1, 1);
        rows[i] = formula_of(survey, f);
    }
    survey_check_ring(survey);
    out->rows = rows;

    if (symbol.size == 1 || poly_length(symbol.characteristic) > MOST_TERMS) return;
    Factored parts = poly_factor(symbol.characteristic);
    Amplification found = {0};
    EACH (i, parts.factors) {
        RootFactor factor = {trig_coefficients(survey, parts.factors.items[i].base),
                             parts.factors.items[i].power};
        PUSH(survey->arena, found.characteristic, factor);
    }
    survey_check_ring(survey);
    out->characteristic = found.characteristic;
}
