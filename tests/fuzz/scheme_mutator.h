/* Nearly every change of bytes ends as a syntax error. These changes of whole operands and lines
 * mostly keep a file grammatical, and so reach the model and the plan. */
#ifndef FUZZ_SCHEME_MUTATOR_H
#define FUZZ_SCHEME_MUTATOR_H

#include "syntax/parser.h"
#include "syntax/tokens.h"

#include <stdlib.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

/* In these, `@` is the operand that is replaced, and `$` is any operand of the file. */
// clang-format off
static const char *const OPERAND_CHANGES[] = {
    "$", "$", "$", "$", "(@ + $)", "(@ - $)", "(@*$)", "(@/$)", "(@^$)", "(-@)", "(@)²", "(@)⁻¹",
    "0", "1", "2", "3", "½", "(-1)", "63", "999", "2147483648", "1e19", "1e400", "1e-400", "π",
    "x", "y", "t", "n", "j", "Δx", "Δt", "u", "u_x", "u_t", "u_n", "u_xx", "u[*]", "u[n+1]",
    "(@)[j+1]", "(@)[j-2]", "(@)[j+½]", "(@)[n+1]", "(@)[n-1]", "(@)[n+½]", "(@)[*]", "(@)[$]",
    "(D2x @)", "(δx @)", "(D₀x @)", "(D₊y @)", "(δy² @)", "(Ex^$ @)", "((1 - δx²) @)", "D2x", "Ey",
    "sqrt(@)", "abs(@)", "log(@)", "floor(@)", "mod(@, $)", "max(@, $)", "∂x(@)", "diff(@, t)",
    "if($ < $, @, $)", "if(even($), @, $)", "maxof(@)", "integral(@)", "load(\"c.npy\")",
    "[@, $]", "[[@, $], [$, $]]", "part(@, $)", "(@..$)", "stencil(x, $, -2..$)", "(@ < $)",
};

static const char *const LINE_ENDINGS[] = {
    ", periodic", ", centred", ", centred at $", ", until $ < $", ", by sor", ", by jacobi",
    ", by one_sided", ", by one_sided(2)", ", tol $", " where $ < $", " where odd(j + n)",
    " otherwise", ", $ = $", "; $ = $", "; u[*] = $", "; field v; initial v = $", "; exact u = $",
    "; grid y[k] in [0, 1], cells 3", "; grid z in [0, 1], cells 2, periodic", "; pde u_t = $",
    "; at boundary: $ = $", "; at x = 0: u_x = $", "; at x = 1: u[j+1] = $", "; start { $ = $ }",
    "; start steps $ { u[n+1] = u }",
};
// clang-format on

typedef struct {
    const Source *source;
    LIST(Span) operands, line_ends;
    unsigned seed;
} Parts;

static inline int pick(Parts *parts, int count) { return rand_r(&parts->seed) % count; }

static inline void find_parts(Arena *arena, Parts *parts) {
    Diagnostics diag = {.arena = arena, .source = parts->source};
    Tokens tokens = tokens_scan(&diag);
    if (!tokens_lay_out(&diag, &tokens)) return;
    tokens_name(&diag, &tokens);
    EACH (i, tokens) {
        const Token *token = &tokens.items[i], *last = token;
        if (token->kind == TOKEN_END) PUSH(arena, parts->line_ends, token->span);
        if (token->kind == TOKEN_FUNCTION) last++;
        if (token->kind == TOKEN_NAME && token[1].kind == TOKEN_INDEX_BRACKET) last++;
        if (token_is_opener(last) && last->partner != NO_TOKEN) last = &tokens.items[last->partner];
        bool is_group = token->kind == '(' && (i == 0 || token[-1].kind != TOKEN_FUNCTION);
        if (is_group || token_is_number(token) || token->kind == TOKEN_FUNCTION ||
            (token->kind == TOKEN_NAME && !token->declares))
            PUSH(arena, parts->operands, span_join(token->span, last->span));
    }
}

static inline void put_span(Text *out, const Parts *parts, Span span) {
    text_append(out, parts->source->text + span.start, (size_t)(span.end - span.start));
}

static inline void change_one_part(Parts *parts, Text *out) {
    Span target = parts->operands.items[pick(parts, parts->operands.count)];
    const char *change = OPERAND_CHANGES[pick(parts, COUNT_OF(OPERAND_CHANGES))];
    if (pick(parts, 4) == 0) {
        int line = 1 + pick(parts, parts->line_ends.count - 1);
        target = parts->line_ends.items[line];
        change = LINE_ENDINGS[pick(parts, COUNT_OF(LINE_ENDINGS))];
        if (pick(parts, 4) == 0) {
            target.start = parts->line_ends.items[line - 1].start;
            change = pick(parts, 2) ? "" : "@;@";
        }
    }
    put_span(out, parts, (Span){0, target.start});
    for (; *change; change++) {
        if (*change == '@')
            put_span(out, parts, target);
        else if (*change == '$')
            put_span(out, parts, parts->operands.items[pick(parts, parts->operands.count)]);
        else
            text_append(out, change, 1);
    }
    put_span(out, parts, (Span){target.end, parts->source->length});
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    Arena *arena = arena_new();
    const char *problem;
    Parts parts = {source_decode(arena, "", (const char *)data, size, &problem), .seed = seed};
    Text changed = {.arena = arena};
    if (parts.source && pick(&parts, 8)) find_parts(arena, &parts);
    if (parts.operands.count && parts.line_ends.count > 1) change_one_part(&parts, &changed);
    bool fits = changed.length && changed.length <= room;
    if (fits) memcpy(data, changed.bytes, changed.length);
    arena_free(arena);
    return fits ? changed.length : LLVMFuzzerMutate(data, size, room);
}

#endif
