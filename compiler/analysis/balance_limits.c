/* The first look at a branch: what each equation is to be divided by, what it then tends to, and
 * whether that is the file's PDE. */
#include "analysis/balance.h"

enum { SCALE_REACH = 4, MOST_TIME_WEIGHT = 3, MOST_STATES_TRIED = 4, MOST_CENTRED_NODES = 250 };

/* ---- Scales ---- */

typedef enum { ANY_UNKNOWN, ANY_DERIVATIVE, ANY_RATE, OWN_RATE } JetKind;

static bool holds_jet(Expansion *expansion, Series a, JetKind kind, int field) {
    Exprs atoms = series_atoms(expansion->ring, a);
    EACH (i, atoms) {
        Exprs jets = expr_collect(atoms.items[i], EXPR_READ);
        EACH (k, jets) {
            Expr *jet = jets.items[k];
            int in_time = jet->derivative[TIME_AXIS];
            if (!study_is_unknown(expansion->study, jet) ||
                (kind >= ANY_DERIVATIVE && !jet_order(jet)) || (kind >= ANY_RATE && !in_time) ||
                (kind == OWN_RATE && (jet->which != field || jet_order(jet) > in_time)))
                continue;
            Series terms = series_holding(expansion->ring, a, atoms.items[i]);
            if (!expansion_vanishes(expansion, terms)) return true;
        }
    }
    return false;
}

/* Of the terms with such a jet, those with the lowest power of Δt, and then the first. */
static bool find_scale(Expansion *expansion, Series a, JetKind kind, Balance *balance) {
    PowersList powers = series_powers(expansion->ring, a);
    bool found = false;
    EACH (i, powers) {
        if (found && powers.items[i].of[TIME_AXIS] >= balance->scale.of[TIME_AXIS]) continue;
        if (!holds_jet(expansion, series_part(expansion->ring, a, powers.items[i]), kind,
                       balance->field))
            continue;
        balance->scale = powers.items[i];
        found = true;
    }
    return found;
}

/* False if the equation only sets values in a region. */
static bool choose_scale(Expansion *expansion, Balance *balance) {
    Study *study = expansion->study;
    const Quantity *field = &study->quantities.items[balance->field];
    Series leading = expand_leading(&expansion->formal, balance->residual);
    if (!leading.count)
        study_give_up(study, TROUBLE_FORM,
                      "the series of the equation for %s has no term of low degree",
                      field->level->name);
    int degree = leading.items[0].degree;
    leading = expansion_prune(expansion, expand_whole(expansion, balance->residual, degree + 1));
    if (field->in_parts && !holds_jet(expansion, leading, ANY_DERIVATIVE, 0)) return false;
    if (find_scale(expansion, leading, ANY_RATE, balance)) {
        /* Where 1 + 2r multiplies u_t, it is the 1 that counts. */
        const int *of = balance->scale.of;
        if (of[0] + of[1] + of[2] < 0)
            find_scale(expansion, expand_whole(expansion, balance->residual, degree + 2), OWN_RATE,
                       balance);
        return true;
    }
    /* Larger terms stand beside the time derivative, as when a Δt is forgotten. */
    int stride = series_setup(expansion->ring)->weight[TIME_AXIS];
    for (int more = 1; field->evolves && more <= SCALE_REACH * stride; more++)
        if (find_scale(expansion, expand_whole(expansion, balance->residual, degree + 1 + more),
                       OWN_RATE, balance))
            return true;
    if (!find_scale(expansion, leading, ANY_UNKNOWN, balance))
        balance->scale = leading.items[0].powers;
    return true;
}

static bool reads_stage(const Study *study, Expr *e) {
    Exprs reads = expr_collect(e, EXPR_READ);
    EACH (i, reads)
        if (study->quantities.items[reads.items[i]->which].eliminated) return true;
    return false;
}

