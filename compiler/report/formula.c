#include "report/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { REPLACEMENT = 0xFFFD };

int take_character(const char **text) {
    return **text ? next_character(text, *text + strnlen(*text, 4)) : 0;
}

bool is_greek(int character) { return character >= 0x391 && character <= 0x3F5; }

static const char *printable(Arena *arena, const char *text) {
    Text out = {.arena = arena};
    while (*text) {
        const char *start = text;
        int c = take_character(&text);
        if (c == REPLACEMENT || utf8proc_category(c) == UTF8PROC_CATEGORY_CC)
            text_put(&out, c == '\n' || c == '\t' ? " " : "\uFFFD");
        else
            text_append(&out, start, (size_t)(text - start));
    }
    return text_string(&out);
}

static Math *node(Arena *arena, Math pattern) {
    Math *math = NEW(arena, Math);
    *math = pattern;
    return math;
}

Math *math_leaf(Arena *arena, MathKind kind, const char *text) {
    return node(arena, (Math){.kind = kind, .text = printable(arena, text)});
}

Math *math_row(Arena *arena) { return node(arena, (Math){.kind = MATH_ROW}); }

void math_add(Arena *arena, Math *row, Math *part) {
    if (part->kind != row->kind || part->plain) {
        PUSH(arena, row->parts, part);
        return;
    }
    EACH (i, part->parts) PUSH(arena, row->parts, part->parts.items[i]);
}

Math *math_fraction(Arena *arena, Math *over, Math *under) {
    return node(arena,
                (Math){.kind = MATH_FRACTION, .body = math_only(over), .below = math_only(under)});
}

Math *math_scripts(Arena *arena, Math *body, Math *below, Math *above) {
    return node(arena, (Math){.kind = MATH_SCRIPTS,
                              .body = math_only(body),
                              .below = below ? math_only(below) : NULL,
                              .above = above ? math_only(above) : NULL});
}

Math *math_around(Arena *arena, MathKind kind, Math *body) {
    return node(arena, (Math){.kind = kind, .body = math_only(body)});
}

Math *math_fence(Arena *arena, const char *opener, Math *body, const char *closer) {
    return node(arena, (Math){.kind = MATH_FENCE, .text = opener, .body = body, .closer = closer});
}

Math *math_real(Arena *arena, double value) {
    if (isnan(value)) return math_leaf(arena, MATH_WORDS, "undefined");
    Math *row = math_row(arena);
    if (value < 0) math_add(arena, row, math_leaf(arena, MATH_SIGN, "−"));
    char *digits = isinf(value) ? NULL : arena_printf(arena, "%.6g", fabs(value));
    char *mark = digits ? strchr(digits, 'e') : NULL;
    if (mark) *mark = '\0';
    if (!mark || strcmp(digits, "1") != 0) {
        math_add(arena, row,
                 math_leaf(arena, digits ? MATH_NUMBER : MATH_NAME, digits ? digits : "∞"));
        if (mark) math_add(arena, row, math_leaf(arena, MATH_SIGN, "×"));
    }
    if (mark)
        math_add(arena, row,
                 math_scripts(arena, math_leaf(arena, MATH_NUMBER, "10"), NULL,
                              math_real(arena, strtod(mark + 1, NULL))));
    return math_only(row);
}

static bool is_axis(const Model *model, const char *name) {
    if (!model) return strlen(name) == 1 && strchr("xyz", *name);
    for (int axis = 0; axis < model->dims; axis++)
        if (strcmp(model->axes[axis].name, name) == 0) return true;
    return false;
}

/* The subscript that the end of a name spells without a `_`, as in a0, μx and δ₊x; or NULL. */
static const char *implied_subscript(const Notation *notation, int first, const char *rest) {
    static const char *const marks[][2] = {
        {"₀", "0"}, {"0", "0"}, {"2", "2"}, {"₊", "+"}, {"₋", "−"}};
    if (!*rest || first == 0x394 || first == 'd') return NULL;
    if (!rest[strspn(rest, "0123456789")] || is_axis(notation->model, rest)) return rest;
    for (int i = 0; i < COUNT_OF(marks); i++) {
        size_t length = strlen(marks[i][0]);
        if (strncmp(rest, marks[i][0], length) == 0 &&
            (!rest[length] || is_axis(notation->model, rest + length)))
            return arena_printf(notation->arena, "%s%s", marks[i][1], rest + length);
    }
    return NULL;
}

Math *math_name(const Notation *notation, const char *name) {
    Arena *arena = notation->arena;
    const char *end = strchr(name, '_'), *subscript;
    if (end && end > name && end[1]) {
        subscript = end + 1;
    } else {
        end = name;
        int first = take_character(&end);
        subscript = implied_subscript(notation, first, end);
    }
    if (!subscript) return math_leaf(arena, MATH_NAME, name);
    bool is_number = !subscript[strspn(subscript, "0123456789")];
    Math *body = math_leaf(arena, MATH_NAME, arena_copy(arena, name, (size_t)(end - name)));
    Math *math = math_scripts(
        arena, body, math_leaf(arena, is_number ? MATH_NUMBER : MATH_NAME, subscript), NULL);
    math->plain = printable(arena, name);
    return math;
}

Math *math_index(const Notation *notation, const char *name, Ratio shift) {
    Arena *arena = notation->arena;
    Math *row = math_row(arena);
    if (name) math_add(arena, row, math_name(notation, name));
    if (name && shift.num == 0) return row;
    if (name || shift.num < 0)
        math_add(arena, row, math_leaf(arena, MATH_SIGN, shift.num < 0 ? "−" : "+"));
    Math *size =
        math_leaf(arena, MATH_NUMBER,
                  shift.den == 1 ? arena_printf(arena, "%d", abs(shift.num))
                                 : arena_printf(arena, "%d/%d", abs(shift.num), shift.den));
    if (abs(shift.num) == 1 && shift.den == 2) size->plain = "½";
    math_add(arena, row, size);
    return row;
}

Math *math_only(Math *math) {
    while (math->kind == MATH_ROW && math->parts.count == 1 && !math->plain)
        math = math->parts.items[0];
    return math;
}

bool math_is_sum(Math *math) {
    if (math->kind != MATH_ROW) return false;
    EACH (i, math->parts) {
        const Math *part = math->parts.items[i];
        if (part->kind == MATH_BINARY || part->kind == MATH_RELATION) return true;
        if (i == 0 && part->kind == MATH_SIGN && strcmp(part->text, "−") == 0) return true;
    }
    return false;
}

bool math_is_tall(const Math *math) {
    if (math->kind == MATH_FRACTION || math->kind == MATH_MATRIX) return true;
    EACH (i, math->parts)
        if (math_is_tall(math->parts.items[i])) return true;
    return math->body && math_is_tall(math->body);
}

Math math_merge_scripts(const Math *scripts) {
    Math merged = *scripts;
    const Math *inner = scripts->body;
    if (inner->kind != MATH_SCRIPTS || (inner->below && merged.below) ||
        (inner->above && merged.above))
        return merged;
    merged.body = inner->body;
    if (inner->below) merged.below = inner->below;
    if (inner->above) merged.above = inner->above;
    return merged;
}
