/* Shifts, sums, products and quotients as series. */
#include "analysis/expansion.h"

#include "algebra/calculus.h"
#include "algebra/tidy.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_WHOLE_POWER = 32, LEADING_REACH = 8, MOST_SHOWN_TERMS = 48, MOST_TRIALS = 12 };

static Expanded *result_of(Expander *expander, Expr *e) {
    Arena *arena = series_arena(expander->expansion->ring);
    int at = set_add(&expander->seen, e);
    if (at == expander->results.count) {
        series_spend(expander->expansion->ring, 4);
        PUSH(arena, expander->results, NEW(arena, Expanded));
    }
    return expander->results.items[at];
}

static bool is_formal(const Expander *expander) { return expander == &expander->expansion->formal; }

static int least(int a, int b) { return a < b ? a : b; }

/* ---- Leaves ---- */

static Series step_series(Expansion *expansion, int axis) {
    if (study_ties(expansion->study, axis))
        return expand_leading(&expansion->formal, expansion->study->step[axis]);
    Powers powers = {{0}};
    powers.of[axis] = 1;
    return series_steps(expansion->ring, powers, 1);
}

static Series shift_of(Expansion *expansion, const Expr *leaf, int axis) {
    Ratio by = axis == TIME_AXIS ? leaf->tag.time : (Ratio){leaf->offset.half[axis], 2};
    if (!by.num) return (Series){0};
    return series_multiply(expansion->ring, series_ratio(expansion->ring, by.num, by.den),
                           step_series(expansion, axis), ALL_DEGREES);
}

/* Taylor's theorem, along the first axis on which the read is shifted. */
static Series read_formally(Expander *self, Expr *read, int below) {
    Expansion *expansion = self->expansion;
    SeriesRing *ring = expansion->ring;
    unsigned varies = expansion->study->quantities.items[read->which].varies;
    for (int axis = 0; axis < STEP_COUNT; axis++)
        if (read->derivative[axis] && !(varies & 1U << axis)) return (Series){0};
    for (int axis = 0; axis < STEP_COUNT; axis++) {
        Series shift = shift_of(expansion, read, axis), sum = {0};
        if (!shift.count) continue;
        Expr moved = *read;
        if (axis == TIME_AXIS)
            moved.tag = (Tag){0};
        else
            moved.offset.half[axis] = 0;
        Series weight = series_ratio(ring, 1, 1);
        for (int k = 1; weight.count; k++, moved.derivative[axis]++) {
            Series jet = expand(self, expr_like(moved), below - weight.items[0].degree);
            sum = series_add(ring, sum, series_multiply(ring, weight, jet, below));
            weight = series_multiply(ring, weight, shift, below);
            weight = series_multiply(ring, weight, series_ratio(ring, 1, k), below);
        }
        return sum;
    }
    return series_atom(ring, study_jet(expansion->study, read->which, read->derivative), 1);
}

static Expr *index_as_coordinate(const Study *study, Expr *index) {
    const Axis *axis = &study->model->axes[index->which];
    Expr coordinate = *index;
    coordinate.kind = EXPR_COORDINATE;
    Expr *steps = expr_divide(expr_subtract(expr_like(coordinate), axis->from),
                              expr_leaf(study->graph, EXPR_STEP, index->which));
    return expr_subtract(steps, expr_ratio(study->graph, axis->centred[0], 2));
}

static Series of_leaf(Expander *expander, Expr *e, int below) {
    Expansion *expansion = expander->expansion;
    SeriesRing *ring = expansion->ring;
    switch (e->kind) {
    case EXPR_NUMBER: return series_number(ring, e->number);
    case EXPR_STEP: return step_series(expansion, e->which);
    case EXPR_READ: return expander->read(expander, e, below);
    case EXPR_INDEX: return expand(expander, index_as_coordinate(expansion->study, e), below);
    case EXPR_COORDINATE:
        return series_add(ring, series_atom(ring, expr_leaf(e->graph, e->kind, e->which), 1),
                          shift_of(expansion, e, e->which));
    case EXPR_PARAM:
        if (expansion->symbolic) return series_atom(ring, e, 1);
        return expand(expander, map_get(&expansion->study->binding->exact, e), below);
    default:
        if (e == study_opaque(expansion->study))
            study_give_up(expansion->study, TROUBLE_FORM,
                          "a value taken over the whole grid holds differences or several levels");
        return series_atom(ring, e, 1);
    }
}

/* ---- Operations ---- */

