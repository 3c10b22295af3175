/* The boundary values of stages, by the language's four rules, from the last stage to the first. */
#include "algebra/calculus.h"
#include "algebra/linear.h"
#include "model/builder.h"

#include <math.h>

static const Offset here = {{0}};

/* Whether a stage stands for its field is tried in numbers: each field is an arbitrary constant,
 * and Δt is 0. */
typedef struct {
    Valuation base;
    const Block *block;
    double *values; /* by place among the block's levels */
    Offset half;
    Expr *step; /* the param that the time step is, if it is one */
} Trial;

static double arbitrary(uint64_t seed) { return 0.5 + (double)(seed % 1000003) / 1000003; }
static double constant_of(int field) { return arbitrary((uint64_t)(field + 1) * 2654435761U); }

static double *value_of(const Trial *trial, const Level *level) {
    int i = 0;
    while (trial->block->levels.items[i] != level) i++;
    return &trial->values[i];
}

static double trial_leaf(Valuation *self, Expr *e) {
    const Trial *trial = (Trial *)self;
    if (e == trial->step || (e->kind == EXPR_STEP && e->which == TIME_AXIS)) return 1e-30;
    const Level *level = e->kind == EXPR_READ ? block_level_of(trial->block, e, trial->half) : NULL;
    return level ? *value_of(trial, level) : arbitrary(e->fingerprint);
}

/* One secant step from the field's constant, which is exact for a linear equation. */
static double trial_solution(Trial *trial, const Entry *entry, Expr *residual) {
    double *value = value_of(trial, entry->unknown), constant = constant_of(entry->unknown->field);
    *value = constant + 1;
    double beyond = expr_evaluate(residual, &trial->base);
    *value = constant;
    double miss = expr_evaluate(residual, &trial->base);
    return fabs(beyond - miss) > 1e-9 * (fabs(miss) + 1e-3) ? constant - miss / (beyond - miss)
                                                            : NAN;
}

/* Params such as r = Δt/Δx², each as its formula. */
static ExprMap params_of_time_step(const Model *model) {
    ExprMap formulas = {0};
    EACH (i, model->definitions) {
        const Definition definition = model->definitions.items[i];
        Expr *formula = expr_substitute(definition.value, &formulas);
        if (definition.leaf->kind == EXPR_PARAM && formula->traits & HOLDS_DT)
            map_put(&formulas, definition.leaf, formula);
    }
    return formulas;
}

static void find_stand_ins(Builder *builder, Block *block) {
    Graph *graph = builder->graph;
    const ExprMap formulas = params_of_time_step(builder->model);
    Expr *step = builder->model->axes[TIME_AXIS].step;
    Trial trial = {{trial_leaf},
                   block,
                   NEW_ARRAY(builder->arena, double, block->levels.count),
                   here,
                   step && step->kind == EXPR_PARAM ? step : NULL};
    EACH (i, block->levels) trial.values[i] = constant_of(block->levels.items[i]->field);
    EACH (i, block->equations)
        EACH (k, block->equations.items[i]->entries) {
            const Entry *entry = &block->equations.items[i]->entries.items[k];
            /* Of a `where` group, one equation is enough: the others may hold an obstacle. */
            if (entry->unknown->role != ROLE_STAGE || entry->unknown->stands_for_field) continue;
            Expr *residual = expr_substitute(entry->residual, &formulas);
            trial.half = entry->unknown->half;
            /* Δt = 0 drops terms that may be NaN at such values; an equation divided by Δt needs it
             * small instead. */
            double value = trial_solution(
                &trial, entry,
                expr_replace(residual, expr_leaf(graph, EXPR_STEP, TIME_AXIS), expr_int(graph, 0)));
            if (!isfinite(value)) value = trial_solution(&trial, entry, residual);
            entry->unknown->stands_for_field =
                fabs(value - constant_of(entry->unknown->field)) < 1e-9;
            if (isfinite(value)) *value_of(&trial, entry->unknown) = value;
        }
}

/* A later level as far as it is known in advance: its conditions hold, and its open points are
 * those held. */
typedef struct {
    const Level *of;
    Equation *equation;
    int before; /* the first solve that reads it */
} Preview;

typedef struct {
    Builder *builder;
    Block *block;
    LIST(Preview) previews;
} Settling;

