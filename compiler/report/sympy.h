/* Expressions as strings that SymPy reads, for JSON. */
#ifndef REPORT_SYMPY_H
#define REPORT_SYMPY_H

#include "model/model.h"

/* In the names of the params and symbols, with dt, dx, … for the steps, u_xx for a derivative and
 * `^` for a power. Each `let` is written out. NULL if that would take more than a megabyte. */
const char *sympy_formula(const Model *model, Expr *e);

#endif
