/* From a tree to its value. Products, calls and names have files of their own. */
#include "algebra/linear.h"
#include "algebra/rewrite.h"
#include "model/scope.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_ENTRIES = 200, MOST_TIME_SHIFT = 64, MOST_TIME_PARTS = 10000 };

static Diagnostics *diag_of(const Scope *scope) { return scope->model->diag; }

static _Noreturn void refuse_kind(Scope *scope, const Node *node, Value value, const char *wanted) {
    diag_error(diag_of(scope), node->span, "`%s` is %s, where %s is needed",
               scope_quote(scope, node), value_describe(value), wanted);
    if (expr_is_condition(value.entries[0]))
        diag_fix(diag_of(scope), "for 1 where it holds and 0 elsewhere, write `if(%s, 1, 0)`",
                 scope_quote(scope, node));
    diag_bail(diag_of(scope));
}

Value elaborate_quantity(Scope *scope, const Node *node) {
    Value value = elaborate(scope, node);
    if (expr_is_condition(value.entries[0])) refuse_kind(scope, node, value, "a value");
    return value;
}

Expr *elaborate_scalar(Scope *scope, const Node *node) {
    Value value = elaborate_quantity(scope, node);
    if (value.rows || value_is_operator(value)) refuse_kind(scope, node, value, "a single value");
    return value.entries[0];
}

Expr *elaborate_condition(Scope *scope, const Node *node) {
    Value value = elaborate(scope, node);
    if (!expr_is_condition(value.entries[0]))
        refuse_kind(scope, node, value, "a condition such as `x < 1`");
    return value.entries[0];
}

/* Reads every child even after an error in one, so that each misspelling is reported. */
static Value *quantities_of(Scope *scope, const Node *node) {
    Value *values = NEW_ARRAY(scope->model->arena, Value, node->children.count);
    volatile bool all_ok = true;
    for (volatile int i = 0; i < node->children.count; i++) {
        bool ok;
        DIAG_TRY(diag_of(scope), ok,
                 values[i] = elaborate_quantity(scope, node->children.items[i]));
        all_ok &= ok;
    }
    if (!all_ok) diag_bail(diag_of(scope));
    return values;
}

static Value sum_value(Scope *scope, const Node *node) {
    Value *terms = quantities_of(scope, node), sum = {0};
    EACH (i, node->children) {
        Value term =
            node->children.items[i]->joint == JOINT_MINUS ? value_negate(terms[i]) : terms[i];
        sum = i ? value_add(sum, term, node->span) : term;
    }
    return sum;
}

static Value list_value(Scope *scope, const Node *node) {
    int rows = node->children.count;
    if (!rows || rows > MOST_ENTRIES)
        diag_fail(diag_of(scope), node->span, "a vector has 1 to %d entries", MOST_ENTRIES);
    Value *items = quantities_of(scope, node);
    Value list = {rows, items[0].rows,
                  NEW_ARRAY(scope->model->arena, Expr *, rows * value_size(items[0]))};
    for (int i = 0; i < rows; i++) {
        if (items[i].columns || items[i].rows != list.columns)
            diag_fail(diag_of(scope), node->children.items[i]->span,
                      "this is %s, but the entries of a list are all scalars, or all vectors of "
                      "one length",
                      value_describe(items[i]));
        for (int k = 0; k < value_size(items[i]); k++)
            list.entries[i * value_size(items[i]) + k] = items[i].entries[k];
    }
    return value_is_operator(list) ? value_as_operator(list) : list;
}

static Value range_value(Scope *scope, const Node *node) {
    Expr *first = elaborate_scalar(scope, node->children.items[0]);
    Expr *last = elaborate_scalar(scope, node->children.items[1]);
    Ratio length;
    if (first->kind != EXPR_NUMBER || last->kind != EXPR_NUMBER)
        diag_fail(diag_of(scope), node->span, "the ends of a range must be plain numbers");
    if (!expr_as_ratio(expr_subtract(last, first), &length) || length.den != 1 || length.num < 0 ||
        length.num >= MOST_ENTRIES)
        diag_fail(diag_of(scope), node->span,
                  "a range must go up by whole steps, and have at most %d entries", MOST_ENTRIES);
    Value range = {length.num + 1, 0, NEW_ARRAY(scope->model->arena, Expr *, length.num + 1)};
    for (int i = 0; i < range.rows; i++)
        range.entries[i] = expr_add(first, expr_int(first->graph, i));
    return range;
}

int elaborate_index(Scope *scope, const Node *node, Ratio *shift) {
    Scope inner = *scope;
    inner.in_index = true;
    Expr *e = elaborate_scalar(&inner, node);
    LinearForm form;
    if (!linear_split(e, expr_collect(e, EXPR_INDEX), &form) || form.terms.count != 1 ||
        !expr_is_int(form.terms.items[0].weight, 1) || !expr_as_ratio(form.rest, shift)) {
        diag_error(diag_of(scope), node->span,
                   "an index is an index's name plus or minus a plain number, as `n+1` or `j−½`");
        if (e->kind == EXPR_NUMBER)
            diag_fix(diag_of(scope),
                     "for the value on a side, write a condition: `at x = 0: u = …`");
        diag_bail(diag_of(scope));
    }
    Expr *index = form.terms.items[0].variable;
    if (index->which == TIME_AXIS) {
        if (labs(shift->num) > (long)MOST_TIME_SHIFT * shift->den || shift->den > MOST_TIME_PARTS)
            diag_fail(diag_of(scope), node->span,
                      "a time index reaches at most %d steps, in at most %d parts each",
                      MOST_TIME_SHIFT, MOST_TIME_PARTS);
    } else if (shift->den > 2) {
        diag_fail(diag_of(scope), node->span, "an offset in space is a whole or a half number");
    } else {
        *shift = ratio_add(*shift, ratio_of(index->offset.half[index->which], 2));
    }
    return index->which;
}

