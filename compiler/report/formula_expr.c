/* An expression as a textbook would set it: each term is a sign and one fraction, with the values
 * of fields after it. */
#include "report/formula.h"

#include "algebra/numbers.h"

#include <stdlib.h>
#include <string.h>

/* A graph that shares its nodes can be far too long to write out. */
enum { MOST_NODES = 6000 };

typedef struct {
    const Notation *notation;
    Arena *arena;
    int nodes_left;
    bool slashed; /* inside an exponent or a function's bracket, where θ/2 stays on the line */
} Setter;

typedef struct {
    Expr *coefficient;
    Exprs over, under;
} Product;

static Math *set(Setter *s, Expr *e);

static Math *sign(Setter *s, const char *text) { return math_leaf(s->arena, MATH_SIGN, text); }

static Math *bracket(Setter *s, Math *body) { return math_fence(s->arena, "(", body, ")"); }

static Math *row_of(Setter *s, Math *first, Math *second, Math *third) {
    Math *row = math_row(s->arena);
    math_add(s->arena, row, first);
    math_add(s->arena, row, second);
    if (third) math_add(s->arena, row, third);
    return row;
}

static Math *alias_of(const Setter *s, const Expr *e) {
    for (int i = s->notation->aliases.count; i-- > 0;)
        if (s->notation->aliases.items[i].e == e) return s->notation->aliases.items[i].shown;
    return NULL;
}

/* A `let` that neither its name nor indices can describe gives way to its value. */
static Expr *opened(const Setter *s, Expr *e) {
    while (e->kind == EXPR_NAMED && !alias_of(s, e) && !let_has_name(s->notation, e))
        e = e->args[0];
    return e;
}

static Math *set_slashed(Setter *s, Expr *e) {
    bool outer = s->slashed;
    s->slashed = true;
    Math *math = set(s, e);
    s->slashed = outer;
    return math;
}

/* A whole number without its sign; nothing for a 1 that other factors follow. */
static Math *set_digits(Setter *s, const Expr *number, int followers) {
    Math *row = math_row(s->arena);
    const char *digits = number_digits(number) + (number_sign(number) < 0);
    if (!followers || strcmp(digits, "1") != 0)
        math_add(s->arena, row, math_leaf(s->arena, MATH_NUMBER, digits));
    return row;
}

/* ---- Calls and powers ---- */

static Math *set_applied(Setter *s, const char *function, Math *exponent, Expr *e) {
    Math *head = math_leaf(s->arena, MATH_FUNCTION, function), *arguments = math_row(s->arena);
    for (int i = 0; i < e->arity; i++) {
        if (i) math_add(s->arena, arguments, math_leaf(s->arena, MATH_COMMA, ","));
        math_add(s->arena, arguments, set_slashed(s, e->args[i]));
    }
    if (exponent) head = math_scripts(s->arena, head, NULL, exponent);
    return row_of(s, head, bracket(s, arguments), NULL);
}

static const char *function_name(const Expr *call) {
#define NAME(tag, text, ...) text,
    static const char *const names[] = {FUNCTIONS(NAME)};
#undef NAME
    return names[call->which];
}

static Math *set_call(Setter *s, Expr *e) {
    if (e->which == FUNCTION_SQRT) return math_around(s->arena, MATH_ROOT, set(s, e->args[0]));
    if (e->which == FUNCTION_ABS) return math_fence(s->arena, "|", set(s, e->args[0]), "|");
    return set_applied(s, function_name(e), NULL, e);
}

/* (sin²θ)² is sin⁴θ. NULL for anything else. */
static Math *raise_function(Setter *s, const Math *body, int power) {
    if (body->kind != MATH_ROW || body->parts.count != 2) return NULL;
    const Math *head = body->parts.items[0];
    if (head->kind != MATH_SCRIPTS || head->body->kind != MATH_FUNCTION || head->below ||
        head->above->kind != MATH_NUMBER)
        return NULL;
    Math *above = math_real(s->arena, power * strtod(head->above->text, NULL));
    return row_of(s, math_scripts(s->arena, head->body, NULL, above), body->parts.items[1], NULL);
}

static Math *set_power(Setter *s, Expr *base, Expr *exponent) {
    Ratio power;
    bool is_whole = expr_as_ratio(exponent, &power) && power.den == 1 && power.num > 0;
    if (is_whole && power.num == 1) return set(s, base);
    Math *above = set_slashed(s, exponent);
    if (is_whole && base->kind == EXPR_CALL && base->which <= FUNCTION_SECH && !alias_of(s, base))
        return set_applied(s, function_name(base), above, base);
    Math *body = math_only(set(s, base));
    Math *merged = is_whole ? raise_function(s, body, power.num) : NULL;
    if (merged) return merged;
    if (body->kind == MATH_ROW || body->kind == MATH_FRACTION || body->kind == MATH_ROOT ||
        (body->kind == MATH_SCRIPTS && body->above))
        body = bracket(s, body);
    return math_scripts(s->arena, body, NULL, above);
}

