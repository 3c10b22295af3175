/* The opening of `fdsc analyze`: the scheme as its file states it, and the values analysed. */
#ifndef REPORT_SCHEME_H
#define REPORT_SCHEME_H

#include "model/binding.h"
#include "report/document.h"

void scheme_report(Document *doc, const Binding *binding);

#endif
