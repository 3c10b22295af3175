/* Each point of each level is a node, given by a boundary rule or by its equation. Known points
 * that nothing gives are the state. Nodes that depend on each other are found by Tarjan's search,
 * and solved together in terms of the state. */
#include "analysis/matrix_method.h"

#include "algebra/linear.h"
#include "analysis/place.h"

#include <math.h>

enum { MOST_STATE = 330, MOST_NODES = 8000, MOST_COUPLED = 700, MOST_GHOSTS = 64 };

typedef struct Point Point;

typedef struct {
    Point *from;
    double weight;
} Link;

struct Point {
    const Level *level;
    int index;
    bool is_state;
    LIST(Link) links; /* their weighted sum is zero */
    int visit, lowest, slot;
    double *value; /* in terms of the state */
};

typedef struct {
    Expr *residual;
    LinearForm form;
    Exprs weights, nodes;
} Split;

typedef struct {
    Survey *survey;
    const Block *block;
    int width;
    Point **table; /* by level, then index */
    LIST(Point *) points, state, stack;
    LIST(Split *) splits;
    int visits;
    unsigned traits;
} Assembly;

static Point *point_at(Assembly *assembly, const Level *level, int index) {
    Survey *survey = assembly->survey;
    int count = (int)survey->binding->count[0], which = 0;
    if (survey->model->axes[0].periodic) index = (index % count + count) % count;
    while (which < assembly->block->levels.count && assembly->block->levels.items[which] != level)
        which++;
    if (!level || index < -MOST_GHOSTS || index + MOST_GHOSTS >= assembly->width ||
        assembly->points.count == MOST_NODES)
        survey_give_up(survey, "the step has too many stages, or reaches too far");
    Point **entry = &assembly->table[which * assembly->width + index + MOST_GHOSTS];
    if (*entry) return *entry;
    *entry = NEW(survey->arena, Point);
    **entry = (Point){.level = level, .index = index};
    PUSH(survey->arena, assembly->points, *entry);
    return *entry;
}

static const Split *split_of(Assembly *assembly, Expr *residual) {
    Survey *survey = assembly->survey;
    EACH (i, assembly->splits)
        if (assembly->splits.items[i]->residual == residual) return assembly->splits.items[i];
    Split *split = NEW(survey->arena, Split);
    split->residual = residual;
    if (!linear_split(residual, expr_collect(residual, EXPR_READ), &split->form) ||
        split->form.rest->traits & HOLDS_READ)
        survey_give_up(survey, "the scheme or a boundary condition is not linear");
    EACH (i, split->form.terms) {
        Expr *weight = split->form.terms.items[i].weight;
        PUSH(survey->arena, split->weights, weight);
        assembly->traits |= weight->traits;
    }
    split->nodes = nodes_of_all(split->weights);
    PUSH(survey->arena, assembly->splits, split);
    return split;
}

static Place place_of(const Assembly *assembly, const Point *point) {
    return (Place){{point->index + point->level->half.half[0] / 2.0},
                   assembly->survey->binding->from[TIME_AXIS]};
}

static bool covers(const Assembly *assembly, Box box, int index) {
    const Binding *binding = assembly->survey->binding;
    return !box_is_empty(box) && grid_bound(binding, 0, box.bound[0][0]) <= index &&
           index <= grid_bound(binding, 0, box.bound[0][1]);
}

/* NULL if nothing gives the point. */
static Expr *residual_at(Assembly *assembly, const Point *point) {
    const Level *level = point->level;
    for (int r = level->rules.count - 1; r >= 0; r--) {
        const Rule *rule = &level->rules.items[r];
        if (!covers(assembly, rule->box, point->index)) continue;
        return rule->fallback && !covers(assembly, rule->valid, point->index) ? rule->fallback
                                                                              : rule->residual;
    }
    EACH (e, assembly->block->solves) {
        const Equation *equation = assembly->block->solves.items[e];
        EACH (i, equation->entries)
            if (equation->entries.items[i].unknown == level)
                return equation->entries.items[i].residual;
    }
    return NULL;
}

static Point *successor(Assembly *assembly, const Point *point) {
    const Level *level = point->level;
    Tag next = tag_at(ratio_add(level->tag.time, (Ratio){1, 1}));
    Expr *read = expr_read(assembly->survey->graph, level->field, next, (Offset){0});
    return point_at(assembly, block_level_of(assembly->block, read, level->half), point->index);
}

static void link_point(Assembly *assembly, Point *point) {
    Survey *survey = assembly->survey;
    Expr *residual = residual_at(assembly, point);
    if (!residual) {
        point->is_state = true;
        successor(assembly, point);
        return;
    }
    const Split *split = split_of(assembly, residual);
    double *weights = NEW_ARRAY(survey->arena, double, split->weights.count + 1);
    place_values(survey, place_of(assembly, point), survey->dt, split->weights, split->nodes,
                 weights);
    EACH (i, split->weights) {
        if (weights[i] == 0) continue;
        const Expr *read = split->form.terms.items[i].variable;
        const Level *level = block_level_of(assembly->block, read, point->level->half);
        int offset[MAX_AXES] = {0};
        if (level) level_index_offset(level, read, point->level->half, offset);
        Link link = {point_at(assembly, level, point->index + offset[0]), weights[i]};
        PUSH(survey->arena, point->links, link);
    }
}

