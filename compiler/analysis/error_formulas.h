/* The terms that an audit has found, once more with the params as names, for a reader. */
#ifndef ANALYSIS_ERROR_FORMULAS_H
#define ANALYSIS_ERROR_FORMULAS_H

#include "analysis/balance.h"

/* Fills in the conditions, equations and stages. */
void add_error_formulas(Truncation *result, Audit *audit);

/* Runs the pass with the params as names, or else with their values. */
bool pass_run_for_reader(Pass *pass, long work);

#endif
