/* Where each equation and each rule can hold, from the first equation to the last. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

#include <stdlib.h>

/* Further than any stencil reaches. */
enum { FAR = 1 << 16 };

static int outward_of(int end) { return end ? 1 : -1; }
static int layer_of(const Rule *rule) { return rule->box.bound[rule->axis][0]; }

/* Where a read lies within what its level has. Periodic axes set no bound. */
static Box covered_by(const Model *model, const Level *level, const Expr *read, Offset half) {
    int offset[MAX_AXES];
    level_index_offset(level, read, half, offset);
    Box box = box_move(level->reach, (int[]){-offset[0], -offset[1], -offset[2]});
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2 && model->axes[a].periodic; end++) box.bound[a][end] = end * LAST;
    return box;
}

static Box everywhere(const Model *model) {
    Box box = {{{0}}};
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2; end++)
            box.bound[a][end] = end * LAST + (model->axes[a].periodic ? 0 : outward_of(end) * FAR);
    return box;
}

/* Where all reads are covered, those of `ignored` aside. */
static Box covered(const Builder *builder, const Block *block, Expr *e, Offset half,
                   const Level *ignored) {
    Box box = everywhere(builder->model);
    Exprs reads = expr_collect(e, EXPR_READ);
    EACH (i, reads) {
        const Level *level = block_level_of(block, reads.items[i], half);
        if (level && level != ignored)
            box = box_meet(box, covered_by(builder->model, level, reads.items[i], half));
    }
    return box;
}

/* A derived rule that reads past what is covered all along its side gives way to the next rule. */
static void check_derived_rules(const Builder *builder, const Block *block, Level *level) {
    int kept = 0;
    EACH (i, level->rules) {
        Rule rule = level->rules.items[i];
        rule.valid = rule.origin == ORIGIN_DERIVED
                         ? covered(builder, block, rule.residual, level->half, level)
                         : everywhere(builder->model);
        if (box_is_empty(box_meet(rule.valid, rule.box))) {
            if (!rule.fallback) continue;
            rule = (Rule){.kind = rule.kind,
                          .origin = ORIGIN_FIELD,
                          .axis = rule.axis,
                          .end = rule.end,
                          .statement = rule.statement,
                          .span = rule.span,
                          .box = rule.box,
                          .residual = rule.fallback,
                          .valid = everywhere(builder->model)};
        }
        level->rules.items[kept++] = rule;
    }
    level->rules.count = kept;
}

static void take_rules(const Model *model, Level *level) {
    EACH (i, level->rules) {
        const Rule *rule = &level->rules.items[i];
        int outward = outward_of(rule->end), layer = layer_of(rule);
        int *open = &level->open.bound[rule->axis][rule->end],
            *reach = &level->reach.bound[rule->axis][rule->end];
        if (!rule_gives_ghost(model, level, rule) && (*open - layer) * outward >= 0)
            *open = layer - outward;
        if ((layer - *reach) * outward > 0) *reach = layer;
    }
}

/* Twice the distance from the middle of the axis to that of the open points, moved by `shift` half
 * steps. */
static int off_centre(const Model *model, const Level *level, int axis, int shift) {
    const bool *centred = model->axes[axis].centred;
    int ends = 2 * (level->open.bound[axis][0] + level->open.bound[axis][1] - LAST +
                    level->half.half[axis] + shift);
    return abs(ends - (centred[1] - centred[0]));
}

/* Of the shifts that keep the point in its own row's stencil, the nearest at which every read is
 * covered. */
static void place_along(const Builder *builder, const Block *block, const Equation *equation,
                        Entry *entry, int axis) {
    const Level *level = entry->unknown;
    Box room = covered(builder, block, entry->residual, level->half, NULL);
    Exprs reads = equation_unknown_reads(equation, entry);
    int best = 0, best_cost = -1;
    EACH (i, reads) {
        int shift = -reads.items[i]->offset.half[axis],
            from_index = entry->placed.half[axis] + shift;
        if (shift % 2 || level->open.bound[axis][0] + shift / 2 < room.bound[axis][0] ||
            level->open.bound[axis][1] + shift / 2 > room.bound[axis][1])
            continue;
        int cost =
            2 * (FAR * abs(from_index) + off_centre(builder->model, level, axis, from_index)) +
            (from_index < 0);
        if (best_cost >= 0 && cost >= best_cost) continue;
        best = shift;
        best_cost = cost;
    }
    entry->residual = expr_shift(entry->residual, offset_along(axis, best));
    entry->written = expr_shift(entry->written, offset_along(axis, best));
    entry->placed.half[axis] += best;
}

/* With no rule on a side, a stage is given by its equation wherever the reads are covered. */
static void follow_reads(const Builder *builder, const Block *block, const Equation *equation,
                         const Entry *entry) {
    Level *level = entry->unknown;
    unsigned axes = equation_axes(equation);
    Box room = covered(builder, block, entry->residual, level->half, level);
    if (axes || equation->edges_only)
        room = box_meet(room, model_points(builder->model, level->half));
    for (int a = 0; a < builder->model->dims; a++)
        for (int end = 0; end < 2; end++)
            if (!(axes & 1U << a) && !rules_on_side(builder, level, a, end).count)
                level->open.bound[a][end] = level->reach.bound[a][end] = room.bound[a][end];
}

