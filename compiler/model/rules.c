/* A condition put on one level: its times are fixed, its derivatives become differences, and it is
 * centred on the outermost point that it names, which it then gives. */
#include "algebra/calculus.h"
#include "algebra/linear.h"
#include "algebra/weights.h"
#include "model/builder.h"
#include "model/print.h"

#include <stdlib.h>

typedef struct {
    Rewriter base;
    Builder *builder;
    const Block *block;
    const Level *level;
    const Condition *condition;
    int position; /* of the index across the side, in half steps */
    bool in_reduction;
} Instance;

static const Level *level_with_tag(const Block *block, int field, Tag tag) {
    EACH (i, block->levels)
        if (block->levels.items[i]->field == field && tag_equal(block->levels.items[i]->tag, tag))
            return block->levels.items[i];
    return NULL;
}

static Ratio time_of(const Model *model, int field, Tag tag) {
    Ratio time = tag.kind == TAG_STAR ? next_tag(model, field).time : tag.time;
    return time.num ? time : (Ratio){0, 1};
}

static Tag tag_for(const Instance *instance, const Expr *read) {
    const Model *model = instance->builder->model;
    Tag tag = instance->level->tag;
    if (instance->block == model->initial) return held_tag(model, read->which);
    if (tag.kind == TAG_SLOPE && !read->derivative[TIME_AXIS])
        return tag.number == 1 ? held_tag(model, read->which)
                               : (Tag){TAG_STAGE, tag.number, tag.time};
    if (tag.kind == TAG_STAR && !level_with_tag(instance->block, read->which, tag))
        return next_tag(model, read->which);
    return tag;
}

/* A field that is found later is known on this side all the same if a plain value holds it there.
 */
static Expr *value_by_condition(const Instance *instance, const Expr *read) {
    const Condition *own = instance->condition;
    const Level *level = level_with_tag(instance->block, read->which, read->tag);
    if (read->which == own->field || read->traits & HOLDS_DERIVATIVE ||
        read->offset.half[own->axis] || own->kind == RULE_CLOSURE ||
        (level && level->position <= instance->level->position) ||
        (read->tag.kind &&
         conditions_on(instance->builder, read->which, read->tag, own->axis, own->end).count))
        return NULL;
    Conditions conditions =
        conditions_on(instance->builder, read->which, (Tag){0}, own->axis, own->end);
    EACH (i, conditions) {
        Exprs reads = expr_collect(conditions.items[i]->residual, EXPR_READ);
        if (conditions.items[i]->kind != RULE_VALUE || reads.count != 1) continue;
        Expr *value =
            expr_shift(linear_solve(conditions.items[i]->residual, reads.items[0]), read->offset);
        if (read->tag.kind == TAG_SLOPE) value = expr_derivative(value, TIME_AXIS);
        return expr_at_level(value,
                             tag_at(time_of(instance->builder->model, read->which, read->tag)));
    }
    return NULL;
}

static Expr *at_level(Rewriter *self, Expr *e) {
    const Instance *instance = (Instance *)self;
    if (!(e->traits & (HOLDS_READ | HOLDS_TIME))) return e;
    if (e->kind == EXPR_REDUCE && !instance->in_reduction) {
        Instance inside = *instance;
        inside.base = (Rewriter){.visit = at_level};
        inside.in_reduction = true;
        return rewrite(&inside.base, e);
    }
    if (e->arity) return NULL;
    if (e->kind != EXPR_READ)
        return expr_at_level(e, tag_at(time_of(instance->builder->model, instance->level->field,
                                               instance->level->tag)));
    if (e->tag.kind) return e->derivative[TIME_AXIS] ? expr_int(e->graph, 0) : e;
    Expr read = *e;
    read.tag = tag_for(instance, e);
    read.derivative[TIME_AXIS] = 0;
    Expr *value = instance->in_reduction ? NULL : value_by_condition(instance, expr_like(read));
    return value ? value : expr_like(read);
}

static Offset half_of(const Instance *instance, const Expr *read) {
    if (read->which == instance->level->field && tag_equal(read->tag, instance->level->tag))
        return instance->level->half;
    const Level *level = level_with_tag(instance->block, read->which, read->tag);
    return level ? level->half : instance->builder->model->fields.items[read->which].half;
}

