/* Expressions in the language's own notation. */
#ifndef MODEL_PRINT_H
#define MODEL_PRINT_H

#include "model/model.h"

/* On one line, as it could be typed into the file. A `let` shows as its name where it is not
 * shifted. A very long expression is cut short with "…". */
const char *print_expr(const Model *model, Expr *e);

/* "u[n+½]" */
const char *print_level(const Model *model, int field, Tag tag);

/* "x = 1" */
const char *print_side(const Model *model, int axis, int end);

/* An axis's index: its name in the file, or else one that no other has. */
const char *print_index(const Model *model, int axis);

/* "+½", "−2", or "" for zero. */
const char *print_shift(Arena *arena, Ratio shift);

/* As the file knows a level: the slopes and stages of `step by` are `u_t` and `u`. */
const char *print_as_written(const Model *model, int field, Tag tag);
const char *print_for_message(const Model *model, const Level *level);

#endif
