/* Rewritings of a study's equation that keep its meaning and make its series possible, or cheap. */
#ifndef ANALYSIS_RESHAPE_H
#define ANALYSIS_RESHAPE_H

#include "analysis/study.h"

/* Multiplied through by divisors such as 1 + 2r, which have no series. */
Expr *clear_divisors(Study *study, Expr *residual);

/* A large flux that stands at several offsets becomes a stage. It is then expanded once, and to a
 * lower degree, because its difference is taken before it is put in. */
Expr *fluxes_as_stages(Study *study, Expr *residual);

#endif
