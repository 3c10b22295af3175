/* A file as a list of tokens. The scanner makes the list, two passes add what depends on context,
 * and the parser reads it:
 *
 *     tokens_scan       words and signs                           lexer.l, scanner.c
 *     tokens_lay_out    pairs of brackets, ends of statements     layout.c
 *     tokens_name       which names are functions                 names.c
 */
#ifndef SYNTAX_TOKENS_H
#define SYNTAX_TOKENS_H

#include "base/diagnostics.h"

enum {
    SYNTAX_MAX_BRACKETS = 200,  /* open at once */
    SYNTAX_MAX_DEPTH = 1000,    /* of the tree */
    SYNTAX_MAX_ARGUMENTS = 200, /* of a let */
    SYNTAX_MAX_ERRORS = 100,    /* after which no more are collected */
    NO_TOKEN = -1,
};

typedef struct {
    int kind;    /* a TOKEN_ of parser.y, or an ASCII sign as itself */
    int partner; /* a bracket's other half */
    Span span;
    const char *text; /* in its plain form */
    bool spaced;      /* something stands between it and the token before */
    bool starts_line;
    bool faulty;   /* an error has been given, so its statement needs no other */
    bool declares; /* a name in the place where it is declared */
    bool declared; /* a name that the file declares, or an argument of this `let` */
    bool is_index; /* the name of an axis's index */
    bool is_field, is_function;
} Token;

/* The last token is always TOKEN_YYEOF. */
typedef LIST(Token) Tokens;

Tokens tokens_scan(Diagnostics *diag);
/* False if brackets are nested past the limit, which leaves nothing to parse. */
bool tokens_lay_out(Diagnostics *diag, Tokens *tokens);
void tokens_name(Diagnostics *diag, Tokens *tokens);

/* The keyword's kind, or TOKEN_NAME. */
int token_kind_of_word(const char *word);
bool token_is_keyword(const Token *token);
bool token_is_opener(const Token *token);
bool token_is_number(const Token *token);
bool token_ends_operand(const Token *token);
/* Whether nothing but a new statement can begin with this token and those after it. */
bool token_opens_statement(const Token *token);
/* Whether the token stands between statements, or is the end. */
bool token_separates(const Token *token);

/* Marks the token as faulty. False if there are too many errors to give another. */
bool token_blame(Diagnostics *diag, Token *token);
bool syntax_has_room_for_error(const Diagnostics *diag);

/* The user's own text, for a message. */
const char *syntax_quote(Diagnostics *diag, Span span);

#endif
