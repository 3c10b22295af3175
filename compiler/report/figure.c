#include "report/figure.h"

#include <math.h>

enum { INK = 0x444444, UNKNOWN_INK = 0x0072B2, UNKNOWN_FILL = 0xDCECF7, KNOWN_FILL = 0xFFFFFF };

static const double CHARACTER = 5.2;

Shape *figure_add(Figure *figure, ShapeKind kind, unsigned colour, Spot from, Spot to) {
    Shape shape = {.kind = kind, .colour = colour, .thickness = 0.6};
    PUSH(figure->arena, shape.spots, from);
    PUSH(figure->arena, shape.spots, to);
    PUSH(figure->arena, figure->shapes, shape);
    return &figure->shapes.items[figure->shapes.count - 1];
}

void figure_label(Figure *figure, Spot spot, char align, const Math *label) {
    Shape *shape = figure_add(figure, SHAPE_LABEL, 0, spot, spot);
    shape->label = label;
    shape->align = align;
}

static double width_in_points(Arena *arena, const Math *math) {
    return CHARACTER * math_typeset_width(arena, math);
}

/* Where the middle of the first place is, and how far it is to the next. */
typedef struct {
    Spot first, pitch;
    double box_height;
} Lattice;

static Lattice lattice_of(Arena *arena, const Panel *panel) {
    double left = 0, widest = 24, height = 20;
    EACH (r, panel->rows) {
        left = fmax(left, width_in_points(arena, panel->rows.items[r].label));
        EACH (c, panel->columns) {
            const Math *weight = panel->rows.items[r].weights[c];
            widest = fmax(widest, width_in_points(arena, weight));
            if (weight && math_is_tall(weight)) height = 32;
        }
    }
    Spot pitch = {widest + 26, height + 16};
    return (Lattice){
        {left + 8 + pitch.x / 2, (panel->title ? 42 : 22) + height / 2}, pitch, height};
}

static void add_weight(Figure *figure, Spot at, double height, const Math *weight,
                       bool is_unknown) {
    double half = fmax(width_in_points(figure->arena, weight) / 2 + 7, 12);
    figure_add(figure, SHAPE_BOX, is_unknown ? UNKNOWN_INK : INK,
               (Spot){at.x - half, at.y - height / 2}, (Spot){at.x + half, at.y + height / 2})
        ->fill = is_unknown ? UNKNOWN_FILL : KNOWN_FILL;
    figure_label(figure, at, 'c', weight);
}

Figure figure_of_panel(Arena *arena, const Panel *panel) {
    Lattice grid = lattice_of(arena, panel);
    Figure figure = {
        .arena = arena,
        .width = grid.first.x + (panel->columns.count - 0.5) * grid.pitch.x,
        .height = grid.first.y + (panel->rows.count - 0.5) * grid.pitch.y,
    };
    if (panel->title) figure_label(&figure, (Spot){2, 10}, 'l', panel->title);
    figure.width = fmax(figure.width, width_in_points(arena, panel->title) + 4);
    EACH (c, panel->columns)
        figure_label(
            &figure,
            (Spot){grid.first.x + c * grid.pitch.x, grid.first.y - grid.box_height / 2 - 12}, 'c',
            panel->columns.items[c]);
    /* A place's lines lead to places that come later, whose boxes then cover their ends. */
    EACH (r, panel->rows) {
        const PanelRow *row = &panel->rows.items[r];
        Spot at = {grid.first.x, grid.first.y + r * grid.pitch.y};
        figure_label(&figure, (Spot){at.x - grid.pitch.x / 2 - 2, at.y}, 'r', row->label);
        for (int c = 0; c < panel->columns.count; c++, at.x += grid.pitch.x) {
            if (panel_joins_right(panel, r, c))
                figure_add(&figure, SHAPE_LINE, INK, at, (Spot){at.x + grid.pitch.x, at.y});
            if (panel_joins_below(panel, r, c))
                figure_add(&figure, SHAPE_LINE, INK, at, (Spot){at.x, at.y + grid.pitch.y});
            if (row->weights[c])
                add_weight(&figure, at, grid.box_height, row->weights[c], row->is_unknown);
        }
    }
    return figure;
}
