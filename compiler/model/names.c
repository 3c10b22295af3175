/* Declaring and looking up names; lets; derivative suffixes. */
#include "algebra/calculus.h"
#include "model/scope.h"

#include <string.h>

Name *scope_find(const Scope *scope, const char *text) {
    int at = set_find(&scope->spellings, expr_symbol(scope->model->graph, text));
    return at < 0 ? NULL : scope->names.items[at];
}

void scope_declare(Scope *scope, NameKind kind, int which, const Node *node,
                   const Declaration *let) {
    Model *model = scope->model;
    const Name *earlier = scope_find(scope, node->text);
    if (earlier) {
        bool is_later = node->span.start > earlier->node->span.start;
        diag_error(model->diag, (is_later ? node : earlier->node)->span, "`%s` is declared twice",
                   node->text);
        diag_note_at(model->diag, (is_later ? earlier->node : node)->span,
                     "it is first declared here");
        return;
    }
    Expr *builtin = builtin_value(model, node->text);
    if (builtin && builtin->kind == EXPR_STEP) {
        const char *axis = model->axes[builtin->which].name;
        diag_error(model->diag, node->span, "`%s` is the step of `%s`, and cannot be declared",
                   node->text, axis);
        diag_fix(model->diag,
                 "give it another name, such as `h`, and write `step h` on the line of `%s`", axis);
    }
    Name *name = NEW(model->arena, Name);
    *name = (Name){.kind = kind, .which = which, .node = node, .declaration = let};
    set_add(&scope->spellings, expr_symbol(model->graph, node->text));
    PUSH(model->arena, scope->names, name);
}

const Value *scope_argument(const Scope *scope, const char *text) {
    if (!scope->function) return NULL;
    EACH (i, scope->function->arguments)
        if (strcmp(scope->function->arguments.items[i]->text, text) == 0)
            return &scope->arguments[i];
    return NULL;
}

int scope_index_axis(const Scope *scope, const char *text) {
    const Name *name = scope_find(scope, text);
    if (name && name->kind == NAME_INDEX) return name->which;
    const Model *model = scope->model;
    return !model->steady && !model->axes[TIME_AXIS].index && strcmp(text, "n") == 0 ? TIME_AXIS
                                                                                     : -1;
}

const char *scope_quote(const Scope *scope, const Node *node) {
    return source_quote(scope->model->diag->source, scope->model->arena, node->span);
}

Expr *normal_component(Graph *graph, int axis) {
    static const char *const names[MAX_AXES] = {"normal 0", "normal 1", "normal 2"};
    return expr_symbol(graph, names[axis]);
}

/* One node that stands for a list of arguments, so that a call made twice is read once.
 * Not inlined, which keeps its loop variables away from the caller's setjmp. */
__attribute__((noinline)) static Expr *key_of(Graph *graph, const Value *arguments, int count) {
    Expr *key = expr_int(graph, 0);
    for (int i = 0; i < count; i++) {
        key = expr_condition(EXPR_OR, key,
                             expr_int(graph, arguments[i].rows * 1000L + arguments[i].columns));
        for (int k = 0; k < value_size(arguments[i]); k++)
            key = expr_condition(EXPR_AND, key, arguments[i].entries[k]);
    }
    return key;
}

static void read_body(Scope *scope, Name *let, const Value *arguments, Meaning *out) {
    Scope inner = *scope;
    inner.function = let->declaration;
    inner.arguments = arguments;
    inner.in_index = inner.shifts_time = false;
    Value value = elaborate(&inner, let->declaration->value);
    if (!value.rows) value = value_scalar(expr_named(let->node->text, value.entries[0]));
    *out = (Meaning){value, inner.shifts_time};
}

Value let_value(Scope *scope, Name *let, const Value *arguments, Span use) {
    Model *model = scope->model;
    if (let->state == LET_FAILED) diag_bail(model->diag);
    if (let->state == LET_OPEN) {
        diag_error(model->diag, use, "`%s` is defined by itself", let->node->text);
        diag_note_at(model->diag, let->node->span,
                     "its definition leads back here, and a circular one has no value");
        diag_bail(model->diag);
    }
    Expr *key = key_of(model->graph, arguments, let->declaration->arguments.count);
    if (set_find(&let->calls, key) < 0) {
        Meaning meaning = {0};
        bool ok;
        let->state = LET_OPEN;
        DIAG_TRY(model->diag, ok, read_body(scope, let, arguments, &meaning));
        let->state = ok ? LET_DONE : LET_FAILED;
        if (!ok) diag_bail(model->diag);
        set_add(&let->calls, key);
        PUSH(model->arena, let->meanings, meaning);
        if (!arguments && !meaning.value.rows && meaning.value.entries[0]->kind == EXPR_NAMED)
            PUSH(model->arena, model->lets, meaning.value.entries[0]);
    }
    Meaning meaning = let->meanings.items[set_find(&let->calls, key)];
    scope->shifts_time |= meaning.shifts_time;
    return meaning.value;
}

