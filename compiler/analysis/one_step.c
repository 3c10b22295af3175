/* With constant coefficients operators commute, so they are polynomials, and eliminating a stage is
 * arithmetic on fractions. The variables are δ and the mean μ over half a step, E^±½ = μ ± δ/2,
 * which serve stages on half points too. */
#include "analysis/one_step.h"

#include "algebra/ring.h"
#include "analysis/footprint.h"
#include "analysis/step_params.h"
#include "analysis/study.h"

#include <stdlib.h>

enum { MOST_ATOMS = 64, MOST_WORK = 1500000, MOST_POINTS = 400, MOST_TERMS = 120, WIDEST = 40 };
enum { OPERATOR_COUNT = DIFFERENCE_KINDS * MAX_AXES };

typedef struct {
    Attempt attempt;
    const Binding *binding;
    const Model *model;
    Ring *ring; /* its first variables are the differences, by axis; then δ and μ of each axis */
    int side[MAX_AXES]; /* ±1 where the whole scheme looks one way only */
    OneStep result;
} Composer;

Expr *difference_symbol(const Model *model, DifferenceKind kind, int axis) {
    static const char *const formats[] = {"δ%s²", "δ₀%s", "δ₊%s", "δ₋%s"};
    const char *name = axis < model->dims ? model->axes[axis].name : axis == 1 ? "·" : "··";
    return expr_symbol(model->graph, arena_printf(model->arena, formats[kind], name));
}

static _Noreturn void refuse(Composer *composer, const char *why) {
    composer->result.why = why;
    diag_bail(composer->model->diag);
}

static void check_size(Composer *composer, Poly *p) {
    if (ring_failure(composer->ring) || poly_length(p) > 20 * MOST_TERMS)
        refuse(composer, "it is too long");
}

static Poly *difference(Composer *composer, DifferenceKind kind, int axis) {
    return poly_variable(composer->ring, axis * DIFFERENCE_KINDS + (int)kind);
}

static int half_difference(int axis) { return OPERATOR_COUNT + 2 * axis; }
static int half_mean(int axis) { return OPERATOR_COUNT + 2 * axis + 1; }

static Poly *shift_operator(Composer *composer, int axis, int half) {
    Ring *ring = composer->ring;
    Poly *one = poly_int(ring, 1);
    if (abs(half) > WIDEST) refuse(composer, "it is too long");
    if (composer->side[axis] > 0)
        return poly_power(poly_add(one, difference(composer, DIFFERENCE_FORWARD, axis)), half / 2);
    if (composer->side[axis] < 0)
        return poly_power(poly_subtract(one, difference(composer, DIFFERENCE_BACKWARD, axis)),
                          -half / 2);
    /* even + odd·μ, with μ² = 1 + δ²/4 */
    Poly *step = poly_scale(poly_variable(ring, half_difference(axis)), half > 0 ? 1 : -1, 2);
    Poly *even = one, *odd = poly_int(ring, 0), *mean_squared = poly_add(one, poly_power(step, 2));
    for (int k = 0; k < abs(half); k++) {
        Poly *next = poly_add(poly_multiply(even, step), poly_multiply(odd, mean_squared));
        odd = poly_add(even, poly_multiply(odd, step));
        even = next;
    }
    return poly_add(even, poly_multiply(odd, poly_variable(ring, half_mean(axis))));
}

