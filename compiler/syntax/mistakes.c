/* Each explanation knows one kind of mistake, and looks at the statement to see whether it is
 * that. The first that fits gives the error; the last lists what could have stood there. */
#include "syntax/mistakes.h"

#include "syntax/names.h"
#include "syntax/parser.h"

#include <string.h>

typedef struct {
    Diagnostics *diag;
    const Tokens *tokens;
    Token *first, *found; /* the statement's first token, and the one that was not taken */
    const Token *before;  /* the token before that, or a separator */
    const Token *bracket; /* the innermost open one, or NULL */
    Expected expected;
} Mistake;

static bool expects(const Mistake *it, int kind) {
    EACH (i, it->expected)
        if (it->expected.items[i].kind == kind) return true;
    return false;
}

static const char *quote(const Mistake *it, const Token *first, const Token *last) {
    return syntax_quote(it->diag, span_join(first->span, last->span));
}

static bool say(const Mistake *it, const Token *at, const char *message, const char *fix) {
    diag_error(it->diag, at->span, message, quote(it, at, at));
    if (fix) diag_fix(it->diag, "%s", fix);
    return true;
}

#define FORMAT(...) arena_printf(it->diag->arena, __VA_ARGS__)

static const Token *past_brackets(const Mistake *it, const Token *token) {
    bool is_paired = token_is_opener(token) && token->partner != NO_TOKEN;
    return is_paired ? &it->tokens->items[token->partner] : token;
}

static bool is_axis_line(const Mistake *it) {
    return it->first->kind == TOKEN_GRID || it->first->kind == TOKEN_TIME;
}

static bool statement_holds(const Mistake *it, int kind) {
    for (const Token *token = it->first; !token_separates(token); token++)
        if (token->kind == kind) return true;
    return false;
}

static bool decimal_comma(const Mistake *it) {
    /* `[0,1]` is an interval, so there only a comma too many is suspect. */
    if (it->bracket && it->bracket->kind != '(' && !(is_axis_line(it) && it->found->kind == ','))
        return false;
    for (Token *token = it->found; token > it->first && token != it->bracket; token--) {
        if (token->kind == ',' && mistakes_refuse_decimal_comma(it->diag, token)) return true;
        if (token != it->found && (token->kind == '=' || token->kind == ':')) return false;
        if (token != it->found && !token_is_opener(token) && token->partner != NO_TOKEN)
            token = &it->tokens->items[token->partner];
    }
    return false;
}

/* u(i, j), If(c, a, b), (1, 0) */
static bool comma_in_round_brackets(const Mistake *it) {
    const Token *open = it->bracket;
    if (it->found->kind != ',' || !open || open->kind != '(' || !expects(it, ')')) return false;
    const Token *close = past_brackets(it, open), *name = open > it->first ? open - 1 : open;
    const char *inside = quote(it, open + 1, close - 1);
    if (name->kind == TOKEN_PARTIAL || (name > it->first && name[-1].kind == TOKEN_BY))
        return say(it, name, "`%s` takes one argument", NULL);
    if (name->kind != TOKEN_NAME || (name->declared && open->spaced))
        return say(it, it->found, "round brackets hold one value, not a list",
                   FORMAT("write a vector as `[%s]`", inside));
    if (name->declared)
        return say(it, name, "`%s` is not a function, and indices take square brackets",
                   open[1].is_index || !open[1].declared
                       ? FORMAT("write `%s[%s]`", name->text, inside)
                       : FORMAT("write `%s` alone for its value here, or shift it by an index, as "
                                "in `%s[j+1]`",
                                name->text, name->text));
    const char *near = names_nearest_function(it->diag->arena, it->tokens, name->text);
    return say(it, name, "there is no function `%s`",
               near ? FORMAT("did you mean `%s`?", near)
               : !strncmp(name->text, "pow", 3)
                   ? "write a power as `a^b`"
                   : FORMAT("define it with `let %s(a, b) = …`", name->text));
}

