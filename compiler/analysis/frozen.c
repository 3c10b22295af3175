#include "analysis/frozen.h"

#include "algebra/linear.h"
#include "analysis/linearize.h"
#include "analysis/place.h"

#include <stdlib.h>

enum { MOST_LINEARIZING = 6000000, HURRIED_LINEARIZING = 150000 };

/* A level's equation, the parts of a `where` group joined by `if`. */
typedef struct {
    Level *unknown;
    Expr *residual;
    int group;
} Defining;

typedef struct {
    Survey *survey;
    FrozenStep *step;
    LIST(Defining) definitions;
    int pattern[MAX_AXES + 1]; /* the indices whose sum gives a point's colour */
    int colours;
    Linearizer *linearizers[2];
} Builder;

static Defining *definition_of(Builder *builder, const Level *level) {
    EACH (i, builder->definitions)
        if (builder->definitions.items[i].unknown == level) return &builder->definitions.items[i];
    return NULL;
}

static void gather_definitions(Builder *builder) {
    Equations equations = builder->survey->model->step->equations;
    EACH (e, equations)
        EACH (i, equations.items[e]->entries) {
            Level *unknown = equations.items[e]->entries.items[i].unknown;
            if (!definition_of(builder, unknown))
                PUSH(builder->survey->arena, builder->definitions, (Defining){unknown, NULL, e});
        }
    for (int e = equations.count - 1; e >= 0; e--)
        EACH (i, equations.items[e]->entries) {
            Entry entry = equations.items[e]->entries.items[i];
            Expr **later = &definition_of(builder, entry.unknown)->residual;
            Expr *where = entry.where;
            *later = where && *later ? expr_if(expr_expand(where), entry.residual, *later)
                                     : entry.residual;
        }
}

/* Reads even(…) or odd(…) as a sum of indices plus a whole number, and returns that number. */
static int read_parity(Builder *builder, Expr *test) {
    LinearForm form;
    Ratio constant = {0, 1}, weight;
    int pattern[MAX_AXES + 1] = {0};
    bool plain = linear_split(test->args[0], expr_collect(test, EXPR_INDEX), &form) &&
                 expr_as_ratio(expr_unname(form.rest), &constant);
    EACH (i, form.terms) {
        const Expr *index = form.terms.items[i].variable;
        plain = plain && expr_as_ratio(form.terms.items[i].weight, &weight) && weight.den == 1;
        if (!plain) break;
        pattern[index->which] ^= weight.num & 1;
        if (index->which != TIME_AXIS)
            constant =
                ratio_add(constant, ratio_of(weight.num * index->offset.half[index->which], 2));
    }
    for (int a = 0; a <= MAX_AXES; a++) {
        plain = plain && (builder->colours == 1 || builder->pattern[a] == pattern[a]);
        builder->pattern[a] = pattern[a];
    }
    if (!plain || constant.den != 1)
        survey_give_up(builder->survey,
                       "the points fall into more classes than a checkerboard has");
    builder->colours = 2;
    return constant.num;
}

/* The residual at points of one colour. Tests that only choose a source are left alone. */
static Expr *at_colour(Builder *builder, Expr *residual, int colour) {
    Graph *graph = builder->survey->graph;
    Exprs nodes = expr_nodes(residual, false);
    ExprMap known = {0};
    EACH (i, nodes) {
        Expr *e = nodes.items[i];
        if (e->kind != EXPR_EVEN && e->kind != EXPR_ODD) continue;
        if (!(e->traits & (VARIES_IN_SPACE | HOLDS_TIME))) continue;
        bool odd = (read_parity(builder, e) + colour) & 1;
        Expr *holds = expr_int(graph, odd == (e->kind == EXPR_ODD));
        map_put(&known, e, expr_condition(EXPR_LESS, expr_int(graph, 0), holds));
    }
    return known.values.count ? expr_substitute(residual, &known) : residual;
}

static int find_amplitude(const FrozenStep *step, Amplitude wanted) {
    EACH (i, step->amplitudes) {
        Amplitude known = step->amplitudes.items[i];
        if (known.field == wanted.field && tag_equal(known.tag, wanted.tag) &&
            offset_equal(known.half, wanted.half) && known.colour == wanted.colour)
            return i;
    }
    return -1;
}

static Amplitude amplitude_of(const Level *level, int colour) {
    return (Amplitude){level->field, level->tag, level->half, colour};
}

