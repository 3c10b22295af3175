/* How a model is computed. */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include "model/model.h"

typedef struct Plan Plan;

/* The plain plan is the obvious loops, untuned. NULL after errors. */
Plan *plan_build(const Model *model, bool plain);

/* The folders of runtime/ that the solver needs besides engine and shell, ending in NULL. */
const char *const *plan_runtime_parts(const Plan *plan);

#endif