static bool function_without_brackets(const Mistake *it) {
    const Token *name = it->before;
    if (name > it->first && name->kind == TOKEN_SUPERSCRIPT) name--;
    if (name > it->first + 1 && name->kind == TOKEN_NUMBER && name[-1].kind == '^') name -= 2;
    if (name->kind == TOKEN_PARTIAL)
        return say(it, name, "`%s` needs brackets round what it acts on",
                   "write `∂x(e)`, or `u_t` for ∂u/∂t and `u_xx` for ∂²u/∂x²");
    if (name->kind != TOKEN_FUNCTION) return false;
    const Token *last = it->found;
    bool has_argument = last->kind == TOKEN_NAME || token_is_number(last);
    while (has_argument && !last[1].spaced &&
           (last[1].kind == TOKEN_NAME || last[1].kind == TOKEN_INDEX_BRACKET))
        last = past_brackets(it, last + 1);
    const char *inside = has_argument ? quote(it, it->found, last) : "…";
    if (token_is_opener(last) && past_brackets(it, last) > last + 1)
        inside = quote(it, last + 1, past_brackets(it, last) - 1);
    return say(it, name, "the function `%s` needs round brackets for its argument",
               strcmp(name->text, "if") == 0
                   ? "write `if(COND, A, B)`"
                   : FORMAT("write `%s(%s)`", quote(it, name, it->before), inside));
}

static bool missing_comma(const Mistake *it) {
    int kind = it->found->kind;
    if (!expects(it, ',') || it->bracket) return false;
    bool is_clause = is_axis_line(it)
                         ? kind == TOKEN_STEP || (kind >= TOKEN_CELLS && kind <= TOKEN_UNTIL)
                         : (kind == TOKEN_BY || kind == TOKEN_TOL) &&
                               !token_separates(it->found + 1) &&
                               (it->first->kind == TOKEN_AT || expects(it, TOKEN_WHERE));
    if (is_clause)
        return say(it, it->found, "`%s` needs a comma before it",
                   FORMAT("write `, %s`", it->found->text));
    if (it->first->kind != TOKEN_FIELD || kind != TOKEN_NAME) return false;
    return say(it, it->found, "`%s` needs a comma before it", "write it as in `field u, v`");
}

static bool misplaced_statement(const Mistake *it) {
    const Token *first = it->first;
    if (it->found != first) return false;
    if (expects(it, '}') && token_opens_statement(first) && first[1].kind != '=')
        return say(it, first, "`%s` cannot stand inside a block",
                   "move it out; a block holds only equations and `let`");
    if (first->kind == TOKEN_WHERE || first->kind == TOKEN_OTHERWISE || first->kind == ',' ||
        first->kind == '*' || first->kind == '/' || first->kind == '=')
        return say(
            it, first, "a statement cannot start with `%s`",
            "to carry a statement on, end the line before in an arithmetic sign, `=` or `,`");
    if (!expects(it, TOKEN_PARAM)) return false;
    static const char *const starts[] = {"param",   "let",   "grid", "time",  "field", "pde",
                                         "initial", "exact", "at",   "start", "step",  "solve"};
    const char *near = diag_nearest(first->text, starts, COUNT_OF(starts));
    const char *fix = "a statement starts with param, let, grid, time, field, pde, initial, exact, "
                      "at, start, step or solve";
    if (first->kind == TOKEN_NAME && first[1].kind == '=')
        fix = FORMAT("write `param %s = …` for a constant, `let %s = …` for a formula, or "
                     "`initial %s = …` for a field",
                     first->text, first->text, first->text);
    else if (first->kind == TOKEN_NAME && near && !first->declared)
        fix = FORMAT("did you mean `%s`?", near);
    else if (first->kind == TOKEN_BOUNDARY)
        fix = "write `at boundary: u = 0`";
    else if (first->kind == '+' || first->kind == '-')
        fix = "to carry a statement on, put the sign at the end of the line before";
    else if (statement_holds(it, TOKEN_INDEX_BRACKET) && statement_holds(it, '='))
        fix = "put the scheme's equations inside `step { … }`";
    return say(it, first, "a statement cannot start with `%s`", fix);
}