static Amplitude at_age(const Model *model, int field, int age, int colour) {
    const Field *of = &model->fields.items[field];
    return (Amplitude){field, tag_at(ratio_subtract(of->held, (Ratio){age, 1})), of->half, colour};
}

/* A field whose past no equation reads, as a pressure, would only add roots that are zero. */
static bool is_remembered(Builder *builder, int field) {
    EACH (d, builder->definitions) {
        Defining definition = builder->definitions.items[d];
        Exprs reads = expr_collect(definition.residual, EXPR_READ);
        EACH (i, reads) {
            if (reads.items[i]->which != field) continue;
            const Level *level = block_level_of(builder->survey->model->step, reads.items[i],
                                                definition.unknown->half);
            if (level && level->role == ROLE_PAST) return true;
        }
    }
    return false;
}

static void list_amplitudes(Builder *builder) {
    Survey *survey = builder->survey;
    const Model *model = survey->model;
    FrozenStep *step = builder->step;
    for (int f = 0; f < model->fields.count && !model->steady; f++) {
        if (!is_remembered(builder, f)) continue;
        for (int age = 0; age <= model->fields.items[f].history; age++)
            for (int c = 0; c < builder->colours; c++)
                PUSH(survey->arena, step->amplitudes, at_age(model, f, age, c));
    }
    step->states = step->amplitudes.count;
    if (step->states > MOST_STATES || builder->definitions.count * builder->colours > MOST_ROWS)
        survey_give_up(survey, "the step has more than %d known levels or %d equations",
                       MOST_STATES, MOST_ROWS);
    EACH (d, builder->definitions)
        for (int c = 0; c < builder->colours; c++)
            PUSH(survey->arena, step->amplitudes,
                 amplitude_of(builder->definitions.items[d].unknown, c));
    for (int s = 0; s < step->states; s++) {
        Amplitude next = step->amplitudes.items[s];
        next.tag = tag_at(ratio_add(next.tag.time, (Ratio){1, 1}));
        next.colour ^= builder->pattern[TIME_AXIS];
        step->successor[s] = find_amplitude(step, next);
        if (step->successor[s] < 0) survey_give_up(survey, "a field is given no next level");
    }
}

static int colour_of_read(Builder *builder, const Expr *read, Offset half, int colour) {
    for (int a = 0; a < MAX_AXES; a++) {
        if (!builder->pattern[a]) continue;
        if (half.half[a] || read->offset.half[a] % 2)
            survey_give_up(builder->survey, "the checkerboard has levels on half points");
        colour += read->offset.half[a] / 2;
    }
    return colour & 1;
}

/* Those of one level together, in their order. */
static Exprs reads_by_level(Arena *arena, const Block *block, Expr *residual, Offset half) {
    Exprs reads = expr_collect(residual, EXPR_READ), sorted = {0};
    EACH (i, reads) {
        if (!reads.items[i]) continue;
        const Level *level = block_level_of(block, reads.items[i], half);
        for (int j = i; j < reads.count; j++) {
            if (!reads.items[j] || block_level_of(block, reads.items[j], half) != level) continue;
            PUSH(arena, sorted, reads.items[j]);
            reads.items[j] = NULL;
        }
    }
    return sorted;
}

static void add_couplings(Builder *builder, Defining definition, int colour) {
    Survey *survey = builder->survey;
    FrozenStep *step = builder->step;
    Expr *residual = at_colour(builder, definition.residual, colour);
    Offset half = definition.unknown->half;
    Exprs reads = reads_by_level(survey->arena, survey->model->step, residual, half);
    EACH (i, reads) {
        Expr *read = reads.items[i];
        Expr *weight = linearizer_weight(builder->linearizers[0], residual, half, read);
        Expr *other = linearizer_met_tie(builder->linearizers[0])
                          ? linearizer_weight(builder->linearizers[1], residual, half, read)
                          : weight;
        if (expr_is_int(weight, 0) && expr_is_int(other, 0)) continue;
        const Level *level = block_level_of(survey->model->step, read, half);
        int read_colour = colour_of_read(builder, read, half, colour);
        int amplitude = level ? find_amplitude(step, amplitude_of(level, read_colour)) : -1;
        if (amplitude < 0) survey_give_up(survey, "the step reads a level that no equation gives");
        PUSH(survey->arena, step->couplings, (Coupling){amplitude, read->offset});
        PUSH(survey->arena, step->weights, weight);
        PUSH(survey->arena, step->other_weights, other);
    }
}

