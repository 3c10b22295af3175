/* Calls: of lets with arguments, of functions, and of the forms that look like them. */
#include "algebra/calculus.h"
#include "algebra/weights.h"
#include "model/scope.h"

#include <string.h>

enum { MOST_FILES = 256 };

#define FORM_TAG(tag, ...) FORM_##tag,
typedef enum { FORMS(FORM_TAG) } Form;

typedef struct {
    const char *name;
    int tag, arity;
} Signature;

#define FUNCTION_ROW(tag, name, arity, ...) {name, FUNCTION_##tag, arity},
#define ALIAS_ROW(name, tag) {name, FUNCTION_##tag, 1},
#define FORM_ROW(tag, name, arity) {name, FORM_##tag, arity},
static const Signature functions[] = {FUNCTIONS(FUNCTION_ROW) FUNCTION_ALIASES(ALIAS_ROW)};
static const Signature forms[] = {FORMS(FORM_ROW)};

static const Signature *look_up(const Signature *table, int count, const char *name) {
    for (int i = 0; i < count; i++)
        if (strcmp(table[i].name, name) == 0) return &table[i];
    return NULL;
}

static void check_arity(const Scope *scope, const Node *node, int arity) {
    if (node->children.count == arity) return;
    diag_fail(scope->model->diag, node->span, "`%s` takes %d argument%s, not %d", node->text, arity,
              arity == 1 ? "" : "s", node->children.count);
}

static Value function_value(Scope *scope, const Node *node, const Signature *signature) {
    Function function = (Function)signature->tag;
    bool takes_more =
        (function == FUNCTION_MIN || function == FUNCTION_MAX) && node->children.count > 2;
    if (!takes_more) check_arity(scope, node, signature->arity);
    Expr *result = elaborate_scalar(scope, node->children.items[0]);
    if (signature->arity == 1) return value_scalar(expr_call(function, result, NULL));
    for (int i = 1; i < node->children.count; i++)
        result = expr_call(function, result, elaborate_scalar(scope, node->children.items[i]));
    return value_scalar(result);
}

static Value choice(Scope *scope, const Node *node) {
    Expr *condition = elaborate_condition(scope, node->children.items[0]);
    Value then = elaborate_quantity(scope, node->children.items[1]);
    Value otherwise = elaborate_quantity(scope, node->children.items[2]);
    value_conform(&then, &otherwise, node->span);
    Value result = value_like(then);
    for (int i = 0; i < value_size(then); i++)
        result.entries[i] = expr_if(condition, then.entries[i], otherwise.entries[i]);
    return result;
}

static Expr *loaded(Scope *scope, const Node *node) {
    Model *model = scope->model;
    const Node *path = node->children.items[0];
    if (path->kind != NODE_STRING)
        diag_fail(model->diag, path->span,
                  "`load` takes a path in quotes, as in `load(\"c.npy\")`");
    int file = 0;
    while (file < model->files.count && strcmp(model->files.items[file].path, path->text) != 0)
        file++;
    if (file == MOST_FILES)
        diag_fail(model->diag, node->span, "a scheme loads at most %d files", MOST_FILES);
    if (file == model->files.count)
        PUSH(model->arena, model->files, (DataFile){path->text, node->span});
    return expr_leaf(model->graph, EXPR_LOAD, file);
}

static int axis_named(Scope *scope, const Node *node) {
    Expr *e = elaborate_scalar(scope, node);
    if (e->kind != EXPR_COORDINATE || !offset_is_zero(e->offset))
        diag_fail(scope->model->diag, node->span, "`%s` is not the name of an axis",
                  scope_quote(scope, node));
    return e->which;
}

static int whole_number(Scope *scope, const Node *node, int least, int most, const char *what) {
    Ratio number;
    if (!expr_as_ratio(elaborate_scalar(scope, node), &number) || number.den != 1 ||
        number.num < least || number.num > most)
        diag_fail(scope->model->diag, node->span, "%s must be a plain whole number from %d to %d",
                  what, least, most);
    return number.num;
}

static Value derivative(Scope *scope, const Node *node) {
    Value value = elaborate_quantity(scope, node->children.items[0]);
    int axis = axis_named(scope, node->children.items[1]);
    if (value_is_operator(value))
        diag_fail(scope->model->diag, node->span, "an operator has no derivative");
    Value result = value_like(value);
    for (int i = 0; i < value_size(value); i++)
        result.entries[i] = expr_derivative(value.entries[i], axis);
    return result;
}

