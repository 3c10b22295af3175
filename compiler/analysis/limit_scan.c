/* The limit by trial: up a ladder of steps until a mode grows, then by bisection. */
#include "analysis/limit.h"

#include <math.h>

enum { MOST_RETRIES = 4 };

static const double ladder_span = 1e7; /* on either side of the file's Δt */

typedef struct {
    Amplifier *amplifier;
    Place place;
    double growth;
} Trial;

double peak_excess(Peak peak, double growth, double dt) {
    return peak_height(peak) - exp(2 * growth * dt);
}

/* With no mode to start from, all are scanned. */
static Peak peak_at(const Trial *trial, double dt, const Mode *near) {
    if (!amplifier_set(trial->amplifier, trial->place, dt)) return (Peak){0};
    return near ? amplifier_climb(trial->amplifier, *near) : amplifier_peak(trial->amplifier);
}

static bool grows(const Trial *trial, double dt, bool scan, Mode *mode) {
    Peak peak = peak_at(trial, dt, scan ? NULL : mode);
    if (peak_excess(peak, trial->growth, dt) <= 0) return false;
    *mode = peak.mode;
    return true;
}

/* Follows one mode down to where it stops growing, then makes sure that no other grows there. */
static Limit bisect(const Trial *trial, double stable, double unstable, Mode mode) {
    double low = stable;
    for (int retry = 0; retry < MOST_RETRIES; retry++) {
        for (low = stable; unstable > low * (1 + 1e-8);) {
            double middle = sqrt(low * unstable);
            *(grows(trial, middle, false, &mode) ? &unstable : &low) = middle;
        }
        if (!grows(trial, low * (1 - 2e-6), true, &mode)) break;
        unstable = low * (1 - 2e-6);
    }
    return (Limit){.dt = low, .mode = mode};
}

/* Growth that goes like a power of Δt only sinks below rounding, and has no threshold. */
static bool only_fades(const Trial *trial, Limit limit) {
    double noise = peak_at(trial, limit.dt, &limit.mode).noise, dt = 1.5 * limit.dt;
    return peak_excess(peak_at(trial, dt, &limit.mode), trial->growth, dt) < 200 * noise;
}

Limit limit_by_scan(Amplifier *amplifier, Place place, double growth) {
    Trial trial = {amplifier, place, growth};
    double scale = amplifier->survey->dt, dt = scale / ladder_span;
    Mode mode = {0};
    if (grows(&trial, dt, true, &mode)) {
        dt /= ladder_span;
        if (grows(&trial, dt, true, &mode)) {
            if (amplifier_at(amplifier, mode).size > 1.5 * peak_at(&trial, dt / 2, &mode).size)
                survey_give_up(amplifier->survey,
                               "modes grow violently at every step that was tried, down to %g", dt);
            return (Limit){.mode = mode};
        }
    }
    while (dt < scale * ladder_span && growth * dt < 100) {
        /* The allowance for growth may catch up again, so there the rungs are close. */
        double next = dt * (growth * dt > 0.01 ? 1.1 : 4);
        if (grows(&trial, next, true, &mode)) {
            Limit limit = bisect(&trial, dt, next, mode);
            if (only_fades(&trial, limit)) return (Limit){.mode = mode};
            double past = limit.dt * (1 + 1e-5);
            Peak peak = peak_at(&trial, past, &limit.mode);
            limit.rough = peak_excess(peak, growth, past) < 2 * peak.noise;
            return limit;
        }
        dt = next;
    }
    return (Limit){.dt = INFINITY};
}
