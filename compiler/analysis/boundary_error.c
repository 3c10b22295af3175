/* A rule is expanded about the boundary. Its lowest terms are the condition that it tends to, and
 * the next ones its error. The outermost equation reads the value that the rule gives, and so takes
 * on that error, times its weight for that value. */
#include "analysis/boundary_error.h"

#include "algebra/calculus.h"
#include "analysis/error_formulas.h"

enum { ERROR_REACH = 8, RULE_WORK = 60000 };

typedef struct {
    Pass pass;
    const Balance *balance;
    BoundaryError *out;
} Examination;

/* From the boundary to the point that the rule gives, in half steps. */
static int depth_of(const Model *model, const Level *level, const Rule *rule) {
    int outside = model->axes[rule->axis].centred[rule->end];
    int boundary = rule->end ? 2 * LAST + outside : -outside;
    return 2 * rule->box.bound[rule->axis][rule->end] + level->half.half[rule->axis] - boundary;
}

static ErrorTerms terms_of(Expansion *expansion, Series a) {
    ErrorTerms terms = {0};
    PowersList powers = series_powers(expansion->ring, a);
    EACH (i, powers) {
        Expr *value = expansion_show(expansion, series_part(expansion->ring, a, powers.items[i]));
        PUSH(expansion->study->arena, terms, (ErrorTerm){powers.items[i], value});
    }
    return terms;
}

/* The lowest terms after the limit. */
static Series next_terms(Expansion *expansion, Expr *residual, Series limit, bool use_pde) {
    int degree = limit.items[0].degree;
    for (int below = degree + 1; below <= degree + 1 + ERROR_REACH; below++) {
        Series rest =
            series_subtract(expansion->ring, expand_whole(expansion, residual, below), limit);
        rest = expansion_prune(expansion, use_pde ? pde_reduce(expansion, rest) : rest);
        if (rest.count) return rest;
    }
    return (Series){0};
}

static bool is_only_rule(const Level *level, const Rule *rule) {
    EACH (i, level->rules) {
        const Rule *other = &level->rules.items[i];
        if (other != rule && other->axis == rule->axis && other->end == rule->end) return false;
    }
    return true;
}

/* `miss` is the rule's value less the solution's. */
static Series row_error(Examination *work, Series miss) {
    Expansion *expansion = work->pass.expansion;
    SeriesRing *ring = expansion->ring;
    const Study *study = expansion->study;
    const Level *level = work->out->level;
    const Rule *rule = work->out->rule;
    int axis = rule->axis;
    int across = 2 * (rule->box.bound[axis][rule->end] - level->open.bound[axis][rule->end]);
    Expr *residual = study->quantities.items[level->field].residual;
    Expr *value = series_to_expr(ring, miss), *sum = expr_int(study->graph, 0);
    Exprs reads = expr_collect(residual, EXPR_READ);
    EACH (i, reads) {
        Expr *read = reads.items[i];
        if (study->quantities.items[read->which].eliminated) return (Series){0};
        if (read->which != level->field || read->offset.half[axis] != across) continue;
        Offset along = read->offset;
        along.half[axis] = 0;
        Expr *there = study_delay(study, expr_shift(value, along),
                                  (Ratio){-read->tag.time.num, read->tag.time.den});
        series_spend(ring, 20L * expr_nodes(residual, false).count);
        sum = expr_add(sum, expr_multiply(expr_partial(residual, read), there));
    }
    Series scale = series_multiply(
        ring, series_steps(ring, work->balance->scale, -1),
        limit_normaliser(expansion, balance_limit(expansion, work->balance)), ALL_DEGREES);
    return series_multiply(ring, expand_leading(&expansion->formal, sum), scale, ALL_DEGREES);
}

/* What makes the limit read as the condition was written. */
static Series condition_normaliser(Examination *work, Series limit) {
    Expansion *expansion = work->pass.expansion;
    SeriesRing *ring = expansion->ring;
    const Rule *rule = work->out->rule;
    Expr *leader = pde_leader(expansion, limit);
    if (rule->kind == RULE_CLOSURE || !rule->stated || !leader)
        return limit_normaliser(expansion, limit);
    Expr *stated = study_translate(expansion->study, rule->stated, work->out->level->half);
    Series wanted = series_holding(ring, expand(&expansion->formal, stated, 1), leader);
    Series found = series_holding(ring, limit, leader);
    if (wanted.count != 1 || found.count != 1) return limit_normaliser(expansion, limit);
    return series_multiply(ring, wanted, series_reciprocal(ring, found), ALL_DEGREES);
}

