/* Jacobi, Gauss–Seidel and SOR, against plain loops, dense elimination and closed forms. */
#include "hand_system.h"

static const FdsMethod *const METHODS[] = {&fds_method_jacobi, &fds_method_gauss_seidel,
                                           &fds_method_sor};

static void set_tolerance(double tolerance) {
    hand.system.tolerance = TOLERANCE_VALUE;
    hand.values[TOLERANCE_VALUE] = tolerance;
}

static void set_factor(double omega) {
    hand.system.relaxation = RELAXATION_VALUE;
    hand.values[RELAXATION_VALUE] = omega;
}

/* Sides held at a value, or insulated. */
static FdsRows *laplace(const FdsMethod *method, const ptrdiff_t count[FDS_AXES], bool insulated) {
    hand_begin(method, count, 0, 1);
    FdsRows *rows = hand_equation(!insulated);
    for (int a = 0; a < hand.grid.dims; a++) {
        hand_second_difference(rows, a, 1);
        (insulated ? hand_mirror_ends : hand_hold_ends)(0, a);
    }
    return rows;
}

static void fill(int array, FdsBox box, double value) {
    EACH_POINT(at, box) { *hand_at(array, at) = value; }
}

/* The counts and values are those of a plain loop. */
START_TEST(heated_plate) {
    laplace(METHODS[_i], (ptrdiff_t[FDS_AXES]){5, 5}, false);
    for (int side = 0; side < 4; side++)
        fill(0, hand_box(1 + side), (double[]){75, 50, 0, 100}[side]);
    set_tolerance(1e-6);
    if (_i == 2) set_factor(1.2);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    long sweeps = (long[]){50, 27, 14}[_i];
    double corner = (double[]){42.8571415998574, 42.8571419840279, 42.8571427464415}[_i];
    ck_assert_int_eq(hand.log.iterations, sweeps);
    ck_assert_double_eq_tol(*hand_at(0, (ptrdiff_t[]){1, 1, 0}), corner, 1e-11);
    ck_assert(hand.log.history[sweeps - 1] <= 1e-6 && hand.log.history[sweeps - 2] > 1e-6);
}

/* Only a tap across two axes shows the order. */
START_TEST(first_axis_is_fastest) {
    enum { NX = 5, NY = 4 };
    hand_begin(&fds_method_sor, (ptrdiff_t[FDS_AXES]){NX, NY}, 3, 1);
    FdsRows *rows = hand_equation(0);
    hand_tap(rows, 0, 0, 0, 4);
    hand_tap(rows, 0, 0, 1, -1);
    hand.taps[0][1].offset[1] = -1;
    hand_random_right_side(1);
    set_factor(1.3);
    set_tolerance(1e9);
    double u[NX][NY];
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) { u[at[0]][at[1]] = *hand_at(MOST_COMPONENTS, at) = noise(7, at); }
    for (int j = 0; j < NY; j++)
        for (int i = 0; i < NX; i++) {
            double source = *hand_at(0, (ptrdiff_t[]){i, j, 0});
            u[i][j] += 1.3 * ((source + u[(i + 1) % NX][(j + NY - 1) % NY]) / 4 - u[i][j]);
        }
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_int_eq(hand.log.iterations, 1);
    EACH_POINT(at, box) { ck_assert_double_eq_tol(*hand_at(0, at), u[at[0]][at[1]], 1e-14); }
}

static double jitter(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    return weight * (1 + 0.1 * noise(64 * group + tap + 4096 * (int)hand.frame.n, at));
}

/* Each method in each dimension, with rings, Robin sides, two components and moving weights. */
START_TEST(coupled_systems) {
    int dims = 1 + _i / 3 % 3;
    ptrdiff_t count[FDS_AXES] = {5, dims > 1 ? 4 : 0, dims > 2 ? 4 : 0};
    hand_begin(METHODS[_i % 3], count, (unsigned)_i / 9, 2);
    for (int c = 0; c < 2; c++) {
        FdsRows *rows = hand_equation(c);
        rows->varies = 7;
        hand_tap(rows, c, 0, 0, 2);
        if (c == 1 || dims == 1) hand_tap(rows, 1 - c, 0, c, 0.5);
        for (int a = 0; a < dims; a++) hand_second_difference(rows, a, -1);
    }
    for (int a = 0; a < dims; a++) {
        if (hand.grid.periodic[a]) continue;
        hand_mirror_ends(0, a);
        for (int end = 0; end < 2; end++)
            hand_tap(hand_condition(1, a, end, 1), 1, a, 1 - 2 * end, -0.4);
    }
    hand.varying = jitter;
    hand.system.moves = true;
    set_tolerance(1e-14);
    for (int step = 0; step < 2; step++) {
        hand.frame.n = step;
        hand_random_right_side(_i);
        hand_expect_dense_solution(2, 1e-11);
    }
}