/* The smallest centred difference, or a one-sided one, for a read's derivative along one axis. */
static Expr *difference(const Instance *instance, const Expr *read, int axis) {
    const Condition *condition = instance->condition;
    Graph *graph = read->graph;
    int order = read->derivative[axis];
    int here = axis == condition->axis ? instance->position : instance->level->half.half[axis];
    bool between = ((here + read->offset.half[axis]) & 1) != half_of(instance, read).half[axis];
    if (!order && (!between || axis != condition->axis || condition->kind == RULE_CLOSURE))
        return NULL;

    int first = between ? -(order / 2 * 2 + 1) : -((order + 1) / 2 * 2), count = 1 - first;
    if (condition->order && axis == condition->axis && !between) {
        count = order + condition->order;
        first = condition->end ? -2 * (count - 1) : 0;
    }
    Exprs offsets = {0};
    for (int i = 0; i < count; i++)
        PUSH(instance->builder->arena, offsets, expr_ratio(graph, first + 2 * i, 2));
    Exprs weights = weights_for_derivative(order, offsets);
    Expr *sum = expr_int(graph, 0);
    for (int i = count - 1; i >= 0; i--)
        sum = expr_add(sum, expr_multiply(weights.items[i],
                                          expr_hole(graph, offset_along(axis, first + 2 * i))));
    return expr_divide(sum, expr_power(expr_leaf(graph, EXPR_STEP, axis), expr_int(graph, order)));
}

static Expr *discretize(Rewriter *self, Expr *e) {
    if (!(e->traits & HOLDS_READ)) return e;
    if (e->kind == EXPR_REDUCE) {
        refuse_derivatives(((Instance *)self)->builder, e, ((Instance *)self)->condition->span);
        return e;
    }
    if (e->kind != EXPR_READ) return NULL;
    Expr *result = expr_read(e->graph, e->which, e->tag, e->offset);
    for (int a = 0; a < MAX_AXES; a++) {
        Expr *along = difference((Instance *)self, e, a);
        if (along) result = expr_compose(along, result);
    }
    return result;
}

static Exprs own_reads(const Level *level, Expr *e) {
    Exprs reads = expr_collect(e, EXPR_READ);
    int count = 0;
    EACH (i, reads)
        if (reads.items[i]->which == level->field && tag_equal(reads.items[i]->tag, level->tag))
            reads.items[count++] = reads.items[i];
    reads.count = count;
    return reads;
}

/* Where the index stands across the side: on the boundary, or for a closure on the outermost point.
 */
static int position_of(const Model *model, const Level *level, const Condition *condition,
                       Expr *stated) {
    int axis = condition->axis, end = condition->end;
    if (condition->kind != RULE_CLOSURE) {
        int outside = model->axes[axis].centred[end];
        return end ? 2 * LAST + outside : -outside;
    }
    Offset half = parity_of(offset_add(level->half, own_reads(level, stated).items[0]->offset));
    return 2 * model_points(model, half).bound[axis][end] + half.half[axis];
}

static Expr *stated_at(Instance *instance) {
    Expr *residual = instance->condition->residual;
    if (instance->condition->level.kind)
        return with_held_levels(instance->builder->model, residual);
    if (instance->level->tag.kind == TAG_SLOPE) residual = expr_derivative(residual, TIME_AXIS);
    instance->base = (Rewriter){.visit = at_level};
    return rewrite(&instance->base, residual);
}

static Rule rule_from(Builder *builder, const Block *block, const Level *level,
                      const Condition *condition) {
    const int axis = condition->axis, outward = condition->end ? 1 : -1;
    graph_set_place(builder->graph, condition->span);
    Instance instance = {
        .builder = builder, .block = block, .level = level, .condition = condition};
    Rule rule = {.kind = condition->kind,
                 .axis = axis,
                 .end = condition->end,
                 .statement = condition->statement,
                 .span = condition->span};
    rule.stated = stated_at(&instance);
    instance.position = position_of(builder->model, level, condition, rule.stated);
    instance.base = (Rewriter){.visit = discretize};
    Expr *residual = rewrite(&instance.base, rule.stated);

    LinearForm form = linear_split_loosely(residual, own_reads(level, residual));
    const Expr *given = NULL;
    int ties = 0;
    EACH (t, form.terms) {
        const Expr *read = form.terms.items[t].variable;
        Offset position = offset_add(level->half, read->offset);
        position.half[axis] = instance.position + read->offset.half[axis];
        if (read->kind != EXPR_READ || !offset_equal(parity_of(position), level->half))
            diag_fail(builder->diag, rule.span,
                      "this condition reads `%s` between the points where it has values",
                      level->name);
        int further = given ? (read->offset.half[axis] - given->offset.half[axis]) * outward : 1;
        if (further >= 0) ties = further ? 0 : ties + 1;
        if (further > 0) given = read;
    }
    if (!given || ties)
        diag_fail(
            builder->diag, rule.span,
            "on %s this condition ties points along the side to each other, which is not supported",
            print_side(builder->model, axis, rule.end));
    rule.residual = expr_shift(residual, offset_negate(given->offset));
    rule.box = model_points(builder->model, level->half);
    rule.box.bound[axis][0] = rule.box.bound[axis][1] =
        (instance.position + given->offset.half[axis] - level->half.half[axis]) / 2;
    return rule;
}

