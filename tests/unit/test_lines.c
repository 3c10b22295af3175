/* The reference line solver, against dense elimination and closed forms. */
#include "hand_system.h"

static void begin_line(ptrdiff_t points, bool periodic, int components) {
    hand_begin(&fds_method_lines, (ptrdiff_t[FDS_AXES]){points}, periodic, components);
}

static int pick(int count) {
    static ptrdiff_t calls;
    return (int)((noise(hand.values[0], (ptrdiff_t[FDS_AXES]){calls++}) + 1) / 2 * count);
}

/* No diagonal stands out, and the equations' rows range over 200 orders of magnitude. */
static double wild(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    double scale = hand.groups[group].is_condition ? 0.5 : pow(10, 100 * noise(group, at));
    return weight * scale * (1 + 0.3 * noise(64 * group + tap + 4096 * (int)hand.frame.n, at));
}

static void random_equation(int axis, int back, int ahead) {
    FdsRows *rows = hand_equation(0);
    for (int c = 0; c < hand.system.component_count; c++)
        for (int offset = -back; offset <= ahead; offset++)
            hand_tap(rows, c, axis, offset,
                     (pick(2) ? 1 : -1) *
                         (c == rows->component && !offset ? 1 : 0.1 + pick(9) / 9.));
    if (!hand.grid.periodic[axis]) rows->range[axis] = (FdsRange){pick(2), FDS_LAST - pick(2)};
    rows->varies = (unsigned)pick(8);
}

/* Conditions out to the furthest point that any equation reads, each reaching far inside. */
static void random_conditions(int axis, int end, int reach) {
    int m = hand.system.component_count, inwards = end ? -1 : 1;
    for (int c = 0; c < m; c++)
        for (int depth = 1; depth <= reach + (m > 1); depth++) {
            FdsRows *rows = hand_condition(c, axis, end, depth);
            hand_tap(rows, c, axis, inwards, 1);
            hand_tap(rows, pick(m), axis, inwards * (depth + 1 + pick(3)), 1);
            rows->varies = (unsigned)pick(8);
        }
}

START_TEST(random_systems) {
    hand.values[0] = _i;
    int dims = 1 + pick(3), axis = pick(dims), m = 1 + pick(3), periodic = pick(3) == 0;
    int back = pick(m == 1 ? 4 : 2), ahead = pick(m == 1 ? 4 : 2);
    ptrdiff_t count[FDS_AXES] = {0};
    for (int a = 0; a < dims; a++) count[a] = a == axis ? (periodic ? 1 : 6) + pick(8) : 2;
    hand_begin(&fds_method_lines, count, (unsigned)periodic << axis, m);
    hand.values[0] = _i;
    hand.system.axis = axis;
    hand.system.moves = true;
    hand.varying = wild;
    for (int c = 0; c < m; c++) random_equation(axis, back, ahead);
    for (int end = 0; end < 2 && !periodic; end++) random_conditions(axis, end, end ? ahead : back);
    for (int step = 0; step < 2; step++) {
        hand.frame.n = step;
        hand_random_right_side(_i);
        for (int c = 0; c < m; c++) {
            FdsBox box = hand_box(c);
            EACH_POINT(at, box) { *hand_at(c, at) *= hand_weight(c, 0, at); }
        }
        hand_expect_dense_solution(1, 1e-9);
    }
}

static void helmholtz(ptrdiff_t cells, double shift) {
    begin_line(cells + 1, false, 1);
    FdsRows *rows = hand_equation(1);
    hand_second_difference(rows, 0, (double)(cells * cells));
    hand_tap(rows, 0, 0, 0, shift);
    hand_hold_ends(0, 0);
    hand_random_right_side(1);
}

START_TEST(zero_diagonal) {
    helmholtz(5, 50);
    hand_expect_dense_solution(1, 1e-14);
}

START_TEST(resonance_is_singular_and_near_it_is_not) {
    static const int CELLS[] = {3, 10, 37, 1000, 20000};
    for (int mode = 1; mode < CELLS[_i]; mode += 1 + mode) {
        double cells = CELLS[_i], eigenvalue = pow(2 * cells * sin(mode * M_PI / (2 * cells)), 2);
        helmholtz(CELLS[_i], eigenvalue);
        hand_expect_failure("the system for u is singular");
        helmholtz(CELLS[_i], eigenvalue + 1e-11 * cells * cells);
        ck_assert_int_eq(hand_solve(1), FDS_OK);
    }
}

/* u'' = 2 with u(0) = 0 and u'(1) = 2 is x². */
START_TEST(stiff_poisson) {
    ptrdiff_t cells = 1000000;
    begin_line(cells + 1, false, 1);
    FdsRows *rows = hand_equation(1);
    rows->range[0].last = FDS_LAST;
    hand_second_difference(rows, 0, (double)(cells * cells));
    hand_condition(0, 0, 0, 1);
    hand_tap(hand_condition(0, 0, 1, 1), 0, 0, -2, -1);
    for (ptrdiff_t i = 1; i <= cells; i++) hand.arrays[0][i] = 2;
    hand.arrays[0][cells + 1] = 4.0 / cells;
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_double_eq_tol(hand.arrays[0][cells / 2], 0.25, 1e-3);
    ck_assert_str_eq(hand.log.warning.text, "");
}

