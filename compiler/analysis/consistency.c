#include "analysis/consistency.h"

#include "analysis/balance.h"

#include <math.h>

enum { QUICK_WORK = 100000, LIMIT_WORK = 400000, MOST_BRANCHES = 16 };

typedef struct {
    Pass pass;
    Exprs limits;
} LimitSearch;

static void find_limits(Pass *pass) {
    Expansion *expansion = pass->expansion;
    Exprs limits = {0};
    EACH (i, pass->audit->balances) {
        Series limit = balance_limit(expansion, &pass->audit->balances.items[i]);
        limit = series_multiply(expansion->ring, limit, limit_normaliser(expansion, limit), 1);
        PUSH(expansion->study->arena, limits,
             expansion->study->names_known ? expansion_show(expansion, limit)
                                           : series_to_expr(expansion->ring, limit));
    }
    ((LimitSearch *)pass)->limits = limits;
}

/* Empty if they are not found. */
static Exprs limits_of(Audit *audit) {
    LimitSearch search = {
        .pass = {.run = find_limits, .audit = audit, .reach = audit->base, .symbolic = true}};
    pass_run(&search.pass, LIMIT_WORK);
    return search.limits;
}

static States *states_of(Study *study) {
    States *states = NEW(study->arena, States);
    states->study = study;
    return states;
}

/* The first with a term that does not fall, and whether that term has no limit at all. */
static int faulty_balance(const Audit *audit, bool *unbounded) {
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings) {
            Powers powers = audit->balances.items[i].findings.items[k].powers;
            *unbounded = !powers_have_sign(powers, 1) && powers_have_sign(powers, -1);
            if (*unbounded) return i;
        }
    return audit->missing;
}

/* Another equation may hold on purpose in a part of the grid, so every branch must fail. */
bool scheme_is_inconsistent(const Binding *binding, Inconsistency *out) {
    Study study = {.binding = binding, .names_known = true, .work = QUICK_WORK};
    if (!binding->model->pdes.count || !study_prepare(&study)) return false;
    States *states = states_of(&study);
    Audits audits = {0};
    Audit *faulty = NULL;
    while (audits.count < MOST_BRANCHES && audits_add(&audits, states, QUICK_WORK)) {
        Audit *audit = audits.items[audits.count - 1];
        if (!audit->balances.count) continue;
        if (audit_consistency(audit) != CONSISTENCY_NONE) return false;
        if (!faulty) faulty = audit;
    }
    if (!faulty || audits.cut_short) return false;
    bool unbounded = false;
    int index = faulty_balance(faulty, &unbounded);
    Exprs limits = unbounded ? (Exprs){0} : limits_of(faulty);
    *out =
        (Inconsistency){study.quantities.items[faulty->balances.items[index].field].equation->span,
                        limits.count ? limits.items[index] : NULL};
    return true;
}

static bool holds_data(const Model *model, Expr *e) {
    Exprs reads = expr_collect(e, EXPR_READ);
    EACH (i, reads)
        if (reads.items[i]->which >= model->fields.count) return true;
    return false;
}

Exprs scheme_limit(const Binding *binding) {
    Study study = {.binding = binding, .work = LIMIT_WORK};
    Exprs first = {0}, none = {0};
    if (!study_prepare(&study)) return none;
    study.pdes.count = 0;
    States *states = states_of(&study);
    Audits audits = {0};
    while (audits.count < MOST_BRANCHES && audits_add(&audits, states, LIMIT_WORK)) {
        Audit *audit = audits.items[audits.count - 1];
        if (!audit->balances.count) continue;
        Exprs limits = limits_of(audit);
        if (audit_consistency(audit) == CONSISTENCY_NONE || !limits.count) return none;
        if (!first.count) first = limits;
        if (limits.count != first.count) return none;
        EACH (i, limits)
            if (!expr_same(limits.items[i], first.items[i]) ||
                holds_data(study.model, limits.items[i]))
                return none;
    }
    return audits.cut_short ? none : first;
}

/* How fast a term falls. One that holds a held step is part of the error that stays, unless it
 * grows. */
static double rate_of(Powers powers, const double rate[STEP_COUNT]) {
    double sum = 0;
    bool held = false;
    for (int a = 0; a < STEP_COUNT; a++) {
        sum += powers.of[a] * rate[a];
        held |= powers.of[a] > 0 && rate[a] == 0;
    }
    return held && sum >= 0 ? INFINITY : sum;
}

static double interior_order(const Truncation *error, const double rate[STEP_COUNT]) {
    if (error->consistency == CONSISTENCY_UNKNOWN) return NAN;
    double order = INFINITY;
    EACH (i, error->terms) order = fmin(order, rate_of(error->terms.items[i], rate));
    for (int a = 0; a < STEP_COUNT; a++)
        if (error->why && error->order[a].at_least && rate[a] > 0)
            order = fmin(order, rate[a] * error->order[a].power);
    return order;
}

Prediction scheme_predicted_order(const Binding *binding, const double rate[MAX_AXES + 1]) {
    const Truncation *error = truncation_of(binding, false);
    Prediction prediction = {interior_order(error, rate), 0};
    /* Off its ties the scheme is for another equation. */
    EACH (i, error->ties) {
        int axis = error->ties.items[i].left->which;
        if (fabs(rate[axis] * error->order[axis].power - rate[0] * error->order[0].power) > 1e-9)
            prediction.interior = NAN;
    }
    prediction.overall = prediction.interior;
    EACH (i, error->boundaries) {
        const BoundaryError *boundary = &error->boundaries.items[i];
        if (boundary->kind != BOUNDARY_CONDITION || isnan(prediction.overall)) continue;
        EACH (k, boundary->error)
            prediction.overall =
                fmin(prediction.overall, rate_of(boundary->error.items[k].powers, rate));
    }
    return prediction;
}