/* Half way along the unknown's own points, as for the box scheme. */
static Offset middle_of(const Study *study, const Balance *balance) {
    Ratio time = study->quantities.items[balance->field].level->tag.time;
    Exprs reads = expr_collect(balance->residual, EXPR_READ);
    Offset low = {{0}}, high = {{0}}, middle;
    EACH (i, reads) {
        const Expr *read = reads.items[i];
        if (read->which != balance->field || ratio_subtract(read->tag.time, time).num) continue;
        for (int a = 0; a < MAX_AXES; a++) {
            if (read->offset.half[a] < low.half[a]) low.half[a] = read->offset.half[a];
            if (read->offset.half[a] > high.half[a]) high.half[a] = read->offset.half[a];
        }
    }
    for (int a = 0; a < MAX_AXES; a++) middle.half[a] = (low.half[a] + high.half[a]) / 2;
    return middle;
}

/* The leading terms are the same about any point, but the way to them is shortest about the
 * scheme's own centre. That is where the series has the fewest terms. */
static void choose_centre(Expansion *expansion, Balance *balance) {
    const Study *study = expansion->study;
    if (reads_stage(study, balance->residual) ||
        expr_nodes(balance->residual, false).count > MOST_CENTRED_NODES)
        return;
    Expr *written = balance->residual;
    Offset places[2] = {{{0}}, middle_of(study, balance)};
    Ratio newest = study->quantities.items[balance->field].level->tag.time;
    int below = series_degree_of(expansion->ring, balance->scale) + 2;
    /* Terms that grow would spill into the limit. */
    if (expansion_prune(expansion, expand(&expansion->formal, written, below - 2)).count) return;
    int fewest = expand(&expansion->formal, written, below).count;
    for (int i = 0; i < (study->model->steady ? 2 : 6); i++) {
        Ratio time =
            study->model->steady ? (Ratio){0, 1} : ratio_add(newest, ratio_of(i / 2 - 2, 2));
        Expr *moved = expr_shift(written, offset_negate(places[i % 2]));
        if (time.num) moved = study_delay(study, moved, time);
        int count = expand(&expansion->formal, moved, below).count;
        if (count >= fewest) continue;
        fewest = count;
        balance->residual = moved;
        balance->time = time;
        balance->place = places[i % 2];
    }
}

/* ---- The file's PDE ---- */

static bool is_multiple(Expansion *expansion, Series a, Series b) {
    SeriesRing *ring = expansion->ring;
    EACH (k, b) {
        Series difference =
            series_subtract(ring, series_multiply(ring, a, series_term(b, k), ALL_DEGREES),
                            series_multiply(ring, b, series_term(a, 0), ALL_DEGREES));
        if (expansion_vanishes(expansion, difference)) return true;
    }
    return false;
}

/* The first of the claims that does not follow from the equations, or −1. */
static int first_not_implied(Expansion *expansion, SeriesList equations, SeriesList claims,
                             bool *unsure) {
    pde_adopt(expansion, equations);
    EACH (i, claims) {
        bool follows = expansion_vanishes(expansion, pde_reduce(expansion, claims.items[i]));
        for (int k = 0; k < equations.count && !follows && expansion->rules_fall_short; k++)
            follows = is_multiple(expansion, claims.items[i], equations.items[k]);
        if (follows) continue;
        *unsure |= expansion->rules_fall_short;
        return i;
    }
    return -1;
}

/* The PDE must imply the limits. A system may instead imply the PDE, as u_t = v, v_t = u_xx does
 * the wave equation. */
static int first_missing(Expansion *expansion, SeriesList limits) {
    Study *study = expansion->study;
    SeriesList pdes = {0};
    EACH (i, study->pdes) {
        if (holds_any_step(study->pdes.items[i]))
            study_give_up(study, TROUBLE_FORM, "the `pde` holds a step");
        PUSH(series_arena(expansion->ring), pdes,
             expand(&expansion->formal, study->pdes.items[i], 1));
    }
    bool unsure = false;
    int missing = first_not_implied(expansion, pdes, limits, &unsure);
    if (missing < 0 ||
        (limits.count > 1 && first_not_implied(expansion, limits, pdes, &unsure) < 0))
        return -1;
    if (study->alternates)
        study_give_up(study, TROUBLE_FORM,
                      "its equations alternate, and may tend to the `pde` only together");
    bool timed = study->model->steady;
    EACH (i, pdes) timed |= holds_jet(expansion, pdes.items[i], ANY_RATE, 0);
    if (!timed)
        study_give_up(study, TROUBLE_FORM,
                      "the `pde` has no time derivative, while the scheme steps in time");
    if (unsure)
        study_give_up(study, TROUBLE_FORM,
                      "the `pde` cannot be solved for its highest derivatives");
    return missing;
}

