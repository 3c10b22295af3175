/* What `fdsc stencil` says of a difference formula. */
#ifndef REPORT_DIFFERENCE_H
#define REPORT_DIFFERENCE_H

#include "analysis/difference.h"
#include "base/json.h"
#include "report/document.h"

void difference_report(Document *doc, const Difference *formula);

/* Adds its keys to an open object. */
void difference_as_json(Json *json, const Difference *formula);

#endif
