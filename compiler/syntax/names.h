/* What the syntax knows of functions. */
#ifndef SYNTAX_NAMES_H
#define SYNTAX_NAMES_H

#include "syntax/tokens.h"

/* 0 if no built-in function has this name. */
int names_built_in_arguments(const char *name);

/* Among the built-in functions and the file's own; NULL if none is near. */
const char *names_nearest_function(Arena *arena, const Tokens *tokens, const char *word);

#endif
