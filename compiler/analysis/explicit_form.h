/* An explicit scheme for one field, as formulas for its levels. These may bail at a limit of the
 * graph. */
#ifndef ANALYSIS_EXPLICIT_FORM_H
#define ANALYSIS_EXPLICIT_FORM_H

#include "model/binding.h"

/* The new level, if the scheme steps one field and each equation gives one point; else NULL. */
const Level *explicit_new_level(const Model *model);

/* What its equation gives it. An `if` of params is taken as at their values. */
Expr *explicit_value(const Binding *binding, const Level *level);

/* With each stage that it reads replaced by its value, one layer deep. Offsets count from the
 * field's points. */
Expr *explicit_open_stages(const Binding *binding, Expr *e);

#endif
