/* A term: factors side by side, of which some may be operators that act on the rest.
 *
 * This is where a term that reads two ways is refused, with both spellings in the user's own text.
 */
#include "algebra/rewrite.h"
#include "model/scope.h"

#include <string.h>

typedef struct {
    Scope *scope;
    Diagnostics *diag;
    Node *const *nodes;
    Value *values;
    int count;
} Product;

static const char *quote(const Product *term, int first, int last) {
    Span span = span_join(term->nodes[first]->span, term->nodes[last]->span);
    return source_quote(term->diag->source, term->scope->model->arena, span);
}

static bool is_divisor(const Product *term, int i) { return term->nodes[i]->joint == JOINT_DIVIDE; }
static bool is_operator(const Product *term, int i) { return value_is_operator(term->values[i]); }

static bool varies(const Product *term, int i) {
    return !is_operator(term, i) && value_traits(term->values[i]) & VARIES_IN_SPACE;
}

static const Node *opening_bracket(const Node *node) {
    while (node->kind == NODE_POWER || node->kind == NODE_INDEXED) node = node->children.items[0];
    return node->kind == NODE_GROUP ? node : NULL;
}

static bool has_index_term(const Scope *scope, const Node *node, int axis) {
    if (node->kind == NODE_NAME) return scope_index_axis(scope, node->text) == axis;
    for (int i = 0; node->kind == NODE_SUM && i < node->children.count; i++)
        if (has_index_term(scope, node->children.items[i], axis)) return true;
    return false;
}

static bool is_coordinate(const Scope *scope, const Node *node) {
    const Name *name = node->kind == NODE_NAME && !scope_argument(scope, node->text)
                           ? scope_find(scope, node->text)
                           : NULL;
    return name && name->kind == NAME_AXIS;
}

/* `x(j+1)`, `k(x)` and `u(x − Δx)` look like calls. */
static void refuse_false_call(const Product *term, int i) {
    Scope *scope = term->scope;
    const Node *node = term->nodes[i], *next = term->nodes[i + 1], *bracket = opening_bracket(next);
    if (node->kind != NODE_NAME || next->joint != JOINT_TIGHT || !bracket ||
        scope_argument(scope, node->text))
        return;
    const Name *name = scope_find(scope, node->text);
    if (!name || name->kind == NAME_INDEX || is_operator(term, i)) return;
    const Node *inside = bracket->children.items[0];
    const char *text = node->text, *argument = scope_quote(scope, inside);
    Span span = span_join(node->span, bracket->span);
    bool is_constant = !(value_traits(term->values[i]) & (VARIES_IN_SPACE | HOLDS_TIME));
    if (name->kind == NAME_AXIS) {
        if (!has_index_term(scope, inside, name->which)) return;
        diag_error(term->diag, span, "`%s(%s)` reads two ways", text, argument);
        diag_fix(term->diag, "write `%s[%s]` for that point, or `%s (%s)` for the product", text,
                 argument, text, argument);
    } else if (is_constant) {
        if (!is_coordinate(scope, inside)) return;
        diag_error(term->diag, span, "`%s` is a constant, not a function of %s", text, argument);
        diag_fix(term->diag, "write `%s %s` for the product, or `%s` alone for the constant", text,
                 argument, text);
    } else {
        diag_error(term->diag, span, "`%s` takes no arguments, so `%s(%s)` reads two ways", text,
                   text, argument);
        diag_fix(term->diag,
                 "write `%s (%s)` for the product, `%s` alone for its value here, or an index as "
                 "in `%s[j+1]`",
                 text, argument, text, text);
    }
    diag_bail(term->diag);
}

static _Noreturn void refuse_reach(const Product *term, int operator_, int operand, int other) {
    Span span = span_join(term->nodes[operator_]->span, term->nodes[other]->span);
    const char *name = quote(term, operator_, operator_), *last = quote(term, other, other);
    diag_error(term->diag, span, "it is not clear whether the operator `%s` acts on `%s` too", name,
               last);
    if (operand == other) {
        diag_fix(term->diag, "write `%s(…/%s)` if it does, or `(%s …)/%s` if it does not", name,
                 last, name, last);
    } else {
        int end = is_operator(term, other) ? term->count - 1 : other;
        diag_fix(term->diag, "write `%s(%s)` if it does, or `(%s)%s%s` if it does not", name,
                 quote(term, operator_ + 1, end), quote(term, operator_, other - 1),
                 is_divisor(term, other) ? "/" : " ", quote(term, other, end));
    }
    diag_bail(term->diag);
}

