/* `at` lines: whose each condition is, on which sides, for which levels, and of what kind. */
#include "algebra/linear.h"
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <string.h>

typedef struct {
    int axis, end;
    bool is_named;
} Side;

typedef LIST(Side) Sides;

static Side named_side(Builder *builder, const SideName *name) {
    const Model *model = builder->model;
    Expr *coordinate = elaborate_scalar(&builder->scope, name->axis);
    if (coordinate->kind != EXPR_COORDINATE || coordinate->which == TIME_AXIS) {
        diag_error(builder->diag, name->axis->span, "`%s` is not an axis in space",
                   name->axis->text);
        if (coordinate->kind == EXPR_COORDINATE)
            diag_fix(builder->diag, "values at the first time are given by `initial`");
        diag_bail(builder->diag);
    }
    const Axis *axis = &model->axes[coordinate->which];
    if (axis->periodic)
        diag_fail(builder->diag, name->span, "`%s` is periodic, so it has no sides", axis->name);
    Expr *end = elaborate_scalar(&builder->scope, name->end);
    if (!expr_same(end, axis->from) && !expr_same(end, axis->to)) {
        diag_error(builder->diag, name->span, "the grid has no side `%s = %s`", axis->name,
                   scope_quote(&builder->scope, name->end));
        diag_fix(builder->diag, "name an end as the `grid` line does: `%s` or `%s`",
                 print_side(model, coordinate->which, 0), print_side(model, coordinate->which, 1));
        diag_bail(builder->diag);
    }
    return (Side){coordinate->which, !expr_same(end, axis->from), true};
}

static Sides sides_of(Builder *builder, const AtLine *line) {
    Sides sides = {0};
    EACH (i, line->sides) {
        if (line->sides.items[i].axis) {
            Side side = named_side(builder, &line->sides.items[i]);
            PUSH(builder->arena, sides, side);
            continue;
        }
        for (int a = 0; a < builder->model->dims; a++)
            for (int end = 0; end < 2 && !builder->model->axes[a].periodic; end++)
                PUSH(builder->arena, sides, (Side){a, end, false});
    }
    return sides;
}

static bool names_index(const Scope *scope, const Node *node, int axis, bool in_brackets) {
    if (node->kind == NODE_NAME) return in_brackets && scope_index_axis(scope, node->text) == axis;
    EACH (i, node->children)
        if (names_index(scope, node->children.items[i], axis,
                        in_brackets || (node->kind == NODE_INDEXED && i > 0)))
            return true;
    return false;
}

static int one_sided_order(Builder *builder, const EquationLine *line) {
    if (line->where || line->otherwise || line->tol)
        diag_fail(builder->diag, line->span,
                  "a condition takes no `where` or `tol`; for part of a side use `if(…)`, as in "
                  "`if(y < 1, u, u_x) = 0, by one_sided(2)`");
    if (!line->by || (strcmp(line->by->text, "ghost") == 0 && !line->by_argument)) return 0;
    if (strcmp(line->by->text, "one_sided") != 0)
        diag_fail(builder->diag, line->by->span,
                  "a condition is taken `by ghost`, `by one_sided` or `by one_sided(2)`");
    if (!line->by_argument) return 1;
    Expr *order = elaborate_scalar(&builder->scope, line->by_argument);
    for (int k = 1; k <= 6; k++)
        if (expr_is_int(order, k)) return k;
    diag_fail(builder->diag, line->by_argument->span,
              "the order of a one-sided difference is a plain whole number from 1 to 6");
}

static bool is_later(const Model *model, const Expr *read) {
    Ratio held = model->fields.items[read->which].held;
    return read->tag.kind == TAG_STAR ||
           (read->tag.kind == TAG_TIME && ratio_subtract(read->tag.time, held).num > 0);
}

static void check_times(Builder *builder, const Condition *condition, bool shifts_time) {
    Exprs nodes = expr_nodes(condition->residual, true);
    EACH (i, nodes) {
        const Expr *read = nodes.items[i];
        if (read->kind != EXPR_READ) continue;
        if (read->derivative[TIME_AXIS]) {
            diag_error(builder->diag, condition->span,
                       "a condition ties values at one level, and cannot hold a field's derivative "
                       "in time");
            diag_fix(builder->diag,
                     "write a step for the side itself, as in `u[n+1] = u − Δt D₋x u`");
            diag_bail(builder->diag);
        }
        bool is_held = read->which != condition->field &&
                       tag_equal(read->tag, held_tag(builder->model, read->which));
        shifts_time |= read->tag.kind && !is_held;
    }
    if (!shifts_time || condition->level.kind) return;
    diag_error(builder->diag, condition->span,
               "this condition holds at every level, so a time index in it has no meaning");
    diag_fix(
        builder->diag, "drop the index, or give the condition's own field one: `%s = …`",
        print_level(builder->model, condition->field, next_tag(builder->model, condition->field)));
    diag_bail(builder->diag);
}

