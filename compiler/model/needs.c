/* What is read of each level, from the last equation to the first. Only that is computed, and a
 * read that no equation or rule answers is an error. What a step reads of past levels, the step
 * before must provide. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

typedef struct {
    Builder *builder;
    const Block *block;
    Needs *of_fields; /* what steps read of each field's past levels */
    bool changed;
} Tracer;

/* A box near one side may reach further, on a small grid, than one that holds it on a large grid.
 */
static bool holds_on_any_grid(Box outer, Box inner) {
    for (int a = 0; a < MAX_AXES; a++)
        for (int end = 0; end < 2; end++) {
            const int bound = inner.bound[a][!end], depth = end ? LAST - bound : bound;
            if (depth >= 0 && depth < LAST / 2 && (outer.bound[a][!end] > LAST / 2) != end)
                return false;
        }
    return box_contains(outer, inner);
}

static void add_need(Tracer *tracer, Needs *needs, Need need) {
    if (box_is_empty(need.box)) return;
    EACH (i, *needs)
        if (holds_on_any_grid(needs->items[i].box, need.box)) return;
    PUSH(tracer->builder->arena, *needs, need);
    tracer->changed = true;
}

/* A periodic axis is always computed whole. */
static Box folded(const Model *model, Box box) {
    for (int a = 0; a < model->dims && !box_is_empty(box); a++)
        for (int end = 0; end < 2 && model->axes[a].periodic; end++) box.bound[a][end] = end * LAST;
    return box;
}

/* Who reads: over which points, before which solve, and whether it goes on past what is covered. */
typedef struct {
    Box box;
    Offset half;
    Span span;
    int position;
    const Level *reader;
    bool is_masked, is_system, is_reduced;
} Use;

static void trace(Tracer *tracer, Expr *e, Use use) {
    const Model *model = tracer->builder->model;
    if (!e || !(e->traits & HOLDS_READ) || box_is_empty(use.box)) return;
    Exprs nodes = expr_nodes(e, false);
    EACH (i, nodes) {
        Expr *node = nodes.items[i];
        if (node->kind == EXPR_REDUCE) {
            Offset half = block_reduction_half(tracer->block, node);
            trace(tracer, node->args[0],
                  (Use){model_points(model, half), half, use.span, use.position - 1,
                        .is_reduced = true});
        }
        if (node->kind != EXPR_READ) continue;
        Level *level = block_level_of(tracer->block, node, use.half);
        if (!level || level->position > use.position)
            refuse_unknown_level(tracer->builder, tracer->block, node, use.span, use.position);
        Box box = box_read(level, node, use.half, use.box);
        for (int a = 0; a < model->dims && use.is_masked; a++) {
            Box limit = box;
            for (int end = 0; end < 2 && !model->axes[a].periodic; end++)
                limit.bound[a][end] = level->reach.bound[a][end];
            box = box_meet(box, limit);
        }
        /* A solver wraps by itself. */
        if (use.is_system && level->position == use.position) box = folded(model, box);
        add_need(
            tracer, &level->needs,
            (Need){box, use.span, print_for_message(model, level), use.reader, use.is_reduced});
    }
}

/* On a small grid, a point a few steps in from one side lies as near the other, or beyond it. So a
 * need that ends there is taken to go on to wherever that may be, along the given axes. */
static Box on_any_grid(const Tracer *tracer, const Level *level, Need need, unsigned axes) {
    Builder *builder = tracer->builder;
    Box box = folded(builder->model, need.box);
    for (int a = 0; a < builder->model->dims; a++)
        for (int end = 0; end < 2 && axes & 1U << a; end++) {
            const Axis *axis = &builder->model->axes[a];
            const int inward = end ? -1 : 1, least_last = !axis->centred[0] && !axis->centred[1];
            int *inner = &box.bound[a][!end];
            if ((*inner > LAST / 2) != end || (*inner - level->open.bound[a][end]) * inward < 0)
                continue;
            const int depth = (*inner - end * LAST) * inward;
            Expr *cells = expr_leaf(builder->graph, EXPR_CELLS, a);
            if (builder->serves_any_size)
                *inner += inward * (LAST - least_last);
            else
                require(
                    builder, need.span,
                    expr_condition(EXPR_LESS_EQUAL, expr_int(builder->graph, 2 * depth + 3), cells),
                    arena_printf(builder->arena,
                                 "this needs at least %d cells along `%s`, and there are %%s",
                                 2 * depth + 3, axis->name),
                    cells, NULL);
        }
    return box;
}

