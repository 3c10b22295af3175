/* Formulas and prose as LaTeX, in ASCII alone and in the standard fonts. */
#ifndef REPORT_LATEX_H
#define REPORT_LATEX_H

#include "report/formula.h"

/* For math mode. */
void latex_formula(Text *out, const Math *math);
/* For text mode. */
void latex_prose(Text *out, const Math *math);

#endif
