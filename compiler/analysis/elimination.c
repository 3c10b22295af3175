/* Stages as series in the fields.
 *
 * A stage's equation is pivot·v + rest = 0, and wherever the rest holds v, as an implicit stage's
 * does, it is with a positive degree. So v = −rest/pivot gives v to one degree from v to a lower
 * one, and asking for it is enough: the recursion is the iteration. */
#include "analysis/expansion.h"

enum { PIVOT_REACH = 200 };

static _Noreturn void refuse(Expansion *expansion, int quantity, const char *why) {
    Study *study = expansion->study;
    study_give_up(study, TROUBLE_STAGE, "%s %s", study->quantities.items[quantity].name, why);
}

static Series own_terms(Expansion *expansion, Series a, int quantity) {
    Exprs atoms = series_atoms(expansion->ring, a);
    Series own = {0};
    EACH (i, atoms)
        if (atoms.items[i]->kind == EXPR_READ && atoms.items[i]->which == quantity)
            own = series_add(expansion->ring, own,
                             series_holding(expansion->ring, a, atoms.items[i]));
    return own;
}

static Series find_pivot(Expansion *expansion, int quantity) {
    Expr *residual = expansion->study->quantities.items[quantity].residual;
    Expr *itself = study_jet(expansion->study, quantity, NULL);
    int from = expand_lowest(&expansion->formal, residual);
    for (int below = from + 1; below <= from + PIVOT_REACH; below++) {
        Series all = expand(&expansion->formal, residual, below);
        Series own = expansion_prune(expansion, own_terms(expansion, all, quantity));
        if (!own.count) continue;
        if (series_holding(expansion->ring, own, itself).count < own.count)
            refuse(expansion, quantity, "is the solution of a differential equation of its own");
        if (!series_is_uniform(own))
            refuse(expansion, quantity, "depends on the ratio of two steps");
        return own;
    }
    refuse(expansion, quantity, "drops out of its own equation");
}

static Series solve(Expansion *expansion, int quantity, int below) {
    SeriesRing *ring = expansion->ring;
    Solution *solution = &expansion->solutions[quantity];
    if (solution->busy && solution->busy <= below)
        refuse(expansion, quantity, "stays coupled to other levels as the steps shrink");
    int outer = solution->busy;
    solution->busy = below;
    if (!solution->pivot.count) solution->pivot = find_pivot(expansion, quantity);

    int degree = solution->pivot.items[0].degree;
    Series itself = series_atom(ring, study_jet(expansion->study, quantity, NULL), -1);
    Series weight = series_multiply(ring, solution->pivot, itself, ALL_DEGREES);
    Expr *residual = expansion->study->quantities.items[quantity].residual;
    Series rest = series_subtract(ring, solution->pivot,
                                  expand(&expansion->formal, residual, below + degree));
    rest =
        series_subtract(ring, rest, own_terms(expansion, series_below(rest, degree + 1), quantity));
    rest = series_multiply(ring, rest, series_reciprocal(ring, weight), below);
    Series own = own_terms(expansion, rest, quantity);
    EACH (i, own)
        if (own.items[i].powers.of[TIME_AXIS] < 0)
            refuse(expansion, quantity, "depends on the ratio of two steps");

    Series value = series_substitute(ring, rest, &expansion->eliminating.map, below);
    Series negative = series_below(value, 0);
    if (expansion_prune(expansion, negative).count)
        refuse(expansion, quantity, "grows without bound as the steps shrink");
    solution->busy = outer;
    return series_subtract(ring, value, negative);
}

Series read_eliminated(Expander *self, Expr *jet, int below) {
    Expansion *expansion = self->expansion;
    if (!expansion->study->quantities.items[jet->which].eliminated)
        return series_atom(expansion->ring, jet, 1);
    for (int axis = 0; axis < STEP_COUNT; axis++)
        if (jet->derivative[axis])
            return expansion_derivative(expansion,
                                        expand(self, jet_derivative(jet, axis, -1), below), axis);
    return solve(expansion, jet->which, below);
}
