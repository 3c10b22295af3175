#include "analysis/error_formulas.h"

#include <string.h>

enum { MOST_USES = 8, MOST_CONDITIONS = 6, STAGE_DEGREES = 3 };

typedef struct {
    Pass pass;
    Truncation *result;
} Writing;

bool pass_run_for_reader(Pass *pass, long work) {
    pass->symbolic = true;
    if (pass_run(pass, work)) return true;
    pass->symbolic = false;
    return pass_run(pass, work);
}

/* ---- Limits and stages ---- */

/* On the left the leading time derivative, or without one all that holds a field. */
static Equality as_equality(Expansion *expansion, Series limit) {
    SeriesRing *ring = expansion->ring;
    Expr *leader = pde_leader(expansion, limit);
    bool timed = leader && leader->derivative[TIME_AXIS];
    bool *on_left = NEW_ARRAY(series_arena(ring), bool, limit.count + 1);
    EACH (i, limit) {
        Exprs atoms = series_atoms(ring, series_term(limit, i));
        EACH (k, atoms) {
            Exprs jets = expr_collect(atoms.items[k], EXPR_READ);
            EACH (j, jets)
                on_left[i] |= study_is_unknown(expansion->study, jets.items[j]) &&
                              (!timed || jets.items[j]->derivative[TIME_AXIS]);
        }
    }
    Series left = series_select(ring, limit, on_left);
    Equality sides = {expansion_show(expansion, left),
                      expansion_show(expansion, series_subtract(ring, left, limit))};
    return sides.left && sides.right ? sides : (Equality){0};
}

static void add_derivatives(Expansion *expansion, EquationError *equation, Series a) {
    Exprs atoms = series_atoms(expansion->ring, a);
    EACH (i, atoms)
        if (study_is_unknown(expansion->study, atoms.items[i]))
            PUSH(expansion->study->arena, equation->derivatives, atoms.items[i]);
}

static void write_limits(Pass *pass) {
    Expansion *expansion = pass->expansion;
    SeriesRing *ring = expansion->ring;
    EACH (i, pass->audit->balances) {
        const Balance *balance = &pass->audit->balances.items[i];
        EquationError *equation = &((Writing *)pass)->result->equations.items[i];
        Series limit = balance_limit(expansion, balance);
        Series normaliser = limit_normaliser(expansion, limit);
        equation->limit = as_equality(expansion, series_multiply(ring, limit, normaliser, 1));
        equation->divisor = expansion_show(
            expansion, series_multiply(ring, series_reciprocal(ring, normaliser),
                                       series_steps(ring, balance->scale, 1), ALL_DEGREES));
        add_derivatives(expansion, equation, limit);
    }
}

static void write_stages(Pass *pass) {
    enum { FEW_TERMS = 12 };
    const Study *study = pass->expansion->study;
    Truncation *result = ((Writing *)pass)->result;
    result->stages.count = 0;
    EACH (q, study->quantities) {
        const Quantity *stage = &study->quantities.items[q];
        if (!stage->needed || !stage->eliminated || !stage->level) continue;
        Expr *itself = study_jet(study, q, NULL);
        Series series = {0};
        for (int below = 1; below <= STAGE_DEGREES; below++) {
            Series longer = expand(&pass->expansion->eliminating, itself, below);
            if (series.count && longer.count > FEW_TERMS) break;
            series = longer;
        }
        PUSH(study->arena, result->stages,
             (StageSeries){stage->level, expansion_show(pass->expansion, series)});
    }
}

/* ---- Terms ---- */

static bool is_leading(const Balance *balance, int index) {
    Powers own = balance->findings.items[index].powers;
    EACH (k, balance->findings) {
        Powers other = balance->findings.items[k].powers;
        bool rivals = powers_lone_step(own) < 0 || powers_lone_step(other) >= 0;
        if (k != index && rivals && powers_divide(other, own)) return false;
    }
    return true;
}

static int total_degree(Powers powers) {
    return powers.of[0] + powers.of[1] + powers.of[2] + powers.of[TIME_AXIS];
}

/* Time's own terms come first, then each axis's, then the mixed ones. */
static int place_of(Powers powers) {
    int lone = powers_lone_step(powers);
    int group = !powers_have_sign(powers, 1) ? 0 : lone < 0 ? 5 : 1 + (lone + 1) % STEP_COUNT;
    return 1000 * group + total_degree(powers);
}

static void put_term(Arena *arena, ErrorTerms *terms, Powers powers, Expr *value) {
    EACH (i, *terms)
        if (powers_equal(terms->items[i].powers, powers)) {
            terms->items[i].value = value;
            return;
        }
    PUSH(arena, *terms, (ErrorTerm){0});
    int at = terms->count - 1;
    for (; at > 0 && place_of(terms->items[at - 1].powers) > place_of(powers); at--)
        terms->items[at] = terms->items[at - 1];
    terms->items[at] = (ErrorTerm){powers, value};
}

static void add_uses(Expansion *expansion, EquationError *equation, Series raw) {
    Exprs atoms = series_atoms(expansion->ring, raw);
    EACH (i, atoms) {
        Expr *jet = atoms.items[i];
        bool is_new = study_is_unknown(expansion->study, jet) && equation->uses.count < MOST_USES;
        EACH (k, equation->uses) is_new &= equation->uses.items[k].left != jet;
        if (!is_new) continue;
        Expr *value =
            expansion_show(expansion, pde_reduce(expansion, series_atom(expansion->ring, jet, 1)));
        if (value && value != jet)
            PUSH(expansion->study->arena, equation->uses, (Equality){jet, value});
    }
}

