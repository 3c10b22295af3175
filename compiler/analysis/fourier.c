#include "analysis/fourier.h"

#include <math.h>

/* What each of the lesser parts may spend on modes. */
static const double side_work = 2.5e8;

typedef void Part(Fourier *fourier);

static const char *attempt(Fourier *fourier, Part *part) {
    const char *why_not;
    SURVEY_TRY(fourier->survey, why_not, part(fourier));
    fourier->survey->mode_work = side_work;
    return why_not;
}

/* Drops the digits that are only rounding, so that a limit of 0.05 is that number. */
static double cleaned(const Stability *stability) {
    double dt = stability->limit.dt;
    if (!isnormal(dt)) return dt;
    double unit = pow(10, (stability->why_scanned ? 6 : 10) - floor(log10(dt)));
    return round(dt * unit) / unit;
}

static void find_stability(Fourier *fourier) {
    fourier->step = frozen_step(fourier->survey);
    fourier->frozen = frozen_new(fourier->survey, fourier->step);
    fourier->stability = stability_of(fourier->frozen);
}

static void find_repeated_roots(Fourier *fourier) {
    const Stability *stability = &fourier->stability;
    if (stability->stable)
        fourier->repeated =
            stability_repeated_root(fourier->frozen, stability, fourier->survey->dt);
    if (isnormal(stability->limit.dt))
        fourier->repeated_at_limit =
            stability_repeated_root(fourier->frozen, stability, stability->limit.dt * (1 - 1e-12));
}

/* The proof is for atoms in general position, which the file's values need not be. */
static bool formula_agrees(Fourier *fourier) {
    const Stability *stability = &fourier->stability;
    double limit = stability->limit.dt, dt = fourier->survey->dt,
           gap = stability->limit.rough ? 1e-2 : 1e-5;
    double trials[] = {1e-6 * dt, dt, 1e6 * dt};
    if (isnormal(limit))
        trials[0] = limit / 2, trials[1] = limit * (1 - gap), trials[2] = limit * (1 + gap);
    for (int i = 0; i < (limit == 0 ? 1 : COUNT_OF(trials)); i++)
        if (condition_holds(fourier->survey, &fourier->condition, stability->place, trials[i]) !=
            (trials[i] < limit))
            return false;
    return true;
}

static void find_formulas(Fourier *fourier) {
    Survey *survey = fourier->survey;
    const Place *place = fourier->why_no_stability ? NULL : &fourier->stability.place;
    Symbol symbol = amplification_symbol(survey, fourier->step, place, &fourier->amplification);
    amplification_formulas(survey, fourier->step, symbol, &fourier->amplification);
    if (!place || fourier->stability.growth > 0) return;
    condition_find(survey, symbol, *place, &fourier->condition);
    if (fourier->condition.proof && !formula_agrees(fourier)) fourier->condition.proof = PROOF_NONE;
    bool covers_all_steps =
        isfinite(fourier->stability.limit.dt) || !fourier->condition.inequalities.count;
    if (fourier->condition.proof && covers_all_steps && !frozen_varies(fourier->step))
        fourier->stability.limit.proved = true;
}

static void find_region(Fourier *fourier) {
    fourier->region = stable_region(fourier->frozen, &fourier->stability, &fourier->amplification);
}

static void find_modified(Fourier *fourier) {
    fourier->modified = modified_equation(fourier->survey, fourier->step);
}

static void find_relation(Fourier *fourier) {
    fourier->relation = waves_relation(fourier->frozen->waves);
}

static void find_dispersion(Fourier *fourier) {
    Frozen *frozen = fourier->frozen;
    Place place =
        fourier->why_no_stability ? frozen->places.extreme.items[0] : fourier->stability.place;
    frozen_find_waves(frozen);
    for (int a = 0; a < frozen->step->dims; a++)
        fourier->dispersion[a] = dispersion_along(frozen, place, a);
    if (fourier->stability.stable) fourier->ringing = dispersion_ringing(frozen, place);
    fourier->dependence = dependence_of(frozen, place);
}

static void find_matrix(Fourier *fourier) {
    fourier->survey->mode_work = 2 * side_work;
    if (fourier->step && fourier->step->nonlinear)
        survey_give_up(fourier->survey, "the scheme is not linear");
    if (fourier->step && fourier->step->checkerboard)
        survey_give_up(fourier->survey, "the step is not the same each time");
    fourier->matrix = matrix_method(fourier->survey);
}

static void find_sweeps(Fourier *fourier) { sweeps_of(fourier->survey, &fourier->sweeps); }

Fourier *fourier_analyze(const Binding *binding) {
    Fourier *fourier = NEW(binding->model->arena, Fourier);
    fourier->survey = survey_new(binding, false);
    const char *why = "the problem is steady";
    if (binding->model->steady)
        fourier->why_no_sweeps = attempt(fourier, find_sweeps);
    else
        why = attempt(fourier, find_stability);
    fourier->why_no_stability = fourier->why_no_formula = fourier->why_no_modified = why;
    fourier->why_no_dispersion = fourier->why_no_matrix = why;
    if (!why || (fourier->step && fourier->step->states && !fourier->step->other_weights.count)) {
        const char *why_not = attempt(fourier, find_formulas);
        fourier->why_no_formula = fourier->amplification.matrix.count ? NULL : why_not;
        fourier->why_no_modified = attempt(fourier, find_modified);
    }
    if (!why) {
        attempt(fourier, find_repeated_roots);
        attempt(fourier, find_region);
        fourier->stability.limit.dt = cleaned(&fourier->stability);
    }
    if (fourier->frozen) fourier->why_no_dispersion = attempt(fourier, find_dispersion);
    if (fourier->frozen && fourier->frozen->waves) attempt(fourier, find_relation);
    if (!binding->model->steady) fourier->why_no_matrix = attempt(fourier, find_matrix);
    return fourier;
}

static void look_for_growth(Fourier *fourier) {
    Survey *survey = fourier->survey;
    Frozen *frozen = frozen_new(survey, frozen_step(survey));
    if (stability_in_doubt(frozen, &fourier->stability.peak)) fourier->frozen = frozen;
}

bool fourier_finds_instability(const Binding *binding, Instability *out) {
    if (binding->model->steady) return false;
    Fourier *fourier = NEW(binding->model->arena, Fourier);
    Survey *survey = fourier->survey = survey_new(binding, true);
    const char *why_not;
    SURVEY_TRY(survey, why_not, look_for_growth(fourier));
    if (!fourier->frozen) return false;
    SURVEY_TRY(survey, why_not, fourier->stability = stability_of(fourier->frozen));
    const Stability *stability = &fourier->stability;
    *out = (Instability){.dt = survey->dt,
                         .size = stability->peak.size,
                         .mode = stability->peak.mode,
                         .kind = stability->kind,
                         .max_dt = cleaned(stability),
                         .frozen = frozen_varies(fourier->frozen->step),
                         .linearized = fourier->frozen->step->nonlinear,
                         .ill_posed = isinf(fourier->frozen->growth)};
    return why_not ? stability->peak.size > 1 + 1e-6 : !stability->stable;
}
