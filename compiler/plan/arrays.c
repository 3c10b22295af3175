/* The arrays of a plan, and their names. */
#include "model/print.h"
#include "plan/passes.h"

#include <stdlib.h>

int add_array(Plan *plan, Array array) {
    PUSH(plan->arena, plan->arrays, array);
    return plan->arrays.count - 1;
}

static unsigned all_axes(const Plan *plan) { return (1U << plan->model->dims) - 1; }

int add_temporary(Plan *plan, const char *name, const char *stem) {
    return add_array(plan, (Array){.kind = ARRAY_TEMPORARY,
                                   .name = name,
                                   .stem = stem,
                                   .traits = all_axes(plan) | HOLDS_READ});
}

static const char *time_suffix(Arena *arena, Ratio from_held) {
    if (from_held.den == 1 && abs(from_held.num) <= 1)
        return from_held.num < 0 ? "_old" : from_held.num ? "_new" : "";
    if (from_held.den == 1 && from_held.num < 0)
        return arena_printf(arena, "_old%d", -from_held.num);
    if (from_held.num == 1 && from_held.den == 2) return "_half";
    return arena_printf(arena, "_at_%s%d_%d", from_held.num < 0 ? "minus_" : "", abs(from_held.num),
                        from_held.den);
}

static const char *level_stem(const Plan *plan, const Level *level) {
    const Model *model = plan->model;
    const Field *field = &model->fields.items[level->field];
    static const char *const kinds[] = {
        [TAG_STAR] = "star", [TAG_STAGE] = "stage", [TAG_SLOPE] = "slope", [TAG_INNER] = "inner"};
    Text stem = {.arena = plan->arena};
    text_put(&stem, field->name);
    if (level->tag.kind == TAG_TIME)
        text_put(&stem, model->steady ? "_guess"
                                      : time_suffix(plan->arena,
                                                    ratio_subtract(level->tag.time, field->held)));
    else if (level->tag.kind == TAG_STAR && level->tag.number == 1)
        text_put(&stem, "_star");
    else if (level->tag.kind)
        text_printf(&stem, "_%s%d", kinds[level->tag.kind], level->tag.number);
    for (int a = 0; a < model->dims; a++)
        if (level->half.half[a] != field->half.half[a])
            text_printf(&stem, "_%s", model->axes[a].name);
    return text_string(&stem);
}

int level_array(Plan *plan, const Level *level) {
    EACH (i, plan->arrays) {
        const Level *other = plan->arrays.items[i].level;
        if (other && other->field == level->field && tag_equal(other->tag, level->tag) &&
            offset_equal(other->half, level->half))
            return i;
    }
    return add_array(plan, (Array){.kind = ARRAY_LEVEL,
                                   .name = level->name,
                                   .stem = level_stem(plan, level),
                                   .traits = all_axes(plan) | HOLDS_READ,
                                   .level = level});
}

int data_array(Plan *plan, int file) {
    EACH (i, plan->arrays)
        if (plan->arrays.items[i].kind == ARRAY_DATA && plan->arrays.items[i].file == file)
            return i;
    const char *name = print_expr(plan->model, expr_leaf(plan->model->graph, EXPR_LOAD, file));
    return add_array(plan, (Array){.kind = ARRAY_DATA,
                                   .name = name,
                                   .stem = "loaded",
                                   .traits = all_axes(plan) | HOLDS_LOAD,
                                   .file = file});
}

Expr *array_read(const Plan *plan, int array, const int offset[MAX_AXES]) {
    const Array *of = &plan->arrays.items[array];
    Expr read = {.kind = EXPR_STORED,
                 .which = array,
                 .name = of->stem,
                 .traits = of->traits,
                 .graph = plan->model->graph};
    for (int a = 0; offset && a < MAX_AXES; a++)
        read.offset.half[a] = of->traits & 1U << a ? 2 * offset[a] : 0;
    return expr_like(read);
}