static Value indexed_value(Scope *scope, const Node *node) {
    const Node *base = node->children.items[0];
    Value value = elaborate(scope, base);
    Tag tag = {0};
    Offset offset = {{0}};
    unsigned named = 0;
    for (int i = 1; i < node->children.count; i++) {
        const Node *index = node->children.items[i];
        Ratio shift = {0, 1};
        int axis = index->kind == NODE_STAR ? TIME_AXIS : elaborate_index(scope, index, &shift);
        if (named & 1U << axis)
            diag_fail(diag_of(scope), index->span, "this axis has an index already");
        named |= 1U << axis;
        if (index->kind == NODE_STAR)
            tag = (Tag){.kind = TAG_STAR, .number = index->stars};
        else if (axis == TIME_AXIS)
            tag = tag_at(shift);
        else
            offset.half[axis] = 2 * shift.num / shift.den;
    }
    if (tag.kind && value_traits(value) & HOLDS_TIME) {
        scope->shifts_time = true;
        if (tag.time.num < 0) scope->model->earlier_time = node->span;
        if (tag.kind == TAG_STAR) {
            diag_error(diag_of(scope), node->span,
                       "`%s` depends on time, and a starred stage has no time",
                       scope_quote(scope, base));
            diag_fix(diag_of(scope), "star the fields alone, and give the rest a time such as "
                                     "`[n+1]`; or name the stage `[n+½]`");
            diag_bail(diag_of(scope));
        }
    }
    Value result = value_like(value);
    for (int i = 0; i < value_size(value); i++) {
        Expr *shifted = expr_shift(value.entries[i], offset);
        result.entries[i] = tag.kind ? expr_at_level(shifted, tag) : shifted;
    }
    return result;
}

static Expr *comparison(Scope *scope, const Node *node) {
    Expr *a = elaborate_scalar(scope, node->children.items[0]);
    Expr *b = elaborate_scalar(scope, node->children.items[1]);
    const char *sign = node->text;
    if (sign[0] == '=') return expr_condition(EXPR_EQUAL, a, b);
    if (sign[0] == '!') return expr_condition(EXPR_NOT, expr_condition(EXPR_EQUAL, a, b), NULL);
    ExprKind kind = sign[1] ? EXPR_LESS_EQUAL : EXPR_LESS;
    return sign[0] == '<' ? expr_condition(kind, a, b) : expr_condition(kind, b, a);
}

static Value value_of(Scope *scope, const Node *node) {
    Node *const *children = node->children.items;
    switch (node->kind) {
    case NODE_NUMBER: return value_scalar(expr_decimal(scope->model->graph, node->text));
    case NODE_NAME: return name_value(scope, node);
    case NODE_GROUP: return elaborate(scope, children[0]);
    case NODE_LIST: return list_value(scope, node);
    case NODE_RANGE: return range_value(scope, node);
    case NODE_INDEXED: return indexed_value(scope, node);
    case NODE_CALL: return call_value(scope, node);
    case NODE_SUM: return sum_value(scope, node);
    case NODE_PRODUCT: return product_value(scope, node);
    case NODE_POWER: {
        Value base = elaborate_quantity(scope, children[0]);
        return value_power(base, elaborate_scalar(scope, children[1]), node->span);
    }
    case NODE_COMPARE: return value_scalar(comparison(scope, node));
    case NODE_NOT:
        return value_scalar(
            expr_condition(EXPR_NOT, elaborate_condition(scope, children[0]), NULL));
    case NODE_AND:
    case NODE_OR: {
        Expr *a = elaborate_condition(scope, children[0]),
             *b = elaborate_condition(scope, children[1]);
        return value_scalar(expr_condition(node->kind == NODE_AND ? EXPR_AND : EXPR_OR, a, b));
    }
    case NODE_STRING:
        diag_fail(diag_of(scope), node->span, "text in quotes stands only in `load(\"…\")`");
    default: diag_fail(diag_of(scope), node->span, "a star stands only as an index, as in `u[*]`");
    }
}

Value elaborate(Scope *scope, const Node *node) {
    Graph *graph = scope->model->graph;
    Span outer = graph_place(graph);
    graph_set_place(graph, node->span);
    Value value = value_of(scope, node);
    graph_set_place(graph, outer);
    return value;
}

static void refuse_unapplied(Scope *scope, const Node *side, Value value) {
    if (!value_is_operator(value)) return;
    diag_error(diag_of(scope), side->span,
               "this side is an operator, not a value: an operator in it has nothing to act on");
    diag_fix(diag_of(scope), "follow the operator with what it acts on, as in `(1 + r δx²) u`");
    diag_bail(diag_of(scope));
}

Value elaborate_equation(Scope *scope, const EquationLine *line) {
    Node *sides[] = {line->left, line->right};
    Value *values = quantities_of(scope, &(Node){.children = {.items = sides, .count = 2}});
    graph_set_place(scope->model->graph, line->span);
    for (int i = 0; i < 2; i++) refuse_unapplied(scope, sides[i], values[i]);
    return value_add(values[0], value_negate(values[1]), line->span);
}
