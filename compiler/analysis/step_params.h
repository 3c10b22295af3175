/* Params that are steps under another name: the h of `step h`, the N of `cells N`, the r of
 * `step r Δx²`. A scheme that is written in them must see them shrink with the steps. */
#ifndef ANALYSIS_STEP_PARAMS_H
#define ANALYSIS_STEP_PARAMS_H

#include "model/binding.h"

/* From each such param, each param defined by one, and each count, to its value in the steps. */
ExprMap params_as_steps(const Binding *binding);

#endif