/* ---- Products ---- */

static void gather(Setter *s, Product *product, Expr *e, bool inverted) {
    e = opened(s, e);
    ExprKind kind = alias_of(s, e) || s->nodes_left-- <= 0 ? EXPR_SYMBOL : e->kind;
    Ratio power;
    if (kind == EXPR_MULTIPLY || kind == EXPR_DIVIDE) {
        gather(s, product, e->args[0], inverted);
        gather(s, product, e->args[1], inverted != (kind == EXPR_DIVIDE));
    } else if (kind == EXPR_NEGATE) {
        product->coefficient = expr_negate(product->coefficient);
        gather(s, product, e->args[0], inverted);
    } else if (kind == EXPR_NUMBER && !(inverted && expr_is_int(e, 0))) {
        product->coefficient = (inverted ? expr_divide : expr_multiply)(product->coefficient, e);
    } else if (kind == EXPR_POWER && expr_as_ratio(e->args[1], &power) && power.num < 0 &&
               !(e->traits & HOLDS_HOLE)) {
        gather(s, product, expr_power(e->args[0], expr_negate(e->args[1])), !inverted);
    } else if (kind != EXPR_HOLE || !offset_is_zero(e->offset)) {
        Exprs *side = inverted ? &product->under : &product->over;
        PUSH(s->arena, *side, e);
    }
}

static void add_factor(Setter *s, Math *row, Math *factor, bool is_alone) {
    if (row->parts.count) math_add(s->arena, row, math_leaf(s->arena, MATH_TIMES, ""));
    math_add(s->arena, row, !is_alone && math_is_sum(factor) ? bracket(s, factor) : factor);
}

/* Equal neighbours become a power. A sum that is a whole numerator needs no brackets. */
static void add_factors(Setter *s, Math *row, Exprs factors, int from, int to, bool may_be_bare) {
    for (int i = from, next; i < to; i = next) {
        Expr *factor = factors.items[i];
        for (next = i + 1; next < to && factors.items[next] == factor;) next++;
        add_factor(s, row, set_power(s, factor, expr_int(factor->graph, next - i)),
                   may_be_bare && !row->parts.count && next == to);
    }
}

static Math *set_side(Setter *s, const Expr *number, Exprs factors, int count) {
    Math *row = set_digits(s, number, count);
    add_factors(s, row, factors, 0, count, true);
    return row;
}

static Math *set_quotient(Setter *s, Math *over, Math *under) {
    if (!s->slashed || math_is_sum(over) || math_only(under)->kind == MATH_ROW)
        return math_fraction(s->arena, over, under);
    return row_of(s, over, sign(s, "/"), under);
}

/* Whether a factor is better set after a fraction than on top of it. */
static bool stands_after(const Product *product, const Expr *factor) {
    bool is_sum = factor->kind == EXPR_ADD || factor->kind == EXPR_SUBTRACT;
    if (factor->traits & HOLDS_HOLE) return true;
    if (is_sum && product->over.count == 1 && product->under.count > 0) return false;
    EACH (i, product->under) {
        const Expr *divisor = product->under.items[i];
        if (divisor->traits & HOLDS_READ) return false;
        if (divisor->kind == EXPR_ADD || divisor->kind == EXPR_SUBTRACT) is_sum = false;
    }
    return (factor->traits & HOLDS_READ) || (is_sum && product->under.count == 0);
}

/* Without its sign. */
static Math *set_product(Setter *s, const Product *product) {
    const Expr *num = number_numerator(product->coefficient);
    const Expr *den = number_denominator(product->coefficient);
    int count = product->over.count, on_top = count;
    Math *row = math_row(s->arena);
    if (expr_is_int(den, 1) && product->under.count == 0) {
        row = set_digits(s, num, count);
        add_factors(s, row, product->over, 0, count, false);
        return row;
    }
    for (int i = count; !s->slashed && i-- > 0;)
        if (stands_after(product, product->over.items[i])) on_top = i;
    math_add(s->arena, row,
             set_quotient(s, set_side(s, num, product->over, on_top),
                          set_side(s, den, product->under, product->under.count)));
    add_factors(s, row, product->over, on_top, count, false);
    return row;
}

