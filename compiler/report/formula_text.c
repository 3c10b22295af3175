/* A formula on one line of Unicode, bracketed so that it reads only one way. */
#include "report/formula.h"

#include <string.h>

static void put(Text *out, const Math *math, bool tight);

static const char *rendered(Arena *arena, const Math *math, bool tight) {
    Text text = {.arena = arena};
    put(&text, math, tight);
    return text_string(&text);
}

static void put_bracketed(Text *out, const Math *math, bool needed, bool tight) {
    if (needed) text_put(out, "(");
    put(out, math, tight);
    if (needed) text_put(out, ")");
}

static bool is_compound(const Math *math) {
    if (math->plain || math->kind != MATH_ROW) return math->kind == MATH_FRACTION;
    const Math *head = math->parts.count == 2 ? math->parts.items[0] : NULL;
    if (head && head->kind == MATH_SCRIPTS) head = head->body;
    return !head || head->kind != MATH_FUNCTION;
}

/* False, with nothing written, if a character has no such form. */
static bool put_small(Text *out, const char *text, const char *usual, const char *small) {
    Text result = {.arena = out->arena};
    for (int c; (c = take_character(&text));) {
        const char *from = usual, *to = small, *start;
        int candidate;
        do {
            start = to;
            take_character(&to);
        } while ((candidate = take_character(&from)) && candidate != c);
        if (!candidate) return false;
        text_append(&result, start, (size_t)(to - start));
    }
    text_put(out, text_string(&result));
    return true;
}

static void put_script(Text *out, const char *mark, const Math *script) {
    const char *text = rendered(out->arena, script, true);
    bool done = *mark == '^' ? put_small(out, text, "0123456789+−n*()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ*⁽⁾")
                             : put_small(out, text, "0123456789+−", "₀₁₂₃₄₅₆₇₈₉₊₋");
    bool is_long = is_compound(script) || strpbrk(text, "+ ") || strstr(text, "−");
    if (!done) text_printf(out, is_long ? "%s(%s)" : "%s%s", mark, text);
}

static bool is_half(const Math *math) {
    return math->kind == MATH_FRACTION && math->body->kind == MATH_NUMBER &&
           math->below->kind == MATH_NUMBER && strcmp(math->body->text, "1") == 0 &&
           strcmp(math->below->text, "2") == 0;
}

static const Math *base_of(const Math *math) {
    while (math->kind == MATH_SCRIPTS) math = math->body;
    return math;
}

static const char *times_between(const Math *left, const Math *right) {
    if (!left || !right || left->kind == MATH_BINARY) return "";
    MathKind next = base_of(right)->kind;
    if (next == MATH_NUMBER && left->kind != MATH_WORDS && left->kind != MATH_NAME) return "·";
    if (left->kind == MATH_FENCE && next == MATH_FENCE) return "";
    if (left->kind == MATH_NUMBER || is_half(left))
        return next == MATH_NAME || next == MATH_FENCE ? "" : " ";
    return " ";
}

static bool is_factor(const Math *math) {
    return math && math->kind != MATH_BINARY && math->kind != MATH_RELATION &&
           math->kind != MATH_COMMA && math->kind != MATH_WORDS &&
           !(math->kind == MATH_SIGN && strstr("− + ± . ( ) [ ]", math->text));
}

static void put_row(Text *out, const Math *row, bool tight) {
    EACH (i, row->parts) {
        const Math *part = row->parts.items[i], *before = i ? row->parts.items[i - 1] : NULL;
        const Math *after = i + 1 < row->parts.count ? row->parts.items[i + 1] : NULL;
        if (part->kind == MATH_TIMES && i > 1 &&
            base_of(row->parts.items[i - 2])->kind == MATH_FUNCTION)
            text_put(out, after ? " " : "");
        else if (part->kind == MATH_TIMES)
            text_put(out, times_between(before, after));
        else if (part->kind == MATH_BINARY || part->kind == MATH_RELATION)
            text_printf(out, "%s%s%s", before && !tight ? " " : "", part->text,
                        after && !tight ? " " : "");
        else if (part->kind == MATH_COMMA)
            text_printf(out, "%s%s", part->text, after ? " " : "");
        else if (is_half(part) && is_factor(after))
            text_put(out, "½");
        else
            put_bracketed(out, part,
                          part->kind == MATH_FRACTION && (is_factor(after) || is_factor(before)),
                          tight);
    }
}

static void put_matrix(Text *out, const Math *matrix) {
    text_put(out, "[[");
    EACH (i, matrix->parts) {
        if (i) text_put(out, i % matrix->columns ? ", " : "], [");
        put(out, matrix->parts.items[i], false);
    }
    text_put(out, "]]");
}

static void put_hat(Text *out, const Math *body) {
    const char *text = rendered(out->arena, body, true), *rest = text;
    take_character(&rest);
    text_printf(out, "%.*s\u0302%s", (int)(rest - text), text, rest);
}

static void put(Text *out, const Math *math, bool tight) {
    if (math->plain) {
        text_put(out, math->plain);
        return;
    }
    switch (math->kind) {
    case MATH_ROW: put_row(out, math, tight); break;
    case MATH_FRACTION:
        put_bracketed(out, math->body, math_is_sum(math->body) || math->body->kind == MATH_FRACTION,
                      tight);
        text_put(out, "/");
        put_bracketed(out, math->below, is_compound(math->below), tight);
        break;
    case MATH_SCRIPTS:
        put(out, math->body, tight);
        if (math->below) put_script(out, "_", math->below);
        if (math->above) put_script(out, "^", math->above);
        break;
    case MATH_ROOT:
        text_put(out, "√");
        put_bracketed(out, math->body, is_compound(math->body) || math->body->above, tight);
        break;
    case MATH_HAT: put_hat(out, math->body); break;
    case MATH_FENCE:
        text_put(out, math->text);
        put(out, math->body, tight);
        text_put(out, math->closer);
        break;
    case MATH_MATRIX: put_matrix(out, math); break;
    case MATH_PROSE:
        EACH (i, math->parts) put(out, math->parts.items[i], false);
        break;
    default: text_put(out, math->text);
    }
}

const char *math_as_text(Arena *arena, const Math *math) { return rendered(arena, math, false); }