static Value declared_value(Scope *scope, Name *name, const Node *use) {
    Graph *graph = scope->model->graph;
    switch (name->kind) {
    case NAME_PARAM: return value_scalar(expr_leaf(graph, EXPR_PARAM, name->which));
    case NAME_AXIS: return value_scalar(expr_leaf(graph, EXPR_COORDINATE, name->which));
    case NAME_INDEX: return value_scalar(expr_leaf(graph, EXPR_INDEX, name->which));
    case NAME_FIELD: return value_scalar(expr_read(graph, name->which, (Tag){0}, (Offset){{0}}));
    default: break;
    }
    if (name->declaration->arguments.count)
        diag_fail(scope->model->diag, use->span, "`%s` takes arguments, as in `%s(%s…)`",
                  name->node->text, name->node->text, name->declaration->arguments.items[0]->text);
    return let_value(scope, name, NULL, use->span);
}

enum { ALONG_NORMAL = TIME_AXIS + 1, MOST_DERIVATIVES = 16 };

typedef struct {
    int axes[MOST_DERIVATIVES], count;
} Suffix;

static bool read_suffix(const Model *model, const char *text, Suffix *suffix) {
    if (!*text) return suffix->count > 0;
    if (suffix->count == MOST_DERIVATIVES) return false;
    for (int a = 0; a <= ALONG_NORMAL; a++) {
        const char *axis = a == ALONG_NORMAL ? "n" : model->axes[a].name;
        if (!axis || strncmp(text, axis, strlen(axis)) != 0) continue;
        suffix->axes[suffix->count++] = a;
        if (read_suffix(model, text + strlen(axis), suffix)) return true;
        suffix->count--;
    }
    return false;
}

static Expr *derivative_along(const Model *model, Expr *e, int axis) {
    if (axis != ALONG_NORMAL) return expr_derivative(e, axis);
    Expr *sum = expr_int(model->graph, 0);
    for (int a = 0; a < model->dims; a++)
        sum =
            expr_add(sum, expr_multiply(normal_component(model->graph, a), expr_derivative(e, a)));
    return sum;
}

static Value with_suffix(Scope *scope, const Node *node, const char *stem, Value value,
                         Suffix suffix) {
    const Model *model = scope->model;
    unsigned traits = value_traits(value);
    if (value_is_operator(value) || expr_is_condition(value.entries[0]))
        diag_fail(model->diag, node->span, "`%s` is %s, and has no derivative", stem,
                  value_describe(value));
    for (int i = 0; i < suffix.count; i++) {
        int axis = suffix.axes[i];
        if (axis == ALONG_NORMAL || traits & (1U << axis | HOLDS_READ)) continue;
        diag_error(model->diag, node->span, "`%s` would be 0, since `%s` does not depend on %s",
                   node->text, stem, model->axes[axis].name);
        diag_fix(model->diag, "declare `%s` if it is a name of its own, or write 0", node->text);
        diag_bail(model->diag);
    }
    Value result = value_like(value);
    for (int k = 0; k < value_size(value); k++) {
        Expr *e = value.entries[k];
        for (int i = 0; i < suffix.count; i++) e = derivative_along(model, e, suffix.axes[i]);
        result.entries[k] = value.rows || traits & HOLDS_READ ? e : expr_named(node->text, e);
    }
    return result;
}

Value name_value(Scope *scope, const Node *node) {
    const Model *model = scope->model;
    const char *text = node->text;
    const Value *argument = scope_argument(scope, text);
    if (argument) return *argument;
    if (scope->in_index && scope_index_axis(scope, text) >= 0)
        return value_scalar(expr_leaf(model->graph, EXPR_INDEX, scope_index_axis(scope, text)));
    Name *name = scope_find(scope, text);
    if (name) return declared_value(scope, name, node);
    Expr *builtin = builtin_value(model, text);
    if (builtin) return value_scalar(builtin);

    const char *bar = strrchr(text, '_');
    Suffix suffix = {0};
    if (bar && read_suffix(model, bar + 1, &suffix)) {
        Node stem = *node;
        stem.text = arena_copy(model->arena, text, (size_t)(bar - text));
        if (scope_argument(scope, stem.text) || scope_find(scope, stem.text))
            return with_suffix(scope, node, stem.text, name_value(scope, &stem), suffix);
    }
    refuse_unknown_name(scope, node);
}
