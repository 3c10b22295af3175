#include "analysis/stability.h"

#include <math.h>
#include <string.h>

enum { MOST_PLACES_JUDGED = 10 };

/* A Δt that equals the limit but for rounding is on it. */
static const double on_limit = 1e-9;

Frozen *frozen_new(Survey *survey, const FrozenStep *step) {
    const Model *model = survey->model;
    if (isnan(survey->dt)) {
        Place start = {.t = survey->binding->from[TIME_AXIS]};
        const Axis *time = &model->axes[TIME_AXIS];
        double length = survey->binding->to[TIME_AXIS] - start.t;
        survey->dt = time->step ? place_value(survey, start, NAN, time->step)
                                : length / place_value(survey, start, NAN, time->count);
        if (!model->step_varies) survey->dt = length / ceil(length / survey->dt - 1e-9);
        if (!(survey->dt > 0 && isfinite(survey->dt)))
            survey_give_up(survey, "the first time step is not a positive number");
    }
    Frozen *frozen = NEW(survey->arena, Frozen);
    if (!step->states) survey_give_up(survey, "the new level does not depend on the old");
    if (step->dt_param)
        survey->dt = place_value(survey, (Place){0}, NAN, model->axes[TIME_AXIS].step);
    frozen->survey = survey;
    frozen->step = step;
    frozen->amplifier = amplifier_new(survey, step);
    frozen->places = frozen_places(frozen->amplifier);
    return frozen;
}

static void raise_growth(Frozen *frozen, Place place) {
    if (frozen->waves && waves_set(frozen->waves, place))
        frozen->growth = fmax(frozen->growth, waves_growth(frozen->waves));
}

/* Without a PDE: the rate at which a constant grows under the scheme, as Δt → 0. */
static double growth_of_constants(Frozen *frozen, Place place) {
    double rates[2];
    for (int i = 0; i < 2; i++) {
        double dt = frozen->survey->dt * (i ? 1e-4 : 1e-3);
        if (!amplifier_set(frozen->amplifier, place, dt)) return 0;
        rates[i] = log(fmax(1, peak_height(amplifier_at(frozen->amplifier, (Mode){0})))) / dt;
    }
    return fabs(rates[1] - rates[0]) < 0.1 * rates[1] ? rates[1] : 0;
}

void frozen_find_waves(Frozen *frozen) {
    if (frozen->pde_sought) return;
    frozen->pde_sought = true;
    Survey *survey = frozen->survey;
    SURVEY_TRY(survey, frozen->why_no_waves, frozen->waves = waves_new(survey));
    Places places = frozen->places.extreme;
    for (int i = 0; i < places.count && i < (survey->hurried ? 3 : 8); i++) {
        raise_growth(frozen, places.items[i]);
        if (!frozen->waves)
            frozen->growth = fmax(frozen->growth, growth_of_constants(frozen, places.items[i]));
    }
}

/* No growth is excused by a PDE that is ill posed. */
static double excused_growth(const Frozen *frozen) {
    return isinf(frozen->growth) ? 0 : frozen->growth;
}

bool stability_in_doubt(Frozen *frozen, Peak *peak) {
    Place place;
    double dt = frozen->survey->dt;
    *peak = frozen_peak(frozen->amplifier, &frozen->places, dt, &place);
    if (peak_excess(*peak, 0, dt) <= 0) return false;
    frozen_find_waves(frozen);
    raise_growth(frozen, place);
    return peak_excess(*peak, excused_growth(frozen), dt) > 0;
}

static Peak peak_at(Frozen *frozen, Place place, double dt) {
    return amplifier_set(frozen->amplifier, place, dt) ? amplifier_peak(frozen->amplifier)
                                                       : (Peak){0};
}

/* The signs were judged in floating point, so the plain scan is asked for a second opinion. */
static bool is_contradicted(Frozen *frozen, Place place, Limit limit) {
    if (limit.dt == 0) return false;
    double dt = isinf(limit.dt) ? 100 * frozen->survey->dt : limit.dt * (1 - 1e-5);
    return peak_excess(peak_at(frozen, place, dt), 0, dt) > 1e-9;
}