static BoundaryKind kind_of(Examination *work, Series limit) {
    Expansion *expansion = work->pass.expansion;
    Expr *leader = pde_leader(expansion, limit);
    if (!leader || !jet_order(leader)) return BOUNDARY_CONDITION;
    if (leader->derivative[TIME_AXIS]) {
        pass_adopt_pde(&work->pass);
        bool is_pde = expansion_vanishes(expansion, pde_reduce(expansion, limit));
        return is_pde ? BOUNDARY_SCHEME : BOUNDARY_CONDITION;
    }
    return work->out->rule->kind == RULE_CLOSURE && limit.count == 1 ? BOUNDARY_EXTRAPOLATION
                                                                     : BOUNDARY_CONDITION;
}

static void examine(Pass *pass) {
    Examination *work = (Examination *)pass;
    Expansion *expansion = pass->expansion;
    SeriesRing *ring = expansion->ring;
    Study *study = expansion->study;
    BoundaryError *out = work->out;
    const Level *level = out->level;
    Expr *residual = study_translate(study, out->rule->residual, level->half);
    Expr *point = expr_read(study->graph, level->field, level->tag, (Offset){0});
    Expr *weight = expr_partial(residual, study_translate(study, point, level->half));
    Offset depth = offset_along(out->rule->axis, depth_of(study->model, level, out->rule));
    residual = study_delay(study, expr_shift(residual, depth), level->tag.time);

    Series lowest = expand_leading(&expansion->formal, residual);
    if (lowest.count)
        lowest = expansion_prune(expansion,
                                 expand_whole(expansion, residual, lowest.items[0].degree + 1));
    Series heaviest = expand_leading(&expansion->formal, weight);
    if (!lowest.count)
        study_give_up(study, TROUBLE_FORM, "it holds for every smooth function tried");
    Series part = series_part(ring, lowest, lowest.items[0].powers);
    Series limit = series_coefficient(ring, part, part.items[0].powers);
    Series normaliser = condition_normaliser(work, limit);
    BoundaryKind kind = kind_of(work, limit);
    out->limit = expansion_show(expansion, series_multiply(ring, limit, normaliser, 1));

    Series error = kind == BOUNDARY_EXTRAPOLATION
                       ? lowest
                       : next_terms(expansion, residual, part, kind == BOUNDARY_SCHEME);
    Series miss = {0};
    if (heaviest.count && series_is_uniform(heaviest))
        miss = series_negate(
            ring, series_multiply(ring, error, series_reciprocal(ring, heaviest), ALL_DEGREES));
    error = series_multiply(ring, error, series_steps(ring, part.items[0].powers, -1), ALL_DEGREES);
    error = series_multiply(ring, error, normaliser, ALL_DEGREES);
    out->error = terms_of(expansion, kind == BOUNDARY_EXTRAPOLATION && miss.count ? miss : error);
    if (miss.count && kind != BOUNDARY_SCHEME && is_only_rule(level, out->rule))
        out->row = terms_of(expansion, row_error(work, miss));
    out->kind = error.count ? kind : BOUNDARY_EXACT;
}

/* A value on the boundary itself needs no series. */
static bool sets_own_point(const Model *model, const Level *level, const Rule *rule) {
    return rule->kind == RULE_VALUE && rule->origin == ORIGIN_FIELD &&
           !depth_of(model, level, rule) && expr_collect(rule->residual, EXPR_READ).count == 1;
}

void add_boundary_errors(Truncation *result, Audit *audit) {
    Study *study = audit->states->study;
    EACH (i, audit->balances) {
        const Balance *balance = &audit->balances.items[i];
        const Level *level = study->quantities.items[balance->field].level;
        EACH (k, level->rules) {
            BoundaryError error = {.level = level, .rule = &level->rules.items[k]};
            Examination work = {
                {.run = examine, .audit = audit, .reach = audit->base}, balance, &error};
            if (sets_own_point(study->model, level, error.rule))
                error.kind = BOUNDARY_EXACT;
            else if (!pass_run_for_reader(&work.pass, RULE_WORK))
                error.why = study->why;
            PUSH(study->arena, result->boundaries, error);
        }
    }
}
