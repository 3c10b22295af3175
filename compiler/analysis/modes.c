#include "analysis/modes.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { CLIMBS = 3, LONG_WAVE_SHELLS = 4, MOST_CLIMBING = 400 };

static const double rounding = 4 * DBL_EPSILON, same_root = 1e-6;

Amplifier *amplifier_new(Survey *survey, const FrozenStep *step) {
    Amplifier *amplifier = NEW(survey->arena, Amplifier);
    int n = step->states;
    *amplifier = (Amplifier){
        .survey = survey,
        .step = step,
        .nodes = nodes_of_all(step->weights),
        .weights = NEW_ARRAY(survey->arena, double, step->weights.count + 1),
        .amplitudes = NEW_ARRAY(survey->arena, Complex, step->amplitudes.count * n + 1),
        .errors = NEW_ARRAY(survey->arena, double, step->amplitudes.count),
        .cost = 150 + step->couplings.count * (20.0 + 4 * n) + (n > 2 ? 500.0 * n * n : 0)};
    return amplifier;
}

bool amplifier_set(Amplifier *amplifier, Place place, double dt) {
    Exprs weights = amplifier->step->weights;
    place_values(amplifier->survey, place, dt, weights, amplifier->nodes, amplifier->weights);
    EACH (i, weights)
        if (!isfinite(amplifier->weights[i])) return false;
    return true;
}

static double rough_size(Complex z) { return fabs(creal(z)) + fabs(cimag(z)); }

static Complex phase(Mode mode, Offset offset) {
    double angle = 0;
    for (int a = 0; a < MAX_AXES; a++) angle += mode.theta[a] * offset.half[a] / 2;
    return angle == 0 ? 1 : cos(angle) + I * sin(angle);
}

static void swap_rows(Complex *a, Complex *b, int length) {
    for (int j = 0; j < length; j++) {
        Complex held = a[j];
        a[j] = b[j];
        b[j] = held;
    }
}

/* Rows that are solved together. Their right sides are the amplitudes that they will give. */
typedef struct {
    int size, columns;
    Complex left[MOST_GROUP * MOST_GROUP], *right;
    double spread[MOST_GROUP]; /* the size of what was summed on the left of each row */
    double error[MOST_GROUP];  /* a bound on the rounding on its right */
    double absolute, relative; /* the same for the solution */
} Group;

/* Gauss–Jordan, since this is too small a job for LAPACK. */
static bool solve_group(Group *group) {
    int size = group->size, columns = group->columns;
    Complex *left = group->left, *right = group->right;
    for (int k = 0; k < size; k++) {
        int best = k;
        for (int i = k + 1; i < size; i++)
            if (rough_size(left[i * size + k]) > rough_size(left[best * size + k])) best = i;
        swap_rows(left + k * size, left + best * size, size);
        swap_rows(right + k * columns, right + best * columns, columns);
        double pivot = rough_size(left[k * size + k]);
        if (!(pivot > rounding * group->spread[k])) return false;
        group->absolute += group->error[k] / pivot;
        group->relative += rounding * group->spread[k] / pivot;
        Complex inverse = 1 / left[k * size + k];
        for (int j = 0; j < size; j++) left[k * size + j] *= inverse;
        for (int j = 0; j < columns; j++) right[k * columns + j] *= inverse;
        for (int i = 0; i < size; i++) {
            Complex times = left[i * size + k];
            if (i == k || times == 0) continue;
            for (int j = 0; j < size; j++) left[i * size + j] -= times * left[k * size + j];
            for (int j = 0; j < columns; j++)
                right[i * columns + j] -= times * right[k * columns + j];
        }
    }
    return true;
}

static double amplitude_size(const Amplifier *amplifier, int amplitude) {
    int n = amplifier->step->states;
    double size = 0;
    for (int s = 0; s < n; s++) size += rough_size(amplifier->amplitudes[amplitude * n + s]);
    return size;
}