/* Between whole points δ and μ come in pairs: μδ = δ₀/2. */
static Poly *in_whole_differences(Composer *composer, Poly *p, int axis) {
    Ring *ring = composer->ring;
    Poly *second = difference(composer, DIFFERENCE_SECOND, axis), *sum = poly_int(ring, 0);
    Poly *centred = poly_scale(difference(composer, DIFFERENCE_CENTRED, axis), 1, 2);
    Poly *mean_squared = poly_add(poly_int(ring, 1), poly_scale(second, 1, 4));
    for (int d = 0; d <= poly_degree(p, half_difference(axis)); d++) {
        Poly *part = poly_coefficient(p, half_difference(axis), d);
        for (int m = 0; m <= poly_degree(part, half_mean(axis)); m++) {
            Poly *term = poly_coefficient(part, half_mean(axis), m);
            if (poly_is_zero(term)) continue;
            if ((d + m) % 2) refuse(composer, "it does not come out in whole differences");
            term = poly_multiply(term, poly_power(centred, d < m ? d : m));
            term = poly_multiply(term, poly_power(d > m ? second : mean_squared, abs(d - m) / 2));
            sum = poly_add(sum, term);
        }
    }
    check_size(composer, sum);
    return sum;
}

/* ---- Eliminating ---- */

static void find_sides(Composer *composer) {
    Equations equations = composer->model->step->equations;
    for (int axis = 0; axis < composer->model->dims; axis++) {
        bool ahead = false, behind = false;
        EACH (i, equations) {
            Exprs reads = expr_collect(equations.items[i]->entries.items[0].residual, EXPR_READ);
            EACH (k, reads) {
                int half = reads.items[k]->offset.half[axis];
                ahead |= half > 0 || half % 2;
                behind |= half < 0 || half % 2;
            }
        }
        composer->side[axis] = ahead - behind;
    }
}

/* Those that the scheme uses stay whole, and are written in the order of the file. */
static void name_constants(Composer *composer) {
    const Model *model = composer->model;
    ExprSet used = {0};
    EACH (i, model->step->equations) {
        Exprs names =
            expr_collect(model->step->equations.items[i]->entries.items[0].residual, EXPR_NAMED);
        EACH (k, names) set_add(&used, names.items[k]);
    }
    EACH (i, model->lets) {
        Expr *let = model->lets.items[i];
        if (set_find(&used, let) >= 0 &&
            !(let->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ)))
            ring_variable(composer->ring, let);
    }
    EACH (p, model->params)
        if (p < MOST_ATOMS / 4)
            ring_variable(composer->ring, expr_leaf(model->graph, EXPR_PARAM, p));
}

static Fraction weight_of(Composer *composer, Expr *weight) {
    if (weight->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ))
        refuse(composer, "its coefficients vary, so that its operators do not commute");
    return fraction_from_expr(composer->ring, weight);
}

static int place_of(const Block *block, const Level *level) {
    EACH (i, block->levels)
        if (block->levels.items[i] == level) return i;
    return -1;
}

/* values[i][k] is what level i takes from the past level k. */
static void solve_equation(Composer *composer, const Equation *equation, Fraction **values) {
    const Block *block = composer->model->step;
    const Entry *entry = &equation->entries.items[0];
    if (equation->where || equation->otherwise) refuse(composer, "it differs from point to point");
    if (expr_collect(entry->residual, EXPR_READ).count > MOST_POINTS)
        refuse(composer, "it is too long");
    Footprint footprint = footprint_of(equation, entry);
    if (!footprint.linear) refuse(composer, "it is not linear");
    composer->result.has_source |= footprint.has_source;
    Fraction own = fraction_of(poly_int(composer->ring, 0));
    Fraction *sums = values[place_of(block, entry->unknown)];
    EACH (i, footprint.levels)
        EACH (p, footprint.levels.items[i].points) {
            FootprintPoint point = footprint.levels.items[i].points.items[p];
            Fraction term = weight_of(composer, point.weight);
            for (int axis = 0; axis < composer->model->dims; axis++)
                term = fraction_multiply(term, fraction_of(shift_operator(
                                                   composer, axis, point.read->offset.half[axis])));
            int from = place_of(block, block_level_of(block, point.read, entry->unknown->half));
            if (from < 0) refuse(composer, "it reads a level that has no equation");
            if (footprint.levels.items[i].is_unknown)
                own = fraction_add(own, term);
            else
                EACH (k, block->levels)
                    sums[k] = fraction_subtract(sums[k], fraction_multiply(term, values[from][k]));
        }
    EACH (k, block->levels) {
        sums[k] = fraction_divide(sums[k], own);
        check_size(composer, sums[k].num);
    }
}