static void add_zero_rules(Builder *builder, Level *level, int axis, int end, int layer,
                           Span span) {
    for (int *reach = &level->reach.bound[axis][end]; (layer - *reach) * outward_of(end) > 0;) {
        *reach += outward_of(end);
        Rule rule = {.axis = axis,
                     .end = end,
                     .span = span,
                     .residual = level_read(builder, level, (Offset){{0}}),
                     .valid = everywhere(builder->model)};
        rule.box = model_points(builder->model, level->half);
        rule.box.bound[axis][0] = rule.box.bound[axis][1] = *reach;
        PUSH(builder->arena, level->rules, rule);
    }
}

/* A masked equation may read past what is covered where its mask does not hold. Only a run can
 * tell. */
static void guard_uncovered(Builder *builder, const Block *block, Equation *equation,
                            const Entry *entry) {
    const Model *model = builder->model;
    const Level *own = entry->unknown;
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    Box room = covered(builder, block, entry->residual, own->half, NULL);
    for (int a = 0; a < model->dims; a++)
        for (int end = 0; end < 2; end++) {
            Box slab = own->open;
            slab.bound[a][!end] = room.bound[a][end] + outward_of(end);
            if (box_is_empty(slab)) continue;
            const char *message = arena_printf(
                builder->arena, "this equation reads past %s, where no condition gives a value",
                print_side(model, a, end));
            PUSH(builder->arena, equation->guards, (Guard){slab, own->half, entry->where, message});
            EACH (i, reads) {
                Level *level = block_level_of(block, reads.items[i], own->half);
                if (level && level->position == own->position)
                    add_zero_rules(
                        builder, level, a, end,
                        box_read(level, reads.items[i], own->half, own->open).bound[a][end],
                        equation->span);
            }
        }
}

/* A guard of a `where` group comes with the offset of its read, and holds where that read is of an
 * open point. */
static void place_guards(const Model *model, Equation *equation) {
    Box open = equation->entries.items[0].unknown->open;
    EACH (i, equation->guards) {
        Box *box = &equation->guards.items[i].box;
        int back[MAX_AXES] = {0};
        for (int a = 0; a < model->dims; a++)
            back[a] = model->axes[a].periodic ? 0 : -box->bound[a][0];
        *box = box_meet(open, box_move(open, back));
    }
}

static int compare_keys(const int *a, const int *b, int count) {
    for (int i = 0; i < count; i++)
        if (a[i] != b[i]) return a[i] - b[i];
    return 0;
}

/* Points by statement, so that the later wins a corner; then ghosts axis by axis, from the inside
 * out. */
static bool comes_before(const Model *model, const Level *level, const Rule *a, const Rule *b) {
    int keys[2][5];
    for (int i = 0; i < 2; i++) {
        const Rule *rule = i ? b : a;
        bool is_ghost = rule_gives_ghost(model, level, rule);
        keys[i][0] = is_ghost;
        /* With no corners to win, values go first: on a short line a closure may read the far end.
         */
        keys[i][1] = is_ghost ? 0 : model->dims == 1 ? rule->kind != RULE_VALUE : rule->statement;
        keys[i][2] = rule->axis;
        keys[i][3] = rule->end ? layer_of(rule) - LAST : -layer_of(rule);
        keys[i][4] = rule->end;
    }
    return compare_keys(keys[0], keys[1], 5) < 0;
}

static void lay_out_rules(const Model *model, Level *level) {
    Rule *rules = level->rules.items;
    for (int i = 1; i < level->rules.count; i++)
        for (int k = i; k > 0 && comes_before(model, level, &rules[k], &rules[k - 1]); k--) {
            Rule earlier = rules[k];
            rules[k] = rules[k - 1];
            rules[k - 1] = earlier;
        }
    Box laid = level->open;
    EACH (i, level->rules)
        if (!rule_gives_ghost(model, level, &rules[i]))
            laid.bound[rules[i].axis][rules[i].end] =
                model_points(model, level->half).bound[rules[i].axis][rules[i].end];
    EACH (i, level->rules) {
        Rule *rule = &rules[i];
        Box box = laid;
        box.bound[rule->axis][0] = box.bound[rule->axis][1] = layer_of(rule);
        laid = box_hull(laid, box);
        rule->box = rule->fallback ? box : box_meet(box, rule->valid);
    }
}

static void place(Builder *builder, const Block *block, Equation *equation) {
    const Model *model = builder->model;
    graph_set_place(builder->graph, equation->span);
    EACH (k, equation->entries) {
        check_derived_rules(builder, block, equation->entries.items[k].unknown);
        take_rules(model, equation->entries.items[k].unknown);
    }
    place_guards(model, equation);
    EACH (k, equation->entries) {
        Entry *entry = &equation->entries.items[k];
        if (entry->where) {
            guard_uncovered(builder, block, equation, entry);
            continue;
        }
        for (int a = 0; a < model->dims; a++)
            if (equation_axes(equation) & 1U << a && !model->axes[a].periodic)
                place_along(builder, block, equation, entry, a);
        if (entry->unknown->role == ROLE_STAGE) follow_reads(builder, block, equation, entry);
    }
    EACH (k, equation->entries) lay_out_rules(model, equation->entries.items[k].unknown);
}

void place_equations(Builder *builder, Block *block) {
    const Model *model = builder->model;
    EACH (i, block->levels) {
        Level *level = block->levels.items[i];
        if (level->role != ROLE_PAST) continue;
        EACH (r, level->rules) level->rules.items[r].valid = everywhere(model);
        take_rules(model, level);
        lay_out_rules(model, level);
        /* It has the ghosts that it was given when it was new. */
        Level made = *find_level(block, level->field, next_tag(model, level->field), level->half);
        take_rules(model, &made);
        level->reach = model->steady ? level->open : made.reach;
    }
    EACH (i, block->solves) place(builder, block, block->solves.items[i]);
}
