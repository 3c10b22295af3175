/* Params, counts and steps: their formulas, the order in which they are found, and what must hold
 * of them. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

enum { NOT_CONSTANT = VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ | HOLDS_LOAD | HOLDS_REDUCE };

void require(Builder *builder, Span span, Expr *holds, const char *message, Expr *first,
             Expr *second) {
    EACH (i, builder->model->requirements)
        if (builder->model->requirements.items[i].holds == holds) return;
    PUSH(builder->arena, builder->model->requirements,
         (Requirement){span, holds, message, {first, second}});
}

static Expr *number(const Builder *builder, const char *digits) {
    return expr_decimal(builder->graph, digits);
}
static Expr *at_most(Expr *a, Expr *b) { return expr_condition(EXPR_LESS_EQUAL, a, b); }
static Expr *floor_of(Expr *a) { return expr_call(FUNCTION_FLOOR, a, NULL); }
static Expr *nearest_whole(Expr *a) { return floor_of(expr_add(a, expr_ratio(a->graph, 1, 2))); }

static Expr *nearly_equal(const Builder *builder, Expr *a, Expr *b) {
    return at_most(expr_call(FUNCTION_ABS, expr_subtract(a, b), NULL),
                   expr_multiply(number(builder, "1e-9"), b));
}

static Expr *is_countable(const Builder *builder, Expr *count) {
    return at_most(count, number(builder, "1e15"));
}

void require_whole(Builder *builder, Span span, Expr *count, const char *what) {
    Expr *whole = nearest_whole(count);
    Expr *in_range = expr_condition(EXPR_AND, at_most(number(builder, "1"), whole),
                                    is_countable(builder, count));
    require(builder, span, expr_condition(EXPR_AND, in_range, nearly_equal(builder, whole, count)),
            arena_printf(builder->arena,
                         "the count of %s is %%s, but must be a whole number from 1 to 1e15", what),
            count, NULL);
}

static Expr *constant(Builder *builder, const Node *node, const char *what) {
    Expr *e = elaborate_scalar(&builder->scope, node);
    if (!(e->traits & NOT_CONSTANT)) return e;
    diag_error(builder->diag, node->span, "%s must be a constant, but this depends on %s", what,
               e->traits & HOLDS_READ   ? "a field"
               : e->traits & HOLDS_TIME ? "time"
                                        : "values on the grid");
    diag_fix(builder->diag, "a `let` can name what varies");
    diag_bail(builder->diag);
}

static void define(Builder *builder, ExprKind kind, int which, Expr *value) {
    PUSH(builder->arena, builder->model->definitions,
         (Definition){expr_leaf(builder->graph, kind, which), value});
}

void define_param(Builder *builder, int param) {
    Param *entry = &builder->model->params.items[param];
    entry->value = constant(builder, builder->model->tree->params.items[param].value, "a param");
    define(builder, EXPR_PARAM, param, entry->value);
}

static void set_centring(Builder *builder, Axis *axis, const AxisLine *line) {
    axis->periodic = line->periodic;
    axis->centred[0] = axis->centred[1] = line->centred;
    if (!line->centred_at) return;
    Expr *end = constant(builder, line->centred_at, "an axis's end");
    if (axis->periodic)
        diag_fail(builder->diag, line->centred_at->span,
                  "a periodic axis is `centred` at both ends, or at neither");
    if (!expr_same(end, axis->from) && !expr_same(end, axis->to))
        diag_fail(builder->diag, line->centred_at->span,
                  "this is not an end of `%s`, which runs from %s to %s", axis->name,
                  axis->end_text[0], axis->end_text[1]);
    axis->centred[!expr_same(end, axis->from)] = true;
}

static void define_cells_by_step(Builder *builder, int which, const AxisLine *line, Expr *length,
                                 Expr *half_cell) {
    Axis *axis = &builder->model->axes[which];
    axis->step = constant(builder, line->step, "a step in space");
    Expr *cells = expr_add(expr_divide(length, axis->step), half_cell);
    define(builder, EXPR_CELLS, which, nearest_whole(cells));
    require(builder, line->step->span,
            expr_condition(EXPR_AND, expr_condition(EXPR_LESS, number(builder, "0"), axis->step),
                           is_countable(builder, cells)),
            "the step is %s, but must be positive and give at most 1e15 cells", axis->step, NULL);
    require(builder, line->step->span,
            nearly_equal(builder, expr_leaf(builder->graph, EXPR_STEP, which), axis->step),
            expr_is_int(half_cell, 0)
                ? "the step %s does not divide the length %s; change it, or give `cells`"
                : "the step %s does not go into the length %s a whole number of times and a half",
            axis->step, length);
}

/* False if the step is found anew each time. */
static bool define_steps_by_step(Builder *builder, const AxisLine *line, Expr *length) {
    Model *model = builder->model;
    Axis *time = &model->axes[TIME_AXIS];
    time->step =
        expr_expand(with_held_levels(model, elaborate_scalar(&builder->scope, line->step)));
    refuse_derivatives(builder, time->step, line->step->span);
    if (time->step->traits & VARIES_IN_SPACE) {
        diag_error(builder->diag, line->step->span,
                   "the time step must be one number for the whole grid, but this varies in space");
        diag_fix(builder->diag, "take its least value with `minof(…)`, or divide by a `maxof(…)`");
        diag_bail(builder->diag);
    }
    if (time->step->traits & HOLDS_DT)
        diag_fail(builder->diag, line->step->span, "the time step is defined by itself");
    model->step_varies = time->step->traits & (HOLDS_READ | HOLDS_TIME);
    if (model->step_varies) return false;
    Expr *steps = expr_divide(length, time->step);
    Expr *ceiling = expr_negate(floor_of(expr_subtract(number(builder, "1e-9"), steps)));
    define(builder, EXPR_CELLS, TIME_AXIS, expr_call(FUNCTION_MAX, ceiling, number(builder, "1")));
    require(builder, line->step->span,
            expr_condition(EXPR_AND, expr_condition(EXPR_LESS, number(builder, "0"), steps),
                           is_countable(builder, steps)),
            "the time step is %s, but must be positive and give at most 1e15 steps", time->step,
            NULL);
    return true;
}

