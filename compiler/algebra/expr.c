/* The constructors, and the few simplifications that they make. */
#include "algebra/expr.h"

#include "algebra/calculus.h"

#include <flint/fmpz.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BITS = 1 << 16, MOST_DECIMAL_EXPONENT = 5000, SMALL = 1 << 20 };

static _Noreturn void refuse_number(Graph *graph) {
    diag_fail(graph_diagnostics(graph), graph_place(graph),
              "a number here is too large to hold exactly: the limit is %d bits", MOST_BITS);
}

static long bits_of(const fmpq_t value) {
    long num = (long)fmpz_bits(fmpq_numref(value)), den = (long)fmpz_bits(fmpq_denref(value));
    return num > den ? num : den;
}

Expr *expr_number(Graph *graph, const fmpq_t value) {
    if (bits_of(value) > MOST_BITS) refuse_number(graph);
    Expr pattern = {.kind = EXPR_NUMBER, .graph = graph};
    *pattern.number = *value;
    return expr_like(pattern);
}

/* Clears `value`, also on the way to an error. */
static Expr *take_number(Graph *graph, fmpq_t value) {
    Expr *e = bits_of(value) > MOST_BITS ? NULL : expr_number(graph, value);
    fmpq_clear(value);
    if (!e) refuse_number(graph);
    return e;
}

Expr *expr_ratio(Graph *graph, long num, long den) {
    fmpq_t value;
    fmpq_init(value);
    fmpq_set_si(value, den < 0 ? -num : num, (ulong)labs(den));
    return take_number(graph, value);
}

Expr *expr_int(Graph *graph, long value) { return expr_ratio(graph, value, 1); }

Expr *expr_decimal(Graph *graph, const char *text) {
    const char *slash = strchr(text, '/');
    if (slash) return expr_ratio(graph, strtol(text, NULL, 10), strtol(slash + 1, NULL, 10));

    size_t length = strcspn(text, "eE"), count = 0;
    long exponent = text[length] ? strtol(text + length + 1, NULL, 10) : 0;
    if (exponent > MOST_DECIMAL_EXPONENT || exponent < -MOST_DECIMAL_EXPONENT ||
        length > MOST_DECIMAL_EXPONENT)
        refuse_number(graph);
    char *digits = arena_alloc(graph_arena(graph), length + 1);
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '.')
            exponent -= (long)(length - i - 1);
        else
            digits[count++] = text[i];
    }
    fmpq_t value;
    fmpq_init(value);
    fmpz_set_str(fmpq_numref(value), digits, 10);
    return expr_multiply(take_number(graph, value),
                         expr_power(expr_int(graph, 10), expr_int(graph, exponent)));
}

Expr *expr_leaf(Graph *graph, ExprKind kind, int which) {
    return expr_like((Expr){.kind = kind, .which = which, .graph = graph});
}

Expr *expr_read(Graph *graph, int field, Tag tag, Offset offset) {
    return expr_like(
        (Expr){.kind = EXPR_READ, .which = field, .tag = tag, .offset = offset, .graph = graph});
}

Expr *expr_hole(Graph *graph, Offset offset) {
    return expr_like((Expr){.kind = EXPR_HOLE, .offset = offset, .graph = graph});
}

Expr *expr_symbol(Graph *graph, const char *name) {
    return expr_like((Expr){.kind = EXPR_SYMBOL, .name = name, .graph = graph});
}

static Expr *node(ExprKind kind, int which, Expr *a, Expr *b, Expr *c) {
    int arity = 1 + (b != NULL) + (c != NULL);
    return expr_like(
        (Expr){.kind = kind, .which = which, .arity = arity, .args = {a, b, c}, .graph = a->graph});
}

static bool is_number(const Expr *e) { return e->kind == EXPR_NUMBER; }

static bool has_sign(const Expr *e) {
    return e->kind == EXPR_NEGATE || (is_number(e) && fmpq_sgn(e->number) < 0);
}

static Expr *fold(void (*operation)(fmpq_t, const fmpq_t, const fmpq_t), Expr *a, Expr *b) {
    fmpq_t value;
    fmpq_init(value);
    operation(value, a->number, b->number);
    return take_number(a->graph, value);
}