/* ---- Writing ---- */

static Poly *without_operators(Poly *p, int from, int to) {
    for (int v = from; v < to; v++) p = poly_coefficient(p, v, 0);
    return p;
}

static Poly *free_term(Poly *p) { return without_operators(p, 0, OPERATOR_COUNT); }

/* Adds p/divisor to the sum, collected by the differences below `count`, low powers first. */
static Expr *collect(Expr *sum, Poly *p, Poly *divisor, int count, Expr *differences) {
    if (poly_is_zero(p)) return sum;
    if (!count)
        return expr_add(sum,
                        expr_multiply(fraction_to_expr(fraction_new(p, divisor)), differences));
    int kind = (count - 1) % DIFFERENCE_KINDS, variable = count - 1 - kind;
    variable += kind < 2 ? 1 - kind : kind;
    for (int k = 0; k <= poly_degree(p, variable); k++) {
        Expr *power = expr_power(ring_atom(poly_ring(p), variable), expr_int(sum->graph, k));
        sum = collect(sum, poly_coefficient(p, variable, k), divisor, count - 1,
                      expr_multiply(power, differences));
    }
    return sum;
}

static Expr *as_sum(Composer *composer, Poly *p, Poly *divisor) {
    Graph *graph = composer->model->graph;
    if (poly_length(p) > MOST_TERMS) refuse(composer, "it is too long");
    return collect(expr_int(graph, 0), p, divisor, OPERATOR_COUNT, expr_int(graph, 1));
}

static int first_operator(Poly *p) {
    int variable = 0;
    while (variable < OPERATOR_COUNT && poly_degree(p, variable) < 1) variable++;
    return variable;
}

/* Each factor is written as 1 + …, and they go by axis. */
static Expr *as_product(Composer *composer, Poly *p, Poly *divisor) {
    Factored parts = poly_factor(p);
    Poly *scalar = parts.number;
    Expr *product = expr_int(composer->model->graph, 1);
    for (int variable = 0; variable <= OPERATOR_COUNT; variable++)
        EACH (i, parts.factors) {
            PolyFactor factor = parts.factors.items[i];
            if (first_operator(factor.base) != variable) continue;
            Poly *unit = free_term(factor.base);
            if (poly_is_zero(unit)) unit = poly_int(composer->ring, 1);
            scalar = poly_multiply(scalar, poly_power(unit, factor.power));
            product = expr_multiply(product, expr_power(as_sum(composer, factor.base, unit),
                                                        expr_int(product->graph, factor.power)));
        }
    return expr_multiply(fraction_to_expr(fraction_new(scalar, divisor)), product);
}

/* The terms that hold differences along at most one axis. */
static Poly *unsplit_part(Poly *p) {
    Poly *free = free_term(p), *sum = free;
    for (int from = 0; from < OPERATOR_COUNT; from += DIFFERENCE_KINDS) {
        Poly *along = without_operators(without_operators(p, 0, from), from + DIFFERENCE_KINDS,
                                        OPERATOR_COUNT);
        sum = poly_add(sum, poly_subtract(along, free));
    }
    return sum;
}

/* A cross term of the first order in Δt is a part of the PDE, not of the splitting. */
static bool is_second_order(Composer *composer, Expr *cross) {
    ExprMap steps = params_as_steps(composer->binding);
    Fraction value =
        fraction_from_expr(composer->ring, expr_unname(expr_substitute(cross, &steps)));
    int dt = ring_variable(composer->ring, expr_leaf(cross->graph, EXPR_STEP, TIME_AXIS));
    return poly_is_zero(value.num) || poly_lowest_degree(value.num, dt) >= 2;
}