/* The rule that a level has on a side by a condition, where the one in force is derived. NULL if
 * none. */
static Expr *condition_of(const Rule *rule) {
    return rule->origin == ORIGIN_DERIVED ? rule->fallback : rule->residual;
}

static bool conditions_are_known(const Settling *work, const Level *level, int position) {
    EACH (i, level->rules) {
        Expr *residual = condition_of(&level->rules.items[i]);
        Exprs nodes = residual ? expr_nodes(residual, true) : (Exprs){0};
        EACH (k, nodes) {
            if (nodes.items[k]->kind != EXPR_READ) continue;
            const Level *read = block_level_of(work->block, nodes.items[k], level->half);
            if (read != level && (!read || read->position >= position)) return false;
        }
    }
    return true;
}

/* Whether the level held meets this level's conditions already. */
static bool conditions_stand_still(const Settling *work, const Level *level) {
    const Model *model = work->builder->model;
    const Level *next =
        find_level(work->block, level->field, next_tag(model, level->field), level->half);
    if (!level->stands_for_field || !next || model->steady ||
        (next != level && !conditions_stand_still(work, next)))
        return false;
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        Expr *residual = condition_of(rule);
        if (!residual) continue;
        if (rule->origin == ORIGIN_WRITTEN ||
            residual->traits & (HOLDS_TIME | HOLDS_DT | HOLDS_REDUCE))
            return false;
        if (rule->kind != RULE_VALUE && !rule_gives_ghost(model, level, rule)) return false;
        Exprs reads = expr_collect(residual, EXPR_READ);
        EACH (k, reads)
            if (block_level_of(work->block, reads.items[k], level->half) != level) return false;
    }
    return true;
}

/* u[n] for a level that stands for its field and shares its points, and else 0. */
static Expr *baseline(const Settling *work, const Level *level, Offset offset) {
    const Model *model = work->builder->model;
    bool is_held = level->stands_for_field && !model->steady &&
                   offset_equal(level->half, model->fields.items[level->field].half);
    return is_held ? expr_read(model->graph, level->field, held_tag(model, level->field), offset)
                   : expr_int(model->graph, 0);
}

static const Level *preview_of(Settling *work, const Level *level, int reader) {
    EACH (i, work->previews)
        if (work->previews.items[i].of == level) {
            work->previews.items[i].before = reader;
            return work->previews.items[i].equation->entries.items[0].unknown;
        }
    Builder *builder = work->builder;
    Level *preview = add_inner_level(builder, work->block, level, "boundary data");
    EACH (i, level->rules) {
        Rule rule = level->rules.items[i];
        if (!condition_of(&rule)) continue;
        rule.residual = with_level(level, preview, condition_of(&rule), level->half);
        rule.relation = rule.fallback = NULL;
        if (rule.origin == ORIGIN_DERIVED) rule.origin = ORIGIN_FIELD;
        PUSH(builder->arena, preview->rules, rule);
    }
    Equation *equation = single_equation(
        builder, work->block->solves.items[level->position]->span, preview,
        expr_subtract(level_read(builder, preview, here), baseline(work, level, here)));
    equation->is_written_out = equation->edges_only = true;
    PUSH(builder->arena, work->previews, (Preview){level, equation, reader});
    return preview;
}

/* With stage = R u[n+1] + S and the condition B u = φ:  B(stage) = B(R u[n] + S) + R(φ − B u[n]).
 */
static Expr *derived_residual(Settling *work, const Level *stage, LinearForm relation,
                              const Level *model_level, const Rule *condition) {
    Builder *builder = work->builder;
    Expr *b = rule_operator(model_level, condition), *at_rest = relation.rest,
         *moved = expr_int(builder->graph, 0);
    int outermost =
        model_points(builder->model, stage->half).bound[condition->axis][condition->end];
    Offset inward =
        offset_along(condition->axis, 2 * (outermost - condition->box.bound[condition->axis][0]));
    EACH (t, relation.terms) {
        Term term = relation.terms.items[t];
        const Level *target = block_level_of(work->block, term.variable, stage->half);
        at_rest = expr_add(
            at_rest, expr_multiply(term.weight, baseline(work, target, term.variable->offset)));
        if (conditions_stand_still(work, target)) continue;
        Expr *change =
            expr_subtract(level_read(builder, preview_of(work, target, stage->position), here),
                          baseline(work, target, here));
        moved = expr_add(moved,
                         expr_multiply(expr_shift(term.weight, inward),
                                       expr_shift(expr_compose(b, change), term.variable->offset)));
    }
    Expr *data = collect_reads(expr_add(expr_compose(b, at_rest), moved));
    return expr_subtract(expr_compose(b, level_read(builder, stage, here)), data);
}