/* u'''' = 24 is 1/16 in the middle if clamped, and 5/16 if simply supported. */
START_TEST(stiff_beam) {
    ptrdiff_t cells = 10000;
    begin_line(cells + 1, false, 1);
    FdsRows *rows = hand_equation(1);
    for (int k = 0; k < 5; k++) hand_tap(rows, 0, 0, k - 2, 1e16 * (double[]){1, -4, 6, -4, 1}[k]);
    hand_hold_ends(0, 0);
    for (int end = 0; end < 2; end++)
        hand_tap(hand_condition(0, 0, end, 2), 0, 0, end ? -2 : 2, _i ? 1 : -1);
    for (ptrdiff_t i = 1; i < cells; i++) hand.arrays[0][i] = 24;
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_double_eq_tol(16 * hand.arrays[0][cells / 2] / (_i ? 5 : 1), 1, 0.05);
    ck_assert_ptr_nonnull(strstr(hand.log.warning.text, "rounding"));
}

START_TEST(growth_is_not_singular) {
    begin_line(201, false, 1);
    FdsRows *rows = hand_equation(0);
    rows->range[0].first = 1;
    hand_tap(rows, 0, 0, 0, 1);
    hand_tap(rows, 0, 0, -1, -2);
    hand_condition(0, 0, 0, 1);
    hand.arrays[0][0] = 1;
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    ck_assert_double_eq_tol(hand.arrays[0][200] / 0x1p200, 1, 1e-13);
}

static void diffusion_along_x(ptrdiff_t points, ptrdiff_t lines, Varying *varying) {
    hand_begin(&fds_method_lines, (ptrdiff_t[FDS_AXES]){points, lines}, 0, 1);
    FdsRows *rows = hand_equation(1);
    hand_tap(rows, 0, 0, 0, 1);
    hand_second_difference(rows, 0, -3);
    hand_mirror_ends(0, 0);
    hand.varying = varying;
    rows->varies = varying ? 3 : 0;
    hand_random_right_side(2);
}

START_TEST(no_open_points) {
    diffusion_along_x(_i ? 2 : 9, _i ? 9 : 2, NULL);
    ck_assert_int_eq(hand_solve(2), FDS_OK);
    ck_assert_int_eq(hand.weighings, 0);
}

START_TEST(one_matrix_is_factored_once) {
    diffusion_along_x(9, 9, NULL);
    for (int step = 0; step < 3; step++) hand_expect_dense_solution(2, 1e-14);
    ck_assert_int_eq(hand.weighings, hand.system.group_count);
}

START_TEST(threads_change_nothing) {
    static double first[108 * 109];
    for (int threads = 1; threads <= 4; threads++) {
        diffusion_along_x(100, 101, _i ? wild : NULL);
        ck_assert_int_eq(hand_solve(threads), FDS_OK);
        if (threads == 1) memcpy(first, hand.arrays[0] - hand.origin, sizeof first);
        ck_assert_mem_eq(first, hand.arrays[0] - hand.origin, sizeof first);
    }
}

static double no_mass(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    return group == 0 && tap == 0 && at[1] % 40 == 37 ? 0 : weight;
}

static double pole(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight) {
    return group == 0 && tap == 1 && at[0] == 5 && at[1] >= 70 ? INFINITY : weight;
}

START_TEST(failures_name_the_first_line) {
    diffusion_along_x(100, 100, no_mass);
    hand_expect_failure("u is singular on the line [:, 37]");
    diffusion_along_x(100, 100, pole);
    hand_expect_failure("not finite at the point [5, 70]");
}

/* With insulated ends, cos(πx) is an eigenvector of the second difference. */
static double cosine_source(int component, ptrdiff_t cells, double miss) {
    for (ptrdiff_t i = 0; i <= cells; i++) hand.arrays[component][i] = cos(M_PI * i / cells) + miss;
    return -1 / pow(2 * sin(M_PI / 2 / cells), 2);
}

START_TEST(miss_is_judged) {
    begin_line(21, false, 1);
    hand_second_difference(hand_equation(0), 0, 1);
    hand_mirror_ends(0, 0);
    double gain = cosine_source(0, 20, (double[]){0, 0.006, 0.007}[_i]);
    if (_i == 2) {
        hand_expect_failure("singular");
        return;
    }
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 0; i <= 20; i++)
        ck_assert_double_eq_tol(hand.arrays[0][i], gain * cos(M_PI * i / 20), 1e-11);
    ck_assert_int_eq(hand.log.warning.text[0] != 0, _i);
}

