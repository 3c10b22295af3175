#include "algebra/calculus.h"

#include <flint/fmpz.h>
#include <math.h>
#include <mpfr.h>
#include <stdlib.h>

double number_to_double(const fmpq_t number) {
    const fmpz *num = fmpq_numref(number), *den = fmpq_denref(number);
    if (fmpz_bits(num) <= 53 && fmpz_bits(den) <= 53)
        return (double)fmpz_get_si(num) / (double)fmpz_get_si(den);
    mpq_t exact;
    mpfr_t rounded;
    mpq_init(exact);
    mpfr_init2(rounded, 53);
    fmpz_get_mpz(mpq_numref(exact), num);
    fmpz_get_mpz(mpq_denref(exact), den);
    mpfr_set_q(rounded, exact, MPFR_RNDN);
    double value = mpfr_get_d(rounded, MPFR_RNDN);
    mpfr_clear(rounded);
    mpq_clear(exact);
    return value;
}

/* These agree with the runtime's functions of the same names. */
static double fds_sech(double a) { return 1 / cosh(a); }
static double fds_sign(double a) { return isnan(a) ? a : (a > 0) - (a < 0); }
static double fds_min(double a, double b) { return a < b || isnan(a) ? a : b; }
static double fds_max(double a, double b) { return a > b || isnan(a) ? a : b; }
static double fds_mod(double a, double b) { return a - b * floor(a / b); }

static double of_call(Function function, double a, double b) {
#define ARGUMENTS_1 a
#define ARGUMENTS_2 a, b
#define CASE(tag, name, arity, in_c)                                                               \
    case FUNCTION_##tag: return in_c(ARGUMENTS_##arity);
    switch (function) {
        FUNCTIONS(CASE)
    default: return NAN;
    }
}

static double of_operation(const Expr *e) {
    double a = e->args[0]->scratch, b = e->arity > 1 ? e->args[1]->scratch : 0;
    switch (e->kind) {
    case EXPR_NAMED: return a;
    case EXPR_ADD: return a + b;
    case EXPR_SUBTRACT: return a - b;
    case EXPR_NEGATE: return -a;
    case EXPR_MULTIPLY: return a * b;
    case EXPR_DIVIDE: return a / b;
    case EXPR_POWER: return pow(a, b);
    case EXPR_CALL: return of_call((Function)e->which, a, b);
    case EXPR_IF: return a != 0 ? b : e->args[2]->scratch;
    case EXPR_LESS: return a < b;
    case EXPR_LESS_EQUAL: return a <= b;
    case EXPR_EQUAL: return a == b;
    case EXPR_EVEN: return fds_mod(a, 2) == 0;
    case EXPR_ODD: return fds_mod(a, 2) == 1;
    case EXPR_NOT: return a == 0;
    case EXPR_AND: return a != 0 && b != 0;
    case EXPR_OR: return a != 0 || b != 0;
    default: return NAN;
    }
}

static bool is_given(const Expr *e) { return !e->arity || e->kind == EXPR_REDUCE; }

double expr_evaluate_nodes(Exprs nodes, Valuation *valuation) {
    /* The leaves come first, because a valuation may itself evaluate, and so use the nodes'
     * scratch. */
    enum { FEW = 256 };
    double few[FEW];
    double *given = nodes.count <= FEW ? few : malloc(sizeof(double) * (size_t)nodes.count);
    if (!given) return NAN;
    EACH (i, nodes) {
        Expr *e = nodes.items[i];
        if (e->kind == EXPR_NUMBER)
            given[i] = number_to_double(e->number);
        else if (e->kind == EXPR_PI)
            given[i] = M_PI;
        else
            given[i] = is_given(e) ? valuation->leaf(valuation, e) : 0;
    }
    EACH (i, nodes)
        nodes.items[i]->scratch =
            is_given(nodes.items[i]) ? given[i] : of_operation(nodes.items[i]);
    if (given != few) free(given);
    return nodes.items[nodes.count - 1]->scratch;
}

double expr_evaluate(Expr *e, Valuation *valuation) {
    if (!e->arity) return expr_evaluate_nodes((Exprs){.items = &e, .count = 1}, valuation);
    return expr_evaluate_nodes(expr_nodes(e, false), valuation);
}
