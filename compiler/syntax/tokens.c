/* What kind of thing a token is. */
#include "syntax/tokens.h"

#include "syntax/parser.h"

#include <string.h>

enum { LONGEST_QUOTE = 400 }; /* bytes */

static const struct {
    const char *word;
    int kind;
} KEYWORDS[] = {
    {"param", TOKEN_PARAM},     {"let", TOKEN_LET},
    {"grid", TOKEN_GRID},       {"time", TOKEN_TIME},
    {"field", TOKEN_FIELD},     {"pde", TOKEN_PDE},
    {"initial", TOKEN_INITIAL}, {"exact", TOKEN_EXACT},
    {"at", TOKEN_AT},           {"start", TOKEN_START},
    {"step", TOKEN_STEP},       {"solve", TOKEN_SOLVE},
    {"in", TOKEN_IN},           {"cells", TOKEN_CELLS},
    {"steps", TOKEN_STEPS},     {"periodic", TOKEN_PERIODIC},
    {"centred", TOKEN_CENTRED}, {"centered", TOKEN_CENTRED},
    {"until", TOKEN_UNTIL},     {"boundary", TOKEN_BOUNDARY},
    {"where", TOKEN_WHERE},     {"otherwise", TOKEN_OTHERWISE},
    {"by", TOKEN_BY},           {"tol", TOKEN_TOL},
    {"and", TOKEN_AND},         {"or", TOKEN_OR},
    {"not", TOKEN_NOT},
};

int token_kind_of_word(const char *word) {
    for (int i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (word[0] == KEYWORDS[i].word[0] && strcmp(word, KEYWORDS[i].word) == 0)
            return KEYWORDS[i].kind;
    return TOKEN_NAME;
}

bool token_is_keyword(const Token *token) {
    return token->kind >= TOKEN_PARAM && token->kind <= TOKEN_NOT;
}

bool token_is_opener(const Token *token) {
    return token->kind == '(' || token->kind == '[' || token->kind == TOKEN_INDEX_BRACKET;
}

bool token_is_number(const Token *token) {
    return token->kind == TOKEN_NUMBER || token->kind == TOKEN_FRACTION;
}

bool token_ends_operand(const Token *token) {
    return token_is_number(token) || token->kind == TOKEN_NAME || token->kind == TOKEN_STRING ||
           token->kind == TOKEN_SUPERSCRIPT || token->kind == ')' || token->kind == ']';
}

bool token_opens_statement(const Token *token) {
    if (token->kind == TOKEN_STEP) return token[1].kind == '{' || token[1].kind == TOKEN_BY;
    return token->kind >= TOKEN_PARAM && token->kind <= TOKEN_SOLVE;
}

bool token_separates(const Token *token) {
    return token->kind == TOKEN_END || token->kind == '{' || token->kind == '}' ||
           token->kind == TOKEN_YYEOF;
}

bool syntax_has_room_for_error(const Diagnostics *diag) {
    return diag->all.count < SYNTAX_MAX_ERRORS;
}

bool token_blame(Diagnostics *diag, Token *token) {
    token->faulty = true;
    return syntax_has_room_for_error(diag);
}

const char *syntax_quote(Diagnostics *diag, Span span) {
    if (span.end - span.start <= LONGEST_QUOTE)
        return source_quote(diag->source, diag->arena, span);
    span.end = span.start + LONGEST_QUOTE;
    while ((diag->source->text[span.end] & 0xC0) == 0x80) span.end--;
    return arena_printf(diag->arena, "%s…", source_quote(diag->source, diag->arena, span));
}
