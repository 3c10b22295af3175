#include "model/value.h"

#include "algebra/rewrite.h"

enum { MOST_POWER = 64, MOST_PRODUCTS = 250000 };

static Graph *graph_of(Value value) { return value.entries[0]->graph; }
static Diagnostics *diag_of(Value value) { return graph_diagnostics(graph_of(value)); }
static int at_least_one(int count) { return count ? count : 1; }

static Value shaped(Graph *graph, int rows, int columns) {
    Value value = {rows, columns, NULL};
    value.entries = NEW_ARRAY(graph_arena(graph), Expr *, value_size(value));
    for (int i = 0; i < value_size(value); i++) value.entries[i] = expr_int(graph, 0);
    return value;
}

Value value_scalar(Expr *e) {
    Value value = {0, 0, NEW(graph_arena(e->graph), Expr *)};
    value.entries[0] = e;
    return value;
}

Value value_like(Value shape) { return shaped(graph_of(shape), shape.rows, shape.columns); }
int value_size(Value value) { return at_least_one(value.rows) * at_least_one(value.columns); }

unsigned value_traits(Value value) {
    unsigned traits = 0;
    for (int i = 0; i < value_size(value); i++) traits |= value.entries[i]->traits;
    return traits;
}

bool value_is_operator(Value value) { return value_traits(value) & HOLDS_HOLE; }

const char *value_describe(Value value) {
    Arena *arena = graph_arena(graph_of(value));
    if (value.columns) return arena_printf(arena, "a %d × %d matrix", value.rows, value.columns);
    if (value.rows) return arena_printf(arena, "a vector of %d", value.rows);
    if (expr_is_condition(value.entries[0])) return "a condition";
    return value_is_operator(value) ? "an operator" : "a scalar";
}

Value value_as_operator(Value value) {
    Value result = value_like(value);
    Expr *identity = expr_hole(graph_of(value), (Offset){{0}});
    for (int i = 0; i < value_size(value); i++) {
        Expr *e = value.entries[i];
        result.entries[i] = e->traits & HOLDS_HOLE ? e : expr_multiply(e, identity);
    }
    return result;
}

/* A plain 0 fits any shape, and a scalar beside a square matrix is that multiple of the identity.
 */
static Value widened(Value value, Value other) {
    if (value.rows || !other.rows) return value;
    if (expr_is_int(value.entries[0], 0)) return value_like(other);
    if (other.rows != other.columns) return value;
    Value matrix = value_like(other);
    for (int i = 0; i < other.rows; i++) matrix.entries[i * other.rows + i] = value.entries[0];
    return matrix;
}

void value_conform(Value *a, Value *b, Span span) {
    *a = widened(*a, *b);
    *b = widened(*b, *a);
    if (a->rows != b->rows || a->columns != b->columns)
        diag_fail(diag_of(*a), span, "%s and %s do not have the same shape", value_describe(*a),
                  value_describe(*b));
    if (!value_is_operator(*a) && !value_is_operator(*b)) return;
    *a = value_as_operator(*a);
    *b = value_as_operator(*b);
}

Value value_add(Value a, Value b, Span span) {
    value_conform(&a, &b, span);
    Value sum = value_like(a);
    for (int i = 0; i < value_size(a); i++) sum.entries[i] = expr_add(a.entries[i], b.entries[i]);
    return sum;
}

Value value_negate(Value a) {
    Value negated = value_like(a);
    for (int i = 0; i < value_size(a); i++) negated.entries[i] = expr_negate(a.entries[i]);
    return negated;
}

/* Equal entries make no new nodes, so the graph's own limits do not bound this work. */
static void check_products(Value a, int columns, int times, Span span) {
    if ((long)value_size(a) * columns * times > MOST_PRODUCTS)
        diag_fail(diag_of(a), span, "this takes more than %d products of matrix entries",
                  MOST_PRODUCTS);
}

