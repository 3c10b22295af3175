#include "analysis/dispersion.h"

#include <math.h>

enum { SETTLING_STEPS = 60 };

static Complex nearest(const Complex *values, int count, Complex to) {
    Complex best = count ? values[0] : NAN;
    for (int i = 1; i < count; i++)
        if (cabs(values[i] - to) < cabs(best - to)) best = values[i];
    return best;
}

/* The mode that travels fastest, or else the one that lasts longest. */
static Complex chief_rate(const Complex *rates, int count) {
    Complex best = count ? rates[0] : NAN;
    for (int i = 1; i < count; i++) {
        double gain = fabs(cimag(rates[i])) - fabs(cimag(best));
        if (fabs(gain) > 1e-7 * cabs(best) ? gain > 0 : creal(rates[i]) > creal(best))
            best = rates[i];
    }
    return best;
}

static int rates_of_mode(const Frozen *frozen, Mode mode, Complex *rates) {
    double k[MAX_AXES] = {0};
    for (int a = 0; a < frozen->step->dims; a++)
        k[a] = mode.theta[a] / frozen->survey->binding->step[a];
    return waves_rates(frozen->waves, k, rates);
}

Dispersion *dispersion_along(Frozen *frozen, Place place, int axis) {
    Dispersion *curves = NEW(frozen->survey->arena, Dispersion);
    double dt = frozen->survey->dt, angle = 0;
    bool known = frozen->waves && waves_set(frozen->waves, place);
    amplifier_set(frozen->amplifier, place, dt);
    Complex rate = 0, root = 1, rate_step = 0, root_step = 0;
    for (int k = 0; k <= DISPERSION_PARTS; k++) {
        Mode mode = {0};
        mode.theta[axis] = M_PI * k / DISPERSION_PARTS;
        Complex roots[MOST_STATES], rates[MOST_EIGENVALUES];
        double noise;
        curves->largest[k] = curves->principal[k] = curves->exact[k] = curves->speed[k] = NAN;
        if (!amplifier_roots(frozen->amplifier, mode, roots, &noise)) continue;
        for (int i = 0; i < frozen->step->states; i++)
            curves->largest[k] = fmax(curves->largest[k], cabs(roots[i]));
        int count = known ? rates_of_mode(frozen, mode, rates) : 0;
        if (!count) continue;
        /* Each is followed from the longest waves on, by where its last move points. */
        Complex next_rate =
            k <= 1 ? chief_rate(rates, count) : nearest(rates, count, rate + rate_step);
        Complex next_root =
            nearest(roots, frozen->step->states, k <= 1 ? cexp(next_rate * dt) : root + root_step);
        double turn = carg(next_root / root);
        angle = cabs(next_root) > 1e-9 && fabs(turn) < 3 ? angle + turn : NAN;
        rate_step = next_rate - rate, rate = next_rate;
        root_step = next_root - root, root = next_root;
        curves->principal[k] = cabs(root);
        curves->exact[k] = exp(creal(rate) * dt);
        if (fabs(cimag(rate)) <= 1e-7 * cabs(rate)) continue;
        curves->speed[k] = fabs(angle) < 1e-12 ? 0 : angle / (cimag(rate) * dt);
        curves->travels = true;
    }
    return curves;
}

Ringing dispersion_ringing(Frozen *frozen, Place place) {
    Ringing worst = {.root = -0.8};
    double dt = frozen->survey->dt;
    if (!frozen->waves || !waves_set(frozen->waves, place) || frozen->step->checkerboard ||
        !amplifier_set(frozen->amplifier, place, dt))
        return worst;
    for (int corner = 1; corner < 1 << frozen->step->dims; corner++) {
        Mode mode = {{corner & 1 ? M_PI : 0, corner & 2 ? M_PI : 0, corner & 4 ? M_PI : 0}};
        Complex roots[MOST_STATES], rates[MOST_EIGENVALUES];
        double noise, exact = 0;
        if (!amplifier_roots(frozen->amplifier, mode, roots, &noise)) continue;
        for (int i = rates_of_mode(frozen, mode, rates) - 1; i >= 0; i--)
            exact = fmax(exact, exp(creal(rates[i]) * dt));
        for (int i = 0; i < frozen->step->states && exact < 0.2; i++)
            if (creal(roots[i]) < worst.root && cabs(roots[i]) <= 1 + noise)
                worst = (Ringing){true, mode, creal(roots[i]), exact};
    }
    return worst;
}