static double triangle(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    return group == 0 && at[0] + at[1] >= 4 ? tap == 1 : weight;
}

/* One point is left open, and its neighbours are known from the start. */
START_TEST(identity_rows_are_known) {
    laplace(METHODS[_i], (ptrdiff_t[FDS_AXES]){6, 6}, false)->range[0].first = 2;
    hand.groups[1].range[0] = (FdsRange){1, 1};
    hand.groups[0].varies = 3;
    hand.varying = triangle;
    hand_random_right_side(3);
    hand_expect_dense_solution(1, 1e-14);
    ck_assert_int_eq(hand.log.iterations, 2);
}

/* Young: with the best factor the error falls by ω - 1 a sweep. */
START_TEST(estimate_is_near_the_best_factor) {
    ptrdiff_t cells = (ptrdiff_t[]){10, 40, 100, 500}[_i / 2], sweeps[2];
    for (int given = 0; given < 2; given++) {
        laplace(&fds_method_sor, (ptrdiff_t[FDS_AXES]){cells + 1, cells < 500 ? cells + 1 : 0},
                false);
        fill(0, hand_box(0), 8.0 / (cells * cells));
        if (_i % 2) hand_random_right_side(4);
        if (given) set_factor(2 / (1 + sin(M_PI / cells)));
        ck_assert_int_eq(hand_solve(1), FDS_OK);
        sweeps[given] = hand.log.iterations;
    }
    ck_assert_int_le(sweeps[0], 2.5 * sweeps[1]);
}

static double vortex(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    double speed = tap < 6 ? 0 : tap < 8 ? (at[1] - 6) / 6.0 : (6 - at[0]) / 6.0;
    return group == 0 && tap >= 6 ? weight * speed : weight;
}

static void stir(FdsRows *rows, double strength) {
    for (int t = 0; t < 4; t++)
        hand_tap(rows, 0, t / 2, t % 2 ? 1 : -1, t % 2 ? strength : -strength);
    rows->varies = 3;
    hand.varying = vortex;
}

/* Jacobi's eigenvalues are complex here, and the estimate's theory does not hold. */
START_TEST(estimate_backs_off) {
    stir(laplace(&fds_method_sor, (ptrdiff_t[FDS_AXES]){13, 13}, false), 0.4 * (1 + _i));
    hand_random_right_side(5);
    hand_expect_dense_solution(1, 1e-8);
}

/* Gauss–Seidel converges on a channel with flow round it, but the estimated factor does not. */
START_TEST(estimate_survives_flow_round_a_ring) {
    hand_begin(&fds_method_sor, (ptrdiff_t[FDS_AXES]){61, 41}, 1, 1);
    FdsRows *rows = hand_equation(1);
    for (int a = 0; a < 2; a++) hand_second_difference(rows, a, 1);
    for (int k = -1; k <= 1; k += 2) hand_tap(rows, 0, 0, k, k * (double[]){0.3, 0.9, -0.3}[_i]);
    hand_hold_ends(0, 1);
    fill(0, hand_box(0), -2);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_double_eq_tol(*hand_at(0, (ptrdiff_t[]){7, 20, 0}), 400, 1e-6);
}

/* The largest change stands still for thousands of sweeps. The solution is i(n - i)/n². */
START_TEST(slow_convergence_goes_on) {
    laplace(&fds_method_jacobi, (ptrdiff_t[FDS_AXES]){401}, false);
    fill(0, hand_box(0), -2 / 160000.0);
    set_tolerance(1e-7);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_int_gt(hand.log.iterations, 100000);
    ck_assert_double_eq_tol(hand.arrays[0][200], 0.25, 0.005);
}

START_TEST(divergence_stops) {
    hand_tap(laplace(METHODS[_i % 3], (ptrdiff_t[FDS_AXES]){11}, false), 0, 0, 0,
             _i < 3 ? 1.5 : 0.099);
    hand_random_right_side(6);
    hand_expect_failure("diverges");
    ck_assert_int_lt(hand.log.iterations, 5000);
}

/* Between insulated ends, Jacobi flips a sawtooth for ever. */
START_TEST(stall_stops) {
    laplace(&fds_method_jacobi, (ptrdiff_t[FDS_AXES]){11}, true);
    hand.arrays[MOST_COMPONENTS][4] = 1;
    hand_expect_failure("stalls");
    laplace(&fds_method_sor, (ptrdiff_t[FDS_AXES]){11, 11}, false);
    hand_random_right_side(7);
    set_factor(1.9);
    set_tolerance(1e-30);
    hand_expect_failure("raise 'tol'");
}

