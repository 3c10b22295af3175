#include "analysis/bernstein.h"

#include <math.h>
#include <string.h>

enum { MOST_DEPTH = 70, MOST_ROUNDS = 30, MOST_DESCENT = 1500 };

static const double rounding = 2e-13;
static const double margin = 1e-6; /* a proof stops this far short of the onset */

int dense_size(const Dense *p) {
    int size = 1;
    for (int v = 0; v < DENSE_VARIABLES; v++) size *= p->degree[v] + 1;
    return size;
}

Dense dense_new(Survey *survey, Arena *arena, const int degree[DENSE_VARIABLES]) {
    Dense p = {0};
    double size = 1;
    for (int v = 0; v < DENSE_VARIABLES; v++) {
        p.degree[v] = degree[v];
        size *= degree[v] > MOST_DENSE_DEGREE ? INFINITY : degree[v] + 1;
    }
    if (size > MOST_DENSE_SIZE || survey->box_work < 0)
        survey_give_up(survey, "the exact formulas grow too large");
    survey->box_work -= 20 * size;
    p.terms = NEW_ARRAY(arena, Sum, dense_size(&p));
    return p;
}

Sum *dense_term(const Dense *p, const int powers[DENSE_VARIABLES]) {
    int term = 0;
    for (int v = DENSE_VARIABLES - 1; v >= 0; v--) term = term * (p->degree[v] + 1) + powers[v];
    return &p->terms[term];
}

void dense_powers(const Dense *p, int term, int powers[DENSE_VARIABLES]) {
    for (int v = 0; v < DENSE_VARIABLES; term /= p->degree[v++] + 1)
        powers[v] = term % (p->degree[v] + 1);
}

int sum_sign(Sum sum) {
    return (sum.value > rounding * sum.bulk) - (sum.value < -rounding * sum.bulk);
}

static Sum scaled(Sum a, double by) { return (Sum){a.value * by, a.bulk * by}; }
static Sum plus(Sum a, Sum b) { return (Sum){a.value + b.value, a.bulk + b.bulk}; }

/* The coefficients in Δt at a point. */
static void line_at(const Dense *p, const double point[MAX_AXES], Sum *line) {
    int length = p->degree[0] + 1;
    memset(line, 0, sizeof *line * (size_t)length);
    const Sum *term = p->terms;
    double z = 1;
    for (int k = 0; k <= p->degree[3]; k++, z *= point[2]) {
        double y = z;
        for (int j = 0; j <= p->degree[2]; j++, y *= point[1]) {
            double x = y;
            for (int i = 0; i <= p->degree[1]; i++, x *= point[0])
                for (int n = 0; n < length; n++) line[n] = plus(line[n], scaled(*term++, x));
        }
    }
    for (int n = 0; n < length; n++)
        if (!sum_sign(line[n])) line[n] = (Sum){0};
}

static int first_sign(const Sum *line, int degree) {
    for (int n = 0; n <= degree; n++)
        if (line[n].value != 0) return sum_sign(line[n]);
    return 0;
}

int dense_first_sign(const Dense *p, const double point[MAX_AXES]) {
    Sum line[MOST_DENSE_DEGREE + 1];
    line_at(p, point, line);
    return first_sign(line, p->degree[0]);
}

/* To Bernstein's basis on [0, length]; or, if `endless`, in x/(x + length) for all x ≥ 0. */
static void to_bernstein(Sum *line, int stride, int degree, double length, bool endless) {
    double factor = 1;
    for (int k = 1; k <= degree; k++) {
        factor *= length * k / (degree - k + 1);
        line[k * stride] = scaled(line[k * stride], factor);
    }
    for (int pass = 1; pass <= degree && !endless; pass++)
        for (int k = degree; k >= pass; k--)
            line[k * stride] = plus(line[k * stride], line[(k - 1) * stride]);
}

/* De Casteljau's rule: `line` becomes its upper half. */
static void halve(Sum *line, Sum *lower, int stride, int degree) {
    for (int pass = 0; pass <= degree; pass++) {
        lower[pass * stride] = line[0];
        for (int k = 0; k < degree - pass; k++)
            line[k * stride] = scaled(plus(line[k * stride], line[(k + 1) * stride]), 0.5);
    }
}

static bool none_negative(const Sum *terms, int count) {
    for (int i = 0; i < count; i++)
        if (!(terms[i].value >= -rounding * terms[i].bulk)) return false;
    return true;
}

