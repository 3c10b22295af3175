/* Says what is wrong, in the user's terms, where the grammar only knows that something is. */
#ifndef SYNTAX_MISTAKES_H
#define SYNTAX_MISTAKES_H

#include "syntax/tokens.h"

typedef struct {
    int kind;
    const char *name; /* as parser.y has it */
} Expectation;

typedef LIST(Expectation) Expected;

/* Whether the statement round that token has had its error. */
bool mistakes_are_reported(const Tokens *tokens, int place);

/* The parser could not take the token at `place`. */
void mistakes_explain(Diagnostics *diag, Tokens *tokens, int place, Expected expected);

/* Habits from other languages that the grammar would take, or take for something else. They rest
 * on knowing every declaration, so they are looked for only in a whole file. */
void mistakes_find_habits(Diagnostics *diag, Tokens *tokens);

/* Gives the error if the token is the comma of a number such as 0,5. */
bool mistakes_refuse_decimal_comma(Diagnostics *diag, Token *comma);

#endif