static void define_until(Builder *builder, const Node *node) {
    Model *model = builder->model;
    model->until = expr_expand(with_held_levels(model, elaborate_condition(&builder->scope, node)));
    refuse_derivatives(builder, model->until, node->span);
    if (!(model->until->traits & VARIES_IN_SPACE)) return;
    diag_error(builder->diag, node->span,
               "`until` needs one answer for the whole grid, but this varies in space");
    diag_fix(builder->diag, "compare a `maxof(…)`, a `minof(…)` or an `integral(…)`");
    diag_bail(builder->diag);
}

void define_axis(Builder *builder, int which, const AxisLine *line) {
    Axis *axis = &builder->model->axes[which];
    axis->from = constant(builder, line->from, "an axis's end");
    axis->to = constant(builder, line->to, "an axis's end");
    set_centring(builder, axis, line);
    Expr *length = expr_subtract(axis->to, axis->from);
    Expr *half_cell = expr_ratio(builder->graph, axis->centred[0] != axis->centred[1], 2);
    require(
        builder, span_join(line->from->span, line->to->span),
        expr_condition(EXPR_AND, expr_condition(EXPR_LESS, axis->from, axis->to),
                       at_most(length, number(builder, "1e300"))),
        "the axis runs from %s to %s, but its ends must be finite, and the second above the first",
        axis->from, axis->to);
    if (line->until) define_until(builder, line->until);
    if (line->count) {
        axis->count = constant(builder, line->count, "a count");
        define(builder, EXPR_CELLS, which, nearest_whole(axis->count));
        require_whole(builder, line->count->span, axis->count,
                      which == TIME_AXIS ? "steps" : "cells");
    } else if (which != TIME_AXIS) {
        define_cells_by_step(builder, which, line, length, half_cell);
    } else if (!define_steps_by_step(builder, line, length)) {
        return;
    }
    define(builder, EXPR_STEP, which,
           expr_divide(length,
                       expr_subtract(expr_leaf(builder->graph, EXPR_CELLS, which), half_cell)));
}

typedef struct {
    Builder *builder;
    ExprMap values;
    ExprSet open, done, late;
} Ordering;

static Span span_of(const Model *model, const Expr *leaf) {
    return leaf->kind == EXPR_PARAM ? model->params.items[leaf->which].span
                                    : model->axes[leaf->which].span;
}

static void visit_definition(Ordering *order, Expr *leaf) {
    Model *model = order->builder->model;
    if (set_find(&order->done, leaf) >= 0) return;
    if (set_find(&order->open, leaf) >= 0)
        diag_fail(model->diag, span_of(model, leaf),
                  "%s is defined by itself: its definition is circular",
                  leaf->kind == EXPR_PARAM
                      ? arena_printf(model->arena, "`%s`", print_expr(model, leaf))
                      : "this axis's step");
    set_add(&order->open, leaf);
    Expr *value = map_get(&order->values, leaf);
    bool is_late = !value || value->traits & HOLDS_REDUCE;
    Exprs nodes = value ? expr_nodes(value, true) : (Exprs){0};
    EACH (i, nodes) {
        Expr *used = nodes.items[i];
        if (used->kind != EXPR_PARAM && used->kind != EXPR_STEP && used->kind != EXPR_CELLS)
            continue;
        visit_definition(order, used);
        is_late |= set_find(&order->late, used) >= 0;
    }
    if (is_late && (leaf->kind == EXPR_PARAM || leaf->which != TIME_AXIS))
        diag_fail(
            model->diag, span_of(model, leaf),
            "this depends on a time step that is found from values on the grid; make it a `let`");
    if (is_late) set_add(&order->late, leaf);
    set_add(&order->done, leaf);
    if (value) PUSH(model->arena, model->definitions, (Definition){leaf, value});
}

void order_definitions(Builder *builder) {
    Model *model = builder->model;
    Ordering order = {.builder = builder};
    EACH (i, model->definitions)
        map_put(&order.values, model->definitions.items[i].leaf, model->definitions.items[i].value);
    model->definitions.count = 0;
    EACH (i, order.values.keys.members)
        visit_definition(&order, order.values.keys.members.items[i]);
}