bool rule_gives_ghost(const Model *model, const Level *level, const Rule *rule) {
    int beyond = rule->box.bound[rule->axis][0] -
                 model_points(model, level->half).bound[rule->axis][rule->end];
    return rule->end ? beyond > 0 : beyond < 0;
}

Rules rules_on_side(const Builder *builder, const Level *level, int axis, int end) {
    Rules rules = {0};
    EACH (i, level->rules)
        if (level->rules.items[i].axis == axis && level->rules.items[i].end == end)
            PUSH(builder->arena, rules, level->rules.items[i]);
    return rules;
}

static void refuse_one_sided_inside(Builder *builder, const Level *level,
                                    const Condition *condition) {
    if (condition->kind != RULE_ONE_SIDED ||
        level->half.half[condition->axis] ==
            builder->model->axes[condition->axis].centred[condition->end])
        return;
    diag_error(builder->diag, condition->span,
               "`by one_sided` sets a point on the boundary, and `%s` has none on %s",
               builder->model->fields.items[level->field].name,
               print_side(builder->model, condition->axis, condition->end));
    diag_fix(
        builder->diag,
        "leave it out: the difference of the ghost and the first point is centred on the boundary");
    diag_bail(builder->diag);
}

Rules rules_from(Builder *builder, const Block *block, Level *level, Conditions conditions,
                 Origin origin) {
    bool is_between = !offset_equal(level->half, builder->model->fields.items[level->field].half) &&
                      origin == ORIGIN_FIELD;
    Rules rules = {0};
    EACH (i, conditions) {
        const Condition *condition = conditions.items[i];
        if (is_between && (condition->kind == RULE_CLOSURE || condition->kind == RULE_ONE_SIDED))
            continue;
        refuse_one_sided_inside(builder, level, condition);
        Rule rule = rule_from(builder, block, level, condition);
        rule.origin = origin;
        EACH (k, rules) {
            if (!box_equal(rules.items[k].box, rule.box)) continue;
            if (is_between) return (Rules){0};
            diag_error(builder->diag, rule.span, "on %s two conditions give the same point of `%s`",
                       print_side(builder->model, rule.axis, rule.end),
                       builder->model->fields.items[level->field].name);
            diag_note_at(builder->diag, rules.items[k].span, "the other is here");
            diag_bail(builder->diag);
        }
        PUSH(builder->arena, rules, rule);
    }
    return rules;
}

static void set_side_rules(Builder *builder, Block *block, Level *level, int axis, int end) {
    Conditions written = level->tag.kind
                             ? conditions_on(builder, level->field, level->tag, axis, end)
                             : (Conditions){0};
    Rules rules =
        written.count
            ? rules_from(builder, block, level, written, ORIGIN_WRITTEN)
            : rules_from(builder, block, level,
                         conditions_on(builder, level->field, (Tag){0}, axis, end), ORIGIN_FIELD);
    EACH (i, rules) {
        const Rule *rule = &rules.items[i];
        bool touches_initial_data =
            block == builder->model->initial && !rule_gives_ghost(builder->model, level, rule);
        if (rule->kind == RULE_VALUE || !touches_initial_data)
            PUSH(builder->arena, level->rules, *rule);
    }
}

void set_field_rules(Builder *builder, Block *block) {
    EACH (i, block->levels) {
        Level *level = block->levels.items[i];
        bool is_the_fields = level->role != ROLE_STAGE || level->tag.kind == TAG_STAGE ||
                             level->tag.kind == TAG_SLOPE;
        if (!is_the_fields || (builder->model->steady && level->tag.kind)) continue;
        for (int a = 0; a < builder->model->dims; a++)
            for (int end = 0; end < 2; end++) set_side_rules(builder, block, level, a, end);
    }
}
