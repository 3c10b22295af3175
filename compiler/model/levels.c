/* Finding, making and naming levels. */
#include "algebra/rewrite.h"
#include "model/builder.h"
#include "model/print.h"

Tag held_tag(const Model *model, int field) { return tag_at(model->fields.items[field].held); }

Tag next_tag(const Model *model, int field) {
    return model->steady ? (Tag){0}
                         : tag_at(ratio_add(model->fields.items[field].held, (Ratio){1, 1}));
}

typedef struct {
    Rewriter base;
    const Model *model;
} Holding;

static Expr *hold(Rewriter *self, Expr *e) {
    if (!(e->traits & HOLDS_READ)) return e;
    if (e->kind != EXPR_READ || e->tag.kind) return NULL;
    Expr read = *e;
    read.tag = held_tag(((Holding *)self)->model, e->which);
    return expr_like(read);
}

Expr *with_held_levels(const Model *model, Expr *e) {
    Holding pass = {{.visit = hold}, model};
    return model->steady ? e : rewrite(&pass.base, e);
}

Offset parity_of(Offset position) {
    for (int a = 0; a < MAX_AXES; a++) position.half[a] &= 1;
    return position;
}

Level *find_level(const Block *block, int field, Tag tag, Offset half) {
    EACH (i, block->levels) {
        Level *level = block->levels.items[i];
        if (level->field == field && tag_equal(level->tag, tag) && offset_equal(level->half, half))
            return level;
    }
    return NULL;
}

Level *block_level_of(const Block *block, const Expr *read, Offset half) {
    return find_level(block, read->which, read->tag, parity_of(offset_add(half, read->offset)));
}

void level_index_offset(const Level *level, const Expr *read, Offset half, int offset[MAX_AXES]) {
    for (int a = 0; a < MAX_AXES; a++)
        offset[a] = (half.half[a] + read->offset.half[a] - level->half.half[a]) / 2;
}

Box box_read(const Level *level, const Expr *read, Offset half, Box from) {
    int offset[MAX_AXES];
    level_index_offset(level, read, half, offset);
    return box_move(from, offset);
}

Box model_points(const Model *model, Offset half) {
    Box box = {{{0}}};
    for (int a = 0; a < model->dims; a++) {
        const Axis *axis = &model->axes[a];
        bool between = half.half[a] && !axis->periodic;
        box.bound[a][0] = between && axis->centred[0] ? -1 : 0;
        box.bound[a][1] = between && !axis->centred[1] ? LAST - 1 : LAST;
    }
    return box;
}

Expr *model_last_index(const Model *model, int axis) {
    const Axis *line = &model->axes[axis];
    bool one_fewer = line->periodic || line->centred[0] || line->centred[1];
    return expr_subtract(expr_leaf(model->graph, EXPR_CELLS, axis),
                         expr_int(model->graph, one_fewer));
}

Offset block_reduction_half(const Block *block, Expr *reduction) {
    Exprs reads = expr_collect(expr_expand(reduction->args[0]), EXPR_READ);
    for (int bits = 0; bits < 1 << MAX_AXES; bits++) {
        Offset half = {{bits & 1, bits >> 1 & 1, bits >> 2}};
        bool fits = true;
        EACH (i, reads) fits &= block_level_of(block, reads.items[i], half) != NULL;
        if (fits) return half;
    }
    return (Offset){{0}};
}

Level *add_level(Builder *builder, Block *block, int field, Tag tag, Offset half, Role role) {
    Level *level = NEW(builder->arena, Level);
    *level = (Level){.field = field, .tag = tag, .half = half, .role = role, .position = -1};
    level->name = print_level(builder->model, field, tag);
    level->open = level->reach = model_points(builder->model, half);
    level->wrapped = box_empty();
    level->stands_for_field = role != ROLE_STAGE;
    PUSH(builder->arena, block->levels, level);
    return level;
}

Level *add_inner_level(Builder *builder, Block *block, const Level *like, const char *name) {
    Tag tag = {.kind = TAG_INNER, .number = ++builder->inner_count};
    Level *level = add_level(builder, block, like->field, tag, like->half, ROLE_STAGE);
    level->name = arena_printf(builder->arena, "%s of %s", name, like->name);
    return level;
}

Level *past_level(Builder *builder, Block *block, int field, Tag tag) {
    const Field *of = &builder->model->fields.items[field];
    if (tag.kind != TAG_TIME) return NULL;
    Ratio age = ratio_subtract(of->held, tag.time);
    if (age.den != 1 || age.num < 0) return NULL;
    Level *level = find_level(block, field, tag, of->half);
    if (!level) level = add_level(builder, block, field, tag, of->half, ROLE_PAST);
    level->age = age.num;
    return level;
}

Expr *level_read(const Builder *builder, const Level *level, Offset offset) {
    return expr_read(builder->graph, level->field, level->tag, offset);
}

static bool reads_level(const Expr *read, Offset half, const Level *level) {
    return read->which == level->field && tag_equal(read->tag, level->tag) &&
           offset_equal(parity_of(offset_add(half, read->offset)), level->half);
}

Expr *with_level(const Level *from, const Level *to, Expr *e, Offset half) {
    Exprs reads = expr_collect(e, EXPR_READ);
    ExprMap replacements = {0};
    EACH (i, reads) {
        Expr read = *reads.items[i];
        read.tag = to->tag;
        if (reads_level(reads.items[i], half, from))
            map_put(&replacements, reads.items[i], expr_like(read));
    }
    return expr_substitute(e, &replacements);
}

Exprs equation_unknown_reads(const Equation *equation, const Entry *entry) {
    Exprs reads = expr_collect(entry->residual, EXPR_READ);
    int count = 0;
    EACH (i, reads)
        EACH (k, equation->entries)
            if (reads_level(reads.items[i], entry->unknown->half,
                            equation->entries.items[k].unknown))
                reads.items[count++] = reads.items[i];
    reads.count = count;
    return reads;
}

unsigned equation_axes(const Equation *equation) {
    unsigned axes = 0;
    EACH (k, equation->entries) {
        Exprs reads = equation_unknown_reads(equation, &equation->entries.items[k]);
        EACH (i, reads)
            for (int a = 0; a < MAX_AXES; a++) axes |= reads.items[i]->offset.half[a] ? 1U << a : 0;
    }
    return axes;
}

Equation *single_equation(Builder *builder, Span span, Level *unknown, Expr *written) {
    Equation *equation = NEW(builder->arena, Equation);
    equation->span = span;
    PUSH(builder->arena, equation->entries,
         (Entry){.unknown = unknown, .residual = expr_expand(written), .written = written});
    return equation;
}

void number_solves(Block *block) {
    EACH (i, block->solves)
        EACH (k, block->solves.items[i]->entries)
            block->solves.items[i]->entries.items[k].unknown->position = i;
}
