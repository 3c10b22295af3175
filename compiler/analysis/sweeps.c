#include "analysis/sweeps.h"

#include "analysis/frozen_places.h"

#include <math.h>
#include <stdlib.h>

/* Points are visited in ascending order, first axis fastest. */
static bool is_visited_before(Offset offset) {
    for (int a = MAX_AXES - 1; a >= 0; a--)
        if (offset.half[a]) return offset.half[a] < 0;
    return false;
}

static void couple(Arena *arena, FrozenStep *sweep, bool is_new, Offset offset, Expr *weight) {
    PUSH(arena, sweep->couplings, (Coupling){is_new, offset});
    PUSH(arena, sweep->weights, weight);
}

static FrozenStep *one_sweep(Survey *survey, const FrozenStep *steady, Iteration by,
                             Expr *relaxation) {
    FrozenStep *sweep = NEW(survey->arena, FrozenStep);
    *sweep =
        (FrozenStep){.dims = steady->dims, .states = 1, .successor = {1}, .traits = steady->traits};
    for (int i = 0; i < 2; i++) PUSH(survey->arena, sweep->amplitudes, steady->amplitudes.items[0]);
    EACH (c, steady->couplings) {
        Offset offset = steady->couplings.items[c].offset;
        Expr *weight = steady->weights.items[c];
        if (offset_is_zero(offset)) {
            couple(survey->arena, sweep, true, offset, expr_divide(weight, relaxation));
            weight = expr_subtract(weight, expr_divide(weight, relaxation));
        }
        couple(survey->arena, sweep, by != BY_JACOBI && is_visited_before(offset), offset, weight);
    }
    PUSH(survey->arena, sweep->rows, (Row){0, sweep->couplings.count, 1});
    return sweep;
}

static bool has_values_all_round(const Model *model, const Level *level) {
    for (int a = 0; a < model->dims; a++)
        if (model->axes[a].periodic || model->axes[a].centred[0] || model->axes[a].centred[1] ||
            level->half.half[a])
            return false;
    EACH (r, level->rules)
        if (level->rules.items[r].kind != RULE_VALUE) return false;
    return level->rules.count >= 2 * model->dims;
}

/* The Jacobi matrix is then a sum of tridiagonal Toeplitz ones, one an axis. */
static double jacobi_radius(Survey *survey, const FrozenStep *steady) {
    double centre = 0, sides[MAX_AXES][2] = {{0}}, sum = 0;
    EACH (c, steady->couplings) {
        const int *half = steady->couplings.items[c].offset.half;
        double weight = binding_value(survey->binding, steady->weights.items[c]);
        int distance = abs(half[0]) + abs(half[1]) + abs(half[2]);
        if (distance > 2) return NAN;
        if (!distance) centre += weight;
        for (int a = 0; a < MAX_AXES; a++)
            if (half[a]) sides[a][half[a] > 0] += weight;
    }
    for (int a = 0; a < steady->dims; a++)
        sum += 2 * sqrt(sides[a][0] * sides[a][1]) * cos(M_PI / survey->binding->count[a]);
    return sum / fabs(centre);
}

static void apply_young(Sweeps *out) {
    double mu = out->jacobi_radius;
    if (mu < 1) out->best_relaxation = 2 / (1 + sqrt(1 - mu * mu));
    double omega = isnan(out->relaxation) ? out->best_relaxation : out->relaxation;
    double under_root = omega * omega * mu * mu - 4 * (omega - 1);
    if (out->by == BY_JACOBI)
        out->radius = mu;
    else if (!isnan(under_root))
        out->radius = under_root > 1e-14 ? pow((omega * mu + sqrt(under_root)) / 2, 2) : omega - 1;
}

static Peak rough_peak(Amplifier *amplifier, Mode mode) {
    bool rough = false;
    for (int a = 0; a < MAX_AXES; a++)
        rough |= fabs(remainder(mode.theta[a], 2 * M_PI)) >= M_PI / 2 - 1e-12;
    return rough ? amplifier_at(amplifier, mode) : (Peak){0};
}

/* From a lattice that has the edge |θ| = π/2, and then uphill. */
static double smoothing_factor(Amplifier *amplifier) {
    int dims = amplifier->step->dims, parts = dims == 3 ? 8 : 24;
    Peak best = {0};
    for (int n = 0; n < lattice_size(dims, parts); n++)
        best = higher_peak(best, rough_peak(amplifier, lattice_mode(dims, parts, n)));
    for (int round = 0; round < 60; round++)
        for (int way = 0; way < 2 * dims; way++) {
            Mode next = best.mode;
            next.theta[way / 2] += (way % 2 ? 0.2 : -0.2) * pow(0.8, round);
            best = higher_peak(best, rough_peak(amplifier, next));
        }
    return best.size;
}

void sweeps_of(Survey *survey, Sweeps *out) {
    const Model *model = survey->model;
    const Equation *equation = model->step->equations.items[0];
    *out = (Sweeps){.by = equation->by,
                    .relaxation = 1,
                    .largest = NAN,
                    .smoothing = NAN,
                    .jacobi_radius = NAN,
                    .radius = NAN,
                    .best_relaxation = NAN};
    EACH (e, model->step->equations)
        if (model->step->equations.items[e]->by != BY_DEFAULT)
            out->by = model->step->equations.items[e]->by;
    if (out->by == BY_DEFAULT) return;
    if (model->step->equations.count > 1 || equation->entries.count > 1)
        survey_give_up(
            survey, "only the iteration of a single scalar equation on the whole grid is analysed");
    survey->dt = 1;
    const FrozenStep *steady = frozen_step(survey);
    if (steady->checkerboard) survey_give_up(survey, "the weights form a checkerboard");
    Expr *relaxation = out->by == BY_SOR ? equation->relaxation : expr_int(survey->graph, 1);
    out->relaxation = relaxation ? binding_value(survey->binding, relaxation) : NAN;
    out->frozen = frozen_varies(steady);
    if (!out->frozen && has_values_all_round(model, equation->entries.items[0].unknown))
        out->jacobi_radius = jacobi_radius(survey, steady);
    apply_young(out);
    if (!relaxation) return;

    FrozenStep *sweep = one_sweep(survey, steady, out->by, relaxation);
    Amplifier *amplifier = amplifier_new(survey, sweep);
    FrozenPlaces places = frozen_places(amplifier);
    Place place;
    out->largest = frozen_peak(amplifier, &places, 1, &place).size;
    for (int i = 0; i < places.extreme.count && i < 6; i++)
        if (amplifier_set(amplifier, places.extreme.items[i], 1))
            out->smoothing = fmax(out->smoothing, smoothing_factor(amplifier));
    Amplification amplification = {0};
    amplification_formulas(
        survey, sweep, amplification_symbol(survey, sweep, &place, &amplification), &amplification);
    out->factor = amplification.matrix.items[0];
}
