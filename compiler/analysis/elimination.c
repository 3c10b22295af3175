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

/* The limit of the weight that the quantity itself has in an equation. */
static Series weight_in(Expansion *expansion, Series row, int quantity) {
    SeriesRing *ring = expansion->ring;
    Expr *itself = study_jet(expansion->study, quantity, NULL);
    Series terms = series_holding(ring, series_part(ring, row, (Powers){{0}}), itself);
    return series_multiply(ring, terms, series_atom(ring, itself, -1), 1);
}

/* Its equation over the steps of its pivot. */
static Series row_of(Expansion *expansion, int quantity, int below) {
    SeriesRing *ring = expansion->ring;
    Solution *solution = &expansion->solutions[quantity];
    if (!solution->pivot.count) solution->pivot = find_pivot(expansion, quantity);
    SeriesTerm pivot = solution->pivot.items[0];
    Expr *residual = expansion->study->quantities.items[quantity].residual;
    return series_multiply(ring, expand(&expansion->formal, residual, below + pivot.degree),
                           series_steps(ring, pivot.powers, -1), below);
}

/* Stages that are solved together may stay coupled in the limit, as by a mass matrix. Gaussian
 * elimination takes the others out of this one's row there. */
static Series decoupled_row(Expansion *expansion, int quantity, int below) {
    SeriesRing *ring = expansion->ring;
    const Study *study = expansion->study;
    const Equation *equation = study->quantities.items[quantity].equation;
    LIST(int) members = {0};
    EACH (q, study->quantities)
        if (q != quantity && equation && study->quantities.items[q].equation == equation &&
            study->quantities.items[q].eliminated)
            PUSH(series_arena(ring), members, q);
    Series own = row_of(expansion, quantity, below);
    bool coupled = false;
    EACH (i, members) coupled |= weight_in(expansion, own, members.items[i]).count > 0;
    if (!coupled) return own;

    Series *rows = NEW_ARRAY(series_arena(ring), Series, members.count + 1);
    EACH (i, members) rows[i] = row_of(expansion, members.items[i], below);
    rows[members.count] = own;
    EACH (i, members) {
        Series pivot = weight_in(expansion, rows[i], members.items[i]);
        for (int k = i + 1; k <= members.count; k++) {
            Series weight = weight_in(expansion, rows[k], members.items[i]);
            if (weight.count)
                rows[k] = series_subtract(ring, series_multiply(ring, pivot, rows[k], below),
                                          series_multiply(ring, weight, rows[i], below));
        }
    }
    return rows[members.count];
}

static Series solve(Expansion *expansion, int quantity, int below) {
    SeriesRing *ring = expansion->ring;
    Solution *solution = &expansion->solutions[quantity];
    int outer = solution->busy;
    if (outer && outer <= below)
        refuse(expansion, quantity, "stays coupled to other levels as the steps shrink");
    solution->busy = below;

    Series row = decoupled_row(expansion, quantity, below);
    Series weight = weight_in(expansion, row, quantity);
    if (expansion_vanishes(expansion, weight))
        refuse(expansion, quantity, "drops out of its own equation");
    Series rest = series_subtract(ring, own_terms(expansion, series_below(row, 1), quantity), row);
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