Expr *expr_negate(Expr *a) {
    if (is_number(a)) return fold(fmpq_sub, expr_int(a->graph, 0), a);
    return a->kind == EXPR_NEGATE ? a->args[0] : node(EXPR_NEGATE, 0, a, NULL, NULL);
}

Expr *expr_add(Expr *a, Expr *b) {
    if (is_number(a) && is_number(b)) return fold(fmpq_add, a, b);
    if (expr_is_int(a, 0)) return b;
    if (expr_is_int(b, 0)) return a;
    return has_sign(b) ? expr_subtract(a, expr_negate(b)) : node(EXPR_ADD, 0, a, b, NULL);
}

Expr *expr_subtract(Expr *a, Expr *b) {
    if (is_number(a) && is_number(b)) return fold(fmpq_sub, a, b);
    if (a == b) return expr_int(a->graph, 0);
    if (expr_is_int(a, 0)) return expr_negate(b);
    if (expr_is_int(b, 0)) return a;
    return has_sign(b) ? expr_add(a, expr_negate(b)) : node(EXPR_SUBTRACT, 0, a, b, NULL);
}

/* A product's sign stands outside it, and a number first within it. */
Expr *expr_multiply(Expr *a, Expr *b) {
    if (is_number(b)) return is_number(a) ? fold(fmpq_mul, a, b) : expr_multiply(b, a);
    if (expr_is_int(a, 0)) return a;
    if (expr_is_int(a, 1)) return b;
    if (has_sign(a)) return expr_negate(expr_multiply(expr_negate(a), b));
    if (has_sign(b)) return expr_negate(expr_multiply(a, expr_negate(b)));
    if (is_number(a) && b->kind == EXPR_MULTIPLY && is_number(b->args[0]))
        return expr_multiply(fold(fmpq_mul, a, b->args[0]), b->args[1]);
    return node(EXPR_MULTIPLY, 0, a, b, NULL);
}

Expr *expr_divide(Expr *a, Expr *b) {
    if (expr_is_int(b, 0)) return node(EXPR_DIVIDE, 0, a, b, NULL);
    if (is_number(a) && is_number(b)) return fold(fmpq_div, a, b);
    if (expr_is_int(a, 0) || expr_is_int(b, 1)) return a;
    if (has_sign(a)) return expr_negate(expr_divide(expr_negate(a), b));
    if (has_sign(b)) return expr_negate(expr_divide(a, expr_negate(b)));
    return node(EXPR_DIVIDE, 0, a, b, NULL);
}

/* NULL where the power is left to floating point. */
static Expr *fold_power(Expr *base, Expr *exponent) {
    Ratio power;
    if (!fmpq_is_zero(base->number) && expr_as_ratio(exponent, &power) && power.den == 1 &&
        bits_of(base->number) * labs(power.num) <= MOST_BITS) {
        fmpq_t value;
        fmpq_init(value);
        fmpq_pow_si(value, base->number, power.num);
        return take_number(base->graph, value);
    }
    if (fmpq_is_zero(base->number)) return fmpq_sgn(exponent->number) > 0 ? base : NULL;
    if (isinf(pow(number_to_double(base->number), number_to_double(exponent->number))))
        refuse_number(base->graph);
    return NULL;
}

Expr *expr_power(Expr *base, Expr *exponent) {
    if (expr_is_int(exponent, 0)) return expr_int(base->graph, 1);
    if (expr_is_int(exponent, 1) || expr_is_int(base, 1)) return base;
    Expr *folded = is_number(base) && is_number(exponent) ? fold_power(base, exponent) : NULL;
    return folded ? folded : node(EXPR_POWER, 0, base, exponent, NULL);
}

/* Numbers stay bare so that they fold, other leaves have a name already, and an operator's name
 * would cling to what it acts on. */
Expr *expr_named(const char *name, Expr *value) {
    if (!value->arity || expr_is_condition(value) || value->traits & HOLDS_HOLE) return value;
    return expr_like((Expr){
        .kind = EXPR_NAMED, .name = name, .arity = 1, .args = {value}, .graph = value->graph});
}