static void find_parent(Composer *composer, Poly *left, Poly *right, Poly *unit) {
    Poly *sides[2] = {left, right};
    Expr *parent[2], *cross[2];
    for (int i = 0; i < 2; i++) {
        Poly *unsplit = unsplit_part(sides[i]), *rest = poly_subtract(sides[i], unsplit);
        if ((!i && poly_is_zero(rest)) || poly_length(rest) > MOST_TERMS) return;
        parent[i] = as_sum(composer, unsplit, unit);
        cross[i] = as_sum(composer, rest, unit);
        if (!is_second_order(composer, cross[i])) return;
    }
    for (int i = 0; i < 2; i++) {
        composer->result.parent[i] = parent[i];
        composer->result.cross[i] = cross[i];
    }
}

static Poly *in_differences(Composer *composer, Poly *p) {
    for (int axis = 0; axis < composer->model->dims; axis++)
        p = in_whole_differences(composer, p, axis);
    return p;
}

static void write_form(Composer *composer, const Level *last, const Fraction *value) {
    const Block *block = composer->model->step;
    Poly *common = poly_int(composer->ring, 1), *right = NULL;
    EACH (k, block->levels) common = poly_multiply(common, fraction_new(value[k].den, common).num);
    Poly *left = in_differences(composer, common), *unit = free_term(left);
    if (poly_is_zero(unit)) unit = poly_int(composer->ring, 1);
    composer->result.left = (LevelTerm){last, as_product(composer, left, unit)};
    EACH (k, block->levels) {
        if (poly_is_zero(value[k].num)) continue;
        Fraction over = fraction_multiply(value[k], fraction_of(common));
        right = in_differences(composer, over.num);
        PUSH(composer->model->arena, composer->result.right,
             (LevelTerm){block->levels.items[k], as_product(composer, right, unit)});
    }
    if (composer->result.right.count == 1) find_parent(composer, left, right, unit);
    check_size(composer, unit);
}

static void compose(Attempt *self) {
    Composer *composer = (Composer *)self;
    const Model *model = composer->model;
    const Block *block = model->step;
    if (model->fields.count > 1) refuse(composer, "it is a system");
    if (block->levels.count > WIDEST) refuse(composer, "it is too long");
    for (int v = 0; v < OPERATOR_COUNT; v++)
        ring_variable(
            composer->ring,
            difference_symbol(model, (DifferenceKind)(v % DIFFERENCE_KINDS), v / DIFFERENCE_KINDS));
    for (int v = 0; v < 2 * MAX_AXES; v++)
        ring_variable(composer->ring,
                      expr_symbol(model->graph, arena_printf(model->arena, "half %d", v)));
    find_sides(composer);
    name_constants(composer);
    Fraction **values = NEW_ARRAY(model->arena, Fraction *, block->levels.count);
    EACH (i, block->levels) {
        values[i] = NEW_ARRAY(model->arena, Fraction, block->levels.count);
        EACH (k, block->levels)
            values[i][k] = fraction_of(
                poly_int(composer->ring, i == k && block->levels.items[i]->role == ROLE_PAST));
    }
    const Level *last = NULL;
    EACH (i, block->equations) {
        solve_equation(composer, block->equations.items[i], values);
        const Level *unknown = block->equations.items[i]->entries.items[0].unknown;
        if (unknown->role == ROLE_NEW) last = unknown;
    }
    write_form(composer, last, values[place_of(block, last)]);
}

OneStep one_step_of(const Binding *binding) {
    const Model *model = binding->model;
    Composer composer = {.attempt = {compose}, .binding = binding, .model = model};
    if (model->steady) return (OneStep){.why = "it is steady"};
    EACH (i, model->step->equations)
        composer.result.staged |=
            model->step->equations.items[i]->entries.items[0].unknown->role == ROLE_STAGE;
    composer.ring = ring_new(model->graph, MOST_ATOMS, MOST_WORK);
    if (!attempt_quietly(model->diag, &composer.attempt))
        composer.result =
            (OneStep){.staged = composer.result.staged,
                      .why = composer.result.why ? composer.result.why : "it is too long"};
    ring_free(composer.ring);
    return composer.result;
}