START_TEST(bad_input_is_named) {
    hand_tap(laplace(&fds_method_jacobi, (ptrdiff_t[FDS_AXES]){5, 5}, false), 0, 0, 0, 4);
    hand_expect_failure("zero diagonal at the point [1, 1]");
    laplace(&fds_method_sor, (ptrdiff_t[FDS_AXES]){5}, false);
    hand.arrays[0][2] = NAN;
    hand_expect_failure("right side of the system for u is not finite");
    for (int k = 0; k < 3; k++) {
        set_factor((double[]){0, 2, NAN}[k]);
        ck_assert_int_eq(hand_solve(1), FDS_BAD_SCHEME);
        ck_assert_ptr_nonnull(strstr(hand.error.text, "between 0 and 2"));
    }
}

START_TEST(no_open_points) {
    laplace(METHODS[_i], (ptrdiff_t[FDS_AXES]){2, 5}, false);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
}

static double wave(const ptrdiff_t at[FDS_AXES]) {
    return cos(M_PI * at[0] / 12) * cos(M_PI * at[1] / 12);
}

/* The mean size of the wave is about 0.4. */
START_TEST(miss_is_judged) {
    laplace(&fds_method_sor, (ptrdiff_t[FDS_AXES]){13, 13}, true);
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) { *hand_at(0, at) = wave(at) + (double[]){0, 0.0035, 0.0045}[_i]; }
    fill(MOST_COMPONENTS, box, 3);
    if (_i == 2) {
        hand_expect_failure("singular");
        return;
    }
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    double gain = -1 / (8 * pow(sin(M_PI / 24), 2));
    EACH_POINT(at, box) { ck_assert_double_eq_tol(*hand_at(0, at), gain * wave(at), 1e-8); }
    ck_assert_int_eq(hand.log.warning.text[0] != 0, _i);
}

/* No scaling makes this matrix symmetric. The source is that of the wave. */
START_TEST(stirred_tank_floats) {
    stir(laplace(&fds_method_gauss_seidel, (ptrdiff_t[FDS_AXES]){13, 13}, true), 0.5);
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) {
        for (int t = 0; t < hand.groups[0].tap_count; t++) {
            const int *offset = hand.taps[0][t].offset;
            *hand_at(0, at) += hand_weight(0, t, at) *
                               wave((ptrdiff_t[]){at[0] + offset[0], at[1] + offset[1], 0});
        }
    }
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    EACH_POINT(at, box) { ck_assert_double_eq_tol(*hand_at(0, at), wave(at), 1e-7); }
    ck_assert_str_eq(hand.log.warning.text, "");
}

/* One-sided conditions set the ends of i², whose trapezoid mean over 0…10 is 33.5. */
START_TEST(integral_counts_points_that_conditions_set) {
    laplace(_i ? &fds_method_lines : &fds_method_gauss_seidel, (ptrdiff_t[FDS_AXES]){11}, false);
    for (int end = 0; end < 2; end++) hand_tap(&hand.groups[1 + end], 0, 0, 1 - 2 * end, -1);
    fill(0, hand_box(0), 2);
    hand.arrays[0][0] = -1;
    hand.arrays[0][10] = 19;
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 1; i < 10; i++) ck_assert_double_eq_tol(hand.arrays[0][i], i * i - 33.5, 1e-8);
}

START_TEST(threads_change_nothing) {
    static double first[158 * 158];
    for (int threads = 1; threads <= 2; threads++) {
        hand_tap(laplace(&fds_method_jacobi, (ptrdiff_t[FDS_AXES]){150, 150}, false), 0, 0, 0, -9);
        hand_random_right_side(8);
        ck_assert_int_eq(hand_solve(threads), FDS_OK);
        if (threads == 1) memcpy(first, hand.arrays[0] - hand.origin, sizeof first);
        ck_assert_mem_eq(first, hand.arrays[0] - hand.origin, sizeof first);
    }
}

int main(void) {
    TCase *cases = tcase_create("relax");
    tcase_add_loop_test(cases, heated_plate, 0, 3);
    tcase_add_test(cases, first_axis_is_fastest);
    tcase_add_loop_test(cases, coupled_systems, 0, 36);
    tcase_add_loop_test(cases, identity_rows_are_known, 0, 3);
    tcase_add_loop_test(cases, estimate_is_near_the_best_factor, 0, 8);
    tcase_add_loop_test(cases, estimate_backs_off, 0, 3);
    tcase_add_loop_test(cases, estimate_survives_flow_round_a_ring, 0, 3);
    tcase_add_test(cases, slow_convergence_goes_on);
    tcase_add_loop_test(cases, divergence_stops, 0, 6);
    tcase_add_test(cases, stall_stops);
    tcase_add_test(cases, bad_input_is_named);
    tcase_add_loop_test(cases, no_open_points, 0, 3);
    tcase_add_loop_test(cases, miss_is_judged, 0, 3);
    tcase_add_test(cases, stirred_tank_floats);
    tcase_add_loop_test(cases, integral_counts_points_that_conditions_set, 0, 2);
    tcase_add_test(cases, threads_change_nothing);
    return hand_run("relax", cases);
}
