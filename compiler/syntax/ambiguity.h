/* Refuses what reads two ways whatever the names mean, and offers both readings in the user's own
 * text. */
#ifndef SYNTAX_AMBIGUITY_H
#define SYNTAX_AMBIGUITY_H

#include "base/diagnostics.h"
#include "syntax/tree.h"

void ambiguity_check_product(Diagnostics *diag, Nodes factors);
void ambiguity_check_comparison(Diagnostics *diag, const Node *comparison);
void ambiguity_check_function_power(Diagnostics *diag, const Node *call, const Node *power);

#endif