static RuleKind kind_of(Builder *builder, const Condition *condition, const EquationLine *line) {
    Exprs reads = expr_collect(condition->residual, EXPR_READ), own = {0};
    bool is_closure = names_index(&builder->scope, line->left, condition->axis, false),
         crosses = false, runs_along = false;
    EACH (i, reads) {
        Expr *read = reads.items[i];
        if (read->which != condition->field) continue;
        is_closure |= read->offset.half[condition->axis] != 0;
        if (!tag_equal(read->tag, condition->level)) continue;
        PUSH(builder->arena, own, read);
        crosses |= read->derivative[condition->axis] > 0;
        runs_along |= (read->traits & HOLDS_DERIVATIVE) != 0;
    }
    const char *name = builder->model->fields.items[condition->field].name;
    LinearForm form;
    if (!linear_split(condition->residual, own, &form)) {
        diag_error(builder->diag, condition->span, "this condition is not linear in `%s`", name);
        diag_note(builder->diag, "a condition belongs to the first field that it names");
        const Model *model = builder->model;
        if (!model->steady)
            diag_fix(builder->diag,
                     "write it for `%s`, and lag a factor: `%s` there is the level held",
                     print_level(model, condition->field, next_tag(model, condition->field)),
                     print_level(model, condition->field, held_tag(model, condition->field)));
        diag_bail(builder->diag);
    }
    if (!form.terms.count)
        diag_fail(builder->diag, condition->span, "`%s` cancels out of this condition", name);
    if (runs_along && !crosses)
        diag_fail(builder->diag, condition->span,
                  "on %s this derivative runs only along the side, and says nothing of the points "
                  "across it",
                  print_side(builder->model, condition->axis, condition->end));
    if (line->by && (is_closure || !crosses))
        diag_fail(builder->diag, line->by->span,
                  "`by %s` is for a condition with a derivative across the side", line->by->text);
    if (is_closure) return RULE_CLOSURE;
    return !crosses ? RULE_VALUE : condition->order ? RULE_ONE_SIDED : RULE_GHOST;
}

static Expr *on_side(Builder *builder, Expr *e, Side side) {
    ExprMap normal = {0};
    for (int a = 0; a < builder->model->dims; a++)
        map_put(&normal, normal_component(builder->graph, a),
                expr_int(builder->graph, a != side.axis ? 0
                                         : side.end     ? 1
                                                        : -1));
    return expr_substitute(expr_expand(e), &normal);
}

static void add_condition(Builder *builder, Condition condition, const EquationLine *line) {
    Exprs reads = expr_collect(condition.residual, EXPR_READ);
    if (!reads.count) diag_fail(builder->diag, line->span, "this condition names no field");
    const Expr *own = reads.items[0];
    for (int i = reads.count - 1; i >= 0; i--)
        if (reads.items[i]->which == own->which && is_later(builder->model, reads.items[i]))
            own = reads.items[i];
    condition.field = own->which;
    if (is_later(builder->model, own)) condition.level = own->tag;
    Offset along = offset_negate(own->offset);
    along.half[condition.axis] = 0;
    condition.residual = expr_shift(condition.residual, along);
    check_times(builder, &condition, builder->scope.shifts_time);
    condition.kind = kind_of(builder, &condition, line);
    PUSH(builder->arena, builder->conditions, condition);
}

void define_conditions(Builder *builder, int statement) {
    const AtLine *at = &builder->model->tree->ats.items[statement];
    Sides sides = sides_of(builder, at);
    EACH (c, at->conditions) {
        const EquationLine *line = &at->conditions.items[c];
        int order = one_sided_order(builder, line);
        builder->scope.shifts_time = false;
        Value residuals = elaborate_equation(&builder->scope, line);
        EACH (s, sides)
            for (int i = 0; i < value_size(residuals); i++) {
                Side side = sides.items[s];
                Condition condition = {.axis = side.axis,
                                       .end = side.end,
                                       .statement = statement,
                                       .side_is_named = side.is_named,
                                       .span = line->span,
                                       .order = order,
                                       .residual = on_side(builder, residuals.entries[i], side)};
                add_condition(builder, condition, line);
            }
    }
}

Conditions conditions_on(const Builder *builder, int field, Tag tag, int axis, int end) {
    Conditions found[2] = {0};
    EACH (i, builder->conditions) {
        const Condition *condition = &builder->conditions.items[i];
        if (condition->field == field && condition->axis == axis && condition->end == end &&
            tag_equal(condition->level, tag))
            PUSH(builder->arena, found[condition->side_is_named], condition);
    }
    return found[found[true].count > 0];
}
