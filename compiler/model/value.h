/* What an expression in the file is worth: a scalar, a vector or a matrix, of values or of
 * operators. */
#ifndef MODEL_VALUE_H
#define MODEL_VALUE_H

#include "algebra/expr.h"

/* A scalar has no rows, and a vector no columns. If one entry is an operator, all are, or are zero.
 */
typedef struct {
    int rows, columns;
    Expr **entries;
} Value;

Value value_scalar(Expr *e);
/* Of the same shape, with its entries still to be set. */
Value value_like(Value shape);
int value_size(Value value);
unsigned value_traits(Value value);
bool value_is_operator(Value value);
/* "a vector of 3" */
const char *value_describe(Value value);

/* Each value becomes that multiple of the identity operator. */
Value value_as_operator(Value value);

/* These give errors at `span` and bail. */
void value_conform(Value *a, Value *b, Span span);
Value value_add(Value a, Value b, Span span);
Value value_negate(Value a);
/* An operator on the left acts on what is on the right. */
Value value_multiply(Value a, Value b, Span span);
Value value_divide(Value a, Expr *divisor);
Value value_power(Value base, Expr *exponent, Span span);

#endif
