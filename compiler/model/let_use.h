/* A shifted `let` keeps its name, but not its indices. Its leaves give them away. */
#ifndef MODEL_LET_USE_H
#define MODEL_LET_USE_H

#include "model/model.h"

typedef struct {
    Expr *let; /* as the file defines it */
    Offset offset;
    Tag tag; /* TAG_NONE if it has no time index */
} LetUse;

/* The `let` of that name, or NULL, as for one with arguments. */
Expr *let_named(const Model *model, const char *name);

/* False if the EXPR_NAMED node is not a `let` of the file with indices. */
bool let_use_of(const Model *model, Expr *named, LetUse *out);

#endif
