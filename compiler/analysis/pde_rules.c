#include "analysis/pde_rules.h"

enum { MOST_CONSEQUENCES = 6 };

/* An order on jets that differentiating keeps, so that replacing a leader comes to an end. */
static int compare_jets(const Expr *a, const Expr *b) {
    if (a->derivative[TIME_AXIS] != b->derivative[TIME_AXIS])
        return a->derivative[TIME_AXIS] - b->derivative[TIME_AXIS];
    if (jet_order(a) != jet_order(b)) return jet_order(a) - jet_order(b);
    if (a->which != b->which) return b->which - a->which;
    for (int axis = 0; axis < MAX_AXES; axis++)
        if (a->derivative[axis] != b->derivative[axis])
            return a->derivative[axis] - b->derivative[axis];
    return 0;
}

static bool holds(Expr *e, const Expr *read) {
    Exprs reads = expr_collect(e, EXPR_READ);
    EACH (i, reads)
        if (reads.items[i] == read) return true;
    return false;
}

/* Terms that vanish together are taken out of the equation on the way. */
static Expr *find_leader(Expansion *expansion, Series *equation) {
    for (;;) {
        Exprs atoms = series_atoms(expansion->ring, *equation);
        Expr *leader = NULL;
        EACH (i, atoms) {
            Exprs reads = expr_collect(atoms.items[i], EXPR_READ);
            EACH (k, reads)
                if (study_is_unknown(expansion->study, reads.items[k]) &&
                    (!leader || compare_jets(reads.items[k], leader) > 0))
                    leader = reads.items[k];
        }
        if (!leader) return NULL;
        Series terms = series_holding(expansion->ring, *equation, leader);
        if (!terms.count || !expansion_vanishes(expansion, terms)) return leader;
        *equation = series_subtract(expansion->ring, *equation, terms);
    }
}

Expr *pde_leader(Expansion *expansion, Series equation) {
    return find_leader(expansion, &equation);
}

static bool is_derivative_of(const Expr *jet, const Expr *leader) {
    bool is = jet->which == leader->which;
    for (int axis = 0; axis < STEP_COUNT; axis++)
        is &= jet->derivative[axis] >= leader->derivative[axis];
    return is;
}

static Series read_reduced(Expander *self, Expr *jet, int below) {
    Expansion *expansion = self->expansion;
    EACH (i, expansion->rules) {
        PdeRule rule = expansion->rules.items[i];
        if (!is_derivative_of(jet, rule.leader)) continue;
        for (int axis = 0; axis < STEP_COUNT; axis++)
            if (jet->derivative[axis] > rule.leader->derivative[axis]) {
                Series lower = expand(self, jet_derivative(jet, axis, -1), 1);
                return pde_reduce(expansion, expansion_derivative(expansion, lower, axis));
            }
        return pde_reduce(expansion, rule.value);
    }
    (void)below;
    return series_atom(expansion->ring, jet, 1);
}

Series pde_reduce(Expansion *expansion, Series a) {
    Series sum = {0};
    PowersList powers = series_powers(expansion->ring, a);
    EACH (i, powers) {
        Series part = series_part(expansion->ring, a, powers.items[i]);
        part = series_substitute(expansion->ring, part, &expansion->reducing.map,
                                 part.items[0].degree + 1);
        sum = series_add(expansion->ring, sum, part);
    }
    return sum;
}

/* False if the rules so far make it 0. */
static bool add_rule(Expansion *expansion, Series equation) {
    SeriesRing *ring = expansion->ring;
    equation = pde_reduce(expansion, equation);
    if (expansion_vanishes(expansion, equation)) return false;
    Expr *leader = find_leader(expansion, &equation);
    Series terms = leader ? series_holding(ring, equation, leader) : (Series){0};
    Series weight =
        terms.count ? series_multiply(ring, terms, series_atom(ring, leader, -1), 1) : terms;
    Series rest = series_subtract(ring, terms, equation);
    Exprs others = series_atoms(ring, rest), factors = series_atoms(ring, weight);
    bool linear = terms.count > 0;
    EACH (i, others) linear &= !holds(others.items[i], leader);
    EACH (i, factors) linear &= !holds(factors.items[i], leader);
    expansion->rules_fall_short |= !linear;
    if (!linear) return true;
    PdeRule rule = {leader, series_multiply(ring, rest, series_reciprocal(ring, weight), 1)};
    PUSH(series_arena(ring), expansion->rules, rule);
    expansion->reducing = expander_new(expansion, read_reduced);
    return true;
}

/* Two rules for one field meet in a common derivative. Their difference there also holds: from
 * u_t = … and u_x = −v_y it is the equation of the pressure. */
static Series consequence(Expansion *expansion, PdeRule a, PdeRule b) {
    for (int axis = 0; axis < STEP_COUNT; axis++)
        for (int gap = a.leader->derivative[axis] - b.leader->derivative[axis]; gap;) {
            Series *lower = gap > 0 ? &b.value : &a.value;
            *lower = expansion_derivative(expansion, *lower, axis);
            gap += gap > 0 ? -1 : 1;
        }
    return series_subtract(expansion->ring, a.value, b.value);
}

bool pde_adopt(Expansion *expansion, SeriesList equations) {
    expansion->rules.count = 0;
    expansion->rules_fall_short = false;
    expansion->reducing = expander_new(expansion, read_reduced);
    bool independent = true;
    EACH (i, equations) independent &= add_rule(expansion, equations.items[i]);
    EACH (i, expansion->rules)
        for (int k = 0; k < i; k++) {
            PdeRule a = expansion->rules.items[i], b = expansion->rules.items[k];
            if (a.leader->which != b.leader->which) continue;
            if (expansion->rules.count < equations.count + MOST_CONSEQUENCES)
                add_rule(expansion, consequence(expansion, a, b));
            else
                expansion->rules_fall_short = true;
        }
    return independent;
}