START_TEST(ring_has_mean_zero) {
    begin_line(_i, true, 1);
    hand_second_difference(hand_equation(0), 0, 1);
    for (int i = 0; i < _i && _i > 1; i++) hand.arrays[0][i] = cos(2 * M_PI * i / _i);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 0; i < _i; i++)
        ck_assert_double_eq_tol(hand.arrays[0][i],
                                _i > 1 ? -cos(2 * M_PI * i / _i) / pow(2 * sin(M_PI / _i), 2) : 0,
                                1e-12);
}

/* A strong drift makes the left null vector vanish at one end. The solution is i - 30. */
START_TEST(drift_with_boundary_data) {
    double drift = _i ? 0.9 : -0.9;
    begin_line(61, false, 1);
    FdsRows *rows = hand_equation(0);
    hand_second_difference(rows, 0, 1);
    hand_tap(rows, 0, 0, 1, drift);
    hand_tap(rows, 0, 0, -1, -drift);
    hand_mirror_ends(0, 0);
    for (int i = 0; i <= 60; i++) hand.arrays[0][i] = 2 * drift;
    hand.arrays[0][-1] = -2;
    hand.arrays[0][61] = 2;
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 0; i <= 60; i++) ck_assert_double_eq_tol(hand.arrays[0][i], i - 30, 1e-10);
    ck_assert_str_eq(hand.log.warning.text, "");
}

/* u'' = f as δu - v = 0 on half points and δv = f: u floats, and the miss is in v's equation. */
START_TEST(staggered_pair_floats) {
    begin_line(21, false, 2);
    hand.components[1].half[0] = true;
    FdsRows *balance = hand_equation(0), *flux = hand_equation(0);
    flux->range[0].last--;
    hand_tap(balance, 1, 0, 0, 1);
    hand_tap(balance, 1, 0, -1, -1);
    hand_tap(flux, 0, 0, 1, 1);
    hand_tap(flux, 0, 0, 0, -1);
    hand_tap(flux, 1, 0, 0, -1);
    for (int end = 0; end < 2; end++) hand_tap(hand_condition(1, 0, end, 1), 1, 0, 1 - 2 * end, 1);
    double gain = cosine_source(0, 20, 0);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 0; i <= 20; i++)
        ck_assert_double_eq_tol(hand.arrays[0][i], gain * cos(M_PI * i / 20), 1e-11);
}

/* u'' + v'' = f and u'' - v'' = g, each with its own miss. */
START_TEST(two_components_float) {
    begin_line(21, false, 2);
    for (int c = 0; c < 2; c++) {
        FdsRows *rows = hand_equation(0);
        hand_second_difference(rows, 0, c ? -1 : 1);
        for (int k = -1; k <= 1; k++) hand_tap(rows, 1 - c, 0, k, k ? 1 : -2);
    }
    for (int c = 0; c < 2; c++) hand_mirror_ends(c, 0);
    double gain = cosine_source(0, 20, 0.001);
    cosine_source(1, 20, -0.002);
    ck_assert_int_eq(hand_solve(1), FDS_OK);
    for (int i = 0; i <= 20; i++) {
        ck_assert_double_eq_tol(hand.arrays[0][i], gain * cos(M_PI * i / 20), 1e-10);
        ck_assert_double_eq_tol(hand.arrays[1][i], 0, 1e-10);
    }
}

/* A centred first difference on an even ring also leaves the sawtooth open. */
START_TEST(more_than_a_constant_is_singular) {
    begin_line(16, true, 1);
    FdsRows *rows = hand_equation(0);
    hand_tap(rows, 0, 0, 1, 0.3);
    hand_tap(rows, 0, 0, -1, -0.3);
    hand_expect_failure("singular");
}

int main(void) {
    TCase *cases = tcase_create("lines");
    tcase_add_loop_test(cases, random_systems, 0, 200);
    tcase_add_test(cases, zero_diagonal);
    tcase_add_loop_test(cases, resonance_is_singular_and_near_it_is_not, 0, 5);
    tcase_add_test(cases, stiff_poisson);
    tcase_add_loop_test(cases, stiff_beam, 0, 2);
    tcase_add_test(cases, growth_is_not_singular);
    tcase_add_loop_test(cases, no_open_points, 0, 2);
    tcase_add_test(cases, one_matrix_is_factored_once);
    tcase_add_loop_test(cases, threads_change_nothing, 0, 2);
    tcase_add_test(cases, failures_name_the_first_line);
    tcase_add_loop_test(cases, miss_is_judged, 0, 3);
    tcase_add_loop_test(cases, ring_has_mean_zero, 1, 9);
    tcase_add_loop_test(cases, drift_with_boundary_data, 0, 2);
    tcase_add_test(cases, staggered_pair_floats);
    tcase_add_test(cases, two_components_float);
    tcase_add_test(cases, more_than_a_constant_is_singular);
    return hand_run("lines", cases);
}