static void refuse_power_of_bracket(const Product *term, int operand) {
    const Node *power = term->nodes[operand];
    if (power->kind != NODE_POWER || power->children.items[0]->kind != NODE_GROUP ||
        !is_operator(term, operand - 1))
        return;
    const char *name = quote(term, operand - 1, operand - 1);
    const Node *group = power->children.items[0];
    const Node *inside = group->children.items[0];
    const char *base = scope_quote(term->scope, inside->kind == NODE_NAME ? inside : group);
    const char *exponent = source_quote(term->diag->source, term->scope->model->arena,
                                        (Span){group->span.end, power->span.end});
    diag_error(term->diag, span_join(term->nodes[operand - 1]->span, power->span),
               "`%s` reads two ways", quote(term, operand - 1, operand));
    diag_fix(term->diag, "write `(%s %s)%s` or `%s(%s%s)`", name, base, exponent, name, base,
             exponent);
    diag_bail(term->diag);
}

static _Noreturn void refuse_constant_operand(const Product *term, int operator_, int constant) {
    const char *name = quote(term, operator_, operator_), *factor = quote(term, constant, constant);
    diag_error(term->diag, span_join(term->nodes[operator_]->span, term->nodes[constant]->span),
               "the operator `%s` is followed only by `%s`, which does not vary in space", name,
               factor);
    diag_fix(term->diag, "write `%s %s` to scale the operator; a difference of a constant is 0",
             factor, name);
    diag_bail(term->diag);
}

/* The one factor that the operators act on, or -1 if the term is itself an operator. */
static int find_operand(const Product *term, int first) {
    int operand = -1, latest = first, constant = -1;
    for (int i = first + 1; i < term->count; i++) {
        if (operand >= 0 && (is_operator(term, i) || varies(term, i)))
            refuse_reach(term, latest, operand, i);
        if (is_operator(term, i)) {
            latest = i;
            constant = -1;
        } else if (varies(term, i)) {
            if (is_divisor(term, i)) refuse_reach(term, latest, i, i);
            operand = i;
        } else if (!is_divisor(term, i)) {
            constant = i;
        }
    }
    if (operand >= 0)
        refuse_power_of_bracket(term, operand);
    else if (constant >= 0)
        refuse_constant_operand(term, latest, constant);
    return operand;
}

static Value join(const Product *term, Value product, int i) {
    Value factor = term->values[i];
    if (is_divisor(term, i)) return value_divide(product, factor.entries[0]);
    return value_multiply(product, factor, span_join(term->nodes[0]->span, term->nodes[i]->span));
}

static void check_divisor(const Product *term, int i) {
    Value divisor = term->values[i];
    if (divisor.rows || is_operator(term, i)) {
        diag_error(term->diag, term->nodes[i]->span, "one cannot divide by %s",
                   value_describe(divisor));
        diag_fix(term->diag, "put it on the other side of the equation, which is then solved");
        diag_bail(term->diag);
    }
    if (expr_is_int(divisor.entries[0], 0))
        diag_fail(term->diag, term->nodes[i]->span, "this divides by zero");
}

Value product_value(Scope *scope, const Node *node) {
    Product term = {scope, scope->model->diag, node->children.items, NULL, node->children.count};
    term.values = NEW_ARRAY(scope->model->arena, Value, term.count);
    int first = term.count;
    for (int i = 0; i < term.count; i++) {
        term.values[i] = elaborate_quantity(scope, term.nodes[i]);
        if (i + 1 < term.count) refuse_false_call(&term, i);
        if (is_divisor(&term, i)) check_divisor(&term, i);
        if (is_operator(&term, i) && first == term.count) first = i;
    }
    Value product = value_scalar(expr_int(scope->model->graph, 1));
    for (int i = 0; i < first; i++) product = join(&term, product, i);
    if (first == term.count) return product;

    /* Constant scalars commute with everything, and go to the front. The rest acts from right to
     * left. */
    int operand = find_operand(&term, first);
    Value acted = {0};
    for (int i = term.count - 1; i >= first; i--) {
        if (i != operand && !is_operator(&term, i) && !term.values[i].rows)
            product = join(&term, product, i);
        else
            acted =
                acted.entries ? value_multiply(term.values[i], acted, node->span) : term.values[i];
    }
    return value_multiply(product, acted, node->span);
}
