/* The steps by which a teacher would reach the truncation error. */
#ifndef REPORT_ACCURACY_WORK_H
#define REPORT_ACCURACY_WORK_H

#include "analysis/truncation.h"
#include "report/document.h"

void work_on_stages(Document *doc, const Model *model, const Truncation *truncation);
/* The Taylor table, and the scaling. */
void work_on_series(Document *doc, const Model *model, const EquationError *error);
/* Each replacement that the PDE allows. */
void work_on_pde(Document *doc, const EquationError *error);

/* A whole level, with no place. */
Math *level_name(Document *doc, const Model *model, int field, Tag tag);
/* "Δt² Δx", or 1. */
Expr *steps_product(const Model *model, Powers powers);

#endif