Value value_multiply(Value a, Value b, Span span) {
    if (!a.rows || !b.rows) {
        Value product = value_like(a.rows ? a : b);
        for (int i = 0; i < value_size(product); i++)
            product.entries[i] = expr_apply(a.entries[a.rows ? i : 0], b.entries[b.rows ? i : 0]);
        return product;
    }
    if (a.columns != b.rows) {
        diag_error(diag_of(a), span, "%s cannot multiply %s", value_describe(a), value_describe(b));
        if (!a.columns)
            diag_fix(diag_of(a),
                     "write the products out with `part(U, 1)`, or make the first a matrix");
        diag_bail(diag_of(a));
    }
    Value product = shaped(graph_of(a), a.rows, b.columns);
    int columns = at_least_one(b.columns);
    check_products(a, columns, 1, span);
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < columns; j++)
            for (int k = 0; k < b.rows; k++) {
                Expr **sum = &product.entries[i * columns + j];
                Expr *left = a.entries[i * a.columns + k], *right = b.entries[k * columns + j];
                if (!expr_is_int(left, 0)) *sum = expr_add(*sum, expr_apply(left, right));
            }
    return product;
}

Value value_divide(Value a, Expr *divisor) {
    Value quotient = value_like(a);
    for (int i = 0; i < value_size(a); i++)
        quotient.entries[i] = expr_divide(a.entries[i], divisor);
    return quotient;
}

static Value shift_power(Expr *shift, Ratio power, Span span) {
    Offset offset;
    for (int a = 0; a < MAX_AXES; a++) {
        long scaled = (long)shift->offset.half[a] * power.num;
        if (scaled % power.den)
            diag_fail(graph_diagnostics(shift->graph), span,
                      "a shift must be by whole or half steps");
        offset.half[a] = (int)(scaled / power.den);
    }
    return value_scalar(expr_hole(shift->graph, offset));
}

/* δ² as the three-point formula, not as a difference of differences. NULL for any other operator.
 */
static Expr *squared_central_difference(Expr *e) {
    if (e->kind != EXPR_SUBTRACT) return NULL;
    Expr *ahead = e->args[0], *behind = e->args[1];
    if (ahead->kind != EXPR_HOLE || behind->kind != EXPR_HOLE) return NULL;
    Graph *graph = e->graph;
    Expr *middle = expr_hole(graph, offset_add(ahead->offset, behind->offset));
    Expr *sum =
        expr_subtract(expr_compose(ahead, ahead), expr_multiply(expr_int(graph, 2), middle));
    return expr_add(sum, expr_compose(behind, behind));
}

Value value_power(Value base, Expr *exponent, Span span) {
    Diagnostics *diag = diag_of(base);
    Expr *first = base.entries[0];
    if (!base.rows && !value_is_operator(base)) return value_scalar(expr_power(first, exponent));
    if (base.rows != base.columns) diag_fail(diag, span, "%s has no powers", value_describe(base));

    Ratio power = {0, 1};
    bool is_small = expr_as_ratio(exponent, &power);
    Expr *shift = base.rows ? first : expr_unwrap(expr_expand(first));
    if (is_small && !base.rows && shift->kind == EXPR_HOLE) return shift_power(shift, power, span);
    if (!is_small || power.den != 1 || power.num < 0 || power.num > MOST_POWER) {
        diag_error(diag, span, "the power of %s must be a whole number from 0 to %d",
                   value_describe(base), MOST_POWER);
        if (power.num < 0 && !base.rows)
            diag_fix(diag, "to invert an operator, put it on the other side of the equation");
        diag_bail(diag);
    }
    check_products(base, base.columns, power.num, span);
    Value result = value_scalar(expr_int(graph_of(base), 1));
    value_conform(&result, &base, span);
    Expr *square = base.rows ? NULL : squared_central_difference(first);
    for (; square && power.num >= 2; power.num -= 2)
        result = value_multiply(result, value_scalar(square), span);
    for (; power.num; power.num--) result = value_multiply(result, base, span);
    return result;
}