static Rules derived_rules(Settling *work, const Level *stage, int axis, int end, Rules fallbacks) {
    Builder *builder = work->builder;
    const Field *field = &builder->model->fields.items[stage->field];
    bool uses_data;
    Expr *relation = eliminate(builder, work->block, stage, axis, end, &uses_data);
    if (!relation) return (Rules){0};

    const Level *model_level =
        find_level(work->block, stage->field, next_tag(builder->model, stage->field), field->half);
    Exprs reads = expr_collect(relation, EXPR_READ), targets = {0};
    EACH (i, reads) {
        const Level *level = block_level_of(work->block, reads.items[i], stage->half);
        if (level->position <= stage->position) continue;
        if (!conditions_are_known(work, level, stage->position)) return (Rules){0};
        PUSH(builder->arena, targets, reads.items[i]);
        model_level = level;
    }
    if (model_level->half.half[axis] != stage->half.half[axis]) return (Rules){0};

    Rules rules = rules_on_side(builder, model_level, axis, end);
    LinearForm form = linear_split_loosely(relation, targets);
    EACH (i, rules) {
        Rule *rule = &rules.items[i];
        rule->residual = derived_residual(work, stage, form, model_level, rule);
        rule->origin = ORIGIN_DERIVED;
        rule->stated = rule->fallback = NULL;
        rule->relation = relation;
        rule->uses_data = uses_data;
        EACH (k, fallbacks)
            if (fallbacks.items[k].box.bound[axis][0] == rule->box.bound[axis][0])
                rule->fallback = fallbacks.items[k].residual;
    }
    return rules;
}

static Rules rules_for_side(Settling *work, Level *stage, int axis, int end) {
    Builder *builder = work->builder;
    Conditions written = conditions_on(builder, stage->field, stage->tag, axis, end);
    if (written.count) return rules_from(builder, work->block, stage, written, ORIGIN_WRITTEN);
    Rules of_field = {0};
    if (stage->stands_for_field)
        of_field =
            rules_from(builder, work->block, stage,
                       conditions_on(builder, stage->field, (Tag){0}, axis, end), ORIGIN_FIELD);
    Rules derived = derived_rules(work, stage, axis, end, of_field);
    return derived.count ? derived : of_field;
}

static void settle(Settling *work, Level *stage) {
    const Model *model = work->builder->model;
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2 && !model->axes[a].periodic; end++) {
            Rules rules = rules_for_side(work, stage, a, end);
            EACH (i, rules) PUSH(model->arena, stage->rules, rules.items[i]);
        }
}

void settle_stages(Builder *builder, Block *block) {
    if (!block->method) find_stand_ins(builder, block);
    Settling work = {.builder = builder, .block = block};
    for (int i = block->solves.count - 1; i >= 0; i--)
        EACH (k, block->solves.items[i]->entries) {
            Level *level = block->solves.items[i]->entries.items[k].unknown;
            graph_set_place(builder->graph, block->solves.items[i]->span);
            bool is_settled = level->role != ROLE_STAGE || level->tag.kind == TAG_STAGE ||
                              level->tag.kind == TAG_SLOPE;
            if (!is_settled && level->position == i) settle(&work, level);
        }

    Equations solves = {0};
    EACH (i, block->solves) {
        const Level *unknown = block->solves.items[i]->entries.items[0].unknown;
        bool opens_group = !i || block->solves.items[i - 1]->entries.items[0].unknown != unknown;
        EACH (p, work.previews)
            if (opens_group && work.previews.items[p].before == unknown->position)
                PUSH(builder->arena, solves, work.previews.items[p].equation);
        PUSH(builder->arena, solves, block->solves.items[i]);
    }
    block->solves = solves;
    number_solves(block);
}