static void check_limit(Expansion *expansion, Series limit) {
    Exprs atoms = series_atoms(expansion->ring, limit);
    EACH (i, atoms)
        if (expr_collect(atoms.items[i], EXPR_SYMBOL).count &&
            !expansion_vanishes(expansion, series_holding(expansion->ring, limit, atoms.items[i])))
            study_give_up(expansion->study, TROUBLE_FORM,
                          "its limit holds a value taken over the whole grid");
}

static void check_smooth_stages(Study *study) {
    EACH (q, study->quantities) {
        const Quantity *stage = &study->quantities.items[q];
        if (!stage->needed || !stage->eliminated) continue;
        Exprs indices = expr_collect(stage->residual, EXPR_INDEX);
        EACH (i, indices)
            if (study->alternates && indices.items[i]->which != TIME_AXIS)
                study_give_up(study, TROUBLE_FORM, "%s alternates from point to point",
                              stage->name);
    }
}

static void look(Pass *pass) {
    Expansion *expansion = pass->expansion;
    Study *study = expansion->study;
    Audit *audit = pass->audit;
    SeriesList limits = {0};
    EACH (i, study->kept) {
        int field = study->kept.items[i];
        Balance balance = {field, study->quantities.items[field].residual, .time = {0, 1}};
        if (!choose_scale(expansion, &balance)) continue;
        if (study->centres) choose_centre(expansion, &balance);
        PUSH(study->arena, audit->balances, balance);
        PUSH(series_arena(expansion->ring), limits, balance_limit(expansion, &balance));
        check_limit(expansion, limits.items[limits.count - 1]);
    }
    check_smooth_stages(study);
    if (study->pdes.count && limits.count) audit->missing = first_missing(expansion, limits);
}

/* Δt counts as Δx at first. A stage such as Saul'yev's has a series only if it counts as more. */
static Audit *open_audit(States *states, int state, long work) {
    Study *study = states->study;
    for (int weight = 1; weight <= MOST_TIME_WEIGHT; weight++) {
        Audit *audit = NEW(study->arena, Audit);
        *audit = (Audit){states, {.state = state}, {{1, 1, 1, weight}, 1}, .missing = -1};
        if (pass_run(&(Pass){.run = look, .audit = audit, .reach = audit->base}, work) &&
            audit_extend(audit, audit->base, work))
            return audit;
        if (study->trouble != TROUBLE_STAGE) break;
    }
    return NULL;
}

/* ---- Steps that the scheme takes to be tied ---- */

static bool holds_space_ratio(const Audit *audit) {
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings) {
            const int *of = audit->balances.items[i].findings.items[k].powers.of;
            if (!of[TIME_AXIS] && of[0] + of[1] + of[2] == 0 && (of[0] || of[1])) return true;
        }
    return false;
}

/* The least k with a term in Δx^k/Δt or a power of that; 0 if there is none. */
static int time_tie_power(const Audit *audit) {
    int least = 0;
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings) {
            const int *of = audit->balances.items[i].findings.items[k].powers.of;
            int space = of[0] + of[1] + of[2], time = -of[TIME_AXIS];
            if (time > 0 && space > 0 && space % time == 0 && (!least || space / time < least))
                least = space / time;
        }
    return least;
}