/* A row's couplings to one amplitude stand together. */
static void put_row(const Amplifier *amplifier, Mode mode, Row row, int base, int i, Group *group) {
    const Coupling *couplings = amplifier->step->couplings.items;
    int n = group->columns;
    group->spread[i] = group->error[i] = 0;
    for (int c = row.first; c < row.first + row.count;) {
        int from = couplings[c].amplitude;
        Complex weight = 0;
        double spread = 0;
        for (; c < row.first + row.count && couplings[c].amplitude == from; c++) {
            weight += amplifier->weights[c] * phase(mode, couplings[c].offset);
            spread += fabs(amplifier->weights[c]);
        }
        if (from >= base) {
            group->left[i * group->size + from - base] += weight;
            group->spread[i] += spread;
            continue;
        }
        for (int s = 0; s < n; s++)
            group->right[i * n + s] -= weight * amplifier->amplitudes[from * n + s];
        group->error[i] += rough_size(weight) * amplifier->errors[from] +
                           rounding * spread * amplitude_size(amplifier, from);
    }
}

static bool run_group(Amplifier *amplifier, Mode mode, int first, int size) {
    int n = amplifier->step->states, base = n + first;
    Group group; /* left unset where it can be: this is the inner loop */
    group.size = size;
    group.columns = n;
    group.right = amplifier->amplitudes + base * n;
    group.absolute = group.relative = 0;
    memset(group.left, 0, sizeof *group.left * (size_t)(size * size));
    for (int i = 0; i < size; i++)
        put_row(amplifier, mode, amplifier->step->rows.items[first + i], base, i, &group);
    if (!solve_group(&group)) return false;
    for (int i = base; i < base + size; i++)
        amplifier->errors[i] = group.absolute + group.relative * amplitude_size(amplifier, i);
    return true;
}

bool amplifier_matrix(Amplifier *amplifier, Mode mode, Complex *matrix, double *noise) {
    const FrozenStep *step = amplifier->step;
    int n = step->states;
    amplifier->survey->mode_work -= amplifier->cost;
    if (amplifier->survey->mode_work < 0)
        survey_give_up(amplifier->survey, "the search over the modes takes too long");
    memset(amplifier->amplitudes, 0, sizeof(Complex) * (size_t)(step->amplitudes.count * n));
    for (int s = 0; s < n; s++) amplifier->amplitudes[s * n + s] = 1;
    *noise = 0;
    for (int r = 0; r < step->rows.count; r = step->rows.items[r].group_end)
        if (!run_group(amplifier, mode, r, step->rows.items[r].group_end - r)) return false;
    for (int s = 0; s < n; s++) *noise = fmax(*noise, amplifier->errors[step->successor[s]]);
    for (int s = 0; s < n; s++)
        memcpy(matrix + s * n, amplifier->amplitudes + step->successor[s] * n,
               sizeof *matrix * (size_t)n);
    return true;
}

bool amplifier_roots(Amplifier *amplifier, Mode mode, Complex *roots, double *noise) {
    int n = amplifier->step->states;
    Complex matrix[MOST_STATES * MOST_STATES];
    if (!amplifier_matrix(amplifier, mode, matrix, noise)) return false;
    if (!eigenvalues(n, matrix, roots)) { /* the amplitudes have overflowed */
        for (int i = 0; i < n; i++) roots[i] = INFINITY;
        *noise = 0;
        return true;
    }
    if (n == 1) return true;
    double nearest = 1; /* close roots magnify rounding */
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) nearest = fmin(nearest, rough_size(roots[i] - roots[j]));
    merge_clusters(n, roots, same_root);
    *noise *= n / fmax(nearest, same_root);
    return true;
}

Peak amplifier_at(Amplifier *amplifier, Mode mode) {
    Peak peak = {.mode = mode};
    Complex roots[MOST_STATES];
    if (!amplifier_roots(amplifier, mode, roots, &peak.noise)) return (Peak){.mode = mode};
    for (int i = 0; i < amplifier->step->states; i++) peak.size = fmax(peak.size, cabs(roots[i]));

    return peak;
}