static bool as_whole_power(const Expr *e, int *power) {
    Ratio exponent;
    if (e->kind != EXPR_POWER || !expr_as_ratio(e->args[1], &exponent) || exponent.den != 1 ||
        abs(exponent.num) > MOST_WHOLE_POWER)
        return false;
    *power = exponent.num;
    return true;
}

static Series divisor_leading(Expander *expander, Expr *divisor) {
    Series leading = expand_leading(expander, divisor);
    Study *study = expander->expansion->study;
    if (!leading.count) study_give_up(study, TROUBLE_FORM, "a divisor vanishes for smooth data");
    if (!series_is_uniform(leading))
        study_give_up(study, TROUBLE_STAGE, "a divisor depends on the ratio of two steps");
    return leading;
}

/* 1/(L + rest) = (1 − q + q² − …)/L, where q = rest/L. */
static Series inverse_of(Expander *expander, Expr *divisor, int below) {
    SeriesRing *ring = expander->expansion->ring;
    Series leading = divisor_leading(expander, divisor);
    int degree = leading.items[0].degree;
    Series term = series_reciprocal(ring, leading), sum = {0};
    if (below + degree <= 0) return sum;
    Series rest = expand_argument(expander, divisor, below + 2 * degree);
    rest = series_subtract(ring, series_below(rest, degree + 1), rest);
    Series ratio = series_multiply(ring, rest, term, below + degree);
    for (; term.count; term = series_multiply(ring, term, ratio, below))
        sum = series_add(ring, sum, term);
    return sum;
}

static Series of_product(Expander *expander, Expr *a, Expr *b, int below) {
    /* The one whose terms may cancel goes first, since its true degree spares work on the other. */
    if (expand_lowest(expander, b) < expand_lowest(expander, a))
        return of_product(expander, b, a, below);
    Series first = expand(expander, a, below - expand_lowest(expander, b));
    if (!first.count) return first;
    Series second = expand(expander, b, below - first.items[0].degree);
    return series_multiply(expander->expansion->ring, first, second, below);
}

static Series of_power(Expander *expander, Expr *base, int power, int below) {
    Graph *graph = base->graph;
    if (power < 0) {
        base = expr_divide(expr_int(graph, 1), base);
        power = -power;
    }
    if (power == 1) return expand(expander, base, below);
    return of_product(expander, base, expr_power(base, expr_int(graph, power - 1)), below);
}

static Series of_quotient(Expander *expander, Expr *a, Expr *b, int below) {
    int degree = divisor_leading(expander, b).items[0].degree;
    if (expr_is_int(a, 1)) return inverse_of(expander, b, below);
    Series dividend = expand(expander, a, below + degree);
    /* The residual of a Newton step vanishes by an identity, and would swell with each further
     * step. */
    if (b->traits & HOLDS_READ) dividend = expansion_prune(expander->expansion, dividend);
    if (!dividend.count) return dividend;
    Expr *inverse = expr_divide(expr_int(b->graph, 1), b);
    return series_multiply(expander->expansion->ring, dividend,
                           expand(expander, inverse, below - dividend.items[0].degree), below);
}

static Series compute(Expander *expander, Expr *e, int below) {
    SeriesRing *ring = expander->expansion->ring;
    if (!e->arity) return of_leaf(expander, e, below);
    Expr *a = e->args[0], *b = e->args[1], *choice = expand_choice(expander, e);
    int power;
    if (choice) return expand(expander, choice, below);
    if (as_whole_power(e, &power)) return of_power(expander, a, power, below);
    switch (e->kind) {
    case EXPR_NAMED: return expand(expander, a, below);
    case EXPR_NEGATE: return series_negate(ring, expand(expander, a, below));
    case EXPR_MULTIPLY: return of_product(expander, a, b, below);
    case EXPR_DIVIDE: return of_quotient(expander, a, b, below);
    case EXPR_ADD:
    case EXPR_SUBTRACT: {
        Series first = expand(expander, a, below), second = expand(expander, b, below);
        return (e->kind == EXPR_ADD ? series_add : series_subtract)(ring, first, second);
    }
    default: return expand_function(expander, e, below);
    }
}

