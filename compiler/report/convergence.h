/* What `fdsc converge` found, as a document and as JSON. */
#ifndef REPORT_CONVERGENCE_H
#define REPORT_CONVERGENCE_H

#include "analysis/consistency.h"
#include "analysis/samples.h"
#include "base/json.h"
#include "report/document.h"

typedef struct {
    double cells[MAX_AXES];
    double steps, dt; /* where the step varies, dt is the mean */
    double size;      /* the step in which orders are taken */
    Norms error;      /* the largest, and the root of the sum of squares, over the fields */
    Norms *fields;    /* NaN for one that is not measured */
} ConvergenceLevel;

typedef struct {
    const Model *model;
    bool refines_space, refines_time;
    bool follows_formula; /* Δt does, instead of being halved */
    bool against_exact;   /* else each level is held against the next finer one */
    bool ends_differ;     /* `until` stopped the levels at different times */
    double magnitude;     /* of the solution */
    LIST(const char *) refined_params;
    LIST(ConvergenceLevel) levels;
    Prediction predicted;
} Convergence;

/* Between this level and the one before; NaN for the first, and where an error is 0. */
Norms convergence_order(const Convergence *study, int level);

/* "Δx" or "Δt": what the levels' sizes are. */
const char *convergence_step_name(const Convergence *study);

void convergence_report(Document *doc, const Convergence *study);
void convergence_as_json(Json *json, const Convergence *study);

#endif
