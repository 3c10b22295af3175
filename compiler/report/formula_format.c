/* Reads the formats of document.h: prose, and the notation for formulas. */
#include "report/formula.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

typedef struct {
    const Notation *notation;
    Arena *arena;
    const char *at;
    va_list *values;
} Reader;

static Math *read_row(Reader *r, const char *closer);

static bool take(Reader *r, const char *word) {
    if (strncmp(r->at, word, strlen(word)) != 0) return false;
    r->at += strlen(word);
    return true;
}

/* Whether `word` is in a list that has a space before and after each of its own. */
static bool listed(Arena *arena, const char *list, const char *word) {
    return strstr(list, arena_printf(arena, " %s ", word)) != NULL;
}

static Math *read_directive(Reader *r) {
    Arena *arena = r->arena;
    switch (*r->at++) {
    case 'e': return math_of_expr(r->notation, va_arg(*r->values, Expr *));
    case 'p': {
        Math *math = math_of_expr(r->notation, va_arg(*r->values, Expr *));
        return math_is_sum(math) ? math_fence(arena, "(", math, ")") : math;
    }
    case 'm': return va_arg(*r->values, Math *);
    case 'n': return math_name(r->notation, va_arg(*r->values, const char *));
    case 's': return math_leaf(arena, MATH_WORDS, va_arg(*r->values, const char *));
    case 'd': return math_index(r->notation, NULL, (Ratio){va_arg(*r->values, int), 1});
    case 'g': return math_real(arena, va_arg(*r->values, double));
    case '%': return math_leaf(arena, MATH_WORDS, "%");
    default: abort();
    }
}

/* Up to any of `stops`, with directives as their plain text. */
static const char *read_literal(Reader *r, const char *stops) {
    Text text = {.arena = r->arena};
    while (*r->at && !strchr(stops, *r->at)) {
        if (take(r, "%"))
            text_put(&text, math_as_text(r->arena, read_directive(r)));
        else
            text_append(&text, r->at++, 1);
    }
    if (*r->at) r->at++;
    return text_string(&text);
}

static bool is_letter(int c) {
    utf8proc_category_t category = utf8proc_category(c);
    return category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LL;
}

static bool continues_name(int c) {
    return is_letter(c) || (c < 128 && isdigit(c)) || c == 0x2080 || c == 0x208A || c == 0x208B;
}

static Math *read_group(Reader *r) {
    take(r, "{");
    Math *row = read_row(r, "}");
    take(r, "}");
    return row;
}

static Math *read_word(Reader *r) {
    static const char functions[] =
        " sin cos tan cot sinh cosh tanh exp log ln max min lim det arg "
        "Re Im sup inf tr sgn mod diag ";
    const char *start = r->at;
    for (const char *next = r->at; continues_name(take_character(&next));) r->at = next;
    const char *word = arena_copy(r->arena, start, (size_t)(r->at - start));
    if (*r->at == '{') {
        if (strcmp(word, "sqrt") == 0) return math_around(r->arena, MATH_ROOT, read_group(r));
        if (strcmp(word, "hat") == 0) return math_around(r->arena, MATH_HAT, read_group(r));
        if (strcmp(word, "text") == 0 && take(r, "{"))
            return math_leaf(r->arena, MATH_WORDS, read_literal(r, "}"));
        if (strcmp(word, "frac") == 0) {
            Math *over = read_group(r);
            return math_fraction(r->arena, over, read_group(r));
        }
    }
    if (listed(r->arena, functions, word)) return math_leaf(r->arena, MATH_FUNCTION, word);
    return math_name(r->notation, word);
}

static Math *read_number(Reader *r) {
    const char *start = r->at;
    while (isdigit((unsigned char)*r->at) || (*r->at == '.' && isdigit((unsigned char)r->at[1])))
        r->at++;
    return math_leaf(r->arena, MATH_NUMBER, arena_copy(r->arena, start, (size_t)(r->at - start)));
}