int lattice_size(int dims, int parts) {
    int size = parts + 1;
    for (int a = 1; a < dims; a++) size *= 2 * parts;
    return size;
}

Mode lattice_mode(int dims, int parts, int n) {
    Mode mode = {{M_PI * (n % (parts + 1)) / parts}};
    n /= parts + 1;
    for (int a = 1; a < dims; a++, n /= 2 * parts) {
        int k = n % (2 * parts);
        mode.theta[a] = M_PI * (k > parts ? k - 2 * parts : k) / parts;
    }
    return mode;
}

Peak amplifier_glance(Amplifier *amplifier) {
    int dims = amplifier->step->dims, parts = dims == 1 ? 6 : 2;
    Peak best = {0};
    for (int n = 0; n < lattice_size(dims, parts); n++)
        best = higher_peak(best, amplifier_at(amplifier, lattice_mode(dims, parts, n)));
    return best;
}

static double longest_part(Mode mode) {
    return fmax(fabs(mode.theta[0]), fmax(fabs(mode.theta[1]), fabs(mode.theta[2])));
}

/* A compass search. Gains within rounding do not count, so it does not wander where |z| is flat. */
Peak amplifier_climb(Amplifier *amplifier, Mode from) {
    Peak best = amplifier_at(amplifier, from);
    double stride = fmin(0.1, fmax(longest_part(from) / 4, 1e-3));
    for (int tries = 0; stride > 2e-6 && tries < MOST_CLIMBING;) {
        bool moved = false;
        for (int way = 0; way < 2 * amplifier->step->dims; way++, tries++) {
            Mode next = best.mode;
            next.theta[way / 2] =
                remainder(next.theta[way / 2] + (way % 2 ? stride : -stride), 2 * M_PI);
            Peak peak = amplifier_at(amplifier, next);
            if (peak_height(peak) <= peak_height(best) || peak.size <= best.size + best.noise)
                continue;
            best = peak;
            moved = true;
        }
        stride *= moved ? 1.5 : 0.25;
    }
    return best;
}

/* As fine a lattice as a small share of the allowance pays for. */
static int affordable_parts(const Amplifier *amplifier) {
    static const int finest[] = {0, 192, 24, 8};
    int dims = amplifier->step->dims, parts = finest[dims];
    double share = amplifier->survey->hurried ? 4e5 : 3e6;
    while (parts > (dims == 1 ? 12 : 5 - dims) &&
           lattice_size(dims, parts) * amplifier->cost > share)
        parts -= parts > 4 ? 2 : 1;
    return parts;
}

static void keep_best(Peak *best, Peak peak) {
    for (int i = 0; i < CLIMBS; i++) {
        if (peak_height(peak) <= peak_height(best[i])) continue;
        Peak held = best[i];
        best[i] = peak;
        peak = held;
    }
}

Peak amplifier_peak(Amplifier *amplifier) {
    int dims = amplifier->step->dims, parts = affordable_parts(amplifier);
    Peak best[CLIMBS] = {0};
    for (int n = 0; n < lattice_size(dims, parts); n++)
        keep_best(best, amplifier_at(amplifier, lattice_mode(dims, parts, n)));
    int directions = dims == 2 && parts >= 6 ? 6 : 2;
    for (int n = 0; n < lattice_size(dims, directions); n++) {
        Mode mode = lattice_mode(dims, directions, n);
        if (longest_part(mode) < 3) continue;
        for (int shell = 0; shell < LONG_WAVE_SHELLS; shell++) {
            for (int a = 0; a < dims; a++) mode.theta[a] /= 5;
            keep_best(best, amplifier_at(amplifier, mode));
        }
    }
    Peak top = best[0];
    for (int i = 0; i < (amplifier->survey->hurried ? 1 : CLIMBS); i++)
        top = higher_peak(top, amplifier_climb(amplifier, best[i].mode));
    return top;
}
