/* The search for orders, branch by branch.
 *
 * Low orders show in a pass that weighs all steps alike. A higher one is sought in a pass of its
 * own, in which the other steps weigh so much that only its own powers are ever multiplied out. */
#include "analysis/truncation.h"

#include "analysis/balance.h"
#include "analysis/boundary_error.h"
#include "analysis/error_formulas.h"

/* A million take about a tenth of a second. */
enum { ALL_WORK = 5000000, PASS_WORK = 2000000, SIDE_WORK = 400000, FORMULA_WORK = 1500000 };
enum { MOST_BRANCHES = 32, MOST_TIME_ORDER = 8, MOST_SPACE_ORDER = 24, MOST_MIXED_DEGREE = 6 };

static bool has_step(const Study *study, int axis) {
    return axis == TIME_AXIS ? !study->model->steady : axis < study->model->dims;
}

static Order order_in(const Audit *audit, int axis) {
    Order order = {audit->searched[axis], true};
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings) {
            Powers powers = audit->balances.items[i].findings.items[k].powers;
            if (powers_lone_step(powers) == axis && powers.of[axis] <= order.power)
                order = (Order){powers.of[axis], false};
        }
    return order;
}

static bool is_open(const Audit *audit, int axis) {
    const Study *study = audit->states->study;
    return has_step(study, axis) && !study_ties(study, axis) && order_in(audit, axis).at_least;
}

/* Whether some equation has shown no error yet. */
static bool has_silent_balance(const Audit *audit) {
    EACH (i, audit->balances)
        if (!audit->balances.items[i].findings.count) return true;
    return false;
}

static bool extend_evenly(Audit *audit, int degree, long work) {
    Reach reach = audit->base;
    reach.below = (degree - 1) * reach.weight[TIME_AXIS] + 1;
    if (!audit_extend(audit, reach, work)) return false;
    audit->degree = degree;
    for (int a = 0; a < STEP_COUNT; a++)
        if (audit->searched[a] < degree) audit->searched[a] = degree;
    return true;
}

static bool extend_along(Audit *audit, int axis) {
    int most = axis == TIME_AXIS ? MOST_TIME_ORDER : MOST_SPACE_ORDER;
    while (is_open(audit, axis) && audit->searched[axis] <= most) {
        /* A power of Δt more costs many times as much, and one of a space step little. */
        int stride = axis == TIME_AXIS ? 1 : audit->searched[axis] < 9 ? 2 : 8;
        int below = audit->searched[axis] + stride;
        Reach reach = {{below, below, below, below}, below};
        reach.weight[axis] = 1;
        if (axis != TIME_AXIS && audit->base.weight[TIME_AXIS] > 1) reach.weight[TIME_AXIS] *= 2;
        if (!audit_extend(audit, reach, PASS_WORK)) return false;
        audit->searched[axis] = below;
    }
    return true;
}

/* A term such as Δx⁶/Δt has too high a degree to have been seen. It has a negative one if Δt
 * weighs much, and so has Δt⁶/Δx if the space steps do. */
static void probe(Audit *audit) {
    const Study *study = audit->states->study;
    if (study->model->steady || audit_consistency(audit) != CONSISTENCY_FULL) return;
    audit->more_terms = !audit_extend(audit, (Reach){{1, 1, 1, 17}, 0}, SIDE_WORK) ||
                        !audit_extend(audit, (Reach){{7, 7, 7, 1}, 0}, SIDE_WORK);
}

/* Why some order is only bounded, or NULL. */
static const char *find_orders(Audit *audit) {
    const Study *study = audit->states->study;
    const char *why = NULL;
    audit->degree = 1;
    for (int a = 0; a < STEP_COUNT; a++) audit->searched[a] = 1;
    for (int degree = 2; degree <= 3; degree++) {
        bool open = has_silent_balance(audit);
        for (int a = 0; a < STEP_COUNT; a++) open |= is_open(audit, a);
        if (!open || !extend_evenly(audit, degree, PASS_WORK)) break;
    }
    int highest = 0;
    for (int a = 0; a < STEP_COUNT; a++) {
        if (!extend_along(audit, a)) why = study->why;
        Order order = order_in(audit, a);
        if (!order.at_least && order.power > highest) highest = order.power;
    }
    if (highest > MOST_MIXED_DEGREE) highest = MOST_MIXED_DEGREE;
    probe(audit);
    while (audit->degree <= highest && extend_evenly(audit, audit->degree + 1, SIDE_WORK)) {
    }
    return why;
}