Expr *expr_apply(Expr *operator_, Expr *operand) {
    if (!(operator_->traits & HOLDS_HOLE)) return expr_multiply(operator_, operand);
    if (expr_is_int(operand, 0)) return operand;
    if (operator_->kind == EXPR_HOLE && offset_is_zero(operator_->offset)) return operand;
    /* A product acts one factor at a time, with its scale outside. */
    Expr *a = operator_->args[0], *b = operator_->args[1];
    if (operator_->kind == EXPR_APPLY) return expr_apply(a, expr_apply(b, operand));
    if (operator_->kind == EXPR_NEGATE) return expr_negate(expr_apply(a, operand));
    if (operator_->kind == EXPR_DIVIDE) return expr_divide(expr_apply(a, operand), b);
    if (operator_->kind == EXPR_MULTIPLY && !(a->traits & HOLDS_HOLE))
        return expr_multiply(a, expr_apply(b, operand));
    return node(EXPR_APPLY, 0, operator_, operand, NULL);
}

static Expr *fold_call(Function function, Expr *a, Expr *b) {
    Graph *graph = a->graph;
    bool zero = expr_is_int(a, 0);
    switch (function) {
    case FUNCTION_ABS: return has_sign(a) ? expr_negate(a) : a;
    case FUNCTION_SIGN: return expr_int(graph, fmpq_sgn(a->number));
    case FUNCTION_MIN: return fmpq_cmp(a->number, b->number) < 0 ? a : b;
    case FUNCTION_MAX: return fmpq_cmp(a->number, b->number) > 0 ? a : b;
    case FUNCTION_SIN: return zero ? a : NULL;
    case FUNCTION_COS:
    case FUNCTION_EXP: return zero ? expr_int(graph, 1) : NULL;
    default: return NULL;
    }
}

Expr *expr_call(Function function, Expr *a, Expr *b) {
    Expr *folded = is_number(a) && (!b || is_number(b)) ? fold_call(function, a, b) : NULL;
    return folded ? folded : node(EXPR_CALL, (int)function, a, b, NULL);
}

Expr *expr_if(Expr *condition, Expr *then, Expr *otherwise) {
    return then == otherwise ? then : node(EXPR_IF, 0, condition, then, otherwise);
}

Expr *expr_reduce(Reduction reduction, Expr *a) {
    return node(EXPR_REDUCE, (int)reduction, a, NULL, NULL);
}

Expr *expr_condition(ExprKind kind, Expr *a, Expr *b) {
    if (kind == EXPR_NOT && a->kind == EXPR_NOT) return a->args[0];
    return node(kind, 0, a, b, NULL);
}

Expr *expr_rebuild(Expr *e, Expr *const args[3]) {
    bool changed = false;
    for (int i = 0; i < e->arity; i++) changed |= args[i] != e->args[i];
    if (!changed) return e;
    Expr *a = args[0], *b = e->arity > 1 ? args[1] : NULL;
    switch (e->kind) {
    case EXPR_NAMED: return expr_named(e->name, a);
    case EXPR_APPLY: return expr_apply(a, b);
    case EXPR_ADD: return expr_add(a, b);
    case EXPR_SUBTRACT: return expr_subtract(a, b);
    case EXPR_NEGATE: return expr_negate(a);
    case EXPR_MULTIPLY: return expr_multiply(a, b);
    case EXPR_DIVIDE: return expr_divide(a, b);
    case EXPR_POWER: return expr_power(a, b);
    case EXPR_CALL: return expr_call((Function)e->which, a, b);
    case EXPR_IF: return expr_if(a, b, args[2]);
    case EXPR_REDUCE: return expr_reduce((Reduction)e->which, a);
    default: return expr_condition(e->kind, a, b);
    }
}

bool expr_is_condition(const Expr *e) { return e->kind >= EXPR_LESS; }

bool expr_is_int(const Expr *e, long value) {
    return is_number(e) && fmpz_is_one(fmpq_denref(e->number)) &&
           fmpz_equal_si(fmpq_numref(e->number), value);
}

bool expr_as_ratio(const Expr *e, Ratio *out) {
    if (!is_number(e) || bits_of(e->number) > 30) return false;
    long num = fmpz_get_si(fmpq_numref(e->number)), den = fmpz_get_si(fmpq_denref(e->number));
    if (labs(num) > SMALL || den > SMALL) return false;
    *out = (Ratio){(int)num, (int)den};
    return true;
}

Expr *expr_unwrap(Expr *e) {
    while (e->kind == EXPR_NAMED) e = e->args[0];
    return e;
}
