/* Systems that try a general solver, at any size, and a right side made from a chosen solution. */
#ifndef HARD_SYSTEMS_H
#define HARD_SYSTEMS_H

#include "hand_system.h"

typedef enum { HELD, MIRRORED, HALF_HELD, HALF_MIRRORED, ROBIN, ONE_SIDED, RING } Side;

static inline void add_sides(int component, int axis, Side side) {
    for (int end = 0; end < 2 && side != RING; end++) {
        FdsRows *rows = hand_condition(component, axis, end, 1);
        int in = end ? -1 : 1;
        if (side == MIRRORED || side == ROBIN) hand_tap(rows, component, axis, 2 * in, -1);
        if (side == ROBIN) hand_tap(rows, component, axis, in, 0.3);
        if (side == HALF_HELD) hand_tap(rows, component, axis, in, 1);
        if (side == HALF_MIRRORED) hand_tap(rows, component, axis, in, -1);
        if (side == ONE_SIDED) {
            hand_tap(rows, component, axis, in, -4.0 / 3);
            hand_tap(rows, component, axis, 2 * in, 1.0 / 3);
        }
        /* The corners belong to the later axis. */
        for (int a = 0; a < axis; a++)
            if (!hand.grid.periodic[a])
                rows->range[a] = (FdsRange){rows->range[a].first - 1, rows->range[a].last + 1};
    }
}

/* Taps 3a to 3a + 2 are the second difference along axis a. */
static inline FdsRows *laplacian(const ptrdiff_t count[FDS_AXES], const Side sides[FDS_AXES],
                                 const double factor[FDS_AXES]) {
    unsigned periodic = 0;
    for (int a = 0; a < FDS_AXES; a++) periodic |= (unsigned)(sides[a] == RING) << a;
    hand_begin(&fds_method_general, count, periodic, 1);
    FdsRows *rows = hand_equation(0);
    for (int a = 0; a < hand.grid.dims; a++) {
        hand_second_difference(rows, a, factor[a]);
        if (sides[a] == HELD || sides[a] == ONE_SIDED) rows->range[a] = (FdsRange){1, FDS_LAST - 1};
    }
    for (int a = 0; a < hand.grid.dims; a++) add_sides(0, a, sides[a]);
    return rows;
}

static inline FdsRows *cube(int dims, ptrdiff_t n, Side side) {
    double factor = (double)(n * n);
    return laplacian((ptrdiff_t[]){n, dims > 1 ? n : 0, dims > 2 ? n : 0},
                     (Side[]){side, side, side}, (double[]){factor, factor, factor});
}

static inline void slanted_tap(FdsRows *rows, int component, int i, int j, double weight) {
    hand_tap(rows, component, 0, i, weight);
    hand.taps[rows - hand.groups][rows->tap_count - 1].offset[1] = j;
}

static inline void vary(FdsRows *rows, unsigned axes, Varying *varying) {
    rows->varies = axes;
    hand.varying = varying;
}

static inline double place(int axis, double index) { return index / (double)hand.grid.count[axis]; }

/* The conservative form, from a conductivity that lives on the points. */
static inline double conducting(double conductivity(const ptrdiff_t *), int group, int tap,
                                const ptrdiff_t at[FDS_AXES], double weight) {
    if (group > 0 || tap >= 3 * hand.grid.dims) return weight;
    double face[2];
    for (int end = 0; end < 2; end++) {
        ptrdiff_t to[FDS_AXES] = {at[0], at[1], at[2]};
        to[tap / 3] += 2 * end - 1;
        face[end] = 2 / (1 / conductivity(at) + 1 / conductivity(to));
    }
    return weight * (tap % 3 == 1 ? (face[0] + face[1]) / 2 : face[tap % 3 / 2]);
}

static inline double radius_squared(const ptrdiff_t at[FDS_AXES]) {
    double sum = 0;
    for (int a = 0; a < hand.grid.dims; a++) sum += pow(place(a, (double)at[a]) - 0.5, 2);
    return sum;
}

static inline double gentle(const ptrdiff_t *at) { return 1 + 9 * radius_squared(at); }
static inline double ball(const ptrdiff_t *at) { return radius_squared(at) < 0.1 ? 1e4 : 1; }
static inline double gravel(const ptrdiff_t *at) { return pow(10, 3 * noise(5, at)); }
static inline double checkers(const ptrdiff_t *at) {
    int sum = 0;
    for (int a = 0; a < hand.grid.dims; a++) sum += (int)(5 * place(a, (double)at[a]));
    return sum % 2 ? 1e4 : 1;
}

#define CONDUCTOR(name)                                                                            \
    static inline double name##_weight(int g, int tap, const ptrdiff_t *at, double weight) {       \
        return conducting(name, g, tap, at, weight);                                               \
    }
CONDUCTOR(gentle)
CONDUCTOR(ball)
CONDUCTOR(gravel)
CONDUCTOR(checkers)

