/* The Fourier analysis in a report: stability, dispersion and their kin. */
#ifndef REPORT_FOURIER_H
#define REPORT_FOURIER_H

#include "analysis/fourier.h"
#include "base/json.h"
#include "report/document.h"

void fourier_report(Document *doc, const Fourier *fourier);

/* Adds its keys to an open object. */
void fourier_as_json(Json *json, const Fourier *fourier);

/* Adds a warning to the model's diagnostics if the run would be unstable, or inconsistent. */
void warn_before_run(const Binding *binding);
/* The part of that which depends on the sizes of the steps. */
void warn_if_unstable(const Binding *binding);

#endif
