#include "analysis/region.h"

#include "algebra/calculus.h"

#include <math.h>

static double middle_of(const Region *region, int axis, int cell) {
    return region->from[axis] +
           (cell + 0.5) / REGION_CELLS * (region->to[axis] - region->from[axis]);
}

/* A point of the plane of ratios, which stand in the weights as symbols. */
typedef struct {
    Valuation base;
    const Binding *binding;
    Expr *symbols[2];
    double values[2];
} Ratios;

static double ratio_or_constant(Valuation *self, Expr *e) {
    const Ratios *ratios = (Ratios *)self;
    for (int i = 0; i < 2; i++)
        if (e == ratios->symbols[i]) return ratios->values[i];
    return binding_value(ratios->binding, e);
}

/* Empty unless Δt enters by two ratios alone. */
static Exprs weights_in(Frozen *frozen, const Amplification *amplification, const Ratios *ratios) {
    Exprs weights = {0};
    if (amplification->ratios.count != 2 || frozen_varies(frozen->step) ||
        frozen->step->states > 2 || frozen->step->dims > 2)
        return weights;
    ExprMap symbols = {0};
    for (int i = 0; i < 2; i++)
        map_put(&symbols, amplification->ratios.items[i], ratios->symbols[i]);
    EACH (i, amplification->weights) {
        Expr *weight = expr_substitute(amplification->weights.items[i], &symbols);
        if (weight->traits & HOLDS_DT) return (Exprs){0};
        PUSH(frozen->survey->arena, weights, weight);
    }
    return weights;
}

/* Short waves on a lattice, and the same lattice shrunk for long ones. */
static bool no_mode_grows(Amplifier *amplifier) {
    int dims = amplifier->step->dims, parts = dims == 1 ? 16 : 4;
    for (int shrunk = 0; shrunk < 2; shrunk++)
        for (int n = lattice_size(dims, parts) - 1; n > 0; n--) {
            Mode mode = lattice_mode(dims, parts, n);
            for (int a = 0; a < dims && shrunk; a++) mode.theta[a] /= 12;
            if (peak_height(amplifier_at(amplifier, mode)) > 1) return false;
        }
    return true;
}

static bool fill_ratio_plane(Frozen *frozen, const Stability *stability,
                             const Amplification *amplification, double top, Region *region) {
    Survey *survey = frozen->survey;
    Ratios ratios = {{ratio_or_constant},
                     survey->binding,
                     {expr_symbol(survey->graph, "first"), expr_symbol(survey->graph, "second")},
                     {0}};
    Exprs weights = weights_in(frozen, amplification, &ratios), nodes = nodes_of_all(weights);
    if (!weights.count || stability->growth > 0) return false;
    double far[2];
    for (int i = 0; i < 2; i++) {
        region->ratios[i] = amplification->ratios.items[i];
        region->here[i] = place_value(survey, stability->place, survey->dt, region->ratios[i]);
        far[i] = place_value(survey, stability->place, top, region->ratios[i]);
    }
    for (int i = 0; i < 2; i++)
        *(far[i] < 0 ? &region->from[i] : &region->to[i]) =
            copysign(fmax(1.25, fmax(fabs(far[0]), fabs(far[1]))), far[i]);
    for (int cell = 0; cell < REGION_CELLS * REGION_CELLS; cell++) {
        ratios.values[0] = middle_of(region, 0, cell % REGION_CELLS);
        ratios.values[1] = middle_of(region, 1, cell / REGION_CELLS);
        expr_evaluate_nodes(nodes, &ratios.base);
        EACH (i, weights) frozen->amplifier->weights[i] = weights.items[i]->scratch;
        region->stable[cell] = no_mode_grows(frozen->amplifier);
    }
    return true;
}

static Mode direction_of(Mode mode, int dims) {
    double longest = fmax(fabs(mode.theta[0]), fmax(fabs(mode.theta[1]), fabs(mode.theta[2])));
    for (int a = 0; a < dims; a++)
        mode.theta[a] = longest > 0 ? M_PI * mode.theta[a] / longest : M_PI;
    return mode;
}

Region *stable_region(Frozen *frozen, const Stability *stability,
                      const Amplification *amplification) {
    Survey *survey = frozen->survey;
    Region *region = NEW(survey->arena, Region);
    double limit = stability->limit.dt;
    double top = fmax(1.2 * survey->dt, limit > 0 && isfinite(limit) ? 2 * limit : 4 * survey->dt);
    if (fill_ratio_plane(frozen, stability, amplification, top, region)) return region;
    *region = (Region){.direction = direction_of(stability->limit.mode, frozen->step->dims),
                       .to = {M_PI, top},
                       .here = {0, survey->dt}};
    for (int row = 0; row < REGION_CELLS; row++) {
        double dt = middle_of(region, 1, row);
        if (!amplifier_set(frozen->amplifier, stability->place, dt)) continue;
        for (int column = 0; column < REGION_CELLS; column++) {
            Mode mode = region->direction;
            for (int a = 0; a < MAX_AXES; a++) mode.theta[a] *= middle_of(region, 0, column) / M_PI;
            Peak peak = amplifier_at(frozen->amplifier, mode);
            region->stable[row * REGION_CELLS + column] =
                peak_excess(peak, stability->growth, dt) <= 0;
        }
    }
    return region;
}
