/* The leaves of an expression, and the names of `let`s, with their indices. */
#include "report/formula.h"

#include "model/let_use.h"
#include "model/print.h"

#include <string.h>

static Math *bracket(const Notation *notation, Math *body) {
    return math_fence(notation->arena, "(", body, ")");
}

/* Whether its name alone says what it is: it has no arguments, and is not shifted. */
static bool is_plain_let(const Notation *notation, Expr *e) {
    if (!notation->model || let_named(notation->model, e->name) == e) return true;
    EACH (i, notation->model->tree->lets) {
        const Declaration *let = &notation->model->tree->lets.items[i];
        if (let->arguments.count && strcmp(let->name->text, e->name) == 0) return false;
    }
    return !(e->traits & (VARIES_IN_SPACE | HOLDS_TIME));
}

static const char *axis_name(const Notation *notation, int axis) {
    static const char *const usual[] = {"x", "y", "z", "t"};
    return notation->model && notation->model->axes[axis].name ? notation->model->axes[axis].name
                                                               : usual[axis];
}

static Math *set_index(const Notation *notation, int axis, Ratio shift) {
    return math_index(notation, print_index(notation->model, axis), shift);
}

static Math *set_point(const Notation *notation, Offset offset) {
    Math *row = math_row(notation->arena);
    for (int axis = 0; axis < notation->model->dims; axis++) {
        if (axis) math_add(notation->arena, row, math_leaf(notation->arena, MATH_COMMA, ","));
        math_add(notation->arena, row, set_index(notation, axis, ratio_of(offset.half[axis], 2)));
    }
    return row;
}

static Math *set_tag(const Notation *notation, Tag tag) {
    if (tag.kind == TAG_NONE) return NULL;
    if (tag.kind == TAG_TIME) return set_index(notation, TIME_AXIS, tag.time);
    if (tag.kind != TAG_STAR)
        return bracket(notation, math_index(notation, NULL, (Ratio){tag.number, 1}));
    return math_leaf(notation->arena, MATH_SIGN,
                     tag.number > 2    ? arena_printf(notation->arena, "*%d", tag.number)
                     : tag.number == 2 ? "**"
                                       : "*");
}

/* Indices are scripts on paper, and stand in square brackets in a terminal, as in the file. */
static Math *set_indexed(const Notation *notation, Math *body, Math *level, Math *point) {
    if (!level && !point) return body;
    const char *plain =
        arena_printf(notation->arena, "%s[%s%s%s]", math_as_text(notation->arena, body),
                     level ? math_as_text(notation->arena, level) : "", level && point ? ", " : "",
                     point ? math_as_text(notation->arena, point) : "");
    if (body->kind == MATH_SCRIPTS && point) body = bracket(notation, body);
    Math *math = math_scripts(notation->arena, body, point, level);
    math->plain = plain;
    return math;
}

static Math *set_read(const Notation *notation, const Expr *e) {
    static const int order[] = {TIME_AXIS, 0, 1, 2};
    Text suffix = {.arena = notation->arena};
    for (int i = 0; i < COUNT_OF(order); i++)
        for (int k = 0; k < e->derivative[order[i]]; k++)
            text_put(&suffix, axis_name(notation, order[i]));
    if (e->tag.kind == TAG_SLOPE) text_put(&suffix, axis_name(notation, TIME_AXIS));
    const char *field = notation->model->fields.items[e->which].name;
    Math *body = math_name(
        notation,
        suffix.length ? arena_printf(notation->arena, "%s_%s", field, suffix.bytes) : field);
    bool on_grid =
        !offset_is_zero(e->offset) || (e->tag.kind != TAG_NONE && !(e->traits & HOLDS_DERIVATIVE));
    return set_indexed(notation, body, set_tag(notation, e->tag),
                       on_grid ? set_point(notation, e->offset) : NULL);
}

bool let_has_name(const Notation *notation, Expr *e) {
    LetUse use;
    return is_plain_let(notation, e) || let_use_of(notation->model, e, &use);
}

static Math *set_let(const Notation *notation, Expr *e) {
    LetUse use;
    if (is_plain_let(notation, e) || !let_use_of(notation->model, e, &use))
        return math_name(notation, e->name);
    bool placed = !offset_is_zero(use.offset) || e->traits & HOLDS_READ;
    return set_indexed(notation, math_name(notation, e->name), set_tag(notation, use.tag),
                       placed ? set_point(notation, use.offset) : NULL);
}

static Math *set_shift_operator(const Notation *notation, Offset offset) {
    if (offset_is_zero(offset)) return math_leaf(notation->arena, MATH_NUMBER, "1");
    Math *row = math_row(notation->arena);
    for (int axis = 0; axis < MAX_AXES; axis++) {
        if (!offset.half[axis]) continue;
        Math *shift =
            math_name(notation, arena_printf(notation->arena, "E%s", axis_name(notation, axis)));
        if (offset.half[axis] != 2)
            shift = math_scripts(notation->arena, shift, NULL,
                                 math_index(notation, NULL, ratio_of(offset.half[axis], 2)));
        if (row->parts.count)
            math_add(notation->arena, row, math_leaf(notation->arena, MATH_TIMES, ""));
        math_add(notation->arena, row, shift);
    }
    return math_only(row);
}

Math *math_of_leaf(const Notation *notation, Expr *e) {
    bool on_axis = (e->kind == EXPR_COORDINATE || e->kind == EXPR_INDEX) && e->which != TIME_AXIS;
    Ratio shift = ratio_of(on_axis ? e->offset.half[e->which] : 0, 2);
    switch (e->kind) {
    case EXPR_PI: return math_name(notation, "π");
    case EXPR_PARAM: return math_name(notation, notation->model->params.items[e->which].name);
    case EXPR_STEP:
        return math_name(notation,
                         arena_printf(notation->arena, "Δ%s", axis_name(notation, e->which)));
    case EXPR_CELLS:
        return math_name(notation,
                         arena_printf(notation->arena, "N_%s", axis_name(notation, e->which)));
    case EXPR_COORDINATE:
        return set_indexed(notation, math_name(notation, axis_name(notation, e->which)), NULL,
                           shift.num ? set_index(notation, e->which, shift) : NULL);
    case EXPR_INDEX:
        return shift.num ? bracket(notation, set_index(notation, e->which, shift))
                         : set_index(notation, e->which, shift);
    case EXPR_NAMED: return set_let(notation, e);
    case EXPR_READ: return set_read(notation, e);
    case EXPR_HOLE: return set_shift_operator(notation, e->offset);
    case EXPR_SYMBOL: return math_name(notation, e->name);
    default: {
        const char *path =
            e->kind == EXPR_LOAD ? notation->model->files.items[e->which].path : "stored";
        return set_indexed(notation, math_leaf(notation->arena, MATH_CODE, path), NULL,
                           offset_is_zero(e->offset) ? NULL : set_point(notation, e->offset));
    }
    }
}
