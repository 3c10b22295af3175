/* Expressions as C. A part gets a local of its own if the user named it, if it is used twice, or if
 * it is the same all along the inner loop; and it is declared outside every loop that it does not
 * depend on. */
#include "algebra/calculus.h"
#include "emit/writer.h"
#include "model/print.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_STATEMENT = 500 };

typedef enum { CHOICE, EITHER, BOTH, COMPARISON, SUM, PRODUCT, SIGNED, ATOM } Precedence;

typedef struct {
    const char *text;
    Precedence precedence;
} Code;

Body body_new(Writer *writer) {
    Body body = {.writer = writer,
                 .identifiers = {.graph = writer->model->graph, .outer = &writer->identifiers}};
    for (int part = 0; part <= MAX_AXES; part++) {
        body.parts[part].arena = writer->arena;
        body.depths[part] = 1;
    }
    return body;
}

/* Slow constants are computed once a step. A reduction's result comes too late for that. */
static bool is_kept_constant(const Expr *e) {
    if (e->traits & (VARIES_IN_SPACE | HOLDS_REDUCE) || !e->arity || expr_is_condition(e))
        return false;
    if (e->kind == EXPR_NAMED || e->kind == EXPR_DIVIDE || e->kind == EXPR_POWER ||
        e->kind == EXPR_CALL || e->depth > 6)
        return true;
    for (int i = 0; i < e->arity; i++)
        if (e->args[i]->kind != EXPR_NAMED && is_kept_constant(e->args[i])) return true;
    return false;
}

static bool is_read_from_frame(const Body *body, const Expr *e) {
    return !body->computes_constants && is_kept_constant(e);
}

void body_count_uses(Body *body, Expr *e) {
    int at = set_add(&body->nodes, e);
    if (at == body->use_counts.count) PUSH(body->writer->arena, body->use_counts, 0);
    if (body->use_counts.items[at]++ || is_read_from_frame(body, e)) return;
    for (int i = 0; i < e->arity; i++) body_count_uses(body, e->args[i]);
}

static int part_for(const Expr *e) {
    int part = 0;
    for (int a = 0; a < MAX_AXES; a++)
        if (e->traits & 1U << a) part = a + 1;
    return part;
}

static const char *local_of(const Body *body, const Expr *key) {
    int at = set_find(&body->locals, key);
    return at < 0 ? NULL : body->local_names.items[at];
}

static const char *declare(Body *body, Expr *key, int part, const char *type, const char *name,
                           const char *value) {
    const char *local = claim_identifier(&body->identifiers, name);
    put_line(&body->parts[part], body->depths[part], "%s%s = %s;", type, local, value);
    set_add(&body->locals, key);
    PUSH(body->writer->arena, body->local_names, local);
    return local;
}

/* Something of the frame's, fetched once. */
static const char *fetch(Body *body, const char *type, const char *name, const char *from) {
    Expr *key = expr_symbol(body->writer->model->graph, from);
    body->uses_frame = true;
    return local_of(body, key) ? local_of(body, key) : declare(body, key, 0, type, name, from);
}

static const char *index_text(Body *body, int axis, int shift) {
    body->uses_index[axis] = true;
    const char *index = body->writer->indices[axis];
    return shift ? arena_printf(body->writer->arena, "%s %c %d", index, shift < 0 ? '-' : '+',
                                abs(shift))
                 : index;
}