static inline double scaled_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    (void)tap;
    return group ? weight : weight * checkers(at);
}

static inline double disc_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    return group || radius_squared(at) < 0.2 ? weight : tap == 1;
}

/* Axis 0 is the radius, on cell centres, and axis 1 the angle. */
static inline double polar_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    double r = (double)at[0] + 0.5;
    if (group || tap > 5) return weight;
    return tap < 3 ? weight * (r + 0.5 * (tap - 1)) / r : weight / pow(6.28 * place(0, r), 2);
}

/* Upwind differences in a vortex; the weights of the taps from 6 on are the speed. */
static inline double vortex_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    if (group || tap < 6) return weight;
    int axis = (tap - 6) / 3;
    double wind = (place(!axis, (double)at[!axis]) - 0.5) * (axis ? -2 : 2) * weight;
    return tap % 3 == 1 ? -fabs(wind) : fmax(tap % 3 ? -wind : wind, 0);
}

static inline void held_sides(int dims, ptrdiff_t n) { cube(dims, n, HELD); }
static inline void centred_cells(int dims, ptrdiff_t n) { cube(dims, n, HALF_HELD); }
static inline void robin_sides(int dims, ptrdiff_t n) { cube(dims, n, ROBIN); }
static inline void insulated(int dims, ptrdiff_t n) { cube(dims, n, MIRRORED); }
static inline void insulated_cells(int dims, ptrdiff_t n) { cube(dims, n, HALF_MIRRORED); }
static inline void one_sided(int dims, ptrdiff_t n) { cube(dims, n, ONE_SIDED); }
static inline void torus(int dims, ptrdiff_t n) { cube(dims, n, RING); }
static inline void smooth_medium(int dims, ptrdiff_t n) {
    vary(cube(dims, n, HELD), 7, gentle_weight);
}
static inline void inclusion(int dims, ptrdiff_t n) { vary(cube(dims, n, HELD), 7, ball_weight); }
static inline void checkerboard(int dims, ptrdiff_t n) {
    vary(cube(dims, n, HELD), 7, checkers_weight);
}
static inline void random_medium(int dims, ptrdiff_t n) {
    vary(cube(dims, n, HELD), 7, gravel_weight);
}
static inline void bubble(int dims, ptrdiff_t n) {
    vary(cube(dims, n, HALF_MIRRORED), 7, ball_weight);
}
static inline void scaled_rows(int dims, ptrdiff_t n) {
    vary(cube(dims, n, HELD), 7, scaled_weight);
}
static inline void disc(int dims, ptrdiff_t n) { vary(cube(dims, n, HELD), 7, disc_weight); }

static inline void anisotropic(int dims, ptrdiff_t n) {
    laplacian((ptrdiff_t[]){n, n + 3, dims > 2 ? n - 1 : 0}, (Side[]){HELD, MIRRORED, RING},
              (double[]){-1, -300, -0.01});
}

static inline void polar(int dims, ptrdiff_t n) {
    vary(laplacian((ptrdiff_t[]){n, n, dims > 2 ? n : 0}, (Side[]){HALF_HELD, RING, HELD},
                   (double[]){1, 1, 1}),
         1, polar_weight);
}

static inline void heat_step(int dims, ptrdiff_t n) {
    hand_tap(cube(dims, n, MIRRORED), 0, 0, 0, -(double)(n * n));
}

static inline void helmholtz(int dims, ptrdiff_t n) { hand_tap(cube(dims, n, HELD), 0, 0, 0, 150); }

static inline void short_waves(int dims, ptrdiff_t n) {
    hand_tap(cube(dims, n, HELD), 0, 0, 0, 0.43 * (double)(n * n));
}

static inline void add_wind(FdsRows *rows, double speed) {
    for (int a = 0; a < 2; a++)
        for (int offset = -1; offset <= 1; offset += 2)
            hand_tap(rows, 0, a, offset,
                     (a ? 0.3 : -0.5) * offset * speed * (double)hand.grid.count[a]);
}

static inline void breeze(int dims, ptrdiff_t n) { add_wind(cube(dims, n, HELD), 30); }
static inline void gale(int dims, ptrdiff_t n) { add_wind(cube(dims, n, HELD), 20 * (double)n); }
static inline void windy_torus(int dims, ptrdiff_t n) { add_wind(cube(dims, n, RING), 10); }
static inline void windy_box(int dims, ptrdiff_t n) { add_wind(cube(dims, n, MIRRORED), 4); }

static inline void vortex(int dims, ptrdiff_t n) {
    FdsRows *rows = cube(2, n, HELD);
    (void)dims;
    for (int tap = 0; tap < 6; tap++) hand_tap(rows, 0, tap / 3, tap % 3 - 1, 1000 * (double)n);
    vary(rows, 3, vortex_weight);
}

