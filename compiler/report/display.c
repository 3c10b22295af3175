/* Lays a display out in lines, for every renderer. */
#include "report/blocks.h"

/* What stands before the first relation goes left, unless it would crowd out the rest. */
static Math *split_left(Arena *arena, Math **formula, double most, Measure measure) {
    Math *whole = math_row(arena), *left = math_row(arena), *right = math_row(arena);
    math_add(arena, whole, *formula);
    Math *side = left;
    EACH (i, whole->parts) {
        if (whole->parts.items[i]->kind == MATH_RELATION) side = right;
        math_add(arena, side, whole->parts.items[i]);
    }
    if (!right->parts.count || measure(arena, left) > most) return math_row(arena);
    *formula = right;
    return left;
}

/* A matrix that is too wide shows names for its long entries, which then follow as lines. */
static Math *with_named_entries(Arena *arena, Math *formula, Maths *definitions, double width,
                                Measure measure) {
    enum { SHORT_ENTRY = 8 };
    Math *whole = math_row(arena);
    math_add(arena, whole, formula);
    char letter = 'M';
    EACH (i, whole->parts) {
        const Math *matrix = whole->parts.items[i];
        if (matrix->kind != MATH_MATRIX) continue;
        Math *alone = math_row(arena), *named = math_leaf(arena, MATH_MATRIX, "");
        math_add(arena, alone, whole->parts.items[i]);
        if (measure(arena, alone) <= 0.85 * width) continue;
        named->columns = matrix->columns;
        EACH (k, matrix->parts) {
            Math *entry = matrix->parts.items[k];
            if (measure(arena, entry) > SHORT_ENTRY) {
                Math *definition = math_row(arena);
                const char *place = arena_printf(arena, matrix->columns > 9 ? "%d,%d" : "%d%d",
                                                 k / matrix->columns + 1, k % matrix->columns + 1);
                Math *name = math_scripts(
                    arena, math_leaf(arena, MATH_FUNCTION, arena_printf(arena, "%c", letter)),
                    math_leaf(arena, MATH_NUMBER, place), NULL);
                math_add(arena, definition, name);
                math_add(arena, definition, math_leaf(arena, MATH_RELATION, "="));
                math_add(arena, definition, entry);
                PUSH(arena, *definitions, definition);
                entry = name;
            }
            PUSH(arena, named->parts, entry);
        }
        whole->parts.items[i] = named;
        letter++;
    }
    return whole;
}

DisplayLines display_lines(Arena *arena, const Part *display, double width, Measure measure) {
    DisplayLines lines = {0};
    Maths definitions = {0};
    double room = width;
    EACH (i, display->links) {
        Link link = display->links.items[i];
        link.formula = with_named_entries(arena, link.formula, &definitions, width, measure);
        Math *left = i == 0 ? split_left(arena, &link.formula, width / 3, measure) : NULL;
        if (left) room -= measure(arena, left) + 1;
        Maths rows = math_break(arena, link.formula, room - 2, measure);
        EACH (k, rows)
            PUSH(arena, lines, (DisplayLine){k ? NULL : left, rows.items[k], NULL, k > 0});
        if (!link.reason) continue;
        DisplayLine *last = &lines.items[lines.count - 1];
        if (measure(arena, last->right) + measure(arena, link.reason) + 8 <= room)
            last->reason = link.reason;
        else
            PUSH(arena, lines, (DisplayLine){NULL, math_row(arena), link.reason, true});
    }
    EACH (i, definitions) {
        Maths rows = math_break(arena, definitions.items[i], room - 4, measure);
        EACH (k, rows) PUSH(arena, lines, (DisplayLine){NULL, rows.items[k], NULL, true});
    }
    return lines;
}