typedef struct {
    Survey *survey;
    const Dense *p;
    Arena *arena;
    double scale;
    Sum *boxes[MOST_DEPTH + 1];
    double stop_at; /* of the survey's allowance */
    bool undecided;
    double against[MAX_AXES];
} Search;

/* Where in [from, from + width] a line first is negative, or infinity. */
static double first_negative(Search *search, Sum *line, double from, double width) {
    int degree = search->p->degree[0];
    search->survey->box_work -= 30 + degree * degree;
    if (none_negative(line, degree + 1) || search->survey->box_work < -1e8) return INFINITY;
    if (sum_sign(line[0]) < 0) return from;
    if (width < 1e-14 * from || width < 1e-60)
        return sum_sign(line[degree]) < 0 ? from + width : INFINITY;
    Sum lower[MOST_DENSE_DEGREE + 1];
    halve(line, lower, 1, degree);
    double found = first_negative(search, lower, from, width / 2);
    return isfinite(found) ? found : first_negative(search, line, from + width / 2, width / 2);
}

/* Beyond every positive root, by Kioustelidis's bound; 0 if there is none. */
static double beyond_roots(const Sum *line, int degree) {
    while (degree > 0 && line[degree].value == 0) degree--;
    double bound = 0;
    for (int k = 0; k < degree; k++)
        if (line[k].value * line[degree].value < 0)
            bound = fmax(bound, pow(-line[k].value / line[degree].value, 1.0 / (degree - k)));
    return 2.5 * bound;
}

static double onset_at(Search *search, const double point[MAX_AXES], double bound) {
    int degree = search->p->degree[0];
    Sum line[MOST_DENSE_DEGREE + 1];
    search->survey->box_work -= 2.0 * dense_size(search->p);
    line_at(search->p, point, line);
    if (first_sign(line, degree) < 0) return 0;
    double length = fmin(bound, beyond_roots(line, degree));
    if (!(length > 0)) return bound;
    to_bernstein(line, 1, degree, length, false);
    double part = first_negative(search, line, 0, 1);
    return part < 1 ? length * part : bound;
}

static bool try_point(Search *search, const double point[MAX_AXES], Onset *best) {
    double dt = onset_at(search, point, best->dt);
    if (!(dt < best->dt * (1 - 1e-13))) return false;
    best->dt = dt;
    memcpy(best->point, point, sizeof best->point);
    return true;
}

static bool scan(Search *search, Onset *best) {
    const int *degree = search->p->degree + 1;
    int used = (degree[0] > 0) + (degree[1] > 0) + (degree[2] > 0), parts[MAX_AXES];
    for (int a = 0; a < MAX_AXES; a++) parts[a] = !degree[a] ? 0 : used == 1 ? 32 : 20 - 5 * used;
    bool found = false;
    for (int n = 0; n < (parts[0] + 1) * (parts[1] + 1) * (parts[2] + 1) && best->dt > 0; n++) {
        double point[MAX_AXES];
        for (int a = 0, rest = n; a < MAX_AXES; rest /= parts[a++] + 1)
            point[a] = parts[a] ? (double)(rest % (parts[a] + 1)) / parts[a] : 0;
        found |= try_point(search, point, best);
    }
    return found;
}

static void descend(Search *search, Onset *best) {
    double stride = 0.05;
    for (int tries = 0; stride > 1e-11 && tries < MOST_DESCENT && best->dt > 0;) {
        bool moved = false;
        for (int way = 0; way < 2 * MAX_AXES; way++, tries++) {
            if (!search->p->degree[1 + way / 2]) continue;
            double point[MAX_AXES];
            memcpy(point, best->point, sizeof point);
            point[way / 2] = fmin(1, fmax(0, point[way / 2] + (way % 2 ? stride : -stride)));
            moved |= try_point(search, point, best);
        }
        stride *= moved ? 1.5 : 0.25;
    }
}

static int stride_of(const Dense *p, int variable) {
    int stride = 1;
    for (int v = 0; v < variable; v++) stride *= p->degree[v] + 1;
    return stride;
}

/* The variable in which the coefficients bend most, near those that are negative. */
static int variable_to_halve(const Dense *p, const Sum *terms) {
    int best = 0, size = dense_size(p);
    double most = -1;
    for (int v = 0; v < DENSE_VARIABLES; v++) {
        int stride = stride_of(p, v), degree = p->degree[v];
        for (int i = 0; i < size && degree > 1; i++) {
            if (terms[i].value >= 0) continue;
            int k = i / stride % (degree + 1);
            const Sum *middle = terms + i + ((k == 0) - (k == degree)) * stride;
            double bend = fabs(middle[-stride].value - 2 * middle->value + middle[stride].value);
            if (k == 0 || k == degree) bend = 0; /* halving leaves a face as it is */
            if (bend * degree > most) most = bend * degree, best = v;
        }
    }
    return best;
}

