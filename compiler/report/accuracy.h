/* The part of `analyze` that comes from Taylor's theorem and from the form of the scheme. */
#ifndef REPORT_ACCURACY_H
#define REPORT_ACCURACY_H

#include "analysis/conservation.h"
#include "analysis/monotone.h"
#include "analysis/truncation.h"
#include "base/json.h"
#include "report/document.h"

typedef struct {
    const Binding *binding;
    const Truncation *truncation;
    Conservation conservation;
    Monotonicity monotonicity;
} Accuracy;

Accuracy accuracy_of(const Binding *binding);

/* The stencils, and the scheme as one step. */
void accuracy_report_form(Document *doc, const Accuracy *accuracy);
/* The limit, the truncation error and the boundary rows. */
void accuracy_report_error(Document *doc, const Accuracy *accuracy);
/* Conservation form and monotonicity; nothing unless the scheme is explicit and scalar. */
void accuracy_report_shape(Document *doc, const Accuracy *accuracy);

/* Adds its keys to an open object. */
void accuracy_as_json(Json *json, const Accuracy *accuracy);

#endif
