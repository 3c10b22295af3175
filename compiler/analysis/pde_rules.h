/* Using a PDE: each equation is solved for its leading derivative, u_t or else the highest, and
 * that is replaced wherever it or a derivative of it stands. What is left is 0 only if the PDE
 * makes the whole 0. */
#ifndef ANALYSIS_PDE_RULES_H
#define ANALYSIS_PDE_RULES_H

#include "analysis/expansion.h"

typedef LIST(Series) SeriesList;

/* Takes these equations, which hold no step, for the PDE. False if one follows from the others. */
bool pde_adopt(Expansion *expansion, SeriesList equations);
Series pde_reduce(Expansion *expansion, Series a);

/* The highest jet of an unknown whose terms do not vanish; or NULL. */
Expr *pde_leader(Expansion *expansion, Series equation);

#endif
