/* What a step's own equations say of a stage on one side.
 *
 * Each equation is a row of weights on reads. A read across the side, or of a level that is neither
 * known nor held by a condition, is in the way. Gaussian elimination from the last equation to the
 * first stops at the first row with nothing in the way. */
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "algebra/rewrite.h"
#include "model/builder.h"

enum { MOST_TERMS = 400, MOST_ROUNDS = 16 };

typedef struct {
    LinearForm row;
    Term pivot;
} Pivot;

typedef struct {
    Builder *builder;
    const Block *block;
    const Level *stage;
    int axis, end;
    bool uses_data;
    LIST(Pivot) pivots;
} Elimination;

static Expr *sum_of(LinearForm form) {
    Expr *sum = expr_int(form.rest->graph, 0);
    EACH (t, form.terms)
        sum = expr_add(sum, expr_multiply(expr_simplify(form.terms.items[t].weight),
                                          form.terms.items[t].variable));
    return expr_add(sum, expr_simplify(form.rest));
}

Expr *collect_reads(Expr *e) { return sum_of(linear_split_loosely(e, expr_collect(e, EXPR_READ))); }

Expr *rule_operator(const Level *level, const Rule *rule) {
    Graph *graph = rule->residual->graph;
    Equation alone = {
        .entries = {.items = &(Entry){.unknown = (Level *)level, .residual = rule->residual},
                    .count = 1}};
    LinearForm form =
        linear_split_loosely(rule->residual, equation_unknown_reads(&alone, alone.entries.items));
    Expr *own = NULL, *sum = expr_int(graph, 0);
    EACH (t, form.terms)
        if (offset_is_zero(form.terms.items[t].variable->offset)) own = form.terms.items[t].weight;
    EACH (t, form.terms)
        sum =
            expr_add(sum, expr_multiply(expr_simplify(expr_divide(form.terms.items[t].weight, own)),
                                        expr_hole(graph, form.terms.items[t].variable->offset)));
    return sum;
}

static const Level *level_of(const Elimination *work, const Expr *read) {
    return block_level_of(work->block, read, work->stage->half);
}

static bool is_known(const Elimination *work, const Expr *read) {
    const Level *level = level_of(work, read);
    return level && level->position < work->stage->position;
}

static bool reads_across(const Elimination *work, Expr *e) {
    Exprs reads = e->traits & HOLDS_READ ? expr_collect(e, EXPR_READ) : (Exprs){0};
    EACH (i, reads)
        if (reads.items[i]->offset.half[work->axis]) return true;
    return false;
}

static bool has_same_conditions(const Elimination *work, const Level *a, const Level *b) {
    Rules of_a = rules_on_side(work->builder, a, work->axis, work->end),
          of_b = rules_on_side(work->builder, b, work->axis, work->end);
    if (of_a.count != of_b.count) return false;
    EACH (i, of_a)
        if (!box_equal(of_a.items[i].box, of_b.items[i].box) ||
            !expr_same(rule_operator(a, &of_a.items[i]), rule_operator(b, &of_b.items[i])))
            return false;
    return true;
}

/* A later level of the stage's field that a condition holds, or one found together with it and held
 * alike. */
static bool is_target(const Elimination *work, const Level *level) {
    if (!level || level->position <= work->stage->position) return false;
    Rules rules = rules_on_side(work->builder, level, work->axis, work->end);
    if (!rules.count || rules.items[0].origin == ORIGIN_DERIVED) return false;
    const Equation *equation = work->block->solves.items[level->position];
    EACH (k, equation->entries) {
        const Level *sibling = equation->entries.items[k].unknown;
        if (sibling->field == work->stage->field &&
            (sibling == level || has_same_conditions(work, sibling, level)))
            return true;
    }
    return false;
}

static const Term *term_in_the_way(const Elimination *work, const LinearForm *row) {
    const Level *first_target = NULL;
    EACH (t, row->terms) {
        const Term *term = &row->terms.items[t];
        if (reads_across(work, term->variable)) return term;
        if (term->variable->kind != EXPR_READ || is_known(work, term->variable)) continue;
        const Level *level = level_of(work, term->variable);
        if (level == work->stage && offset_is_zero(term->variable->offset)) continue;
        if (!is_target(work, level) ||
            (first_target && !has_same_conditions(work, first_target, level)))
            return term;
        first_target = level;
    }
    return NULL;
}

/* What stands for a read: a later stage's own relation, or a ghost's condition. NULL if nothing
 * does. */
static Expr *replacement_for(const Elimination *work, Expr *read) {
    const Level *level = level_of(work, read);
    if (!level || level == work->stage) return NULL;
    int offset[MAX_AXES];
    level_index_offset(level, read, work->stage->half, offset);
    int index = model_points(work->builder->model, work->stage->half).bound[work->axis][work->end] +
                offset[work->axis];
    Rules rules = rules_on_side(work->builder, level, work->axis, work->end);
    EACH (i, rules) {
        const Rule *rule = &rules.items[i];
        if (rule->relation && !is_known(work, read) &&
            (!rule->uses_data || !read->offset.half[work->axis]))
            return expr_shift(rule->relation, read->offset);
        if (work->uses_data && rule->kind == RULE_GHOST && rule->origin != ORIGIN_DERIVED &&
            rule->box.bound[work->axis][0] == index)
            return expr_shift(
                linear_solve(rule->residual, level_read(work->builder, level, (Offset){{0}})),
                read->offset);
    }
    return NULL;
}