static bool keyword_as_name(const Mistake *it) {
    const Token *word = it->found;
    if (word == it->first + 1 && word->kind == '=') word--;
    if (!token_is_keyword(word) || (word == it->found && !expects(it, TOKEN_NAME))) return false;
    if (token_ends_operand(it->before) && token_opens_statement(word) && word[1].kind == TOKEN_NAME)
        return say(it, word, "`%s` starts a new statement",
                   "start a new line, or put `;` before it");
    if (word->kind == TOKEN_WHERE && token_ends_operand(it->before))
        return say(it, word, "`%s` follows only an equation of a block",
                   "elsewhere, write `if(COND, A, B)`");
    bool is_clause = word->kind == TOKEN_TOL || word->kind == TOKEN_BY || word->kind == TOKEN_UNTIL;
    if (is_clause && it->before->kind == ',' && token_ends_operand(word + 1))
        return say(it, word, "`%s` does not belong to this kind of statement", NULL);
    return say(it, word, "`%s` is a keyword, so it cannot be a name",
               FORMAT("choose another name, such as `%s1`", word->text));
}

static bool misplaced_sign(const Mistake *it) {
    const Token *found = it->found;
    if (found->kind == '=' && expects(it, TOKEN_COMPARISON) &&
        (it->bracket || statement_holds(it, TOKEN_WHERE) || statement_holds(it, TOKEN_UNTIL)))
        return say(it, found, "`%s` makes an equation, and does not compare", "write `==`");
    if (found->kind == '=' && token_is_keyword(it->before))
        return say(it, found, "no `%s` is needed here",
                   FORMAT("write `%s` and then the value", it->before->text));
    if (found->kind == '=' && it->first->kind == TOKEN_AT && expects(it, ':'))
        return say(it, found, "the sides need a `:` after them",
                   "write it as in `at x = 0: u = 1`");
    if (found->kind == '=' && expects(it, TOKEN_COMPARISON))
        return say(
            it, found, "an equation has only one `%s`",
            "put `,` between declarations, and `;` or a line end between equations of a block");
    if (found->kind == ';')
        return say(it, found, "`%s` cannot stand inside brackets",
                   "write a matrix row by row, as in `[[1, 0], [0, 1]]`");
    if (found->kind == ':' && it->bracket)
        return say(
            it, found, "`%s` cannot stand inside brackets",
            "an equation holds at every point, so write `u[j+1]` for a shift; a range is `-2..2`");
    if (found->kind == TOKEN_STAGE)
        return say(it, found, "the stage `%s` stands only as an index",
                   "write `u[*]`, with no space before the `[`");
    if ((found->kind == '^' || found->kind == TOKEN_SUPERSCRIPT) && token_ends_operand(it->before))
        return say(it, found, "a power of a power reads two ways", "write `(a^b)^c` or `a^(b^c)`");
    return false;
}

static bool missing_equals(const Mistake *it) {
    if (!expects(it, '=') || !expects(it, TOKEN_COMPARISON)) return false;
    for (const Token *token = it->found; token > it->first && token[-1].kind != '='; token--)
        if (token[-1].kind == TOKEN_COMPARISON && strcmp(token[-1].text, "==") == 0)
            return say(it, token - 1, "`%s` compares, and does not make an equation", "write `=`");
    if (!token_separates(it->found) || (it->first->kind != '+' && it->first->kind != '-'))
        return false;
    return say(it, it->first, "this line starts with `%s` and has no `=`",
               "to carry an equation on, put the sign at the end of the line before");
}

static const char *example(int first_kind) {
    switch (first_kind) {
    case TOKEN_PARAM: return "param a = 1, b = 2";
    case TOKEN_LET: return "let r = a dt/dx^2";
    case TOKEN_GRID: return "grid x in [0, 1], cells 100";
    case TOKEN_TIME: return "time t in [0, 1], steps 100";
    case TOKEN_FIELD: return "field u, v";
    case TOKEN_PDE: return "pde u_t = a u_xx";
    case TOKEN_INITIAL: return "initial u = sin(pi x)";
    case TOKEN_EXACT: return "exact u = exp(-t) sin(x)";
    case TOKEN_AT: return "at x = 0: u = 1";
    case TOKEN_START:
    case TOKEN_STEP: return "step { u[n+1] = u[n] + dt D2x u[n] }";
    case TOKEN_SOLVE: return "solve { D2x u = f }";
    default: return NULL;
    }
}

