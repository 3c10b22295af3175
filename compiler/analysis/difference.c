#include "analysis/difference.h"

#include "algebra/numbers.h"
#include "algebra/weights.h"

static Graph *graph_of(const Difference *formula) { return formula->offsets.items[0]->graph; }

/* sᵖ/p!, and 0 for a negative p. */
static Expr *taylor_factor(Expr *s, int p) {
    if (p < 0) return expr_int(s->graph, 0);
    Expr *factorial = expr_int(s->graph, 1);
    for (int k = 2; k <= p; k++) factorial = expr_multiply(factorial, expr_int(s->graph, k));
    return expr_divide(expr_power(s, expr_int(s->graph, p)), factorial);
}

Exprs difference_condition(const Difference *formula, int p) {
    Graph *graph = graph_of(formula);
    Arena *arena = graph_arena(graph);
    int beyond = p - formula->derivative;
    Exprs row = {0};
    EACH (k, formula->offsets) PUSH(arena, row, taylor_factor(formula->offsets.items[k], p));
    EACH (j, formula->compact_offsets)
        if (number_sign(formula->compact_offsets.items[j]))
            PUSH(arena, row, expr_negate(taylor_factor(formula->compact_offsets.items[j], beyond)));
    PUSH(arena, row,
         formula->from ? expr_subtract(taylor_factor(formula->to, beyond + 1),
                                       taylor_factor(formula->from, beyond + 1))
                       : expr_int(graph, beyond == 0));
    return row;
}

Expr *difference_miss(const Difference *formula, int p) {
    Exprs row = difference_condition(formula, p);
    Expr **factor = row.items, *miss = expr_negate(row.items[row.count - 1]);
    EACH (k, formula->weights)
        miss = expr_add(miss, expr_multiply(*factor++, formula->weights.items[k]));
    EACH (j, formula->compact_offsets)
        if (number_sign(formula->compact_offsets.items[j]))
            miss = expr_add(miss, expr_multiply(*factor++, formula->compact_weights.items[j]));
    return miss;
}

/* Symmetry can make a condition follow from earlier ones, and then one more is needed. */
static bool solve_conditions(Difference *formula, int unknowns) {
    Arena *arena = graph_arena(graph_of(formula));
    Exprs entries = {0}, solution = {0};
    bool solvable = true;
    while (solvable && !solution.count &&
           formula->conditions < 2 * unknowns + formula->derivative) {
        Exprs row = difference_condition(formula, formula->conditions++);
        EACH (k, row) PUSH(arena, entries, row.items[k]);
        if (formula->conditions >= unknowns)
            solution = numbers_solve(entries, formula->conditions, unknowns, &solvable);
    }
    if (!solution.count) return false;
    Expr **next = solution.items;
    EACH (k, formula->offsets) PUSH(arena, formula->weights, *next++);
    EACH (j, formula->compact_offsets)
        PUSH(arena, formula->compact_weights,
             number_sign(formula->compact_offsets.items[j]) ? *next++
                                                            : expr_int(graph_of(formula), 1));
    return true;
}

const char *difference_derive(Difference *formula) {
    Graph *graph = graph_of(formula);
    int compact = formula->compact_offsets.count;
    int unknowns = formula->offsets.count + (compact ? compact - 1 : 0);
    if (!compact && !formula->from) {
        formula->weights = weights_for_derivative(formula->derivative, formula->offsets);
        formula->conditions = unknowns;
    } else if (!solve_conditions(formula, unknowns)) {
        return "the conditions for the highest order do not fix one set of weights on these "
               "offsets";
    }
    Expr *mass = expr_int(graph, compact ? 0 : 1);
    EACH (j, formula->compact_weights) mass = expr_add(mass, formula->compact_weights.items[j]);
    if (expr_is_int(mass, 0))
        return "on these offsets the weights of the derivatives add up to 0, so the most accurate "
               "formula does not give the derivative";

    /* A formula that is not exact misses on some polynomial of lower degree than this. */
    int enough = (formula->derivative + 2) * (compact + 2) + 2 * formula->offsets.count;
    formula->error = expr_int(graph, 0);
    for (int p = formula->conditions; p <= enough && expr_is_int(formula->error, 0); p++) {
        formula->error = expr_divide(difference_miss(formula, p), mass);
        if (!expr_is_int(formula->error, 0)) formula->error_derivative = p;
    }
    return NULL;
}