typedef struct {
    double from[DENSE_VARIABLES], width[DENSE_VARIABLES];
} Cell;

static bool has_negative_corner(Search *search, const Sum *terms, Cell cell) {
    for (int corner = 0; corner < 1 << DENSE_VARIABLES; corner++) {
        int term = 0;
        for (int v = 0; v < DENSE_VARIABLES; v++) {
            term += (corner >> v & 1) * search->p->degree[v] * stride_of(search->p, v);
            if (v) search->against[v - 1] = cell.from[v] + (corner >> v & 1) * cell.width[v];
        }
        if (sum_sign(terms[term]) < 0) return true;
    }
    return false;
}

/* Whether a point was found where the polynomial is negative. Uses up `terms`. */
static bool refute(Search *search, Sum *terms, Cell cell, int depth) {
    const Dense *p = search->p;
    int size = dense_size(p);
    for (; !none_negative(terms, size); depth++) {
        if (has_negative_corner(search, terms, cell)) return true;
        search->undecided |= depth == MOST_DEPTH || search->survey->box_work < search->stop_at;
        if (search->undecided) return false;
        int v = variable_to_halve(p, terms), stride = stride_of(p, v);
        search->survey->box_work -= 200 + size * (15.0 + p->degree[v]);
        Sum **lower = &search->boxes[depth + 1];
        if (!*lower) *lower = NEW_ARRAY(search->arena, Sum, size);
        for (int i = 0; i < size; i++)
            if (i / stride % (p->degree[v] + 1) == 0)
                halve(terms + i, *lower + i, stride, p->degree[v]);
        cell.width[v] /= 2;
        if (refute(search, *lower, cell, depth + 1)) return true;
        cell.from[v] += cell.width[v];
    }
    return false;
}

static Sum *whole_box(Search *search, double bound) {
    const Dense *p = search->p;
    int size = dense_size(p);
    if (!search->boxes[0]) search->boxes[0] = NEW_ARRAY(search->arena, Sum, size);
    Sum *terms = memcpy(search->boxes[0], p->terms, sizeof *terms * (size_t)size);
    for (int v = 0; v < DENSE_VARIABLES; v++) {
        int stride = stride_of(p, v);
        bool endless = v == 0 && isinf(bound);
        double length = v ? 1 : endless ? search->scale : bound * (1 - margin);
        search->survey->box_work -= size * (5.0 + p->degree[v]);
        for (int i = 0; i < size; i++)
            if (i / stride % (p->degree[v] + 1) == 0)
                to_bernstein(terms + i, stride, p->degree[v], length, endless);
    }
    return terms;
}

static Onset find_onset(Search *search, double bound) {
    Onset best = {.dt = bound, .proved = true};
    if (none_negative(whole_box(search, bound), dense_size(search->p))) return best;
    if (scan(search, &best)) descend(search, &best);
    double negligible = 1e-10 * search->scale;
    search->stop_at = search->survey->box_work * 0.85;
    for (int round = 0; round < MOST_ROUNDS && best.dt > negligible; round++) {
        if (!refute(search, whole_box(search, best.dt), (Cell){.width = {1, 1, 1, 1}}, 0)) {
            best.proved = !search->undecided;
            return best;
        }
        if (!try_point(search, search->against, &best)) break;
        descend(search, &best);
    }
    best.proved = best.dt == 0;
    if (best.dt <= negligible) best.dt = 0;
    return best;
}

/* The Δt at which a higher power first weighs as much as the lowest. */
static double natural_scale(const Dense *p) {
    double largest[MOST_DENSE_DEGREE + 1] = {0}, scale = INFINITY;
    for (int i = 0; i < dense_size(p); i++)
        largest[i % (p->degree[0] + 1)] =
            fmax(largest[i % (p->degree[0] + 1)], fabs(p->terms[i].value));
    for (int k = 1; k <= p->degree[0]; k++)
        scale = fmin(scale, pow(largest[0] / largest[k], 1.0 / k));
    return isnormal(scale) ? scale : 1;
}

Onset dense_onset(Survey *survey, const Dense *p, double bound) {
    Search search = {.survey = survey, .p = p, .arena = arena_new(), .scale = natural_scale(p)};
    Onset onset = find_onset(&search, bound);
    arena_free(search.arena);
    return onset;
}
