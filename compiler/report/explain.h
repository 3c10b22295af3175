/* What `fdsc explain` says of a plan. */
#ifndef REPORT_EXPLAIN_H
#define REPORT_EXPLAIN_H

#include "base/json.h"
#include "model/binding.h"
#include "plan/plan.h"

void explain_as_text(Text *out, const Plan *plan, const Binding *binding);

/* Adds its keys to an open object. */
void explain_as_json(Json *json, const Plan *plan, const Binding *binding);

#endif