static bool tie(Study *study, int axis, int power) {
    Expr *step = expr_leaf(study->graph, EXPR_STEP, axis),
         *first = expr_leaf(study->graph, EXPR_STEP, 0);
    Expr *formula = study->model->axes[axis].step, *exponent = expr_int(study->graph, power);
    Expr *own = map_get(&study->binding->exact, step),
         *other = map_get(&study->binding->exact, first);
    if (!own || !other) return false;
    study->step[axis] =
        expr_multiply(expr_divide(own, expr_power(other, exponent)), expr_power(first, exponent));
    formula = formula ? expr_unname(expr_substitute(formula, &study->step_params)) : NULL;
    if (axis == TIME_AXIS && formula && holds_step(formula, 0) && !holds_step(formula, TIME_AXIS))
        study->step[axis] = formula;
    return true;
}

static void tie_space(Study *study) {
    for (int axis = 1; axis < study->model->dims; axis++) tie(study, axis, 1);
}

/* A scheme may be written for a square grid, or with a number in place of aΔt/Δx². It then means
 * what it does at the file's ratios. The ties stay only if they make it consistent. */
static Audit *with_ties(Audit *loose, long work) {
    Study *study = loose->states->study;
    Audit *audit = loose;
    if (holds_space_ratio(loose)) {
        tie_space(study);
        audit = open_audit(loose->states, loose->branch.state, work);
    }
    if (audit && !study->model->steady &&
        (study->pdes.count ? audit->missing >= 0 : !study->holds_dt)) {
        Audit deeper = *audit;
        deeper.balances = (Balances){0};
        EACH (i, audit->balances) {
            PUSH(study->arena, deeper.balances, audit->balances.items[i]);
            deeper.balances.items[i].findings = (Findings){0};
        }
        int power =
            audit_extend(&deeper, (Reach){{1, 1, 1, 5}, 0}, work) ? time_tie_power(&deeper) : 0;
        if (power && tie(study, TIME_AXIS, power)) {
            tie_space(study);
            audit = open_audit(loose->states, loose->branch.state, work);
        }
    }
    if (audit && audit != loose && audit_consistency(audit) != CONSISTENCY_NONE) return audit;
    for (int a = 0; a < STEP_COUNT; a++) study->step[a] = expr_leaf(study->graph, EXPR_STEP, a);
    return audit ? loose : NULL;
}

/* ---- States ---- */

typedef struct {
    Attempt attempt;
    States *states;
    const Audits *known;
    int state;
    bool physical;
} StateSearch;

static void search_states(Attempt *self) {
    StateSearch *search = (StateSearch *)self;
    for (; search->state < STATE_COUNT; search->state++) {
        bool is_new = true;
        EACH (i, *search->known)
            is_new = is_new && !state_satisfies(search->states, search->state,
                                                search->known->items[i]->branch.conditions.members);
        if (!is_new) continue;
        search->physical = state_is_physical(search->states, search->state);
        if ((search->physical || !search->known->physical_only) &&
            state_is_valid(search->states, search->state))
            return;
    }
}

/* A floor under a pressure is no discretization of the PDE, and is not meant to be. */
static bool is_floor(const Audit *audit, const StateSearch *search) {
    Exprs conditions = audit->branch.conditions.members;
    bool by_state = false;
    EACH (i, conditions) by_state |= (conditions.items[i]->traits & HOLDS_READ) != 0;
    return by_state && !search->physical && audit_consistency(audit) == CONSISTENCY_NONE;
}

bool audits_add(Audits *audits, States *states, long work) {
    Study *study = states->study;
    for (int tries = 0; tries < MOST_STATES_TRIED; tries++) {
        StateSearch search = {{search_states}, states, audits, audits->next_state, false};
        audits->cut_short = true;
        if (!study_attempt(study, &search.attempt, work)) return false;
        audits->next_state = search.state + 1;
        if (search.state >= STATE_COUNT) {
            audits->cut_short = false;
            study->why = "it is not finite at any state tried";
            return false;
        }
        Audit *audit = open_audit(states, search.state, work);
        if (audit && audit->balances.count && !audits->has_balances) audit = with_ties(audit, work);
        if (audit && is_floor(audit, &search)) {
            audits->physical_only = true;
        } else if (audit) {
            audits->has_balances |= audit->balances.count > 0;
            PUSH(study->arena, *audits, audit);
            return true;
        } else if (study->trouble != TROUBLE_STATE) {
            break;
        }
    }
    return false;
}
