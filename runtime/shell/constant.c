/* Recursive descent, with the precedences of the .fds language. What the language refuses because
 * it reads two ways, such as 1/2pi, is refused here too. */
#include "shell/constant.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_CONSTANT = 200 };

typedef struct {
    const char *at;
    const char *problem; /* the first one */
    int depth;
} Formula;

static double give_up(Formula *formula, const char *problem) {
    if (!formula->problem) formula->problem = problem;
    formula->at = "";
    return NAN;
}

static bool comes_next(Formula *formula, const char *sign) {
    formula->at += strspn(formula->at, " \t");
    return strncmp(formula->at, sign, strlen(sign)) == 0;
}

static bool take_sign(Formula *formula, const char *sign) {
    if (!comes_next(formula, sign)) return false;
    formula->at += strlen(sign);
    return true;
}

static bool take_minus(Formula *formula) {
    return take_sign(formula, "-") || take_sign(formula, "−");
}

static bool take_word(Formula *formula, const char *word) {
    return comes_next(formula, word) && !isalnum((unsigned char)formula->at[strlen(word)]) &&
           take_sign(formula, word);
}

static bool factor_comes_next(Formula *formula) {
    return comes_next(formula, "(") || comes_next(formula, "π") || comes_next(formula, "√") ||
           isalpha((unsigned char)*formula->at);
}

static double read_sum(Formula *formula);
static double read_signed(Formula *formula);

static double read_between(Formula *formula, const char *open, const char *close) {
    if (!take_sign(formula, open)) return give_up(formula, "a function needs brackets: sqrt(2)");
    double value = read_sum(formula);
    if (!*close || take_sign(formula, close)) return value;
    return give_up(formula, *close == ')' ? "a `)` is missing" : "the function takes two values");
}

static double sech_of(double x) { return 1 / cosh(x); }
static double sign_of(double x) { return x > 0 ? 1 : x < 0 ? -1 : x; }
static double mod_of(double a, double b) { return a - b * floor(a / b); }

static double read_call(Formula *formula) {
    static const struct {
        const char *name;
        double (*of_one)(double), (*of_two)(double, double);
    } functions[] = {
        {"sin", sin, 0},      {"cos", cos, 0},     {"tan", tan, 0},      {"asin", asin, 0},
        {"acos", acos, 0},    {"atan", atan, 0},   {"sinh", sinh, 0},    {"cosh", cosh, 0},
        {"tanh", tanh, 0},    {"asinh", asinh, 0}, {"acosh", acosh, 0},  {"atanh", atanh, 0},
        {"sech", sech_of, 0}, {"exp", exp, 0},     {"log", log, 0},      {"ln", log, 0},
        {"sqrt", sqrt, 0},    {"abs", fabs, 0},    {"sign", sign_of, 0}, {"sgn", sign_of, 0},
        {"floor", floor, 0},  {"erf", erf, 0},     {"erfc", erfc, 0},    {"atan2", 0, atan2},
        {"min", 0, fmin},     {"max", 0, fmax},    {"mod", 0, mod_of}};
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        if (!take_word(formula, functions[i].name)) continue;
        if (functions[i].of_one) return functions[i].of_one(read_between(formula, "(", ")"));
        double first = read_between(formula, "(", ","), second = read_between(formula, "", ")");
        return isnan(first) || isnan(second) ? NAN : functions[i].of_two(first, second);
    }
    return give_up(formula, *formula->at ? "only numbers, pi, + - * / ^ and functions such as "
                                           "sqrt may stand here"
                                         : "a number is missing");
}

static double read_atom(Formula *formula) {
    if (comes_next(formula, "(")) return read_between(formula, "(", ")");
    if (take_word(formula, "pi") || take_sign(formula, "π")) return acos(-1);
    if (take_sign(formula, "½")) return 0.5;
    if (take_sign(formula, "¼")) return 0.25;
    if (take_sign(formula, "¾")) return 0.75;
    const char *start = formula->at;
    if (!isdigit((unsigned char)start[*start == '.'])) return read_call(formula);
    char *end;
    double value = strtod(start, &end);
    if (end > start + strspn(start, "0123456789.eE+-"))
        return give_up(formula, "a number is written in decimal");
    formula->at = end;
    return value;
}

/* An exponent or a root must plainly end: 2^2pi and √2pi read two ways. */
static double plainly_ended(Formula *formula, double value) {
    bool touches = formula->at[0] && formula->at[0] != ' ' && formula->at[-1] != ' ';
    if (touches && factor_comes_next(formula))
        return give_up(formula, "it reads two ways; add brackets or a *");
    return value;
}

static double read_power(Formula *formula) {
    double base = take_sign(formula, "√") ? sqrt(plainly_ended(formula, read_atom(formula)))
                                          : read_atom(formula);
    if (take_sign(formula, "²")) return base * base;
    if (take_sign(formula, "³")) return base * base * base;
    if (!take_sign(formula, "^") && !take_sign(formula, "**")) return base;
    double exponent = plainly_ended(formula, read_signed(formula));
    if (fabs(exponent) == 1 && comes_next(formula, "/"))
        return give_up(formula, "it reads two ways; put the exponent in brackets");
    return isnan(base) || isnan(exponent) ? NAN : pow(base, exponent);
}

static double read_signed(Formula *formula) {
    if (++formula->depth > DEEPEST_CONSTANT) return give_up(formula, "it is nested too deeply");
    double value = take_minus(formula)       ? -read_signed(formula)
                   : take_sign(formula, "+") ? read_signed(formula)
                                             : read_power(formula);
    formula->depth--;
    return value;
}

static double read_product(Formula *formula) {
    double value = read_signed(formula);
    for (;;) {
        if (take_sign(formula, "/")) {
            double divisor = read_signed(formula);
            value = divisor == 0 ? give_up(formula, "it divides by zero") : value / divisor;
            if (factor_comes_next(formula))
                return give_up(formula, "it reads two ways; put the divisor in brackets");
        } else if (take_sign(formula, "*") || take_sign(formula, "·") || take_sign(formula, "×") ||
                   factor_comes_next(formula)) {
            value *= read_signed(formula);
        } else {
            return value;
        }
    }
}

static double read_sum(Formula *formula) {
    double value = read_product(formula);
    for (;;) {
        if (take_sign(formula, "+"))
            value += read_product(formula);
        else if (take_minus(formula))
            value -= read_product(formula);
        else
            return value;
    }
}

int fds_read_constants(const char *text, double *values, int most, const char **problem) {
    Formula formula = {.at = text};
    int count = 0;
    do {
        values[count] = read_sum(&formula);
        if (!isfinite(values[count])) give_up(&formula, "the value is not finite");
    } while (++count < most && take_sign(&formula, ","));
    if (comes_next(&formula, ","))
        give_up(&formula, "there is a comma too many; a fraction is written with a point: 0.5");
    if (*formula.at) give_up(&formula, "something is left over after the value");
    *problem = formula.problem;
    return formula.problem ? 0 : count;
}