static const char *element(Body *body, int array, Offset offset, const char *type) {
    const Writer *writer = body->writer;
    Arena *arena = writer->arena;
    const unsigned axes = writer->plan->arrays.items[array].traits & VARIES_IN_SPACE;
    const char *pointer = fetch(body, type, writer->array_words[array],
                                arena_printf(arena, "frame->array[%s]", writer->array_tags[array]));
    const char *at[MAX_AXES];
    int count = 0, last = 0;
    for (int a = 0; a < MAX_AXES; a++)
        if (axes & 1U << a) at[count++] = index_text(body, last = a, offset.half[a] / 2);
    if (count == 1) return arena_printf(arena, "%s[%s]", pointer, at[0]);
    if (count < writer->model->dims) {
        const char *row = fetch(body, "const ptrdiff_t ",
                                arena_printf(arena, "row_%s", writer->model->axes[last].name),
                                arena_printf(arena, "fds_table_row(frame->grid, %d)", last));
        return arena_printf(arena, "%s[(%s) * %s + %s]", pointer, at[0], row, at[1]);
    }
    if (!local_of(body, expr_symbol(writer->model->graph, "strides"))) {
        put_line(&body->parts[0], 1, "STRIDES;");
        set_add(&body->locals, expr_symbol(writer->model->graph, "strides"));
        PUSH(arena, body->local_names, "");
    }
    return arena_printf(arena, "%s[AT(%s, %s%s%s)]", pointer, at[0], at[1], count > 2 ? ", " : "",
                        count > 2 ? at[2] : "");
}

const char *body_target(Body *body, int array) {
    return element(body, array, (Offset){{0}}, "double *const ");
}

static const char *axis_table(Body *body, const Expr *e) {
    Arena *arena = body->writer->arena;
    const int axis = e->which, half = e->offset.half[axis] & 1;
    const bool is_index = e->kind == EXPR_INDEX;
    const char *name =
        arena_printf(arena, "%s%s%s",
                     is_index ? body->writer->indices[axis] : body->writer->model->axes[axis].name,
                     is_index ? "_value" : "", half ? "_half" : "");
    const char *table = fetch(body, "const double *const ", name,
                              arena_printf(arena, "frame->grid->%s[%d][%d]",
                                           is_index ? "index" : "coordinate", axis, half));
    return arena_printf(arena, "%s[%s]", table,
                        index_text(body, axis, (e->offset.half[axis] - half) / 2));
}

static Code number_code(Arena *arena, const Expr *e) {
    const double value = number_to_double(e->number);
    const char *digits =
        isinf(value) ? value < 0 ? "-INFINITY" : "INFINITY" : text_number(arena, value);
    Ratio r;
    if (strlen(digits) > 12 && expr_as_ratio(e, &r))
        return (Code){arena_printf(arena, "%d.0 / %d", r.num, r.den), PRODUCT};
    return (Code){strpbrk(digits, ".eI") ? digits : arena_printf(arena, "%s.0", digits),
                  value < 0 ? SIGNED : ATOM};
}

static const char *from_values(Body *body, Expr *e) {
    Writer *writer = body->writer;
    const char *name = describe_value(writer->plan, e);
    return fetch(body, "const double ", name,
                 arena_printf(writer->arena, "frame->value[%s]", writer_value(writer, e, name)));
}

static Code leaf_code(Body *body, Expr *e) {
    const Model *model = body->writer->model;
    switch (e->kind) {
    case EXPR_NUMBER: return number_code(model->arena, e);
    case EXPR_PI: return (Code){"PI", ATOM};
    case EXPR_COORDINATE:
    case EXPR_INDEX:
        if (e->which != TIME_AXIS) return (Code){axis_table(body, e), ATOM};
        return (Code){fetch(body, "const double ", print_expr(model, e),
                            e->kind == EXPR_INDEX ? "frame->n" : "frame->t"),
                      ATOM};
    default:
        return (Code){e->traits & VARIES_IN_SPACE
                          ? element(body, e->which, e->offset, "const double *const ")
                          : from_values(body, e),
                      ATOM};
    }
}

static Code code_of(Body *body, Expr *e, int user_part);

static const char *operand(Body *body, Expr *user, int i, Precedence needed) {
    Code code = code_of(body, user->args[i], part_for(user));
    return code.precedence < needed ? arena_printf(body->writer->arena, "(%s)", code.text)
                                    : code.text;
}

static Code call_code(Body *body, Expr *e, const char *function) {
    const char *first = operand(body, e, 0, CHOICE),
               *second = e->arity > 1 ? operand(body, e, 1, CHOICE) : "";
    return (Code){arena_printf(body->writer->arena, "%s(%s%s%s)", function, first,
                               *second ? ", " : "", second),
                  ATOM};
}