static void solve_together(Assembly *assembly, Point **points, int count) {
    Survey *survey = assembly->survey;
    int n = assembly->state.count;
    survey->mode_work -= (double)count * count * (count / 3.0 + n);
    if (count > MOST_COUPLED || survey->mode_work < 0)
        survey_give_up(survey, "the step's linear systems are too large on this grid");
    double *left = NEW_ARRAY(survey->arena, double, count *count),
           *right = NEW_ARRAY(survey->arena, double, count *n);
    for (int i = 0; i < count; i++) points[i]->slot = i;
    for (int i = 0; i < count; i++)
        EACH (l, points[i]->links) {
            Link link = points[i]->links.items[l];
            if (!link.from->value) left[i * count + link.from->slot] += link.weight;
            for (int s = 0; s < n && link.from->value; s++)
                right[i * n + s] -= link.weight * link.from->value[s];
        }
    bool solved = count > 1 ? real_solve(survey->arena, count, left, n, right) : left[0] != 0;
    if (!solved) survey_give_up(survey, "a linear system of the step is singular, or not finite");
    for (int s = 0; s < n && count == 1; s++) right[s] /= left[0];
    for (int i = 0; i < count; i++) points[i]->value = right + i * n;
}

static void solve_point(Assembly *assembly, Point *point) {
    int first = assembly->stack.count;
    point->visit = point->lowest = ++assembly->visits;
    PUSH(assembly->survey->arena, assembly->stack, point);
    EACH (l, point->links) {
        Point *from = point->links.items[l].from;
        if (!from->value && !from->visit) solve_point(assembly, from);
        if (!from->value && from->lowest < point->lowest) point->lowest = from->lowest;
    }
    if (point->lowest < point->visit) return;
    solve_together(assembly, assembly->stack.items + first, assembly->stack.count - first);
    assembly->stack.count = first;
}

static void find_state(Assembly *assembly) {
    Survey *survey = assembly->survey;
    EACH (l, assembly->block->levels) {
        const Level *level = assembly->block->levels.items[l];
        for (int index = 0; index <= survey->binding->count[0] && level->role == ROLE_NEW; index++)
            if (covers(assembly, level->open, index)) point_at(assembly, level, index);
    }
    EACH (i, assembly->points) link_point(assembly, assembly->points.items[i]);
    for (int i = 0; i < assembly->block->levels.count * assembly->width; i++)
        if (assembly->table[i] && assembly->table[i]->is_state)
            PUSH(survey->arena, assembly->state, assembly->table[i]);
    if (!assembly->state.count) survey_give_up(survey, "the new level does not depend on the old");
}

/* Advection makes the entries on one side of the diagonal the larger, and the eigenvalues very
 * sensitive. Scaling the points to even the two sides out changes no eigenvalue. */
static void even_out(Arena *arena, int n, double *matrix) {
    double *scale = NEW_ARRAY(arena, double, n), *scaled = NEW_ARRAY(arena, double, n *n), gain = 0;
    for (int i = 1; i < n; i++) {
        double ratio = fabs(matrix[(i - 1) * n + i] / matrix[i * n + i - 1]);
        scale[i] = scale[i - 1] + (isnormal(ratio) ? log(ratio) / 2 : 0);
    }
    for (int i = 0; i < n * n; i++) {
        if (matrix[i] != 0) scaled[i] = matrix[i] * exp(scale[i / n] - scale[i % n]);
        gain += matrix[i] * matrix[i] - scaled[i] * scaled[i];
    }
    for (int i = 0; i < n * n && gain > 0; i++) matrix[i] = scaled[i];
}

static double radius_of(Survey *survey, int n, const double *matrix, double jitter,
                        Complex *values) {
    double *copy = NEW_ARRAY(survey->arena, double, n *n), radius = 0;
    for (int i = 0; i < n * n; i++) copy[i] = matrix[i] * (1 + jitter * sin(1.0 + i * (double)i));
    if (!real_eigenvalues(survey->arena, n, copy, values))
        survey_give_up(survey, "its eigenvalues were not found");
    for (int i = 0; i < n; i++) radius = fmax(radius, cabs(values[i]));
    return radius;
}

static _Noreturn void refuse_size(Survey *survey) {
    survey_give_up(survey, "the matrix would have more than %d rows; try a coarser grid",
                   MOST_STATE);
}

StepMatrix matrix_method(Survey *survey) {
    if (survey->model->dims != 1) survey_give_up(survey, "it is done in one dimension only");
    if (survey->binding->count[0] > MOST_STATE) refuse_size(survey);
    Assembly assembly = {.survey = survey,
                         .block = survey->model->step,
                         .width = (int)survey->binding->count[0] + 2 * MOST_GHOSTS + 1};
    assembly.table =
        NEW_ARRAY(survey->arena, Point *, (assembly.block->levels.count + 1) * assembly.width);
    find_state(&assembly);
    int n = assembly.state.count;
    if (n > MOST_STATE) refuse_size(survey);
    EACH (s, assembly.state) {
        assembly.state.items[s]->value = NEW_ARRAY(survey->arena, double, n);
        assembly.state.items[s]->value[s] = 1;
    }
    double *matrix = NEW_ARRAY(survey->arena, double, n *n);
    EACH (s, assembly.state) {
        Point *next = successor(&assembly, assembly.state.items[s]);
        if (!next->value) solve_point(&assembly, next);
        for (int j = 0; j < n; j++) matrix[s * n + j] = next->value[j];
    }
    even_out(survey->arena, n, matrix);
    StepMatrix result = {.size = n,
                         .eigenvalues = NEW_ARRAY(survey->arena, Complex, n),
                         .first_step = assembly.traits & HOLDS_TIME};
    double other = radius_of(survey, n, matrix, 1e-15, result.eigenvalues);
    result.radius = radius_of(survey, n, matrix, 0, result.eigenvalues);
    result.doubt = fabs(other - result.radius) / fmax(1, result.radius);
    return result;
}
