/* Pairs the brackets, and decides which line ends close a statement. Afterwards TOKEN_END stands
 * between statements and nowhere else, and every `{` has its `}`. */
#include "syntax/parser.h"
#include "syntax/tokens.h"

#include <string.h>

typedef struct {
    Diagnostics *diag;
    Tokens out;
    int open[SYNTAX_MAX_BRACKETS], depth; /* places in `out` */
    int open_brace;
    int statement;   /* where the one in hand starts */
    bool is_muddled; /* the statement has an error already, which may have hidden a bracket */
} Layout;

static Token *last(Layout *layout) { return &layout->out.items[layout->out.count - 1]; }

static void put(Layout *layout, Token token) {
    layout->is_muddled = !token_separates(&token) && (layout->is_muddled || token.faulty);
    PUSH(layout->diag->arena, layout->out, token);
    if (token_separates(&token)) layout->statement = layout->out.count;
}

/* A token that the text implies, just after the last one. */
static void put_implied(Layout *layout, int kind) {
    int at = last(layout)->span.end;
    put(layout, (Token){.kind = kind, .partner = NO_TOKEN, .span = {at, at}, .text = ""});
}

static void end_statement(Layout *layout) {
    if (layout->out.count && last(layout)->kind != TOKEN_END) put_implied(layout, TOKEN_END);
}

static char closer_of(const Token *opener) { return opener->kind == '(' ? ')' : ']'; }

/* Gives the error for the innermost open bracket, and forgets them all. */
static void abandon_brackets(Layout *layout) {
    if (!layout->depth) return;
    Token *opener = &layout->out.items[layout->open[layout->depth - 1]];
    if (!layout->is_muddled && token_blame(layout->diag, opener)) {
        diag_error(layout->diag, opener->span, "this `%s` is never closed", opener->text);
        diag_fix(layout->diag, "add the missing `%c`", closer_of(opener));
    }
    layout->depth = 0;
}

static void abandon_block(Layout *layout) {
    if (layout->open_brace == NO_TOKEN) return;
    Token *brace = &layout->out.items[layout->open_brace];
    if (token_blame(layout->diag, brace)) {
        diag_error(layout->diag, brace->span, "this `{` is never closed");
        diag_fix(layout->diag, "add a `}` after the block's last equation");
    }
    put_implied(layout, '}');
    end_statement(layout);
    layout->open_brace = NO_TOKEN;
}

static bool open_bracket(Layout *layout, Token token) {
    if (layout->depth == SYNTAX_MAX_BRACKETS) {
        diag_error(layout->diag, token.span, "brackets are nested more than %d deep, the limit",
                   SYNTAX_MAX_BRACKETS);
        diag_fix(layout->diag, "name the inner parts with `let`");
        return false;
    }
    if (token.kind == '[' && !token.spaced && layout->out.count &&
        token_ends_operand(last(layout)) && !token_is_number(last(layout)))
        token.kind = TOKEN_INDEX_BRACKET;
    layout->open[layout->depth++] = layout->out.count;
    put(layout, token);
    return true;
}

static void close_bracket(Layout *layout, Token token) {
    Diagnostics *diag = layout->diag;
    if (!layout->depth) {
        if (!layout->is_muddled && token_blame(diag, &token)) {
            diag_error(diag, token.span, "this `%s` closes nothing", token.text);
            diag_fix(diag, "delete it, or add the missing `%c`", token.kind == ')' ? '(' : '[');
        }
        put(layout, token);
        return;
    }
    token.partner = layout->open[--layout->depth];
    Token *opener = &layout->out.items[token.partner];
    opener->partner = layout->out.count;
    if (closer_of(opener) != token.kind && !layout->is_muddled && token_blame(diag, &token)) {
        diag_error(diag, opener->span, "this `%s` is closed by `%s`, not by `%c`", opener->text,
                   token.text, closer_of(opener));
        diag_note_at(diag, token.span, "the `%s` is here", token.text);
        if (opener > layout->out.items && opener[-1].kind == TOKEN_IN)
            diag_fix(diag, "write `[a, b]`, for a periodic grid too");
    }
    put(layout, token);
}

static bool is_star(const Token *token) {
    return token->kind == '*' || (token->kind == '^' && token->text[0] == '*');
}

/* Joins `*`, `**`, … or `*2` into one token whose text is the stage's number. Returns the last
 * token taken. */
