/* Habits from other languages that are found among the tokens, before parsing. */
#include "syntax/mistakes.h"

#include "syntax/names.h"
#include "syntax/parser.h"

#include <string.h>

static bool is_digits(const Token *token) {
    return token->kind == TOKEN_NUMBER && !token->text[strspn(token->text, "0123456789")];
}

static bool may_be_decimal_comma(const Token *comma) {
    return comma->kind == ',' && !comma->spaced && is_digits(comma - 1) &&
           comma[1].kind == TOKEN_NUMBER && !comma[1].spaced && !strchr(comma[1].text, '.');
}

bool mistakes_refuse_decimal_comma(Diagnostics *diag, Token *comma) {
    if (!may_be_decimal_comma(comma)) return false;
    if (!token_blame(diag, comma)) return true;
    const char *whole = comma[-1].text, *part = comma[1].text;
    diag_error(diag, span_join(comma[-1].span, comma[1].span),
               "a number takes a decimal point, and no comma");
    if (strlen(part) == 3 && is_digits(comma + 1) && whole[0] != '0')
        diag_fix(diag, "write `%s.%s`, or `%s%s` if the comma marks thousands", whole, part, whole,
                 part);
    else
        diag_fix(diag, "write `%s.%s`", whole, part);
    return true;
}

/* exp(-0,5x): too many arguments, and one comma between digits. `min` and `max` take any number,
 * so there the comma must also be the odd one out, as in max(0,5, x). */
static void check_arguments(Diagnostics *diag, Token *tokens, Token *name) {
    Token *suspect = NULL;
    int count = 1, wanted = name->declared ? 0 : names_built_in_arguments(name->text);
    if (!wanted || name[1].kind != '(') return;
    bool is_limited = strcmp(name->text, "min") != 0 && strcmp(name->text, "max") != 0;
    bool has_spaced_comma = false;
    for (int i = (int)(name - tokens) + 2; i < name[1].partner; i++) {
        count += tokens[i].kind == ',';
        has_spaced_comma |= tokens[i].kind == ',' && tokens[i + 1].spaced;
        if (!suspect && may_be_decimal_comma(&tokens[i])) suspect = &tokens[i];
        if (tokens[i].partner > i) i = tokens[i].partner;
    }
    if (count <= wanted || !suspect || !(is_limited || has_spaced_comma)) return;
    bool is_shown = syntax_has_room_for_error(diag);
    mistakes_refuse_decimal_comma(diag, suspect);
    if (is_shown && !is_limited) diag_fix(diag, "for two numbers, put a space after the comma");
}

/* δ²x and δ_x, as books print them. */
static void check_operator(Diagnostics *diag, Token *name) {
    const Token *last = name;
    const char *meant;
    if (strcmp(name->text, "δ") == 0 && name[1].kind == TOKEN_SUPERSCRIPT &&
        name[2].kind == TOKEN_NAME) {
        last += 2;
        meant = arena_printf(diag->arena, "δ%s%s", last->text, syntax_quote(diag, name[1].span));
    } else if (strncmp(name->text, "δ_", strlen("δ_")) == 0) {
        meant = arena_printf(diag->arena, "δ%s", name->text + strlen("δ_"));
    } else {
        return;
    }
    if (!token_blame(diag, name)) return;
    diag_error(diag, span_join(name->span, last->span),
               "an operator's axis comes straight after `δ`");
    diag_fix(diag, "write `%s`", meant);
}

/* u^n and u^(n+1) are powers, where books mean levels. */
static bool warn_of_raised_level(Diagnostics *diag, const Token *tokens, const Token *name) {
    if (!name->is_field || name[1].kind != '^') return false;
    bool is_bracketed = name[2].kind == '(' && name[2].partner != NO_TOKEN;
    const Token *first = name + 2 + is_bracketed;
    const Token *last = is_bracketed ? &tokens[name[2].partner] : first;
    if (!first->is_index || !first->declared) return false;
    Span span = span_join(name->span, last->span);
    diag_warning(diag, span, "`%s` is a power of `%s`", syntax_quote(diag, span), name->text);
    diag_fix(diag, "for a level, write `%s[%s]`; if a power is meant, put `%s` in brackets",
             name->text, syntax_quote(diag, span_join(first->span, (last - is_bracketed)->span)),
             name->text);
    return true;
}

/* Grid, AND. The token becomes the keyword, so that what follows is read as it was meant. */
static void check_case(Diagnostics *diag, Token *name) {
    char word[sizeof "otherwise"] = "";
    if (strlen(name->text) >= sizeof word) return;
    for (int i = 0; name->text[i]; i++) {
        char letter = name->text[i];
        word[i] = letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
    }
    int kind = token_kind_of_word(word);
    /* Amid a line, `By` or `At` is more likely a name that was never declared. */
    bool may_be_name = !name->starts_line && (kind <= TOKEN_SOLVE || kind == TOKEN_BY);
    if (kind == TOKEN_NAME || may_be_name) return;
    name->kind = kind;
    if (!token_blame(diag, name)) return;
    diag_error(diag, name->span, "`%s` is not declared, and keywords are in lower case",
               name->text);
    diag_fix(diag, "write `%s`", word);
}

/* u [n+1] would be u times a vector. */
static void check_spaced_index(Diagnostics *diag, const Token *tokens, Token *name) {
    const Token *open = name + 1;
    if (open->kind != '[' || open->partner == NO_TOKEN || !open[1].is_index) return;
    for (const Token *token = open; token < tokens + open->partner; token++) {
        if (token->kind == ',' && !token[1].is_index) return;
        if (token > open && token_is_opener(token)) return;
    }
    if (!token_blame(diag, name)) return;
    diag_error(diag, (Span){name->span.end, open->span.end},
               "an index takes no space before its `[`");
    const char *indices = syntax_quote(diag, span_join(open->span, tokens[open->partner].span));
    diag_fix(diag, "write `%s%s`, or `%s*%s` for a product with a vector", name->text, indices,
             name->text, indices);
}

void mistakes_find_habits(Diagnostics *diag, Tokens *tokens) {
    bool has_warned = false; /* once only, so that a full list always holds an error */
    EACH (i, *tokens) {
        Token *token = &tokens->items[i];
        if (token->kind == TOKEN_FUNCTION) check_arguments(diag, tokens->items, token);
        if (token->kind != TOKEN_NAME || token->declares) continue;
        if (token->declared) {
            check_spaced_index(diag, tokens->items, token);
            has_warned = has_warned || warn_of_raised_level(diag, tokens->items, token);
        } else {
            check_operator(diag, token);
            check_case(diag, token);
        }
    }
}