static Value part(Scope *scope, const Node *node) {
    Value whole = elaborate_quantity(scope, node->children.items[0]);
    if (!whole.rows)
        diag_fail(scope->model->diag, node->children.items[0]->span,
                  "`part` takes a vector or a matrix");
    int row = whole_number(scope, node->children.items[1], 1, whole.rows, "the entry's number") - 1;
    return (Value){whole.columns, 0, whole.entries + (whole.columns ? row * whole.columns : row)};
}

static Expr *stencil(Scope *scope, const Node *node) {
    Diagnostics *diag = scope->model->diag;
    Graph *graph = scope->model->graph;
    int axis = axis_named(scope, node->children.items[0]);
    if (axis == TIME_AXIS)
        diag_fail(diag, node->children.items[0]->span, "a stencil lies along an axis in space");
    const Node *list = node->children.items[2];
    Value offsets = elaborate_quantity(scope, list);
    if (!offsets.rows || offsets.columns)
        diag_fail(diag, list->span, "the offsets are a list such as `[−1, 0, 2]` or `−2..2`");
    int order = whole_number(scope, node->children.items[1], 0, offsets.rows - 1,
                             "on these offsets the derivative's order");

    ExprSet holes = {0};
    for (int i = 0; i < offsets.rows; i++) {
        Ratio offset;
        if (!expr_as_ratio(offsets.entries[i], &offset) || offset.den > 2)
            diag_fail(diag, list->span, "each offset must be a plain whole or half number");
        if (set_add(&holes, expr_hole(graph, offset_along(axis, 2 * offset.num / offset.den))) != i)
            diag_fail(diag, list->span, "an offset stands twice");
    }
    Exprs weights =
        weights_for_derivative(order, (Exprs){.items = offsets.entries, .count = offsets.rows});
    Expr *sum = expr_int(graph, 0);
    EACH (i, weights) sum = expr_add(sum, expr_multiply(weights.items[i], holes.members.items[i]));
    return expr_divide(sum, expr_power(expr_leaf(graph, EXPR_STEP, axis), expr_int(graph, order)));
}

static Value form_value(Scope *scope, const Node *node, Form form) {
    const Node *first = node->children.items[0];
    switch (form) {
    case FORM_IF: return choice(scope, node);
    case FORM_EVEN:
        return value_scalar(expr_condition(EXPR_EVEN, elaborate_scalar(scope, first), NULL));
    case FORM_ODD:
        return value_scalar(expr_condition(EXPR_ODD, elaborate_scalar(scope, first), NULL));
    case FORM_MAXOF: return value_scalar(expr_reduce(REDUCE_MAX, elaborate_scalar(scope, first)));
    case FORM_MINOF: return value_scalar(expr_reduce(REDUCE_MIN, elaborate_scalar(scope, first)));
    case FORM_INTEGRAL:
        return value_scalar(expr_reduce(REDUCE_INTEGRAL, elaborate_scalar(scope, first)));
    case FORM_LOAD: return value_scalar(loaded(scope, node));
    case FORM_DIFF: return derivative(scope, node);
    case FORM_PART: return part(scope, node);
    default: return value_scalar(stencil(scope, node));
    }
}

Value call_value(Scope *scope, const Node *node) {
    Name *let = node->is_sign ? NULL : scope_find(scope, node->text);
    if (let && let->kind == NAME_LET && let->declaration->arguments.count) {
        check_arity(scope, node, let->declaration->arguments.count);
        Value *arguments = NEW_ARRAY(scope->model->arena, Value, node->children.count);
        EACH (i, node->children) arguments[i] = elaborate(scope, node->children.items[i]);
        return let_value(scope, let, arguments, node->span);
    }
    const Signature *function = look_up(functions, COUNT_OF(functions), node->text);
    if (function) return function_value(scope, node, function);
    const Signature *form = look_up(forms, COUNT_OF(forms), node->text);
    if (!form) refuse_unknown_name(scope, node);
    check_arity(scope, node, form->arity);
    return form_value(scope, node, (Form)form->tag);
}