static Token *put_stage(Layout *layout, Token *token) {
    Token stage = *token;
    size_t stars = strlen(token->text);
    while (is_star(token + 1) && !token[1].spaced) stars += strlen((++token)->text);
    stage.kind = TOKEN_STAGE;
    if (stars == 1 && token[1].kind == TOKEN_NUMBER)
        stage.text = (++token)->text;
    else
        stage.text = arena_printf(layout->diag->arena, "%zu", stars);
    stage.span.end = token->span.end;
    put(layout, stage);
    return token;
}

static bool starts_entry(Layout *layout) {
    if (!layout->depth || layout->out.items[layout->open[layout->depth - 1]].kind == '(')
        return false;
    return token_is_opener(last(layout)) || last(layout)->kind == ',';
}

static bool line_goes_on(Layout *layout, const Token *next) {
    if (next->kind == TOKEN_YYEOF || token_opens_statement(next)) return false;
    if (next->kind == '}') return layout->depth > 0;
    if (layout->depth || next->kind == '{') return true;
    int kind = last(layout)->kind;
    return kind == TOKEN_COMPARISON || (kind > 0 && kind < 0x80 && strchr("+-*/^=,:", kind));
}

/* For each token, whether the next brace from there on is a `}`. */
static bool *find_closing_braces(Arena *arena, const Tokens *tokens) {
    bool *closes = NEW_ARRAY(arena, bool, tokens->count + 1);
    for (int i = tokens->count - 1; i >= 0; i--) {
        int kind = tokens->items[i].kind;
        closes[i] = kind == '}' || (kind != '{' && closes[i + 1]);
    }
    return closes;
}

/* Braces in an expression are refused, and then read as round brackets. */
static Token as_meant(Layout *layout, Token token) {
    if (token.kind == '}' && layout->depth &&
        layout->out.items[layout->open[layout->depth - 1]].text[0] == '{')
        token.kind = ')';
    if (token.kind != '{' || layout->statement == layout->out.count) return token;
    const Token *first = &layout->out.items[layout->statement];
    bool may_head_block = token_is_keyword(first)
                              ? first->kind >= TOKEN_START && first->kind <= TOKEN_SOLVE
                              : layout->open_brace == NO_TOKEN;
    if (may_head_block) return token;
    token.kind = '(';
    if (!layout->is_muddled && token_blame(layout->diag, &token)) {
        diag_error(layout->diag, token.span, "only `step`, `start` and `solve` take braces");
        diag_fix(layout->diag, "write `( )` to group, and `[ ]` for a vector");
    }
    return token;
}

static void put_brace(Layout *layout, Token token) {
    abandon_brackets(layout);
    if (token.kind == '{') abandon_block(layout);
    bool closes_nothing = token.kind == '}' && layout->open_brace == NO_TOKEN;
    if (closes_nothing && token_blame(layout->diag, &token))
        diag_error(layout->diag, token.span, "this `}` closes nothing");
    if (closes_nothing) token.kind = TOKEN_REFUSED;
    layout->open_brace = token.kind == '{' ? layout->out.count : NO_TOKEN;
    put(layout, token);
    if (token.kind == '}') end_statement(layout);
}

bool tokens_lay_out(Diagnostics *diag, Tokens *tokens) {
    Layout layout = {.diag = diag, .open_brace = NO_TOKEN};
    const bool *block_closes = find_closing_braces(diag->arena, tokens);
    Token *token = tokens->items;
    for (; token->kind != TOKEN_YYEOF; token++) {
        *token = as_meant(&layout, *token);
        if (token->starts_line && token_opens_statement(token) && token->kind != TOKEN_LET &&
            !block_closes[token - tokens->items])
            abandon_block(&layout);
        if (token->kind == TOKEN_END) {
            while (token[1].kind == TOKEN_END) token++;
            if (!layout.out.count || line_goes_on(&layout, token + 1)) continue;
            abandon_brackets(&layout);
            end_statement(&layout);
        } else if (token->kind == ';' && !layout.depth) {
            end_statement(&layout);
        } else if (token->kind == '{' || token->kind == '}') {
            put_brace(&layout, *token);
        } else if (token_is_opener(token)) {
            if (!open_bracket(&layout, *token)) return false;
        } else if (token->kind == ')' || token->kind == ']') {
            close_bracket(&layout, *token);
        } else if (is_star(token) && starts_entry(&layout)) {
            token = put_stage(&layout, token);
        } else {
            put(&layout, *token);
        }
    }
    abandon_brackets(&layout);
    abandon_block(&layout);
    if (layout.out.count && last(&layout)->kind == TOKEN_END) layout.out.count--;
    Token end = *token;
    end.span.start = end.span.end = layout.out.count ? last(&layout)->span.end : 0;
    put(&layout, end);
    *tokens = layout.out;
    return true;
}
