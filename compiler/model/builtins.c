/* The names that a file gets with its axes: steps and operators. */
#include "model/scope.h"

#include <string.h>

/* Weights at up to three offsets, in half steps, over `scale` times a power of the step. */
typedef struct {
    const char *prefixes[2];
    struct {
        int offset, weight;
    } taps[3];
    int scale, step_power;
} Difference;

static const Difference differences[] = {
    {{"E"}, {{2, 1}}, 1, 0},
    {{"δ", "dc"}, {{1, 1}, {-1, -1}}, 1, 0},
    {{"d2"}, {{2, 1}, {0, -2}, {-2, 1}}, 1, 0},
    {{"δ0", "d0"}, {{2, 1}, {-2, -1}}, 1, 0},
    {{"δ₊", "dp"}, {{2, 1}, {0, -1}}, 1, 0},
    {{"δ₋", "dm"}, {{0, 1}, {-2, -1}}, 1, 0},
    {{"Dc"}, {{1, 1}, {-1, -1}}, 1, 1},
    {{"D2"}, {{2, 1}, {0, -2}, {-2, 1}}, 1, 2},
    {{"D0"}, {{2, 1}, {-2, -1}}, 2, 1},
    {{"D₊", "Dp"}, {{2, 1}, {0, -1}}, 1, 1},
    {{"D₋", "Dm"}, {{0, 1}, {-2, -1}}, 1, 1},
};

static const char *const step_prefixes[2] = {"Δ", "d"};

static bool spells(const char *text, const char *const prefixes[2], const char *axis) {
    for (int i = 0; i < 2 && prefixes[i]; i++) {
        size_t length = strlen(prefixes[i]);
        if (strncmp(text, prefixes[i], length) == 0 && strcmp(text + length, axis) == 0)
            return true;
    }
    return false;
}

static Expr *operator_of(Graph *graph, const Difference *difference, int axis) {
    Expr *sum = expr_int(graph, 0);
    for (int i = 0; i < 3; i++) {
        Expr *hole = expr_hole(graph, offset_along(axis, difference->taps[i].offset));
        sum = expr_add(sum, expr_multiply(expr_int(graph, difference->taps[i].weight), hole));
    }
    Expr *steps =
        expr_power(expr_leaf(graph, EXPR_STEP, axis), expr_int(graph, difference->step_power));
    return expr_divide(sum, expr_multiply(expr_int(graph, difference->scale), steps));
}

Expr *builtin_value(const Model *model, const char *text) {
    if (strcmp(text, "π") == 0 || strcmp(text, "pi") == 0)
        return expr_leaf(model->graph, EXPR_PI, 0);
    for (int a = 0; a <= TIME_AXIS; a++)
        if (model->axes[a].name && spells(text, step_prefixes, model->axes[a].name))
            return expr_leaf(model->graph, EXPR_STEP, a);
    for (int a = 0; a < model->dims; a++)
        for (int d = 0; d < COUNT_OF(differences); d++)
            if (spells(text, differences[d].prefixes, model->axes[a].name))
                return operator_of(model->graph, &differences[d], a);
    return NULL;
}

static void add_spellings(Arena *arena, Words *words, const char *const prefixes[2],
                          const char *axis) {
    for (int i = 0; i < 2 && prefixes[i] && axis; i++)
        PUSH(arena, *words, arena_printf(arena, "%s%s", prefixes[i], axis));
}

Words builtin_names(const Model *model) {
#define NAME_OF(tag, name, ...) name,
    static const char *const fixed[] = {"π", "pi", FUNCTIONS(NAME_OF) FORMS(NAME_OF)};
    Words words = {0};
    for (int i = 0; i < COUNT_OF(fixed); i++) PUSH(model->arena, words, fixed[i]);
    for (int a = 0; a <= TIME_AXIS; a++)
        add_spellings(model->arena, &words, step_prefixes, model->axes[a].name);
    for (int a = 0; a < model->dims; a++)
        for (int d = 0; d < COUNT_OF(differences); d++)
            add_spellings(model->arena, &words, differences[d].prefixes, model->axes[a].name);
    return words;
}
