/* The order in which the rules of an equation's unknowns are applied, and the least grid that has
 * room for them, and the weights without which they give nothing. */
#include "algebra/linear.h"
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

typedef enum { WAITING, OPEN, DONE } State;

typedef struct {
    Builder *builder;
    const Block *block;
    Equation *equation;
    LIST(Fill) fills;
    State *states;
} Sorter;

static bool reads_from(const Block *block, Fill reader, Fill writer) {
    Exprs reads = expr_collect(reader.rule->residual, EXPR_READ);
    EACH (i, reads) {
        const Expr *read = reads.items[i];
        if (block_level_of(block, read, reader.level->half) != writer.level ||
            (reader.level == writer.level && offset_is_zero(read->offset)))
            continue;
        if (!box_is_empty(
                box_meet(box_read(writer.level, read, reader.level->half, reader.rule->box),
                         writer.rule->box)))
            return true;
    }
    return false;
}

static void visit(Sorter *sorter, int i) {
    Fill fill = sorter->fills.items[i];
    sorter->states[i] = OPEN;
    EACH (k, sorter->fills) {
        Fill other = sorter->fills.items[k];
        if (k == i || sorter->states[k] == DONE) continue;
        bool overwrites = other.level == fill.level && k < i &&
                          !box_is_empty(box_meet(other.rule->box, fill.rule->box));
        if (!overwrites && !reads_from(sorter->block, fill, other)) continue;
        if (sorter->states[k] == WAITING) {
            visit(sorter, k);
            continue;
        }
        Diagnostics *diag = sorter->builder->diag;
        diag_error(diag, fill.rule->span,
                   "on %s this condition and another each need the other's value first, which is "
                   "not supported",
                   print_side(sorter->builder->model, fill.rule->axis, fill.rule->end));
        diag_note_at(diag, other.rule->span, "the other is here");
        diag_fix(diag, "solve them by hand, so that one of them stands alone");
        diag_bail(diag);
    }
    sorter->states[i] = DONE;
    PUSH(sorter->builder->arena, sorter->equation->fills, fill);
}

void order_fills(Builder *builder, const Block *block, Equation *equation) {
    Sorter sorter = {.builder = builder, .block = block, .equation = equation};
    for (int ghosts = 0; ghosts < 2; ghosts++)
        EACH (k, equation->entries) {
            Level *level = equation->entries.items[k].unknown;
            EACH (i, level->rules)
                if (rule_gives_ghost(builder->model, level, &level->rules.items[i]) == ghosts)
                    PUSH(builder->arena, sorter.fills, (Fill){level, &level->rules.items[i]});
        }
    sorter.states = NEW_ARRAY(builder->arena, State, sorter.fills.count);
    EACH (i, sorter.fills)
        if (sorter.states[i] == WAITING) visit(&sorter, i);
}

static bool is_given(const Model *model, const Level *level, Box box) {
    Boxes given = {0};
    EACH (i, level->rules) PUSH(model->arena, given, level->rules.items[i].box);
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2 && model->axes[a].periodic; end++) box.bound[a][end] = end * LAST;
    return !box_subtract(model->arena, box, given).count;
}

/* How far towards the far end a level has values across `read`, when the fill at `position` runs.
 */
static int filled_to(const Model *model, const Equation *equation, const Level *level, Box read,
                     int position) {
    const Rule *reader = equation->fills.items[position].rule;
    const int axis = reader->axis, end = !reader->end, outward = end ? 1 : -1;
    int limit = level->open.bound[axis][end];
    /* A level that is computed near one side alone is computed as far in as it is read. */
    if (level->role == ROLE_PAST || box_is_empty(level->open) || (limit > LAST / 2) != end)
        return level->role == ROLE_PAST ? level->reach.bound[axis][end]
                                        : model_points(model, level->half).bound[axis][end];
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        bool is_later = false;
        for (int k = position; k < equation->fills.count; k++)
            is_later |= equation->fills.items[k].rule == rule;
        read.bound[axis][0] = read.bound[axis][1] = limit + outward;
        if (!is_later && rule->axis == axis && !box_is_empty(box_meet(rule->box, read)) &&
            is_given(model, level, read))
            limit += outward;
    }
    return limit;
}

