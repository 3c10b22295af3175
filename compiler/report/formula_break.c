/* Breaks a long formula into lines: between terms if that is enough, else between factors, else
 * inside brackets and fractions. */
#include "report/formula.h"

#include <math.h>
#include <string.h>

typedef struct {
    Arena *arena;
    double width;
    Measure measure;
    Maths lines;
    double used; /* of the last line */
} Breaker;

double math_typeset_width(Arena *arena, const Math *math) {
    if (!math) return 0;
    double body = math_typeset_width(arena, math->body);
    double below = math_typeset_width(arena, math->below), sum = 0, widest = 0;
    EACH (i, math->parts) {
        double part = math_typeset_width(arena, math->parts.items[i]);
        sum += part;
        widest = fmax(widest, part);
    }
    switch (math->kind) {
    case MATH_ROW:
    case MATH_PROSE: return sum;
    case MATH_MATRIX: return (widest + 2) * math->columns + 1;
    case MATH_FRACTION: return fmax(body, below) + 0.6;
    case MATH_SCRIPTS: return body + 0.75 * fmax(below, math_typeset_width(arena, math->above));
    case MATH_HAT: return body;
    case MATH_ROOT:
    case MATH_FENCE: return body + 1.8;
    case MATH_BINARY:
    case MATH_RELATION: return 2.5;
    case MATH_TIMES: return 0.3;
    case MATH_NAME: return 1.2 * display_width(math->text, strlen(math->text));
    default: return display_width(math->text, strlen(math->text));
    }
}

static void place(Breaker *b, Math *math);

static void append(Breaker *b, Math *piece, double width) {
    if (!b->lines.count || (b->used > 0 && b->used + width > b->width)) {
        PUSH(b->arena, b->lines, math_row(b->arena));
        b->used = 0;
    }
    Math *line = b->lines.items[b->lines.count - 1];
    Math *first = piece->kind == MATH_ROW && piece->parts.count ? piece->parts.items[0] : piece;
    if (!line->parts.count && first->kind == MATH_TIMES)
        math_add(b->arena, line, math_leaf(b->arena, MATH_BINARY, "×"));
    math_add(b->arena, line, piece);
    b->used += width;
}

static bool starts_piece(const Math *row, int i, bool between_factors) {
    MathKind kind = row->parts.items[i]->kind, before = row->parts.items[i - 1]->kind;
    if (between_factors) return kind == MATH_TIMES;
    return kind == MATH_BINARY || kind == MATH_RELATION || before == MATH_COMMA;
}

/* False if the row has no such place to break. */
static bool place_pieces(Breaker *b, const Math *row, bool between_factors) {
    Math *piece = math_row(b->arena);
    bool broken = false;
    EACH (i, row->parts) {
        if (i > 0 && starts_piece(row, i, between_factors)) {
            place(b, piece);
            piece = math_row(b->arena);
            broken = true;
        }
        math_add(b->arena, piece, row->parts.items[i]);
    }
    if (broken) place(b, piece);
    return broken;
}

static void add_opened(Breaker *b, Math *row, const char *opener, Math *body, const char *closer) {
    math_add(b->arena, row, math_leaf(b->arena, MATH_SIGN, opener));
    math_add(b->arena, row, body);
    math_add(b->arena, row, math_leaf(b->arena, MATH_SIGN, closer));
}

/* Adds the part with its brackets as plain signs, if it has any. */
static bool open_up(Breaker *b, Math *row, Math *part) {
    if (part->plain) return false;
    if (part->kind == MATH_FENCE) {
        add_opened(b, row, part->text, part->body, part->closer);
    } else if (part->kind == MATH_ROOT) {
        add_opened(b, row, "√(", part->body, ")");
    } else if (part->kind == MATH_FRACTION) {
        add_opened(b, row, "[", part->body, "]");
        math_add(b->arena, row, math_leaf(b->arena, MATH_SIGN, "/"));
        bool is_compound = part->below->kind == MATH_ROW || part->below->kind == MATH_FRACTION;
        math_add(b->arena, row,
                 is_compound ? math_fence(b->arena, "[", part->below, "]") : part->below);
    } else if (part->kind == MATH_SCRIPTS && part->body->kind == MATH_FENCE) {
        open_up(b, row, part->body);
        Math **closer = &row->parts.items[row->parts.count - 1];
        *closer = math_scripts(b->arena, *closer, part->below, part->above);
    } else {
        return false;
    }
    return true;
}

static void place(Breaker *b, Math *math) {
    Math *row = math_row(b->arena), *opened = math_row(b->arena);
    math_add(b->arena, row, math);
    double width = b->measure(b->arena, row) + (b->lines.count ? 1 : 0);
    if (width > b->width) {
        if (place_pieces(b, row, false) || place_pieces(b, row, true)) return;
        bool changed = false;
        EACH (i, row->parts) {
            Math *part = row->parts.items[i];
            if (b->measure(b->arena, part) > b->width / 3 && open_up(b, opened, part))
                changed = true;
            else
                math_add(b->arena, opened, part);
        }
        if (changed) {
            place(b, opened);
            return;
        }
    }
    append(b, row, width);
}

Maths math_break(Arena *arena, const Math *math, double width, Measure measure) {
    Breaker b = {.arena = arena, .width = width, .measure = measure};
    Math *copy = NEW(arena, Math);
    *copy = *math;
    place(&b, copy);
    return b.lines;
}