/* The right operand is bracketed even where algebra needs no brackets, because rounding does. */
static Code infix_code(Body *body, Expr *e, const char *sign, Precedence precedence) {
    const Precedence inner = precedence == EITHER ? COMPARISON : (Precedence)(precedence + 1);
    const char *left =
        operand(body, e, 0, e->args[0]->kind == e->kind || precedence >= SUM ? precedence : inner);
    return (Code){
        arena_printf(body->writer->arena, "%s %s %s", left, sign, operand(body, e, 1, inner)),
        precedence};
}

static Code operation_code(Body *body, Expr *e) {
#define C_NAME(tag, name, arity, in_c) #in_c,
    static const char *const functions[] = {FUNCTIONS(C_NAME)};
    Arena *arena = body->writer->arena;
    switch (e->kind) {
    case EXPR_NAMED: return code_of(body, e->args[0], part_for(e));
    case EXPR_ADD: return infix_code(body, e, "+", SUM);
    case EXPR_SUBTRACT: return infix_code(body, e, "-", SUM);
    case EXPR_MULTIPLY: return infix_code(body, e, "*", PRODUCT);
    case EXPR_DIVIDE: return infix_code(body, e, "/", PRODUCT);
    case EXPR_LESS: return infix_code(body, e, "<", COMPARISON);
    case EXPR_LESS_EQUAL: return infix_code(body, e, "<=", COMPARISON);
    case EXPR_EQUAL: return infix_code(body, e, "==", COMPARISON);
    case EXPR_AND: return infix_code(body, e, "&&", BOTH);
    case EXPR_OR: return infix_code(body, e, "||", EITHER);
    case EXPR_NEGATE: return (Code){arena_printf(arena, "-%s", operand(body, e, 0, ATOM)), SIGNED};
    case EXPR_NOT: return (Code){arena_printf(arena, "!%s", operand(body, e, 0, ATOM)), SIGNED};
    case EXPR_POWER: return call_code(body, e, "pow");
    case EXPR_EVEN: return call_code(body, e, "fds_even");
    case EXPR_ODD: return call_code(body, e, "fds_odd");
    case EXPR_CALL: return call_code(body, e, functions[e->which]);
    default: {
        const char *condition = operand(body, e, 0, EITHER), *then = operand(body, e, 1, EITHER);
        return (Code){
            arena_printf(arena, "%s ? %s : %s", condition, then, operand(body, e, 2, CHOICE)),
            CHOICE};
    }
    }
}

/* A `let` away from the loop's point says where: flux_jm1, a_kph. */
static const char *local_name(const Body *body, Expr *e) {
    Text name = {.arena = body->writer->arena};
    text_put(&name, describe_value(body->writer->plan, e));
    for (int a = 0; a < MAX_AXES && e->kind == EXPR_NAMED; a++) {
        const int half = expr_first_offset(e).half[a];
        if (half) text_printf(&name, "_%s%c", body->writer->indices[a], half < 0 ? 'm' : 'p');
        if (abs(half) > 1) text_printf(&name, "%d", abs(half) / 2);
        if (half & 1) text_put(&name, "h");
    }
    return text_string(&name);
}

static Code code_of(Body *body, Expr *e, int user_part) {
    if (local_of(body, e)) return (Code){local_of(body, e), ATOM};
    if (!e->arity) return leaf_code(body, e);
    if (is_read_from_frame(body, e)) return (Code){from_values(body, e), ATOM};
    const Code code = operation_code(body, e);
    const int at = set_find(&body->nodes, e), part = part_for(e);
    const bool is_shared = at >= 0 && body->use_counts.items[at] > 1,
               is_trivial = e->kind == EXPR_NEGATE && !e->args[0]->arity;
    if (is_trivial || (e->kind != EXPR_NAMED && !is_shared && part >= user_part &&
                       strlen(code.text) < LONGEST_STATEMENT))
        return code;
    return (Code){declare(body, e, part, expr_is_condition(e) ? "const bool " : "const double ",
                          local_name(body, e), code.text),
                  ATOM};
}

const char *body_expr(Body *body, Expr *e) { return code_of(body, e, 0).text; }