static Math *read_fence(Reader *r, const char *opener) {
    bool is_bar = *opener != '(' && *opener != '[';
    Math *body = read_row(r, is_bar ? opener : ")");
    const char *closer = is_bar         ? (take(r, opener) ? opener : NULL)
                         : take(r, ")") ? ")"
                         : take(r, "]") ? "]"
                                        : NULL;
    if (closer) return math_fence(r->arena, opener, body, closer);
    Math *row = math_row(r->arena);
    math_add(r->arena, row, math_leaf(r->arena, MATH_SIGN, opener));
    math_add(r->arena, row, body);
    return row;
}

static Math *read_sign(Reader *r) {
    static const char *const spellings[][2] = {{"<=", "≤"}, {">=", "≥"},  {"!=", "≠"}, {"->", "→"},
                                               {"-", "−"},  {"...", "⋯"}, {"'", "′"}};
    const char *sign = NULL;
    for (int i = 0; !sign && i < COUNT_OF(spellings); i++)
        if (take(r, spellings[i][0])) sign = spellings[i][1];
    if (!sign) {
        const char *start = r->at;
        take_character(&r->at);
        sign = arena_copy(r->arena, start, (size_t)(r->at - start));
    }
    MathKind kind = listed(r->arena, " + − ± ∓ ", sign) ? MATH_BINARY
                    : listed(r->arena, " = < > ≤ ≥ ≠ ≈ ≡ ∼ → ↦ ⇒ ⇔ ⟹ ⟺ ∈ ⊂ ⊆ ≪ ≫ ", sign)
                        ? MATH_RELATION
                    : listed(r->arena, " , ; : ", sign)             ? MATH_COMMA
                    : listed(r->arena, " ⋯ … ∞ ∂ ∇ Σ ∑ ∏ ∫ ", sign) ? MATH_NAME
                                                                    : MATH_SIGN;
    return math_leaf(r->arena, kind, sign);
}

static Math *read_atom(Reader *r) {
    static const char *const openers[] = {"(", "[", "|", "‖"};
    static const char *const fractions[][3] = {
        {"½", "1", "2"}, {"⅓", "1", "3"}, {"¼", "1", "4"}, {"¾", "3", "4"}, {"⅙", "1", "6"}};
    const char *next = r->at;
    if (take(r, "%")) return read_directive(r);
    if (*r->at == '{') return read_group(r);
    if (isdigit((unsigned char)*r->at)) return read_number(r);
    if (is_letter(take_character(&next))) return read_word(r);
    if (take(r, "√")) return math_around(r->arena, MATH_ROOT, read_atom(r));
    for (int i = 0; i < COUNT_OF(fractions); i++)
        if (take(r, fractions[i][0]))
            return math_fraction(r->arena, math_leaf(r->arena, MATH_NUMBER, fractions[i][1]),
                                 math_leaf(r->arena, MATH_NUMBER, fractions[i][2]));
    /* A bar with a subscript says where something is taken, and has no partner. */
    if (strncmp(r->at, "|_", 2) != 0)
        for (int i = 0; i < COUNT_OF(openers); i++)
            if (take(r, openers[i])) return read_fence(r, openers[i]);
    return read_sign(r);
}

/* A run of characters such as ⁻¹, or NULL. */
static Math *read_raised(Reader *r) {
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶",
                                         "⁷", "⁸", "⁹", "⁻", "⁺", "ⁿ"};
    static const char lowered[] = "0123456789-+n";
    Text text = {.arena = r->arena};
    for (int i = 0; i < COUNT_OF(raised); i++) {
        if (!take(r, raised[i])) continue;
        text_append(&text, &lowered[i], 1);
        i = -1;
    }
    Reader inner = *r;
    inner.at = text_string(&text);
    return text.length ? read_row(&inner, "}") : NULL;
}

