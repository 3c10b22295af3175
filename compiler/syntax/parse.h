/* Text to tree. Readings that are ambiguous whatever the names mean are refused here. */
#ifndef SYNTAX_PARSE_H
#define SYNTAX_PARSE_H

#include "base/diagnostics.h"
#include "syntax/tree.h"

/* Both read diag->source, and return NULL after giving errors. */
Tree *parse_file(Diagnostics *diag);
Node *parse_expression(Diagnostics *diag);

#endif