static Stability judge_place(Frozen *frozen, Place place, double growth) {
    Survey *survey = frozen->survey;
    Stability *verdict = NEW(survey->arena, Stability);
    *verdict = (Stability){.place = place, .growth = growth};
    if (growth > 0)
        verdict->why_scanned = "the growth that is allowed is no polynomial in the time step";
    else
        SURVEY_TRY(survey, verdict->why_scanned,
                   verdict->limit = limit_exactly(survey, frozen->step, place, NULL));
    if (!verdict->why_scanned && is_contradicted(frozen, place, verdict->limit))
        verdict->why_scanned = "rounding hides the sign of the exact conditions";
    if (verdict->why_scanned) verdict->limit = limit_by_scan(frozen->amplifier, place, growth);
    return *verdict;
}

/* A place where a mode grows before the limit that is known. */
static bool find_worse(Frozen *frozen, double limit, double growth, Place *worse) {
    static const double factors[] = {1, 30, 1e3, 1e6};
    for (int i = 0; i < (isinf(limit) ? COUNT_OF(factors) : 1); i++) {
        double dt = isinf(limit) ? frozen->survey->dt * factors[i] : limit * (1 - 2e-6);
        if (peak_excess(frozen_peak(frozen->amplifier, &frozen->places, dt, worse), growth, dt) > 0)
            return true;
    }
    return false;
}

static Stability judge_places(Frozen *frozen, double growth) {
    Stability worst = judge_place(frozen, frozen->places.extreme.items[0], growth);
    if (!frozen_varies(frozen->step)) return worst;
    Place place;
    for (int round = 0; worst.limit.dt > 0 && frozen->places.distinct.count > 1; round++) {
        if (!find_worse(frozen, worst.limit.dt, growth, &place)) break;
        if (round == MOST_PLACES_JUDGED)
            survey_give_up(frozen->survey, "the worst place for the coefficients was not found");
        Stability other = judge_place(frozen, place, growth);
        if (!(other.limit.dt < worst.limit.dt)) break;
        worst = other;
    }
    worst.limit.proved = false;
    return worst;
}

bool mode_is_long(Mode mode) {
    return fabs(mode.theta[0]) + fabs(mode.theta[1]) + fabs(mode.theta[2]) < 0.05;
}

static Mode tidied(Mode mode) {
    double sign = 0;
    for (int a = 0; a < MAX_AXES; a++) {
        double twelfths = mode.theta[a] * 12 / M_PI;
        if (fabs(twelfths - round(twelfths)) < 2e-3) twelfths = round(twelfths);
        if (sign == 0 && twelfths != 0 && fabs(twelfths) != 12) sign = twelfths > 0 ? 1 : -1;
        mode.theta[a] = fabs(twelfths) == 12 ? M_PI : sign * twelfths * M_PI / 12 + 0.0;
    }
    return mode;
}

/* Where many modes fail at once, the one that then grows fastest. */
static Mode failing_mode(Frozen *frozen, const Stability *verdict) {
    double limit = verdict->limit.dt, dt = limit > 0 ? limit * (1 + 1e-4) : frozen->survey->dt;
    Peak peak = peak_at(frozen, verdict->place, dt);
    bool clear = peak_excess(peak, verdict->growth, dt) > (limit > 0 ? 2e-6 : 0);
    return tidied(clear ? peak.mode : verdict->limit.mode);
}

/* Past the limit a scheme may be stable again, which a scan alone could claim wrongly. */
static bool is_stable_beyond(Frozen *frozen, const Stability *verdict, double dt, Peak peak) {
    Survey *survey = frozen->survey;
    if (peak_excess(peak, verdict->growth, dt) > 0) return false;
    if (verdict->why_scanned) return verdict->growth > 0 && verdict->limit.dt > 0;
    Limit *alone = NEW(survey->arena, Limit);
    const char *why_not;
    SURVEY_TRY(survey, why_not,
               *alone = limit_exactly(survey, frozen->step, verdict->place,
                                      number_near(survey->graph, dt)));
    return !why_not && alone->dt > 0;
}

static double find_stable_step(Frozen *frozen, const Stability *verdict) {
    for (int rung = 1; rung <= 8 && frozen->step->traits & HOLDS_DT; rung++) {
        double dt = frozen->survey->dt * pow(5, rung);
        Peak peak = peak_at(frozen, verdict->place, dt);
        if (peak.noise > 1e-8 || peak_excess(peak, 0, dt) > 0) continue;
        Place place;
        peak = frozen_peak(frozen->amplifier, &frozen->places, dt, &place);
        if (is_stable_beyond(frozen, verdict, dt, peak)) return dt;
    }
    return 0;
}