static Math *read_scripted(Reader *r) {
    Math *body = math_only(read_atom(r)), *below = NULL, *above = NULL;
    for (;;) {
        if (!below && take(r, "_"))
            below = read_atom(r);
        else if (!above && take(r, "^"))
            above = read_atom(r);
        else if (above || !(above = read_raised(r)))
            break;
    }
    if (!below && !above) return body;
    if (body->kind == MATH_ROW || body->kind == MATH_FRACTION)
        body = math_fence(r->arena, "(", body, ")");
    return math_scripts(r->arena, body, below, above);
}

static bool is_operand(const Math *math) {
    return math && math->kind != MATH_SIGN && math->kind != MATH_BINARY &&
           math->kind != MATH_RELATION && math->kind != MATH_COMMA;
}

static bool is_minus(const Math *math) {
    return math->kind == MATH_SIGN && strcmp(math->text, "−") == 0;
}

/* Adds a part, and settles what only its neighbour can tell: a sign of one operand, a product. */
static void join(Reader *r, Math *row, Math *part, bool spaced) {
    Arena *arena = r->arena;
    Math *last = row->parts.count ? row->parts.items[row->parts.count - 1] : NULL;
    Math *first = part->kind == MATH_ROW && part->parts.count ? part->parts.items[0] : part;
    bool after_operand =
        is_operand(last) || (last && last->kind == MATH_SIGN && listed(arena, " ! ′ ", last->text));
    if (part->kind == MATH_BINARY && !after_operand) part = math_leaf(arena, MATH_SIGN, part->text);
    if (first != part && is_minus(first) && last && last->kind == MATH_BINARY &&
        strcmp(last->text, "+") == 0) {
        row->parts.items[row->parts.count - 1] = math_leaf(arena, MATH_BINARY, "−");
        for (int i = 1; i < part->parts.count; i++) math_add(arena, row, part->parts.items[i]);
        return;
    }
    if (spaced && after_operand && is_operand(part))
        math_add(arena, row, math_leaf(arena, MATH_TIMES, ""));
    math_add(arena, row, part);
}

static Math *read_row(Reader *r, const char *closer) {
    Math *row = math_row(r->arena);
    for (;;) {
        bool spaced = *r->at == ' ';
        r->at += strspn(r->at, " ");
        bool closes =
            strncmp(r->at, closer, strlen(closer)) == 0 || (*closer == ')' && *r->at == ']');
        if (!*r->at || *r->at == '$' || *r->at == '}' || closes) return row;
        join(r, row, read_scripted(r), spaced);
    }
}

static Math *read_formula(Reader *r) {
    Math *row = read_row(r, "$");
    if (*r->at) r->at++;
    return math_only(row);
}

static Math *read_prose(Reader *r) {
    Math *prose = math_leaf(r->arena, MATH_PROSE, "");
    while (*r->at) {
        Math *part;
        if (take(r, "$")) {
            part = read_formula(r);
        } else if (take(r, "`")) {
            part = math_leaf(r->arena, MATH_CODE, read_literal(r, "`"));
        } else if (take(r, "%d")) {
            int value = va_arg(*r->values, int);
            part = math_leaf(r->arena, MATH_WORDS,
                             arena_printf(r->arena, "%s%ld", value < 0 ? "−" : "", labs(value)));
        } else if (take(r, "%")) {
            part = read_directive(r);
        } else {
            size_t length = strcspn(r->at, "$`%");
            part = math_leaf(r->arena, MATH_WORDS, arena_copy(r->arena, r->at, length));
            r->at += length;
        }
        math_add(r->arena, prose, part);
    }
    return prose;
}

Math *math_of_format(const Notation *notation, bool is_prose, const char *format, va_list *values) {
    Reader r = {.notation = notation, .arena = notation->arena, .at = format, .values = values};
    return is_prose ? read_prose(&r) : read_formula(&r);
}
