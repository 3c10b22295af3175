/* The user's names as C identifiers. */
#ifndef EMIT_NAMES_H
#define EMIT_NAMES_H

#include "algebra/map.h"
#include "plan/plan.h"

/* The identifiers that are taken in one scope. */
typedef struct Identifiers {
    Graph *graph;
    const struct Identifiers *outer;
    ExprSet taken;
    ExprMap repeats; /* from a word to the last number that was put after it */
} Identifiers;

/* Latin letters, digits and underscores: `μx` is mu_x. */
const char *c_spelling(Arena *arena, const char *name);

/* That spelling, changed as little as it takes to be free and to mean nothing to C. It is then
 * taken. */
const char *claim_identifier(Identifiers *scope, const char *name);

/* A word for a value that the user has not named: half_mu_x, sin_pi_x, dt_over_dx. */
const char *describe_value(const Plan *plan, Expr *e);

/* In quotes, whatever bytes it holds. */
const char *c_string(Arena *arena, const char *text);

#endif