static double along(const int direction[MAX_AXES], Offset offset) {
    double sum = 0;
    for (int a = 0; a < MAX_AXES; a++) sum += direction[a] * offset.half[a] / 2.0;
    return sum;
}

/* Whether the row's amplitude now reaches farther. */
static bool extend_row(const Amplifier *amplifier, const int direction[MAX_AXES], int r,
                       double *reach) {
    const FrozenStep *step = amplifier->step;
    Row row = step->rows.items[r];
    int own = step->states + r;
    double own_low = INFINITY, own_high = -INFINITY, farthest = -INFINITY;
    for (int c = row.first; c < row.first + row.count; c++) {
        Coupling coupling = step->couplings.items[c];
        double offset = along(direction, coupling.offset);
        if (amplifier->weights[c] == 0) continue;
        if (coupling.amplitude != own) {
            farthest = fmax(farthest, offset + reach[coupling.amplitude]);
            continue;
        }
        own_low = fmin(own_low, offset);
        own_high = fmax(own_high, offset);
    }
    farthest = own_high != own_low ? INFINITY : farthest - own_low;
    if (!(farthest > reach[own])) return false;
    reach[own] = farthest;
    return true;
}

/* In cells a step, in the long run: the longest paths through the couplings. */
static double scheme_reach(const Amplifier *amplifier, const int direction[MAX_AXES]) {
    const FrozenStep *step = amplifier->step;
    double reach[MOST_STATES + MOST_ROWS] = {0}, next[MOST_STATES], farthest = 0, halfway = 0;
    for (int n = 1; n <= 2 * SETTLING_STEPS && isfinite(farthest); n++) {
        EACH (r, step->rows) reach[step->states + r] = -INFINITY;
        for (int pass = 0, moved = 1; moved; pass++) {
            if (pass > MOST_GROUP + 1) return INFINITY;
            moved = 0;
            EACH (r, step->rows) moved |= extend_row(amplifier, direction, r, reach);
        }
        farthest = -INFINITY;
        for (int s = 0; s < step->states; s++)
            farthest = fmax(farthest, next[s] = reach[step->successor[s]]);
        for (int s = 0; s < step->states; s++) reach[s] = next[s];
        if (n == SETTLING_STEPS) halfway = farthest;
    }
    return isfinite(farthest) ? (farthest - halfway) / SETTLING_STEPS : fmax(farthest, 0);
}

static void compare_domains(Frozen *frozen, Place place, Dependence *out) {
    int dims = frozen->step->dims, count = (int)pow(3, dims);
    if (!amplifier_set(frozen->amplifier, place, frozen->survey->dt)) return;
    bool known = frozen->waves && waves_set(frozen->waves, place);
    out->pde_known |= known;
    for (int n = 0; n < count; n++) {
        int direction[MAX_AXES] = {0}, used = 0, axis = 0;
        double normal[MAX_AXES] = {0};
        for (int a = 0, rest = n; a < dims; a++, rest /= 3) {
            direction[a] = rest % 3 - 1;
            normal[a] = direction[a] / frozen->survey->binding->step[a];
            if (direction[a]) used++, axis = a;
        }
        if (!used) continue;
        double reach = scheme_reach(frozen->amplifier, direction);
        double need = known ? waves_reach(frozen->waves, normal) : 0;
        out->pde_endless |= need == INFINITY;
        if (need > 0 && isfinite(need)) out->max_dt = fmin(out->max_dt, fmax(reach, 0) / need);
        if (used > 1) continue;
        int up = direction[axis] > 0;
        out->scheme[axis][up] = fmax(out->scheme[axis][up], reach);
        out->pde[axis][up] = fmax(out->pde[axis][up], need);
    }
}

Dependence dependence_of(Frozen *frozen, Place worst) {
    Dependence dependence = {.max_dt = INFINITY};
    for (int i = 0; i < 2 * MAX_AXES; i++)
        dependence.scheme[i / 2][i % 2] = dependence.pde[i / 2][i % 2] = -INFINITY;
    compare_domains(frozen, worst, &dependence);
    for (int i = 0; i < frozen->places.extreme.count && frozen->places.distinct.count > 1; i++)
        compare_domains(frozen, frozen->places.extreme.items[i], &dependence);
    return dependence;
}