static bool is_lower(Order a, Order b) {
    return a.power < b.power || (a.power == b.power && !a.at_least && b.at_least);
}

/* Whether it is worse than all before it. */
static bool take_in(Truncation *result, const Audit *audit) {
    const Study *study = audit->states->study;
    Consistency consistency = audit_consistency(audit);
    bool worse = consistency > result->consistency, as_bad = consistency == result->consistency;
    if (worse) result->consistency = consistency;
    for (int a = 0; a < STEP_COUNT; a++) {
        Order order = order_in(audit, a);
        if (!has_step(study, a) || (result->branches && !is_lower(order, result->order[a])))
            continue;
        result->order[a] = order;
        worse |= as_bad;
    }
    EACH (i, audit->balances)
        EACH (k, audit->balances.items[i].findings)
            PUSH(study->arena, result->terms, audit->balances.items[i].findings.items[k].powers);
    result->branches++;
    result->misses_pde |= audit->missing >= 0;
    result->more_terms |= audit->more_terms;
    result->pde_partly_used |= audit->pde_partly_used;
    return worse;
}

/* A tied step has the order of the one that it follows, over the power by which it does. */
static void follow_ties(Truncation *result, const Study *study) {
    Expr *first = expr_leaf(study->graph, EXPR_STEP, 0);
    for (int a = 1; a < STEP_COUNT; a++) {
        if (!study_ties(study, a)) continue;
        Expr *tie = study->step[a], *two = expr_int(study->graph, 2);
        Expr *doubled = expr_replace(tie, first, expr_multiply(two, first));
        int power = 1;
        while (power < 8 &&
               !expr_same(doubled, expr_multiply(expr_int(study->graph, 1 << power), tie)))
            power++;
        result->order[a] = result->order[0];
        if (power < 8) result->order[a].power /= power;
        PUSH(study->arena, result->ties, (Equality){expr_leaf(study->graph, EXPR_STEP, a), tie});
    }
}

static Audit *audit_branches(Truncation *result, States *states) {
    Study *study = states->study;
    Audits audits = {0};
    Audit *worst = NULL;
    long dearest = 0;
    while (audits.count < MOST_BRANCHES && study->work > dearest) {
        long before = study->work;
        if (!audits_add(&audits, states, PASS_WORK)) break;
        Audit *audit = audits.items[audits.count - 1];
        if (!audit->balances.count) continue;
        const char *why = find_orders(audit);
        if (why) result->why = why;
        if (take_in(result, audit)) worst = audit;
        if (before - study->work > dearest) dearest = before - study->work;
        audits.cut_short = audit->branch.conditions.members.count > 0;
        study->why = "there are too many";
    }
    if (audits.cut_short) result->more_branches = study->why;
    if (!worst)
        result->why = audits.count && !audits.cut_short ? "it only sets values" : study->why;
    return worst;
}

const Truncation *truncation_of(const Binding *binding, bool formulas) {
    Arena *arena = binding->model->arena;
    Truncation *result = NEW(arena, Truncation);
    Study study = {.binding = binding, .centres = formulas, .names_known = true, .work = ALL_WORK};
    if (!study_prepare(&study)) {
        result->why = study.why;
        return result;
    }
    States *states = NEW(arena, States);
    states->study = &study;
    Audit *worst = audit_branches(result, states);
    if (!worst) return result;
    follow_ties(result, &study);
    result->alternates = study.alternates;
    result->dropped_guards = study.dropped_guards;
    result->forgave_rounding = study.has_long_decimals;
    result->froze_reductions = study.frozen.values.count > 0;

    study.work = FORMULA_WORK;
    if (formulas) add_error_formulas(result, worst);
    study.work = SIDE_WORK;
    add_boundary_errors(result, worst);
    return result;
}
