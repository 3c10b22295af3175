#include "analysis/frozen_places.h"

#include <math.h>
#include <string.h>

enum { MOST_PLACES = 4500, HURRIED_PLACES = 700, MOST_EXTREMES = 16, SCANNED_PLACES = 3 };

static const Level *first_new_level(const Model *model) {
    EACH (i, model->step->levels)
        if (model->step->levels.items[i]->role == ROLE_NEW) return model->step->levels.items[i];
    return model->step->levels.items[0];
}

static void check_derivative(Amplifier *amplifier, Place place, Exprs nodes, double *other) {
    Survey *survey = amplifier->survey;
    Exprs weights = amplifier->step->other_weights;
    place_values(survey, place, survey->dt, weights, nodes, other);
    double size = 0, gap = 0;
    EACH (i, weights) {
        size += fabs(other[i]);
        gap += fabs(other[i] - amplifier->weights[i]);
    }
    if (!(gap <= 1e-9 * size))
        survey_give_up(survey,
                       "the step switches between formulas at a constant state, as a limiter "
                       "does, so it has no linearization");
}

typedef struct {
    double value;
    int place;
} Record;

/* `records` has the greatest of each measure: the sum of all sizes, then each weight and its
 * negative. */
static void keep_records(const Amplifier *amplifier, Record *records, int place) {
    int count = amplifier->step->weights.count;
    double total = 0;
    for (int i = 0; i < count; i++) total += fabs(amplifier->weights[i]);
    for (int r = 0; r <= 2 * count; r++) {
        double value = r == 0 ? total : amplifier->weights[(r - 1) / 2] * (r % 2 ? 1 : -1);
        if (!place || value > records[r].value + 1e-12 * total) records[r] = (Record){value, place};
    }
}

static Places record_holders(Survey *survey, const Record *records, int count, Places places) {
    Places holders = {0};
    bool *taken = NEW_ARRAY(survey->arena, bool, places.count);
    for (int r = 0; r < count && holders.count < MOST_EXTREMES; r++) {
        if (!taken[records[r].place]) PUSH(survey->arena, holders, places.items[records[r].place]);
        taken[records[r].place] = true;
    }
    return holders;
}

/* Weights are told apart by one sum with unrelated factors. */
static bool is_new(const Amplifier *amplifier, double *seen, int slots) {
    double key = 0;
    EACH (i, amplifier->step->weights) key += amplifier->weights[i] * sqrt(2.5 + i);
    uint64_t bits;
    memcpy(&bits, &key, sizeof bits);
    int slot = (int)((bits * 0x9E3779B97F4A7C15U >> 33) % (uint64_t)slots);
    for (; !isnan(seen[slot]); slot = (slot + 1) % slots)
        if (seen[slot] == key) return false;
    seen[slot] = key;
    return true;
}

FrozenPlaces frozen_places(Amplifier *amplifier) {
    Survey *survey = amplifier->survey;
    const FrozenStep *step = amplifier->step;
    const Level *level = first_new_level(survey->model);
    double affordable = (survey->hurried ? 6e4 : 1e6) / (amplifier->nodes.count + 1);
    int most = (int)fmax(27, fmin(survey->hurried ? HURRIED_PLACES : MOST_PLACES, affordable));
    FrozenPlaces places = {0};
    Places all = places_in(survey, level->open, level->half, step->traits, most, &places.all);
    int count = 2 * step->weights.count + 1, slots = 2 * all.count + 1;
    Record *records = NEW_ARRAY(survey->arena, Record, count);
    double *seen = NEW_ARRAY(survey->arena, double, slots),
           *other = NEW_ARRAY(survey->arena, double, count);
    for (int i = 0; i < slots; i++) seen[i] = NAN;
    Exprs other_nodes = nodes_of_all(step->other_weights);
    EACH (i, all) {
        if (!amplifier_set(amplifier, all.items[i], survey->dt)) continue;
        places.tried++;
        check_derivative(amplifier, all.items[i], other_nodes, other);
        if (!is_new(amplifier, seen, slots)) continue;
        keep_records(amplifier, records, places.distinct.count);
        PUSH(survey->arena, places.distinct, all.items[i]);
    }
    if (!places.tried)
        survey_give_up(survey, step->nonlinear
                                   ? "the step has no finite derivative at a constant state"
                                   : "a coefficient is not finite");
    places.all = places.all && places.tried == all.count;
    places.extreme = record_holders(survey, records, count, places.distinct);
    return places;
}

typedef struct {
    Place place;
    double height;
} Candidate;

static void glance(Amplifier *amplifier, Place place, double dt, Candidate *best) {
    if (!amplifier_set(amplifier, place, dt)) return;
    Candidate candidate = {place, peak_height(amplifier_glance(amplifier))};
    for (int i = 0; i < SCANNED_PLACES; i++) {
        if (candidate.height <= fmax(best[i].height, 1)) continue;
        Candidate held = best[i];
        best[i] = candidate;
        candidate = held;
    }
}

Peak frozen_peak(Amplifier *amplifier, const FrozenPlaces *places, double dt, Place *where) {
    Survey *survey = amplifier->survey;
    int dims = amplifier->step->dims, scanned = survey->hurried ? 1 : SCANNED_PLACES;
    /* Until a glance finds growth, the extremes are the likeliest. */
    Candidate best[SCANNED_PLACES] = {0};
    for (int i = 0; i < SCANNED_PLACES; i++)
        best[i].place = places->extreme.items[i % places->extreme.count];
    if (places->distinct.count > 1) {
        double each =
            lattice_size(dims, dims == 1 ? 6 : 2) * amplifier->cost + 15.0 * amplifier->nodes.count;
        int stride = (int)ceil(places->distinct.count * each / (survey->hurried ? 2e6 : 2e7));
        for (int i = 0; i < places->extreme.count && stride > 1; i++)
            glance(amplifier, places->extreme.items[i], dt, best);
        for (int i = 0; i < places->distinct.count; i += stride)
            glance(amplifier, places->distinct.items[i], dt, best);
    }
    Peak top = {0};
    *where = best[0].place;
    for (int i = 0; i < scanned && i < places->distinct.count; i++) {
        if (!amplifier_set(amplifier, best[i].place, dt)) continue;
        Peak peak = amplifier_peak(amplifier);
        if (peak_height(peak) <= peak_height(top)) continue;
        top = peak;
        *where = best[i].place;
    }
    return top;
}