static Expr *with_replacements(const Elimination *work, Expr *e) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        Exprs reads = expr_collect(e, EXPR_READ);
        ExprMap replacements = {0};
        EACH (i, reads) {
            Expr *replacement = replacement_for(work, reads.items[i]);
            if (replacement) map_put(&replacements, reads.items[i], replacement);
        }
        if (!replacements.values.count) break;
        e = expr_substitute(e, &replacements);
    }
    return e;
}

/* False if it is not linear in the levels that are not known yet. */
static bool row_of(const Elimination *work, Expr *residual, LinearForm *row) {
    Exprs reads = expr_collect(residual, EXPR_READ), known = {0}, later = {0};
    EACH (i, reads) {
        Exprs *list = is_known(work, reads.items[i]) ? &known : &later;
        PUSH(work->builder->arena, *list, reads.items[i]);
    }
    if (reads.count > MOST_TERMS || !linear_split(residual, later, row)) return false;
    LinearForm rest = linear_split_loosely(row->rest, known);
    EACH (t, rest.terms) PUSH(work->builder->arena, row->terms, rest.terms.items[t]);
    row->rest = rest.rest;
    return true;
}

static Expr *weight_of(LinearForm row, const Expr *variable) {
    EACH (t, row.terms)
        if (row.terms.items[t].variable == variable) return row.terms.items[t].weight;
    return expr_int(row.rest->graph, 0);
}

static LinearForm reduced(const Elimination *work, LinearForm row, const Pivot *by) {
    Expr *factor = expr_simplify(expr_divide(weight_of(row, by->pivot.variable), by->pivot.weight));
    if (expr_is_zero(factor)) return row;
    LinearForm result = {.rest = expr_subtract(row.rest, expr_multiply(factor, by->row.rest))};
    ExprSet variables = {0};
    EACH (t, row.terms) set_add(&variables, row.terms.items[t].variable);
    EACH (t, by->row.terms) set_add(&variables, by->row.terms.items[t].variable);
    EACH (i, variables.members) {
        Expr *variable = variables.members.items[i];
        Expr *weight = expr_subtract(weight_of(row, variable),
                                     expr_multiply(factor, weight_of(by->row, variable)));
        if (!expr_is_zero(weight))
            PUSH(work->builder->arena, result.terms, (Term){variable, weight});
    }
    return result;
}

static Expr *solved_for_stage(const Elimination *work, LinearForm row) {
    Expr *stage = level_read(work->builder, work->stage, (Offset){{0}}),
         *divisor = expr_negate(weight_of(row, stage));
    if (expr_is_zero(divisor)) return NULL;
    LinearForm others = {.rest = expr_divide(row.rest, divisor)};
    EACH (t, row.terms)
        if (row.terms.items[t].variable != stage)
            PUSH(work->builder->arena, others.terms,
                 (Term){row.terms.items[t].variable,
                        expr_divide(row.terms.items[t].weight, divisor)});
    Expr *relation = sum_of(others);
    return reads_across(work, relation) ? NULL : relation;
}

static Expr *try_rows(Elimination *work) {
    /* A stage between two factors is defined by the next factor, whatever comes later. */
    int last = work->stage->tag.kind == TAG_INNER ? work->stage->position + 1
                                                  : work->block->solves.count - 1;
    work->pivots.count = 0;
    for (int i = last; i >= 0; i--) {
        const Equation *equation = work->block->solves.items[i];
        if (equation->where || equation->otherwise) continue;
        EACH (k, equation->entries) {
            const Entry *entry = &equation->entries.items[k];
            LinearForm row;
            if (!offset_equal(entry->unknown->half, work->stage->half) ||
                !row_of(work, with_replacements(work, entry->residual), &row))
                continue;
            for (int p = 0; p < work->pivots.count && row.terms.count <= MOST_TERMS; p++)
                row = reduced(work, row, &work->pivots.items[p]);
            if (row.terms.count > MOST_TERMS) return NULL;
            const Term *blocking = term_in_the_way(work, &row);
            Expr *relation = blocking ? NULL : solved_for_stage(work, row);
            if (relation) return relation;
            if (blocking) PUSH(work->builder->arena, work->pivots, (Pivot){row, *blocking});
        }
    }
    return NULL;
}

static bool has_value_on_boundary(const Elimination *work) {
    const Model *model = work->builder->model;
    Conditions conditions =
        conditions_on(work->builder, work->stage->field, (Tag){0}, work->axis, work->end);
    EACH (i, conditions)
        if (conditions.items[i]->kind == RULE_VALUE)
            return work->stage->half.half[work->axis] == model->axes[work->axis].centred[work->end];
    return false;
}

Expr *eliminate(Builder *builder, const Block *block, const Level *stage, int axis, int end,
                bool *uses_data) {
    Elimination work = {
        .builder = builder, .block = block, .stage = stage, .axis = axis, .end = end};
    Expr *relation = try_rows(&work);
    if (!relation && has_value_on_boundary(&work)) {
        work.uses_data = true;
        relation = try_rows(&work);
    }
    *uses_data = work.uses_data;
    return relation;
}
