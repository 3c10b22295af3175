#include "analysis/balance.h"

int powers_lone_step(Powers powers) {
    int lone = -1;
    for (int a = 0; a < STEP_COUNT; a++) {
        if (powers.of[a] < 0 || (powers.of[a] && lone >= 0)) return -1;
        if (powers.of[a]) lone = a;
    }
    return lone;
}

bool powers_have_sign(Powers powers, int sign) {
    for (int a = 0; a < STEP_COUNT; a++)
        if (powers.of[a] * sign > 0) return true;
    return false;
}

bool powers_divide(Powers a, Powers b) {
    for (int axis = 0; axis < STEP_COUNT; axis++)
        if (a.of[axis] > b.of[axis]) return false;
    return true;
}

/* A stage is asked for only as far as it matters, which assumes that it stays bounded. So that is
 * checked first. */
static void run_pass(Attempt *self) {
    Pass *pass = (Pass *)self;
    const Study *study = pass->expansion->study;
    EACH (q, study->quantities)
        if (study->quantities.items[q].needed && study->quantities.items[q].eliminated)
            expand(&pass->expansion->eliminating, study_jet(study, q, NULL), 1);
    pass->run(pass);
}

bool pass_run(Pass *pass, long work) {
    Audit *audit = pass->audit;
    pass->attempt.run = run_pass;
    pass->expansion =
        expansion_new(audit->states, &audit->branch, pass->reach.weight, pass->symbolic);
    bool ok = study_attempt(audit->states->study, &pass->attempt, work);
    series_ring_free(pass->expansion->ring);
    pass->expansion = NULL;
    return ok;
}

Series balance_series(Expansion *expansion, const Balance *balance, int below) {
    SeriesRing *ring = expansion->ring;
    Series whole =
        expand_whole(expansion, balance->residual, below + series_degree_of(ring, balance->scale));
    return series_multiply(ring, whole, series_steps(ring, balance->scale, -1), below);
}

Series balance_limit(Expansion *expansion, const Balance *balance) {
    return series_part(expansion->ring, balance_series(expansion, balance, 1), (Powers){{0}});
}

Series balance_error(Pass *pass, const Balance *balance, int below) {
    SeriesRing *ring = pass->expansion->ring;
    Series all = balance_series(pass->expansion, balance, below);
    if (pass->audit->missing >= 0) return all;
    return series_subtract(ring, all, series_part(ring, all, (Powers){{0}}));
}

Series limit_normaliser(Expansion *expansion, Series limit) {
    SeriesRing *ring = expansion->ring;
    Expr *leader = pde_leader(expansion, limit);
    Series terms = leader ? series_holding(ring, limit, leader) : (Series){0};
    if (!terms.count) return series_ratio(ring, 1, 1);
    Series weight = series_multiply(ring, terms, series_atom(ring, leader, -1), 1);
    Exprs atoms = series_atoms(ring, weight);
    bool whole = weight.count == 1 && leader->derivative[TIME_AXIS];
    EACH (i, atoms) whole &= !(atoms.items[i]->traits & (VARIES_IN_SPACE | HOLDS_TIME));
    return series_reciprocal(ring, whole ? weight : series_number(ring, &weight.items[0].number));
}

void pass_adopt_pde(Pass *pass) {
    Expansion *expansion = pass->expansion;
    const Audit *audit = pass->audit;
    Arena *arena = series_arena(expansion->ring);
    SeriesList equations = {0};
    if (audit->missing >= 0)
        EACH (i, expansion->study->pdes)
            PUSH(arena, equations, expand(&expansion->formal, expansion->study->pdes.items[i], 1));
    else
        EACH (i, audit->balances)
            PUSH(arena, equations, balance_limit(expansion, &audit->balances.items[i]));
    if (!pde_adopt(expansion, equations) && audit->missing < 0)
        study_give_up(expansion->study, TROUBLE_FORM,
                      "its equations do not tend to independent ones");
}

static void find_terms(Pass *pass) {
    Expansion *expansion = pass->expansion;
    pass_adopt_pde(pass);
    pass->audit->pde_partly_used |= expansion->rules_fall_short;
    EACH (i, pass->audit->balances) {
        Balance *balance = &pass->audit->balances.items[i];
        Series error = balance_error(pass, balance, pass->reach.below);
        PowersList powers = series_powers(expansion->ring, error);
        EACH (k, powers) {
            /* A multiple of a term that is known can change no verdict. */
            Powers next = powers.items[k];
            bool matters = true;
            EACH (f, balance->findings) {
                Powers known = balance->findings.items[f].powers;
                bool covers = powers_lone_step(known) >= 0 || powers_lone_step(next) < 0;
                matters &= !(covers && powers_divide(known, next) && powers_have_sign(next, 1)) &&
                           !powers_equal(known, next);
            }
            Series part = series_part(expansion->ring, error, next);
            if (matters && !expansion_vanishes(expansion, pde_reduce(expansion, part)))
                PUSH(expansion->study->arena, balance->findings, (Finding){next, pass->reach});
        }
    }
}

bool audit_extend(Audit *audit, Reach reach, long work) {
    return pass_run(&(Pass){.run = find_terms, .audit = audit, .reach = reach}, work);
}

Consistency audit_consistency(const Audit *audit) {
    Consistency worst = CONSISTENCY_FULL;
    for (int a = 0; a < STEP_COUNT; a++)
        if (study_ties(audit->states->study, a)) worst = CONSISTENCY_CONDITIONAL;
    if (audit->missing >= 0) return CONSISTENCY_NONE;
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings) {
            Powers powers = audit->balances.items[i].findings.items[k].powers;
            if (!powers_have_sign(powers, 1)) return CONSISTENCY_NONE;
            if (powers_have_sign(powers, -1)) worst = CONSISTENCY_CONDITIONAL;
        }
    return worst;
}