/* A bracket (−a + b) becomes (b − a), or (a − b) if that takes up the product's minus sign. */
static void turn_brackets(const Setter *s, Product *product) {
    EACH (i, product->over) {
        Expr *factor = product->over.items[i];
        bool is_repeated = (i > 0 && product->over.items[i - 1] == factor) ||
                           (i + 1 < product->over.count && product->over.items[i + 1] == factor);
        if (factor->kind != EXPR_ADD || factor->args[0]->kind != EXPR_NEGATE || is_repeated ||
            alias_of(s, factor))
            continue;
        Expr *a = factor->args[0]->args[0], *b = factor->args[1];
        bool absorbs = number_sign(product->coefficient) < 0;
        product->over.items[i] = absorbs ? expr_subtract(a, b) : expr_subtract(b, a);
        if (absorbs) product->coefficient = expr_negate(product->coefficient);
    }
}

/* ---- Sums ---- */

static void add_terms(Setter *s, Math *row, Expr *e, bool negated) {
    e = opened(s, e);
    bool is_sum = (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) && !alias_of(s, e);
    if (is_sum && !negated && s->nodes_left-- > 0) {
        add_terms(s, row, e->args[0], false);
        if (s->nodes_left > 0) add_terms(s, row, e->args[1], e->kind == EXPR_SUBTRACT);
        return;
    }
    Product product = {.coefficient = expr_int(e->graph, negated ? -1 : 1)};
    gather(s, &product, e, false);
    turn_brackets(s, &product);
    bool negative = number_sign(product.coefficient) < 0;
    if (row->parts.count)
        math_add(s->arena, row, math_leaf(s->arena, MATH_BINARY, negative ? "−" : "+"));
    else if (negative)
        math_add(s->arena, row, sign(s, "−"));
    math_add(s->arena, row, set_product(s, &product));
}

static Math *set_infix(Setter *s, Expr *e, MathKind kind, const char *text) {
    Math *sides[2];
    for (int i = 0; i < 2; i++) {
        sides[i] = set(s, e->args[i]);
        if (e->kind == EXPR_AND && e->args[i]->kind == EXPR_OR) sides[i] = bracket(s, sides[i]);
    }
    return row_of(s, sides[0], math_leaf(s->arena, kind, text), sides[1]);
}

static Math *set_application(Setter *s, Expr *e) {
    Math *row = math_row(s->arena), *operand = math_only(set(s, e->args[1]));
    add_factor(s, row, set(s, e->args[0]), false);
    bool is_compound = operand->kind == MATH_ROW && e->args[1]->kind != EXPR_APPLY;
    add_factor(s, row, is_compound ? bracket(s, operand) : operand, false);
    return row;
}

static Math *set(Setter *s, Expr *e) {
    static const char *const reductions[] = {"maxof", "minof", "integral"};
    e = opened(s, e);
    Math *alias = alias_of(s, e);
    if (alias) return alias;
    if (s->nodes_left-- <= 0) return math_name(s->notation, "⋯");
    switch (e->kind) {
    case EXPR_NUMBER:
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE: {
        Math *row = math_row(s->arena);
        add_terms(s, row, e, false);
        return math_only(row);
    }
    case EXPR_APPLY: return set_application(s, e);
    case EXPR_POWER: return set_power(s, e->args[0], e->args[1]);
    case EXPR_CALL: return set_call(s, e);
    case EXPR_IF: return set_applied(s, "if", NULL, e);
    case EXPR_REDUCE: return set_applied(s, reductions[e->which], NULL, e);
    case EXPR_LESS: return set_infix(s, e, MATH_RELATION, "<");
    case EXPR_LESS_EQUAL: return set_infix(s, e, MATH_RELATION, "≤");
    case EXPR_EQUAL: return set_infix(s, e, MATH_RELATION, "=");
    case EXPR_EVEN: return set_applied(s, "even", NULL, e);
    case EXPR_ODD: return set_applied(s, "odd", NULL, e);
    case EXPR_NOT: return set_applied(s, "not", NULL, e);
    case EXPR_AND: return set_infix(s, e, MATH_WORDS, " and ");
    case EXPR_OR: return set_infix(s, e, MATH_WORDS, " or ");
    default: return math_of_leaf(s->notation, e);
    }
}

Math *math_of_expr(const Notation *notation, Expr *e) {
    Setter s = {notation, notation->arena, MOST_NODES, false};
    Math *math = set(&s, e);
    if (s.nodes_left > 0) return math;
    return row_of(&s, math, math_leaf(s.arena, MATH_WORDS, " ⋯ (cut short)"), NULL);
}