/* The needed parts of a box that no rule from `first_later` on gives. */
static Boxes needed_parts(const Tracer *tracer, const Level *level, Box box, int first_later,
                          unsigned stretched) {
    Arena *arena = tracer->builder->arena;
    Boxes later = {0}, parts = {0};
    for (int i = first_later; i < level->rules.count; i++)
        PUSH(arena, later, level->rules.items[i].box);
    EACH (i, level->needs) {
        Boxes some = box_subtract(
            arena, box_meet(on_any_grid(tracer, level, level->needs.items[i], stretched), box),
            later);
        EACH (k, some) PUSH(arena, parts, some.items[k]);
    }
    return parts;
}

static Boxes needed_open_parts(const Tracer *tracer, const Level *level, unsigned stretched) {
    return needed_parts(tracer, level, level->open, level->rules.count, stretched);
}

static Box hull_of(Boxes parts) {
    Box hull = box_empty();
    EACH (i, parts) hull = box_hull(hull, parts.items[i]);
    return hull;
}

static Box needed_of_rule(const Tracer *tracer, const Level *level, int rule) {
    return hull_of(
        needed_parts(tracer, level, level->rules.items[rule].box, rule + 1, VARIES_IN_SPACE));
}

static Box needed_open(const Tracer *tracer, const Equation *equation, const Level *level) {
    Box box = hull_of(needed_open_parts(tracer, level, 0));
    unsigned axes = equation_axes(equation), wide = 0;
    for (int a = 0; a < MAX_AXES; a++)
        wide |= box.bound[a][1] - box.bound[a][0] > LAST / 2 ? 1U << a : 0;
    box = hull_of(needed_open_parts(tracer, level, wide));
    for (int a = 0; a < MAX_AXES && !box_is_empty(box); a++)
        for (int end = 0; end < 2 && axes & 1U << a; end++)
            box.bound[a][end] = level->open.bound[a][end];
    return box;
}

static void trace_entry(Tracer *tracer, const Equation *equation, const Entry *entry) {
    const Level *level = entry->unknown;
    Use use = {.half = level->half, .position = level->position, .reader = level};
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        Box box = needed_of_rule(tracer, level, i);
        use.span = rule->origin == ORIGIN_DERIVED ? equation->span : rule->span;
        use.box = box_meet(box, rule->valid);
        trace(tracer, rule->residual, use);
        use.box = box;
        if (!box_contains(rule->valid, box)) trace(tracer, rule->fallback, use);
    }
    use.span = equation->span;
    use.box = needed_open(tracer, equation, level);
    trace(tracer, entry->where, use);
    trace(tracer, equation->guess, use);
    use.is_masked = entry->where;
    use.is_system = true;
    if (!equation->edges_only) {
        trace(tracer, entry->residual, use);
        return;
    }
    Boxes parts = needed_open_parts(tracer, level, 0);
    EACH (i, parts) {
        use.box = parts.items[i];
        trace(tracer, entry->residual, use);
    }
}

static void check_covered(const Tracer *tracer, const Level *level) {
    Arena *arena = tracer->builder->arena;
    Boxes given = {0};
    PUSH(arena, given, level->open);
    EACH (i, level->rules) PUSH(arena, given, level->rules.items[i].box);
    EACH (i, level->needs) {
        Boxes left =
            box_subtract(arena, folded(tracer->builder->model, level->needs.items[i].box), given);
        if (left.count)
            refuse_uncovered(tracer->builder, level, level->needs.items[i], left.items[0]);
    }
}

static void trace_equation(Tracer *tracer, const Equation *equation) {
    bool changed_before = tracer->changed;
    graph_set_place(tracer->builder->graph, equation->span);
    EACH (i, equation->guards) {
        const Guard *guard = &equation->guards.items[i];
        trace(tracer, guard->condition,
              (Use){guard->box, guard->half, equation->span,
                    equation->entries.items[0].unknown->position, .reader = NULL});
    }
    do {
        tracer->changed = false;
        EACH (k, equation->entries) trace_entry(tracer, equation, &equation->entries.items[k]);
        EACH (k, equation->entries) check_covered(tracer, equation->entries.items[k].unknown);
        changed_before |= tracer->changed;
    } while (tracer->changed);
    tracer->changed = changed_before;
}