/* What could stand here, leaving out all that would only make an expression longer. */
static const char *describe_expected(const Mistake *it) {
    bool ends_operand = expects(it, '*'), wants_value = !ends_operand && expects(it, TOKEN_NUMBER);
    if (wants_value) return "a value";
    LIST(const char *) names = {0};
    EACH (i, it->expected) {
        int kind = it->expected.items[i].kind;
        const char *name = it->expected.items[i].name;
        bool closes = kind == TOKEN_END || (kind > 0 && kind < 0x80 && strchr("=,:)]{", kind));
        if (kind == TOKEN_YYEOF || kind == TOKEN_INDEX_BRACKET || (ends_operand && !closes))
            continue;
        PUSH(it->diag->arena, names, kind < 0x80 ? FORMAT("`%c`", kind) : name);
    }
    Text text = {.arena = it->diag->arena};
    EACH (i, names)
        text_printf(&text, "%s%s", !i ? "" : i + 1 < names.count ? ", " : " or ", names.items[i]);
    return names.count ? text_string(&text) : "nothing more";
}

static void unexpected(const Mistake *it) {
    const Token *found = it->found;
    const char *wanted = describe_expected(it);
    if (found->span.start < found->span.end)
        diag_error(it->diag, found->span, "expected %s, but found `%s`", wanted,
                   quote(it, found, found));
    else if (found > it->first)
        diag_error(it->diag, found->span, "expected %s after `%s`", wanted,
                   quote(it, it->before, it->before));
    else
        diag_error(it->diag, found->span, "expected %s", wanted);
    LIST(const char *) words = {0};
    EACH (i, it->expected) {
        const char *name = it->expected.items[i].name;
        if (name[0] == '`')
            PUSH(it->diag->arena, words, FORMAT("%.*s", (int)strlen(name) - 2, name + 1));
    }
    const Token *word = found->kind == TOKEN_NAME ? found : NULL;
    const char *near = word ? diag_nearest(word->text, words.items, words.count) : NULL;
    if (near)
        diag_fix(it->diag, "did you mean `%s`?", near);
    else if (example(it->first->kind) && !expects(it, TOKEN_NUMBER))
        diag_fix(it->diag, "write it as in `%s`", example(it->first->kind));
    else if (it->first->kind == TOKEN_AT && !statement_holds(it, ':'))
        diag_fix(it->diag, "write it as in `%s`", example(TOKEN_AT));
}

static Token *statement_start(const Tokens *tokens, int place) {
    while (place > 0 && !token_separates(&tokens->items[place - 1])) place--;
    return &tokens->items[place];
}

bool mistakes_are_reported(const Tokens *tokens, int place) {
    const Token *token = statement_start(tokens, place);
    while (!token->faulty && !token_separates(token)) token++;
    return token->faulty;
}

void mistakes_explain(Diagnostics *diag, Tokens *tokens, int place, Expected expected) {
    static const Token nothing = {.kind = TOKEN_END, .partner = NO_TOKEN, .text = ""};
    Token *found = &tokens->items[place], *first = statement_start(tokens, place);
    Mistake it = {diag, tokens, first, found, found > first ? found - 1 : &nothing, NULL, expected};
    for (const Token *token = first; token < found; token++)
        if (token->partner >= place) it.bracket = token;
    if (!token_blame(diag, found)) return;
    if (misplaced_statement(&it) || decimal_comma(&it) || comma_in_round_brackets(&it) ||
        function_without_brackets(&it) || missing_comma(&it) || misplaced_sign(&it) ||
        keyword_as_name(&it) || missing_equals(&it))
        return;
    unexpected(&it);
}