static int bound_degree(Expander *expander, Expr *e) {
    Expr *a = e->args[0], *b = e->args[1], *choice = expand_choice(expander, e);
    int power;
    if (choice) return expand_lowest(expander, choice);
    if (as_whole_power(e, &power))
        return power * (power > 0 ? expand_lowest(expander, a)
                                  : divisor_leading(expander, a).items[0].degree);
    switch (e->kind) {
    case EXPR_STEP: return step_series(expander->expansion, e->which).items[0].degree;
    case EXPR_INDEX: return -step_series(expander->expansion, e->which).items[0].degree;
    case EXPR_NAMED:
    case EXPR_NEGATE: return expand_lowest(expander, a);
    case EXPR_ADD:
    case EXPR_SUBTRACT: return least(expand_lowest(expander, a), expand_lowest(expander, b));
    case EXPR_MULTIPLY: return expand_lowest(expander, a) + expand_lowest(expander, b);
    case EXPR_DIVIDE:
        return expand_lowest(expander, a) - divisor_leading(expander, b).items[0].degree;
    case EXPR_POWER:
    case EXPR_CALL: {
        if (e->kind == EXPR_CALL && e->which != FUNCTION_SQRT) return 0;
        Series root = expand_function(expander, e, 0);
        return root.count ? root.items[0].degree : 0;
    }
    default: return 0;
    }
}

int expand_lowest(Expander *expander, Expr *e) {
    if (!is_formal(expander)) return 0;
    Expanded *result = result_of(expander, e);
    if (!result->has_lowest) result->lowest = bound_degree(expander, e);
    if (abs(result->lowest) > 10000) diag_bail(expander->expansion->study->model->diag);
    result->has_lowest = true;
    return result->lowest;
}

Series expand(Expander *expander, Expr *e, int below) {
    if (expand_lowest(expander, e) >= below) return (Series){0};
    Expanded *result = result_of(expander, e);
    if (!result->has_value || result->below < below) {
        Series value = series_below(compute(expander, e, below), below);
        result->value = value;
        result->below = below;
        result->has_value = true;
        result->lowest = value.count ? value.items[0].degree : below;
    }
    return series_below(result->value, below);
}

Series expand_whole(Expansion *expansion, Expr *e, int below) {
    return series_substitute(expansion->ring, expand(&expansion->formal, e, below),
                             &expansion->eliminating.map, below);
}

static bool holds_eliminated(Expansion *expansion, Series a) {
    Exprs atoms = series_atoms(expansion->ring, a);
    EACH (i, atoms) {
        Exprs reads = expr_collect(atoms.items[i], EXPR_READ);
        EACH (k, reads)
            if (expansion->study->quantities.items[reads.items[k]->which].eliminated) return true;
    }
    return false;
}

static Series search_leading(Expander *expander, Expr *e, bool by_stages) {
    Expansion *expansion = expander->expansion;
    int heaviest = 1, from = expand_lowest(expander, e);
    for (int a = 0; a < STEP_COUNT; a++)
        heaviest = -least(-heaviest, -series_setup(expansion->ring)->weight[a]);
    for (int below = from + 1; below <= -least(-from, 0) + LEADING_REACH * heaviest; below++) {
        Series all = by_stages ? expand_whole(expansion, e, below) : expand(expander, e, below);
        Series leading = expansion_prune(expansion, all);
        if (leading.count) return leading;
    }
    return (Series){0};
}

Series expand_leading(Expander *expander, Expr *e) {
    Expansion *expansion = expander->expansion;
    Expanded *result = result_of(expander, e);
    if (result->has_leading) return result->leading;
    Series leading = search_leading(expander, e, false);
    if (is_formal(expander) && holds_eliminated(expansion, leading)) {
        Series whole = search_leading(expander, e, true);
        result->by_stages = !whole.count || whole.items[0].degree != leading.items[0].degree;
        if (result->by_stages) leading = whole;
    }
    result->leading = leading;
    result->has_leading = true;
    return leading;
}

Series expand_argument(Expander *expander, Expr *e, int below) {
    expand_leading(expander, e);
    return result_of(expander, e)->by_stages ? expand_whole(expander->expansion, e, below)
                                             : expand(expander, e, below);
}

/* ---- The expansion itself ---- */

static Series atom_image(SeriesMap *self, Expr *atom, bool inverse, int below) {
    Expander *expander = (Expander *)self;
    if (!(atom->traits & HOLDS_READ))
        return series_atom(expander->expansion->ring, atom, inverse ? -1 : 1);
    Series image =
        expand(expander, inverse ? expr_divide(expr_int(atom->graph, 1), atom) : atom, below);
    if (image.count && image.items[0].degree < 0)
        study_give_up(expander->expansion->study, TROUBLE_FORM,
                      "a divisor vanishes as the steps shrink");
    return image;
}

static Series atom_slope(SeriesMap *self, Expr *atom, bool inverse, int below) {
    const Differentiator *along = (Differentiator *)self;
    (void)inverse;
    return expand(&along->expansion->formal, expr_derivative(atom, along->axis), below);
}

Series expansion_derivative(Expansion *expansion, Series a, int axis) {
    return series_differentiate(expansion->ring, a, &expansion->along[axis].map);
}