/* The model's grid is huge. On a real one, a rule's reads must not run into what the far side gives
 * later. */
void require_room(Builder *builder, const Block *block, const Equation *equation) {
    const Model *model = builder->model;
    EACH (i, equation->fills) {
        Fill fill = equation->fills.items[i];
        const int axis = fill.rule->axis, end = fill.rule->end;
        int least_last = 0;
        Exprs reads = expr_collect(fill.rule->residual, EXPR_READ);
        EACH (r, reads) {
            const Level *level = block_level_of(block, reads.items[r], fill.level->half);
            const Box read = box_read(level, reads.items[r], fill.level->half, fill.rule->box);
            const int index = read.bound[axis][0],
                      limit = filled_to(model, equation, level, read, i);
            int last = end ? limit - (index - LAST) : index - (limit - LAST);
            if (last > least_last) least_last = last;
        }
        const Axis *line = &model->axes[axis];
        int least = least_last + (line->centred[0] || line->centred[1]);
        Expr *cells = expr_leaf(builder->graph, EXPR_CELLS, axis);
        if (least > 1)
            require(
                builder, fill.rule->span,
                expr_condition(EXPR_LESS_EQUAL, expr_int(builder->graph, least), cells),
                arena_printf(builder->arena,
                             "this condition needs at least %d cells along `%s`, and there are %%s",
                             least, line->name),
                cells, NULL);
    }
}

/* The weight of the ghost that a derivative gives, with the side's own coordinate put in. */
static Expr *ghost_weight(const Builder *builder, Fill fill) {
    Expr *ghost = level_read(builder, fill.level, (Offset){{0}});
    LinearForm form =
        linear_split_loosely(fill.rule->residual, (Exprs){.items = &ghost, .count = 1});
    const Axis *axis = &builder->model->axes[fill.rule->axis];
    const int half_steps =
        2 - (fill.level->half.half[fill.rule->axis] != axis->centred[fill.rule->end]);
    Expr *side =
        expr_shift(expr_leaf(builder->graph, EXPR_COORDINATE, fill.rule->axis),
                   offset_along(fill.rule->axis, fill.rule->end ? -half_steps : half_steps));
    return expr_replace(form.terms.items[0].weight, side, fill.rule->end ? axis->to : axis->from);
}

static bool vanishes_in_a_branch(Expr *weight) {
    Exprs choices = expr_collect(weight, EXPR_IF);
    EACH (i, choices)
        for (int branch = 1; branch <= 2; branch++)
            if (expr_is_zero(
                    expr_replace(weight, choices.items[i], choices.items[i]->args[branch])))
                return true;
    return false;
}

/* Where a u + b u_x = g has b = 0 it is a value, and says nothing of a ghost. */
void require_ghost_weights(Builder *builder, const Equation *equation) {
    static const char help[] =
        "add `, by one_sided(2)`, which sets the point itself for any weights";
    EACH (i, equation->fills) {
        const Fill fill = equation->fills.items[i];
        const Rule *rule = fill.rule;
        if (rule->kind != RULE_GHOST || !rule->stated ||
            fill.level->half.half[rule->axis] !=
                builder->model->axes[rule->axis].centred[rule->end])
            continue;
        Expr *weight = ghost_weight(builder, fill);
        const bool is_constant = !(weight->traits & ~(unsigned)(HOLDS_PARAM | HOLDS_NAME));
        if (is_constant && (expr_is_zero(weight) || expr_collect(weight, EXPR_PARAM).count)) {
            Expr *is_zero = expr_condition(EXPR_EQUAL, weight, expr_int(builder->graph, 0));
            require(builder, rule->span, expr_condition(EXPR_NOT, is_zero, NULL),
                    arena_printf(builder->arena,
                                 "the derivative in this condition has the weight 0, so it gives "
                                 "no ghost; leave it out, or %s",
                                 help),
                    NULL, NULL);
        } else if (!is_constant && vanishes_in_a_branch(weight)) {
            diag_warning(builder->diag, rule->span,
                         "where this condition holds no derivative, it gives no ghost");
            diag_fix(builder->diag, "%s", help);
        }
    }
}
