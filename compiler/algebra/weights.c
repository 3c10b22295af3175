/* The weight of offset k is the derivative at 0 of the polynomial that is 1 there and 0 at the
 * others. */
#include "algebra/weights.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>

static void set_root_factor(fmpq_poly_t factor, const Expr *root) {
    fmpq_poly_set_fmpq(factor, root->number);
    fmpq_poly_neg(factor, factor);
    fmpq_poly_set_coeff_si(factor, 1, 1);
}

Exprs weights_for_derivative(int derivative, Exprs offsets) {
    Graph *graph = offsets.items[0]->graph;
    fmpq_poly_t all, factor, basis;
    fmpq_t weight, scale;
    fmpq_poly_init(all);
    fmpq_poly_init(factor);
    fmpq_poly_init(basis);
    fmpq_init(weight);
    fmpq_init(scale);

    fmpq_poly_one(all);
    EACH (k, offsets) {
        set_root_factor(factor, offsets.items[k]);
        fmpq_poly_mul(all, all, factor);
    }
    Exprs weights = {0};
    EACH (k, offsets) {
        set_root_factor(factor, offsets.items[k]);
        fmpq_poly_div(basis, all, factor);
        fmpq_poly_evaluate_fmpq(scale, basis, offsets.items[k]->number);
        fmpq_poly_get_coeff_fmpq(weight, basis, derivative);
        fmpq_div(weight, weight, scale);
        for (int i = 2; i <= derivative; i++) fmpq_mul_si(weight, weight, i);
        Expr *number = expr_number(graph, weight);
        PUSH(graph_arena(graph), weights, number);
    }

    fmpq_clear(scale);
    fmpq_clear(weight);
    fmpq_poly_clear(basis);
    fmpq_poly_clear(factor);
    fmpq_poly_clear(all);
    return weights;
}
