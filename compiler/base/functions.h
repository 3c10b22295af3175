/* The built-in functions, declared once for the parser, the algebra and the emitter. */
#ifndef BASE_FUNCTIONS_H
#define BASE_FUNCTIONS_H

/* Functions of numbers: tag, name, arguments, name in C. */
#define FUNCTIONS(X)                                                                               \
    X(SIN, "sin", 1, sin)                                                                          \
    X(COS, "cos", 1, cos)                                                                          \
    X(TAN, "tan", 1, tan)                                                                          \
    X(ASIN, "asin", 1, asin)                                                                       \
    X(ACOS, "acos", 1, acos)                                                                       \
    X(ATAN, "atan", 1, atan)                                                                       \
    X(ATAN2, "atan2", 2, atan2)                                                                    \
    X(SINH, "sinh", 1, sinh)                                                                       \
    X(COSH, "cosh", 1, cosh)                                                                       \
    X(TANH, "tanh", 1, tanh)                                                                       \
    X(SECH, "sech", 1, fds_sech)                                                                   \
    X(ASINH, "asinh", 1, asinh)                                                                    \
    X(ACOSH, "acosh", 1, acosh)                                                                    \
    X(ATANH, "atanh", 1, atanh)                                                                    \
    X(EXP, "exp", 1, exp)                                                                          \
    X(LOG, "log", 1, log)                                                                          \
    X(SQRT, "sqrt", 1, sqrt)                                                                       \
    X(ABS, "abs", 1, fabs)                                                                         \
    X(SIGN, "sign", 1, fds_sign)                                                                   \
    X(MIN, "min", 2, fds_min)                                                                      \
    X(MAX, "max", 2, fds_max)                                                                      \
    X(FLOOR, "floor", 1, floor)                                                                    \
    X(MOD, "mod", 2, fds_mod)                                                                      \
    X(ERF, "erf", 1, erf)                                                                          \
    X(ERFC, "erfc", 1, erfc)

/* Second names: name, tag. */
#define FUNCTION_ALIASES(X) X("ln", LOG) X("sgn", SIGN)

/* Called like functions, but given their meaning by the model: tag, name, arguments. */
#define FORMS(X)                                                                                   \
    X(IF, "if", 3)                                                                                 \
    X(EVEN, "even", 1)                                                                             \
    X(ODD, "odd", 1)                                                                               \
    X(MAXOF, "maxof", 1)                                                                           \
    X(MINOF, "minof", 1)                                                                           \
    X(INTEGRAL, "integral", 1)                                                                     \
    X(LOAD, "load", 1)                                                                             \
    X(DIFF, "diff", 2)                                                                             \
    X(PART, "part", 2)                                                                             \
    X(STENCIL, "stencil", 3)

#define FUNCTION_TAG(tag, ...) FUNCTION_##tag,
typedef enum { FUNCTIONS(FUNCTION_TAG) FUNCTION_COUNT } Function;
#undef FUNCTION_TAG

#endif