/* Whether it is surely not 0 for some values of the params. */
static bool is_plain_polynomial(Expansion *expansion, Series a) {
    Exprs atoms = series_atoms(expansion->ring, a);
    bool has_param = false;
    EACH (i, atoms) {
        if (atoms.items[i]->arity) return false;
        has_param |= atoms.items[i]->kind == EXPR_PARAM;
    }
    return has_param;
}

static void write_term(Pass *pass, EquationError *equation, Series error, Powers leading) {
    Expansion *expansion = pass->expansion;
    Arena *arena = expansion->study->arena;
    PowersList powers = series_powers(expansion->ring, error);
    bool has_lower = false;
    EACH (k, powers) {
        Powers own = powers.items[k];
        bool is_it = powers_equal(own, leading);
        bool is_lower = powers_lone_step(leading) >= 0 && powers_lone_step(own) >= 0;
        if (!is_it && !(is_lower && powers_divide(own, leading))) continue;
        Series raw = series_part(expansion->ring, error, own), reduced = pde_reduce(expansion, raw);
        Expr *shown = expansion_show(expansion, raw);
        if (!is_it && shown && expr_is_int(shown, 0)) continue;
        put_term(arena, &equation->raw, own, shown);
        add_derivatives(expansion, equation, raw);
        /* A steady equation has no derivative that one would rather be rid of. */
        bool as_it_is =
            is_it && expansion->study->model->steady && !has_lower && powers_have_sign(own, 1);
        if (!as_it_is) add_uses(expansion, equation, raw);
        if (is_it)
            put_term(arena, &equation->leading, own,
                     as_it_is ? shown : expansion_show(expansion, reduced));
        else if (is_plain_polynomial(expansion, reduced) && expansion_vanishes(expansion, reduced))
            put_term(arena, &equation->vanishing, own, expansion_show(expansion, reduced));
        has_lower = true;
    }
}

static bool same_weights(Reach a, Reach b) { return !memcmp(a.weight, b.weight, sizeof a.weight); }

static void write_terms(Pass *pass) {
    Expansion *expansion = pass->expansion;
    pass_adopt_pde(pass);
    EACH (i, pass->audit->balances) {
        const Balance *balance = &pass->audit->balances.items[i];
        Series normaliser = limit_normaliser(expansion, balance_limit(expansion, balance));
        for (int k = balance->findings.count - 1; k >= 0; k--) {
            Finding finding = balance->findings.items[k];
            if (!is_leading(balance, k) || !same_weights(finding.reach, pass->reach)) continue;
            int below = series_degree_of(expansion->ring, finding.powers) + 1;
            Series error = series_multiply(expansion->ring, balance_error(pass, balance, below),
                                           normaliser, below);
            write_term(pass, &((Writing *)pass)->result->equations.items[i], error, finding.powers);
        }
    }
}

/* Such as 0 < u². */
static bool goes_without_saying(States *states, Expr *condition) {
    bool always = condition->traits & HOLDS_READ;
    for (int state = 0; state < STATE_COUNT && always; state++)
        always = state_value(states, state, condition).value != 0;
    return always;
}

static void write_conditions(Pass *pass) {
    const Study *study = pass->expansion->study;
    Exprs conditions = pass->audit->branch.conditions.members, shown = {0};
    for (int i = 0; i < conditions.count && conditions.count <= MOST_CONDITIONS; i++) {
        if (expr_nodes(conditions.items[i], false).count > 24) return;
        if (!goes_without_saying(pass->audit->states, conditions.items[i]))
            PUSH(study->arena, shown, study_display(study, conditions.items[i]));
    }
    ((Writing *)pass)->result->conditions = shown;
}

void add_error_formulas(Truncation *result, Audit *audit) {
    const Study *study = audit->states->study;
    LIST(Reach) reaches = {0};
    EACH (i, audit->balances) {
        const Balance *balance = &audit->balances.items[i];
        EquationError equation = {.level = study->quantities.items[balance->field].level,
                                  .time = balance->time,
                                  .place = balance->place};
        EACH (k, balance->findings) {
            Finding finding = balance->findings.items[k];
            bool is_new = is_leading(balance, k);
            if (is_new) put_term(study->arena, &equation.leading, finding.powers, NULL);
            EACH (r, reaches) is_new &= !same_weights(reaches.items[r], finding.reach);
            if (is_new) PUSH(study->arena, reaches, finding.reach);
        }
        PUSH(study->arena, result->equations, equation);
    }
    Writing writing = {{.run = write_conditions, .audit = audit, .reach = audit->base}, result};
    pass_run(&writing.pass, study->work / 8);
    writing.pass.run = write_limits;
    pass_run_for_reader(&writing.pass, study->work / 4);
    writing.pass.run = write_stages;
    pass_run_for_reader(&writing.pass, study->work / 8);
    writing.pass.run = write_terms;
    EACH (r, reaches) {
        writing.pass.reach = reaches.items[r];
        pass_run_for_reader(&writing.pass, study->work / 2);
    }
}
