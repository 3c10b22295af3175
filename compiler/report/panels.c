#include "report/panels.h"

#include "model/print.h"

#include <string.h>

typedef LIST(int) Places;

static int place_of(Places places, int half) {
    int i = 0;
    while (i < places.count && places.items[i] < half) i++;
    return i;
}

static void add_place(Arena *arena, Places *places, int half) {
    int i = place_of(*places, half);
    if (i < places->count && places->items[i] == half) return;
    PUSH(arena, *places, 0);
    memmove(&places->items[i + 1], &places->items[i],
            sizeof(int) * (size_t)(places->count - 1 - i));
    places->items[i] = half;
}

/* The offsets that some levels use along an axis, ascending, with short gaps filled in. */
static Places places_along(Arena *arena, const StencilLevel *levels, int count, int axis) {
    Places places = {0};
    for (int l = 0; l < count; l++)
        EACH (i, levels[l].points)
            add_place(arena, &places, levels[l].points.items[i].offset.half[axis]);
    for (int i = 1; i < places.count; i++)
        if (places.items[i] - places.items[i - 1] == 4)
            add_place(arena, &places, places.items[i] - 2);
    return places;
}

static Math *index_at(const Notation *notation, int axis, int half) {
    static const char *const usual[] = {"j", "k", "l"};
    const char *name = notation->model ? print_index(notation->model, axis) : usual[axis];
    return math_index(notation, name, ratio_of(half, 2));
}

static Panel new_panel(const Notation *notation, Places columns) {
    Panel panel = {0};
    EACH (c, columns) PUSH(notation->arena, panel.columns, index_at(notation, 0, columns.items[c]));
    return panel;
}

static PanelRow new_row(Arena *arena, Math *label, const StencilLevel *level, Places columns, int y,
                        int z) {
    PanelRow row = {label, level->is_unknown, NEW_ARRAY(arena, Math *, columns.count)};
    EACH (i, level->points) {
        const StencilPoint *point = &level->points.items[i];
        if (point->offset.half[1] == y && point->offset.half[2] == z)
            row.weights[place_of(columns, point->offset.half[0])] = point->weight;
    }
    return row;
}

static void add_planes(const Notation *notation, Panels *panels, const StencilLevel *level,
                       int dims) {
    Arena *arena = notation->arena;
    Places planes = places_along(arena, level, 1, 2);
    for (int p = planes.count; p-- > 0;) {
        StencilLevel plane = {.is_unknown = level->is_unknown};
        EACH (i, level->points)
            if (level->points.items[i].offset.half[2] == planes.items[p])
                PUSH(arena, plane.points, level->points.items[i]);
        if (!plane.points.count) continue;
        Places columns = places_along(arena, &plane, 1, 0),
               rows = places_along(arena, &plane, 1, 1);
        Panel panel = new_panel(notation, columns);
        panel.title = math_leaf(arena, MATH_PROSE, "");
        math_add(arena, panel.title, level->name);
        if (dims == 3) {
            math_add(arena, panel.title, math_leaf(arena, MATH_WORDS, ", plane "));
            math_add(arena, panel.title, index_at(notation, 2, planes.items[p]));
        }
        for (int r = rows.count; r-- > 0;)
            PUSH(arena, panel.rows,
                 new_row(arena, index_at(notation, 1, rows.items[r]), &plane, columns,
                         rows.items[r], planes.items[p]));
        PUSH(arena, *panels, panel);
    }
}

Panels stencil_panels(const Notation *notation, const StencilDrawing *stencil) {
    Arena *arena = notation->arena;
    Panels panels = {0};
    if (stencil->dims > 1) {
        EACH (l, stencil->levels)
            add_planes(notation, &panels, &stencil->levels.items[l], stencil->dims);
        return panels;
    }
    Places columns = places_along(arena, stencil->levels.items, stencil->levels.count, 0);
    Panel panel = new_panel(notation, columns);
    EACH (l, stencil->levels) {
        const StencilLevel *level = &stencil->levels.items[l];
        PUSH(arena, panel.rows, new_row(arena, level->name, level, columns, 0, 0));
    }
    if (columns.count) PUSH(arena, panels, panel);
    return panels;
}

bool panel_joins_right(const Panel *panel, int row, int column) {
    bool left = false, right = false;
    EACH (c, panel->columns)
        if (panel->rows.items[row].weights[c]) *(c <= column ? &left : &right) = true;
    return left && right;
}

bool panel_joins_below(const Panel *panel, int row, int column) {
    return row + 1 < panel->rows.count && panel->rows.items[row].weights[column] &&
           (panel->rows.items[row + 1].weights[column] ||
            (column > 0 && panel_joins_right(panel, row + 1, column - 1) &&
             panel_joins_right(panel, row + 1, column)));
}

Table stencil_as_table(const Notation *notation, const StencilDrawing *stencil) {
    static const char *const heads[] = {"level", "point", "weight"};
    Arena *arena = notation->arena;
    Table table = {.align = "lll", .has_head = true};
    for (int i = 0; i < COUNT_OF(heads); i++)
        PUSH(arena, table.cells, math_leaf(arena, MATH_WORDS, heads[i]));
    EACH (l, stencil->levels) {
        const StencilLevel *level = &stencil->levels.items[l];
        EACH (i, level->points) {
            Math *point = math_row(arena);
            for (int axis = 0; axis < stencil->dims; axis++) {
                if (axis) math_add(arena, point, math_leaf(arena, MATH_COMMA, ","));
                math_add(arena, point,
                         index_at(notation, axis, level->points.items[i].offset.half[axis]));
            }
            PUSH(arena, table.cells, i ? math_leaf(arena, MATH_WORDS, "") : level->name);
            PUSH(arena, table.cells, point);
            PUSH(arena, table.cells, level->points.items[i].weight);
        }
    }
    return table;
}