Expander expander_new(Expansion *expansion, Series (*read)(Expander *, Expr *, int)) {
    return (Expander){.map.image = atom_image, .expansion = expansion, .read = read};
}

Expansion *expansion_new(States *states, Branch *branch, const int weight[STEP_COUNT],
                         bool symbolic) {
    Study *study = states->study;
    SeriesSetup setup = {.graph = study->graph,
                         .work = &study->work,
                         .forgives_rounding = study->has_long_decimals,
                         .unknowns = study->model->fields.count};
    for (int a = 0; a < STEP_COUNT; a++) setup.weight[a] = weight[a];
    SeriesRing *ring = series_ring_new(setup);
    Expansion *expansion = NEW(series_arena(ring), Expansion);
    *expansion = (Expansion){
        .study = study,
        .states = states,
        .branch = branch,
        .ring = ring,
        .symbolic = symbolic,
        .formal = expander_new(expansion, read_formally),
        .eliminating = expander_new(expansion, read_eliminated),
        .solutions = NEW_ARRAY(series_arena(ring), Solution, study->quantities.count),
    };
    for (int a = 0; a < STEP_COUNT; a++)
        expansion->along[a] = (Differentiator){{.image = atom_slope}, expansion, a};
    return expansion;
}

/* Whether no identity can tie its atoms together, so that it is 0 only if it has no terms. */
static bool has_free_atoms(const Expansion *expansion, Series a) {
    EACH (i, a)
        for (int k = 0; k < a.items[i].atoms->count; k++) {
            const Expr *atom = series_atom_at(expansion->ring, a.items[i].atoms->factors[k].atom);
            if (!study_is_unknown(expansion->study, atom) && atom->kind != EXPR_COORDINATE)
                return false;
        }
    return true;
}

bool expansion_vanishes(Expansion *expansion, Series a) {
    if (!a.count || has_free_atoms(expansion, a)) return !a.count;
    const Branch *branch = expansion->branch;
    double margin = expansion->study->has_long_decimals ? 1e6 : 64;
    int trials = 0;
    for (int i = 0; i < STATE_COUNT && trials < MOST_TRIALS; i++) {
        int state = (branch->state + i) % STATE_COUNT;
        if (i && !state_satisfies(expansion->states, state, branch->conditions.members)) continue;
        Ball ball = state_series(expansion->states, state, expansion->ring, a);
        if (!isfinite(ball.value + ball.error)) continue;
        if (fabs(ball.value) > margin * ball.error) return false;
        trials++;
    }
    if (!trials)
        study_give_up(expansion->study, TROUBLE_STATE,
                      "its terms are not finite at any state tried");
    return true;
}

Series expansion_prune(Expansion *expansion, Series a) {
    PowersList powers = series_powers(expansion->ring, a);
    EACH (i, powers)
        if (expansion_vanishes(expansion, series_coefficient(expansion->ring, a, powers.items[i])))
            a = series_subtract(expansion->ring, a,
                                series_part(expansion->ring, a, powers.items[i]));
    return a;
}

/* A sum that divides is an atom, and does not cancel by itself against the same sum multiplied out.
 */
static Series with_sums_cancelled(Expansion *expansion, Series a, Exprs atoms) {
    bool has_sum = false;
    EACH (i, atoms)
        has_sum |= atoms.items[i]->kind == EXPR_ADD || atoms.items[i]->kind == EXPR_SUBTRACT;
    if (!has_sum || !a.count || a.count > 4 * MOST_SHOWN_TERMS) return a;
    Expr *lowest = expr_lowest_terms(series_to_expr(expansion->ring, a));
    Series again = expand(&expansion->formal, lowest, a.items[a.count - 1].degree + 1);
    return again.count < a.count ? again : a;
}

Expr *expansion_show(Expansion *expansion, Series a) {
    SeriesRing *ring = expansion->ring;
    Exprs atoms = series_atoms(ring, a);
    EACH (i, atoms) {
        Expr *atom = atoms.items[i];
        Expr *formula = atom->kind == EXPR_READ ? states_formula(expansion->states, atom) : NULL;
        if (formula && expr_is_zero(formula))
            a = series_subtract(ring, a, series_holding(ring, a, atom));
    }
    a = with_sums_cancelled(expansion, a, atoms);
    if (a.count > MOST_SHOWN_TERMS) return NULL;
    if (expansion->study->has_long_decimals) a = series_rounded(ring, a);
    Expr *shown = study_display(expansion->study, series_to_expr(ring, a));
    return expr_nodes(shown, false).count > 10 * MOST_SHOWN_TERMS ? NULL : shown;
}
