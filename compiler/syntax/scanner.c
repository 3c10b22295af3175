#include "syntax/scanner.h"

#include "syntax/parser.h"

#include <ctype.h>
#include <string.h>

static Span source_span(const Scanner *scanner, int start, int end) {
    return (Span){scanner->folded.origins.items[start], scanner->folded.origins.items[end]};
}

static Span match_span(const Scanner *scanner) {
    return source_span(scanner, scanner->start, scanner->end);
}

static char *match_text(const Scanner *scanner) {
    return arena_copy(scanner->diag->arena, text_string(&scanner->folded.text) + scanner->start,
                      (size_t)(scanner->end - scanner->start));
}

/* Passes the stray characters up to the end of the match; the first is an error if `matter`. */
static void pass_strays(Scanner *scanner, bool matter) {
    for (; scanner->next_stray < scanner->folded.strays.count; scanner->next_stray++) {
        Span stray = scanner->folded.strays.items[scanner->next_stray];
        if (stray.start >= match_span(scanner).end) return;
        if (!matter) continue;
        if (syntax_has_room_for_error(scanner->diag)) characters_report_stray(scanner->diag, stray);
        scanner->after_stray = true;
        matter = false;
    }
}

static Token *add(Scanner *scanner, int kind, const char *text) {
    pass_strays(scanner, true);
    PUSH(scanner->diag->arena, scanner->tokens,
         (Token){.kind = kind,
                 .partner = NO_TOKEN,
                 .span = match_span(scanner),
                 .text = text,
                 .spaced = scanner->spaced,
                 .starts_line = scanner->starts_line,
                 .faulty = scanner->after_stray});
    scanner->spaced = scanner->starts_line = scanner->after_stray = false;
    return &scanner->tokens.items[scanner->tokens.count - 1];
}

void scanner_advance(Scanner *scanner, int length) {
    scanner->start = scanner->end;
    scanner->end += length;
}

void scanner_space(Scanner *scanner) {
    pass_strays(scanner, true);
    scanner->spaced = true;
}

void scanner_comment(Scanner *scanner) { pass_strays(scanner, false); }

void scanner_line_end(Scanner *scanner) {
    add(scanner, TOKEN_END, "\n");
    scanner->spaced = scanner->starts_line = true;
}

void scanner_sign(Scanner *scanner, int kind) {
    Arena *arena = scanner->diag->arena;
    const char *text = match_text(scanner);
    if (kind == TOKEN_FRACTION) text = characters_fraction(arena, text);
    if (kind == TOKEN_SUPERSCRIPT) text = characters_on_the_line(arena, text);
    if (kind == TOKEN_PARTIAL) text = characters_on_the_line(arena, text + strlen("∂"));
    add(scanner, kind, text);
}

void scanner_word(Scanner *scanner) {
    const char *word = characters_on_the_line(scanner->diag->arena, match_text(scanner));
    add(scanner, token_kind_of_word(word), word);
}

void scanner_number(Scanner *scanner) {
    char *text = match_text(scanner), *out = text;
    for (const char *at = text; *at; at++)
        if (*at != '.' || isdigit((unsigned char)at[1])) *out++ = *at == 'E' ? 'e' : *at;
    *out = '\0';
    add(scanner, TOKEN_NUMBER, text);
}

/* A file's name is taken from the source, where nothing is folded. */
void scanner_string(Scanner *scanner) {
    Span inside = source_span(scanner, scanner->start + 1, scanner->end - 1);
    int end = scanner->end;
    scanner->end = scanner->start + 1;
    pass_strays(scanner, true);
    scanner->end = end - 1;
    pass_strays(scanner, false);
    scanner->end = end;
    add(scanner, TOKEN_STRING,
        arena_copy(scanner->diag->arena, scanner->diag->source->text + inside.start,
                   (size_t)(inside.end - inside.start)));
}

static void refuse_at(Scanner *scanner, Span span, const char *message, const char *fix) {
    pass_strays(scanner, false);
    if (!token_blame(scanner->diag, add(scanner, TOKEN_REFUSED, ""))) return;
    diag_error(scanner->diag, span, message,
               arena_copy(scanner->diag->arena, scanner->diag->source->text + span.start,
                          (size_t)(span.end - span.start)));
    if (fix) diag_fix(scanner->diag, "%s", fix);
}

void scanner_refuse(Scanner *scanner, const char *message, const char *fix) {
    refuse_at(scanner, match_span(scanner), message, fix);
}

void scanner_refuse_comment(Scanner *scanner, int mark_length, const char *fix) {
    refuse_at(scanner, source_span(scanner, scanner->start, scanner->start + mark_length),
              "`%s` does not start a comment", fix);
}

void scanner_refuse_bars(Scanner *scanner) {
    Span inside = source_span(scanner, scanner->start + 1, scanner->end - 1);
    scanner_refuse(
        scanner, "bars do not give an absolute value",
        arena_printf(scanner->diag->arena, "write `abs(%s)`", syntax_quote(scanner->diag, inside)));
}

/* Appends the script at `at`, which is one character or a group in braces, and passes it. */
static const char *take_script(const char *at, Text *script) {
    bool is_braced = *at == '{';
    size_t length = is_braced ? strcspn(++at, "}") : strcspn(at, "_^");
    if (script->length) text_put(script, ", ");
    text_append(script, at, length);
    return at + length + (is_braced && at[length]);
}

/* u_{j+1}^n, u^{n+1}_j, e^{-x} */
void scanner_refuse_latex_scripts(Scanner *scanner) {
    Arena *arena = scanner->diag->arena;
    const char *text = match_text(scanner);
    int base = (int)strcspn(text, "_^");
    Text upper = {.arena = arena}, lower = {.arena = arena};
    for (const char *at = text + base; *at == '_' || *at == '^';)
        at = take_script(at + 1, *at == '^' ? &upper : &lower);
    const char *up = text_string(&upper), *down = text_string(&lower), *fix;
    if (!*down)
        fix = arena_printf(arena, "write `%.*s[%s]` for a time level, or `%.*s^(%s)` for a power",
                           base, text, up, base, text, up);
    else if (!*up && strspn(down, "xyzt") == lower.length)
        fix = arena_printf(arena, "write `%.*s_%s`", base, text, down);
    else
        fix = arena_printf(arena, "write `%.*s[%s%s%s]`", base, text, up, *up ? ", " : "", down);
    scanner_refuse(scanner, "`%s` is LaTeX's notation", fix);
}

void scanner_refuse_strays(Scanner *scanner) { add(scanner, TOKEN_REFUSED, "")->faulty = true; }

Tokens tokens_scan(Diagnostics *diag) {
    Scanner scanner = {
        .diag = diag, .folded = characters_fold(diag->arena, diag->source), .starts_line = true};
    scanner_run(&scanner);
    scanner_advance(&scanner, 0);
    add(&scanner, TOKEN_YYEOF, "");
    return scanner.tokens;
}