static inline void mixed_derivative(int dims, ptrdiff_t n) {
    FdsRows *rows = cube(dims, n, HELD);
    for (int i = -1; i <= 1; i += 2)
        for (int j = -1; j <= 1; j += 2) slanted_tap(rows, 0, i, j, 0.35 * i * j * (double)(n * n));
}

/* Two layers of held points, the corners included. */
static inline FdsRows *wide_cube(int dims, ptrdiff_t n) {
    hand_begin(&fds_method_general, (ptrdiff_t[]){n, n, dims > 2 ? n : 0}, 0, 1);
    FdsRows *rows = hand_equation(1);
    for (int a = 0; a < dims; a++) add_sides(0, a, HELD);
    for (int a = 0; a < dims; a++)
        for (int end = 0; end < 2; end++)
            hand_tap(hand_condition(0, a, end, 2), 0, a, end ? -2 : 2, -1);
    return rows;
}

static inline void fourth_order(int dims, ptrdiff_t n) {
    FdsRows *rows = wide_cube(dims, n);
    for (int a = 0; a < dims; a++)
        for (int offset = -2; offset <= 2; offset++)
            hand_tap(rows, 0, a, offset, (double[]){-30, 16, -1}[abs(offset)]);
}

static inline void biharmonic(int dims, ptrdiff_t n) {
    FdsRows *rows = wide_cube(2, n);
    (void)dims;
    for (int a = 0; a < 2; a++)
        for (int offset = -2; offset <= 2; offset++)
            hand_tap(rows, 0, a, offset, (double[]){10, -8, 1}[abs(offset)]);
    for (int corner = 0; corner < 4; corner++)
        slanted_tap(rows, 0, corner / 2 * 2 - 1, corner % 2 * 2 - 1, 2);
}

/* Component c's equation is Σ (diffusion[c][d] ∇² + reaction[c][d]) applied to component d. */
static inline void pair(int dims, ptrdiff_t n, const double diffusion[4],
                        const double reaction[4]) {
    hand_begin(&fds_method_general, (ptrdiff_t[]){n, n, dims > 2 ? n : 0}, 0, 2);
    for (int c = 0; c < 2; c++) {
        FdsRows *rows = hand_equation(1);
        for (int d = 0; d < 2; d++) {
            double factor = diffusion[2 * c + d] * (double)(n * n);
            hand_tap(rows, d, 0, 0, reaction[2 * c + d] - 2 * dims * factor);
            for (int tap = 0; tap < 2 * dims; tap++)
                hand_tap(rows, d, tap / 2, tap % 2 * 2 - 1, factor);
        }
    }
    for (int c = 0; c < 2; c++)
        for (int a = 0; a < dims; a++) hand_hold_ends(c, a);
}

static inline void reacting(int dims, ptrdiff_t n) {
    pair(dims, n, (double[]){1, 0, 0, 0.1}, (double[]){-5, 5, 3, -3});
}

static inline void schroedinger(int dims, ptrdiff_t n) {
    pair(dims, n, (double[]){0, 0.005, -0.005, 0}, (double[]){1, 0, 0, 1});
}

/* A slow wave with noise on it, and the same at each point whatever the grid. */
static inline double chosen(int component, const ptrdiff_t at[FDS_AXES], const int *offset) {
    ptrdiff_t to[FDS_AXES];
    double wave = 1;
    for (int a = 0; a < FDS_AXES; a++) {
        to[a] = at[a] + (offset ? offset[a] : 0);
        if (hand.grid.periodic[a]) to[a] = (to[a] + HALO * hand.grid.count[a]) % hand.grid.count[a];
        wave *= 0.3 + cos(6.283185307179586 * place(a, (double)to[a]) + a + component);
    }
    return wave + noise(component, to) / pow((double)hand.grid.count[0], 2);
}

static inline void make_right_side(void) {
    for (int g = 0; g < hand.system.group_count; g++) {
        const FdsRows *rows = &hand.groups[g];
        FdsBox box = hand_box(g);
        EACH_POINT(at, box) {
            long double sum = 0;
            for (int t = 0; t < rows->tap_count; t++)
                sum += (long double)hand_weight(g, t, at) *
                       chosen(rows->taps[t].component, at, rows->taps[t].offset);
            *hand_at(rows->component, at) = (double)sum;
        }
    }
}

/* The largest error at the open points; if it floats, half the spread of the errors. */
static inline double error_from_chosen(bool floats) {
    double least = INFINITY, most = -INFINITY;
    for (int c = 0; c < hand.system.component_count; c++) {
        FdsBox box = hand_box(c);
        EACH_POINT(at, box) {
            double off = *hand_at(c, at) - chosen(c, at, NULL);
            if (isnan(off)) return INFINITY;
            least = fmin(least, off);
            most = fmax(most, off);
        }
    }
    return floats ? (most - least) / 2 : fmax(most, -least);
}

#endif
