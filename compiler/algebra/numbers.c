#include "algebra/numbers.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpz.h>
#include <string.h>

int number_sign(const Expr *number) { return fmpq_sgn(number->number); }

static Expr *whole_number(Graph *graph, const fmpz_t value) {
    fmpq borrowed = {*value, 1};
    return expr_number(graph, &borrowed);
}

Expr *number_numerator(const Expr *number) {
    return whole_number(number->graph, fmpq_numref(number->number));
}

Expr *number_denominator(const Expr *number) {
    return whole_number(number->graph, fmpq_denref(number->number));
}

const char *number_digits(const Expr *number) {
    char *digits = fmpq_get_str(NULL, 10, number->number);
    const char *kept = arena_copy(graph_arena(number->graph), digits, strlen(digits));
    flint_free(digits);
    return kept;
}

Exprs numbers_solve(Exprs entries, int rows, int unknowns, bool *solvable) {
    Graph *graph = entries.items[0]->graph;
    fmpq_mat_t system;
    fmpq_mat_init(system, rows, unknowns + 1);
    for (int i = 0; i < rows * (unknowns + 1); i++)
        fmpq_set(fmpq_mat_entry(system, i / (unknowns + 1), i % (unknowns + 1)),
                 entries.items[i]->number);
    slong rank = fmpq_mat_rref(system, system);

    *solvable = rank == 0;
    for (int k = 0; rank > 0 && k < unknowns; k++)
        *solvable |= !fmpq_is_zero(fmpq_mat_entry(system, rank - 1, k));
    Exprs solution = {0};
    for (int k = 0; *solvable && rank == unknowns && k < unknowns; k++) {
        Expr *value = expr_number(graph, fmpq_mat_entry(system, k, unknowns));
        PUSH(graph_arena(graph), solution, value);
    }
    fmpq_mat_clear(system);
    return solution;
}