static void add_rows(Builder *builder) {
    FrozenStep *step = builder->step;
    EACH (d, builder->definitions) {
        Defining definition = builder->definitions.items[d];
        int end = d;
        while (end < builder->definitions.count &&
               builder->definitions.items[end].group == definition.group)
            end++;
        if ((end - d) * builder->colours > MOST_GROUP)
            survey_give_up(builder->survey, "an equation has more than %d entries", MOST_GROUP);
        for (int c = 0; c < builder->colours; c++) {
            int first = step->couplings.count;
            add_couplings(builder, definition, c);
            PUSH(builder->survey->arena, step->rows,
                 (Row){first, step->couplings.count - first, end * builder->colours});
            for (int i = first; i < step->couplings.count; i++)
                if (step->couplings.items[i].amplitude >= step->states + end * builder->colours)
                    survey_give_up(builder->survey,
                                   "a `where` group reads a level that is given within it");
        }
    }
}

static void check_size(Builder *builder) {
    double work = 0;
    EACH (d, builder->definitions) {
        Expr *residual = builder->definitions.items[d].residual;
        work += (double)expr_nodes(residual, false).count * expr_collect(residual, EXPR_READ).count;
    }
    if (work > (builder->survey->hurried ? HURRIED_LINEARIZING : MOST_LINEARIZING))
        survey_give_up(builder->survey, "the equations are too large to linearize");
}

/* Freezing is sound only for coefficients that change slowly from point to point. */
static void refuse_patterns(Survey *survey, Exprs weights) {
    Exprs nodes = nodes_of_all(weights);
    EACH (i, nodes) {
        Expr *e = nodes.items[i];
        bool repeats = e->kind == EXPR_CALL && e->which == FUNCTION_MOD;
        if (!repeats && e->kind != EXPR_POWER) continue;
        if (expr_collect(e->args[!repeats], EXPR_INDEX).count)
            survey_give_up(survey, "a coefficient follows a pattern in an index, so it cannot be "
                                   "frozen; `even` and `odd` are understood");
    }
}

/* With `step r Δx²` and a scheme in the param r alone, r is what changes with Δt. */
static void tie_param_to_dt(Survey *survey, FrozenStep *step) {
    Expr *formula = survey->model->axes[TIME_AXIS].step;
    if (!formula || survey->model->step_varies) return;
    Exprs nodes = nodes_of_all(step->weights);
    Expr *param = NULL, *per_unit = NULL;
    EACH (i, nodes) {
        Expr *e = nodes.items[i];
        if (e == survey_dt(survey)) return;
        if (e->kind != EXPR_PARAM) continue;
        Expr *rest = expr_replace(formula, e, expr_int(survey->graph, 1));
        if (!expr_same(formula, expr_multiply(e, rest))) continue;
        if (param) return;
        param = e;
        per_unit = rest;
    }
    if (!param) return;
    step->dt_param = survey->model->params.items[param->which].name;
    Expr *ratio = expr_named(step->dt_param, expr_divide(survey_dt(survey), per_unit));
    EACH (i, step->weights)
        step->weights.items[i] = expr_replace(step->weights.items[i], param, ratio);
    EACH (i, step->other_weights)
        step->other_weights.items[i] = expr_replace(step->other_weights.items[i], param, ratio);
}

FrozenStep *frozen_step(Survey *survey) {
    FrozenStep *step = NEW(survey->arena, FrozenStep);
    step->dims = survey->model->dims;
    Builder builder = {.survey = survey, .step = step, .colours = 1};
    for (int i = 0; i < 2; i++) builder.linearizers[i] = linearizer_new(survey, i == 0);
    gather_definitions(&builder);
    check_size(&builder);
    EACH (d, builder.definitions) at_colour(&builder, builder.definitions.items[d].residual, 0);
    list_amplitudes(&builder);
    add_rows(&builder);
    step->checkerboard = builder.colours == 2;
    step->nonlinear = linearizer_met_state(builder.linearizers[0]);
    if (!linearizer_met_tie(builder.linearizers[0])) step->other_weights.count = 0;
    if (!survey->model->steady) tie_param_to_dt(survey, step);
    step->weights = take_branches(survey, NULL, step->weights, &step->branches_taken);
    refuse_patterns(survey, step->weights);
    EACH (i, step->weights) step->traits |= step->weights.items[i]->traits;
    if (step->nonlinear && step->traits & HOLDS_REDUCE && !(step->traits & HOLDS_DT))
        survey_give_up(survey, "the step is an iteration that rescales by a value of the whole "
                               "grid, which freezing would hide");
    return step;
}