static void trace_block(Tracer *tracer, const Block *block) {
    const Model *model = tracer->builder->model;
    tracer->block = block;
    EACH (i, block->levels) {
        Level *level = block->levels.items[i];
        if (level->role != ROLE_NEW) continue;
        add_need(tracer, &level->needs,
                 (Need){model_points(model, level->half), block->span, .name = level->name});
        const Needs *later = &tracer->of_fields[level->field];
        EACH (k, *later) add_need(tracer, &level->needs, later->items[k]);
    }
    if (block != model->initial && !model->steady) {
        Use whole = {.span = model->axes[TIME_AXIS].span, .position = block->solves.count};
        trace(tracer, model->until, whole);
        whole.position = 0;
        if (model->step_varies) trace(tracer, model->axes[TIME_AXIS].step, whole);
    }
    for (int i = block->solves.count - 1; i >= 0; i--)
        trace_equation(tracer, block->solves.items[i]);
    EACH (i, block->levels) {
        const Level *level = block->levels.items[i];
        for (int k = 0; k < level->needs.count && level->role == ROLE_PAST; k++)
            add_need(tracer, &tracer->of_fields[level->field], level->needs.items[k]);
    }
}

/* Thin parts that lie along the same side become one. */
static Boxes merged_by_side(const Tracer *tracer, Boxes parts) {
    Box sides[2 * MAX_AXES + 1];
    for (int i = 0; i < COUNT_OF(sides); i++) sides[i] = box_empty();
    EACH (i, parts) {
        int side = 2 * MAX_AXES;
        for (int a = tracer->builder->model->dims - 1; a >= 0; a--) {
            const int *bound = parts.items[i].bound[a];
            if (bound[1] - bound[0] < LAST / 2) side = 2 * a + (bound[0] > LAST / 2);
        }
        sides[side] = box_hull(sides[side], parts.items[i]);
    }
    Boxes merged = {0};
    for (int i = 0; i < COUNT_OF(sides); i++)
        if (!box_is_empty(sides[i])) PUSH(tracer->builder->arena, merged, sides[i]);
    return merged;
}

static Expr *index_at(const Model *model, int axis, int bound, Offset half) {
    Expr *index = expr_ratio(model->graph,
                             2L * (bound > LAST / 2 ? bound - LAST : bound) + half.half[axis], 2);
    return bound > LAST / 2 ? expr_add(model_last_index(model, axis), index) : index;
}

/* One residual for a derived rule and for what holds at the corners that it cannot reach. */
static Expr *with_fallback(const Model *model, const Level *level, const Rule *rule) {
    Expr *inside = NULL;
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2; end++) {
            if ((rule->box.bound[a][end] - rule->valid.bound[a][end]) * (end ? 1 : -1) <= 0)
                continue;
            Expr *index = expr_leaf(model->graph, EXPR_INDEX, a),
                 *limit = index_at(model, a, rule->valid.bound[a][end], level->half);
            Expr *within = end ? expr_condition(EXPR_LESS_EQUAL, index, limit)
                               : expr_condition(EXPR_LESS_EQUAL, limit, index);
            inside = inside ? expr_condition(EXPR_AND, inside, within) : within;
        }
    return inside ? expr_if(inside, rule->residual, rule->fallback) : rule->residual;
}

static void trim_level(Tracer *tracer, Equation *equation, Level *level) {
    const Model *model = tracer->builder->model;
    Rules rules = {0};
    EACH (i, level->rules) {
        Rule rule = level->rules.items[i];
        rule.box = needed_of_rule(tracer, level, i);
        if (box_is_empty(rule.box)) continue;
        rule.residual = with_fallback(model, level, &rule);
        PUSH(model->arena, rules, rule);
    }
    if (equation->edges_only)
        equation->pieces = merged_by_side(tracer, needed_open_parts(tracer, level, 0));
    level->open = needed_open(tracer, equation, level);
    level->rules = rules;
    EACH (i, level->needs)
        if (!box_contains(folded(model, level->needs.items[i].box), level->needs.items[i].box))
            level->wrapped = box_hull(level->wrapped, level->needs.items[i].box);
    if (!box_is_empty(level->wrapped))
        level->wrapped = box_hull(level->wrapped, folded(model, level->wrapped));
}

void trim_to_needs(Builder *builder) {
    Model *model = builder->model;
    Block *blocks[] = {model->step, model->start, model->initial};
    Tracer tracer = {.builder = builder,
                     .of_fields = NEW_ARRAY(builder->arena, Needs, model->fields.count)};
    do {
        tracer.changed = false;
        for (int b = 0; b < COUNT_OF(blocks); b++)
            if (blocks[b]) trace_block(&tracer, blocks[b]);
    } while (tracer.changed);

    for (int b = 0; b < COUNT_OF(blocks); b++)
        for (int i = 0; blocks[b] && i < blocks[b]->solves.count; i++) {
            Equation *equation = blocks[b]->solves.items[i];
            tracer.block = blocks[b];
            EACH (k, equation->entries)
                trim_level(&tracer, equation, equation->entries.items[k].unknown);
            order_fills(builder, blocks[b], equation);
            require_room(builder, blocks[b], equation);
            require_ghost_weights(builder, equation);
        }
}