Stability stability_of(Frozen *frozen) {
    double dt = frozen->survey->dt;
    Place place;
    Peak peak = frozen_peak(frozen->amplifier, &frozen->places, dt, &place);
    frozen_find_waves(frozen);
    if (frozen_varies(frozen->step)) raise_growth(frozen, place);
    /* Freezing drops terms such as a′u from the scheme but not from the PDE, so there the PDE's
     * growth is allowed for only if the frozen scheme cannot do without. */
    double growth = excused_growth(frozen);
    Stability verdict = judge_places(frozen, frozen_varies(frozen->step) ? 0 : growth);
    if (verdict.limit.dt == 0 && verdict.growth < growth) verdict = judge_places(frozen, growth);

    bool within = dt <= verdict.limit.dt * (1 + (verdict.why_scanned ? 1e-7 : on_limit));
    verdict.stable = within || is_stable_beyond(frozen, &verdict, dt, peak);
    if (verdict.stable && !within) verdict.stable_again = dt;
    if (!verdict.stable && verdict.limit.dt == 0 && !frozen->survey->hurried)
        verdict.stable_again = find_stable_step(frozen, &verdict);
    if (verdict.stable && amplifier_set(frozen->amplifier, place, dt)) {
        Peak constant = amplifier_at(frozen->amplifier, (Mode){0});
        if (constant.size > peak.size) peak = constant;
        if (verdict.growth == 0 && peak.size > 1 - peak.noise) peak.size = 1;
    }
    peak.mode = tidied(peak.mode);
    verdict.peak = peak;
    if (isfinite(verdict.limit.dt)) verdict.limit.mode = failing_mode(frozen, &verdict);
    verdict.kind = isinf(verdict.limit.dt)                            ? STABILITY_UNCONDITIONAL
                   : verdict.limit.dt > 0 || verdict.stable_again > 0 ? STABILITY_CONDITIONAL
                                                                      : STABILITY_UNSTABLE;
    return verdict;
}

static double square_in_place(int n, Complex *matrix) {
    Complex square[MOST_STATES * MOST_STATES];
    double size = 0;
    for (int i = 0; i < n * n; i++) {
        square[i] = 0;
        for (int k = 0; k < n; k++) square[i] += matrix[i / n * n + k] * matrix[k * n + i % n];
        size += cabs(square[i]);
    }
    memcpy(matrix, square, sizeof *square * (size_t)(n * n));
    return size;
}

/* Whether the powers of the matrix go on doubling when their exponent does. */
static bool powers_grow(Amplifier *amplifier, Mode mode) {
    Complex matrix[MOST_STATES * MOST_STATES];
    double noise, size = 0;
    if (!amplifier_matrix(amplifier, mode, matrix, &noise)) return false;
    for (int squaring = 1; squaring <= 13; squaring++) {
        double next = square_in_place(amplifier->step->states, matrix);
        if (squaring > 10 && next < 1.8 * size) return false;
        size = next;
    }
    return true;
}

RepeatedRoot stability_repeated_root(Frozen *frozen, const Stability *stability, double dt) {
    Amplifier *amplifier = frozen->amplifier;
    int dims = frozen->step->dims, n = frozen->step->states, count = lattice_size(dims, 2);
    RepeatedRoot repeated = {0};
    if (n == 1 || !amplifier_set(amplifier, stability->place, dt)) return repeated;
    for (int m = -1; m < count && !repeated.defective; m++) {
        Mode mode = m < 0 ? stability->limit.mode : lattice_mode(dims, 2, m);
        Complex roots[MOST_STATES];
        double noise;
        if (!amplifier_roots(amplifier, mode, roots, &noise)) continue;
        bool twice = false;
        for (int i = 0; i < n * n; i++)
            twice |= i % n < i / n && cabs(roots[i % n] - roots[i / n]) < 2e-5 &&
                     fabs(cabs(roots[i % n]) - 1) < 2e-5;
        bool defective = twice && powers_grow(amplifier, mode);
        if (defective || (twice && !repeated.found))
            repeated = (RepeatedRoot){true, defective, mode};
    }
    return repeated;
}
