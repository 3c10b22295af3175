/* The general solver against dense elimination, chosen solutions and closed forms. */
#include "hard_systems.h"

static const double PI = 3.14159265358979323846;

static void expect_solved(int threads) {
    FdsStatus status = hand_solve(threads);
    ck_assert_msg(status == FDS_OK, "%s", hand.error.text);
}

/* The sizes are beyond those that go straight to elimination, unless one iteration is expected.
 * Multigrid gains a digit an iteration; harder systems get more. */
static const struct {
    void (*make)(int dims, ptrdiff_t n);
    int dims, n, most_iterations;
    bool floats;
} CASES[] = {
    {held_sides, 1, 5000, 10, false},
    {held_sides, 2, 67, 10, false},
    {held_sides, 2, 258, 10, false},
    {held_sides, 3, 12, 10, false},
    {held_sides, 3, 37, 10, false},
    {centred_cells, 2, 96, 10, false},
    {robin_sides, 2, 71, 10, false},
    {insulated, 2, 65, 10, true},
    {insulated, 3, 18, 12, true},
    {insulated_cells, 2, 32, 1, true},
    {insulated_cells, 2, 101, 10, true},
    {one_sided, 2, 70, 12, true},
    {torus, 2, 129, 10, true},
    {torus, 3, 19, 10, true},
    {smooth_medium, 3, 15, 10, false},
    {inclusion, 2, 80, 15, false},
    {checkerboard, 2, 77, 15, false},
    {random_medium, 2, 60, 80, false},
    {random_medium, 3, 22, 80, false},
    {bubble, 2, 64, 15, true},
    {scaled_rows, 2, 60, 10, false},
    {disc, 2, 90, 10, false},
    {disc, 3, 16, 10, false},
    {anisotropic, 2, 75, 10, false},
    {anisotropic, 3, 17, 10, false},
    {polar, 2, 64, 50, false},
    {heat_step, 2, 60, 10, false},
    {helmholtz, 3, 24, 25, false},
    {short_waves, 2, 90, 2, false},
    {breeze, 2, 70, 12, false},
    {gale, 2, 60, 2, false},
    {windy_torus, 2, 63, 12, true},
    {windy_box, 2, 20, 4, true},
    {windy_box, 2, 66, 15, true},
    {vortex, 2, 64, 50, false},
    {mixed_derivative, 2, 69, 12, false},
    {mixed_derivative, 3, 13, 12, false},
    {fourth_order, 3, 16, 12, false},
    {biharmonic, 2, 50, 2, false},
    {biharmonic, 2, 170, 60, false},
    {reacting, 2, 30, 2, false},
    {reacting, 3, 26, 12, false},
    {schroedinger, 2, 40, 2, false},
    {schroedinger, 3, 26, 15, false},
};

START_TEST(finds_a_chosen_solution) {
    CASES[_i].make(CASES[_i].dims, CASES[_i].n);
    make_right_side();
    expect_solved(2);
    ck_assert_double_le(error_from_chosen(CASES[_i].floats), 1e-7);
    ck_assert_int_ge(hand.log.iterations, 1);
    ck_assert_int_le(hand.log.iterations, CASES[_i].most_iterations);
    ck_assert_double_le(hand.log.history[hand.log.iterations - 1], 1e-10);
    ck_assert_str_eq(hand.log.warning.text, "");
}
END_TEST

static uint64_t drawn;

static int draw(int count) {
    return (int)((noise(drawn++, (ptrdiff_t[FDS_AXES]){0}) + 1) / 2 * count);
}

/* Known points of two signs among rows that wobble. */
static double irregular_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    double chance = noise(7, at);
    if (group == 0 && chance > 0.8) return tap == 1 ? (chance > 0.9 ? 1 : -2) : 0;
    return weight * (1 + 0.002 * noise(11 + 50 * (uint64_t)group + (uint64_t)tap, at));
}

static void random_system(int longest) {
    int dims = 1 + draw(3);
    ptrdiff_t count[FDS_AXES] = {0};
    Side sides[FDS_AXES];
    double factor[FDS_AXES], sign = draw(2) ? 1 : -1, total = 0;
    for (int a = 0; a < FDS_AXES; a++) {
        sides[a] = (Side)draw(RING + 1);
        int least = sides[a] == ONE_SIDED ? 4 : sides[a] == HELD ? 3 : 1;
        if (sides[a] == MIRRORED || sides[a] == ROBIN) least = 2;
        if (a < dims) count[a] = least + draw(dims == 3 || !draw(4) ? longest / 3 : longest);
        total += factor[a] = sign * pow(10, draw(3));
    }
    FdsRows *rows = laplacian(count, sides, factor);
    hand_tap(rows, 0, 0, 0, -total * 0.02);
    if (dims > 1 && draw(2)) slanted_tap(rows, 0, 1, -1, 0.01 * total * (draw(3) - 1));
    for (int a = 0; a < dims; a++) {
        int reach = sides[a] == RING ? draw(HALO + 1) : 0;
        for (int tap = -1; tap <= 1 && reach; tap++)
            hand_tap(rows, 0, a, tap * reach, (tap ? 0.1 : -0.2) * factor[a]);
    }
    if (draw(2)) vary(rows, (unsigned)draw(1 << dims), irregular_weight);
    for (int g = 1; g < hand.system.group_count; g++)
        hand.groups[g].varies = draw(4) ? 0 : (unsigned)draw(1 << dims);
}

START_TEST(agrees_with_dense_elimination_on_tiny_grids) {
    for (int trial = 0; trial < 120; trial++) {
        drawn = 1000 * (uint64_t)trial;
        random_system(8);
        hand_random_right_side(drawn);
        hand_expect_dense_solution(1, 1e-9);
    }
}
END_TEST

START_TEST(takes_any_mix_of_sizes_and_sides) {
    for (int trial = 0; trial < 50; trial++) {
        drawn = 1000 * (uint64_t)trial + 500;
        random_system(90);
        make_right_side();
        expect_solved(1);
        ck_assert_double_le(error_from_chosen(false), 1e-7);
    }
}
END_TEST

/* More taps than one batch of the product holds. */
START_TEST(takes_a_dense_stencil) {
    hand_begin(&fds_method_general, (ptrdiff_t[]){37, 45, 0}, 3, 1);
    FdsRows *rows = hand_equation(0);
    for (int tap = 0; tap < 35; tap++)
        slanted_tap(rows, 0, tap / 7 - 2, tap % 7 - 3, tap == 17 ? 34.1 : -1);
    make_right_side();
    expect_solved(1);
    ck_assert_double_le(error_from_chosen(false), 1e-8);
    ck_assert_int_le(hand.log.iterations, 12);
}
END_TEST

static double corner_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    return group == 1 && at[0] > 5 ? tap == 0 : weight;
}

/* u + p_x = …, p - u_x - p_yy = …, with u on the faces between the cells of p. */
START_TEST(couples_staggered_components) {
    hand_begin(&fds_method_general, (ptrdiff_t[]){9, 7, 0}, 2, 2);
    FdsRows *u = hand_equation(1), *p = hand_equation(0);
    p->range[0].last--;
    hand_tap(u, 0, 0, 0, _i ? 1 : 0);
    hand_tap(u, 1, 0, 0, 8);
    hand_tap(u, 1, 0, -1, -8);
    hand_tap(p, 1, 0, 0, 1);
    hand_tap(p, 0, 0, 1, -8);
    hand_tap(p, 0, 0, 0, 8);
    hand_second_difference(p, 1, -3);
    if (_i == 2) vary(p, 1, corner_weight);
    hand_hold_ends(0, 0);
    hand_random_right_side(3);
    hand_expect_dense_solution(1, 1e-10);
}
END_TEST

/* cos(πx) cos(πy) is an eigenvector, and its integral is 0. */
static double cosines(const ptrdiff_t at[FDS_AXES]) {
    double cells = (double)hand.grid.count[0] - 1;
    return cos(PI * (double)at[0] / cells) * cos(PI * (double)at[1] / cells);
}

static double insulated_mode(ptrdiff_t n, double miss) {
    insulated(2, n);
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) { *hand_at(0, at) = cosines(at) + miss; }
    return -8 * pow((double)n * sin(PI / (2 * (double)(n - 1))), 2);
}

START_TEST(takes_a_small_miss_off_the_source) {
    ptrdiff_t n = _i % 2 ? 70 : 15;
    double miss = _i / 2 ? 0.003 : 0, eigenvalue = insulated_mode(n, miss);
    expect_solved(1);
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) {
        ck_assert_double_eq_tol(*hand_at(0, at), cosines(at) / eigenvalue, 1e-10);
    }
    ck_assert_int_eq(hand.log.warning.text[0] != 0, miss != 0);
    /* The mean size is 4/π², so this is 1.2 % of it. */
    insulated_mode(n, 0.005);
    hand_expect_failure("singular");
}
END_TEST

/* The integral takes in the boundary points, which the conditions set from the open ones. */
START_TEST(makes_the_integral_zero) {
    const ptrdiff_t n = 12;
    one_sided(2, n);
    make_right_side();
    expect_solved(1);
    double mean = 0;
    FdsBox all = {{0, 0, 0}, {n, n, 1}}, open = hand_box(0);
    EACH_POINT(at, all) {
        double weight = (at[0] % (n - 1) ? 1 : 0.5) * (at[1] % (n - 1) ? 1 : 0.5);
        mean += weight * chosen(0, at, NULL) / (double)((n - 1) * (n - 1));
    }
    EACH_POINT(at, open) {
        ck_assert_double_eq_tol(*hand_at(0, at), chosen(0, at, NULL) - mean, 1e-10);
    }
}
END_TEST

START_TEST(floats_across_one_thin_cell) {
    laplacian((ptrdiff_t[]){30, 1, 0}, (Side[]){RING, HALF_MIRRORED, HELD},
              (double[]){0.1, 1e5 / 3, 0});
    make_right_side();
    expect_solved(1);
    ck_assert_double_le(error_from_chosen(true), 1e-8);
}
END_TEST

/* No flux crosses the middle, and only the low half touches a held side. */
static double wall_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    ptrdiff_t middle = hand.grid.count[0] / 2;
    if (group || tap > 2 || (at[0] != middle && at[0] != middle + 1)) return weight;
    return tap == 1 ? weight / 2 : (tap == 2) == (at[0] == middle) ? 0 : weight;
}

static double hollow_weight(int group, int tap, const ptrdiff_t *at, double weight) {
    (void)tap;
    return group || radius_squared(at) > 0.1 ? weight : 0;
}

START_TEST(calls_other_systems_singular) {
    ptrdiff_t n = _i ? 80 : 11;
    double lowest = 8 * pow((double)n * sin(PI / (2 * (double)(n - 1))), 2);
    hand_tap(cube(2, n, HELD), 0, 0, 0, lowest);
    hand_random_right_side(1);
    hand_expect_failure("singular");

    vary(cube(2, n, HALF_MIRRORED), 1, wall_weight);
    hand.weights[1][1] = 1;
    hand_random_right_side(1);
    hand_expect_failure("singular");

    vary(cube(2, n, HELD), 3, hollow_weight);
    hand_random_right_side(1);
    hand_expect_failure("singular");
}
END_TEST

static double stiffness;
static double stiff(const ptrdiff_t *at) { return radius_squared(at) < 0.1 ? stiffness : 1; }
CONDUCTOR(stiff)

static FdsStatus heat_inclusion(double conductivity) {
    stiffness = conductivity;
    vary(cube(2, 60, HELD), 3, stiff_weight);
    FdsBox box = hand_box(0);
    EACH_POINT(at, box) { *hand_at(0, at) = -1; }
    return hand_solve(1);
}

/* The temperature tends to a limit as the conductivity grows, until rounding takes over. */
START_TEST(never_passes_off_what_rounding_has_spoilt) {
    const ptrdiff_t centre[FDS_AXES] = {30, 30, 0};
    ck_assert_int_eq(heat_inclusion(1e7), FDS_OK);
    ck_assert_str_eq(hand.log.warning.text, "");
    double limit = *hand_at(0, centre);
    for (int power = 9; power <= 17; power++)
        if (heat_inclusion(pow(10, power) / 3) != FDS_OK)
            ck_assert_ptr_nonnull(strstr(hand.error.text, "singular"));
        else if (!hand.log.warning.text[0])
            ck_assert_double_eq_tol(*hand_at(0, centre), limit, 0.01 * limit);
}
END_TEST

START_TEST(refuses_what_is_not_finite) {
    held_sides(2, 9);
    *hand_at(0, (ptrdiff_t[]){0, 3, 0}) = NAN;
    hand_expect_failure("right side of the system for u is not finite");
    hand_tap(cube(2, 9, HELD), 0, 0, 0, INFINITY);
    hand_expect_failure("coefficient of the equation for u is not finite");
}
END_TEST

static void scale_right_side(double factor) {
    for (ptrdiff_t k = 0; k < hand.length; k++) hand.arrays[0][k - hand.origin] *= factor;
}

START_TEST(takes_data_of_any_size) {
    double factor = _i ? 1e-250 : 1e250;
    held_sides(2, 60);
    make_right_side();
    scale_right_side(factor);
    *hand_at(MOST_COMPONENTS, (ptrdiff_t[]){5, 5, 0}) = 1;
    expect_solved(1);
    scale_right_side(1 / factor);
    ck_assert_double_le(error_from_chosen(false), 1e-9);
    scale_right_side(0);
    expect_solved(1);
    ck_assert_double_eq(*hand_at(0, (ptrdiff_t[]){5, 5, 0}), 0);
}
END_TEST

START_TEST(follows_the_tolerance_down_to_rounding) {
    long before = 0;
    for (int i = 0; i < 3; i++) {
        held_sides(2, 60);
        hand.system.tolerance = TOLERANCE_VALUE;
        double tolerance = hand.values[TOLERANCE_VALUE] = (double[]){1e-4, 1e-9, 1e-30}[i];
        make_right_side();
        expect_solved(1);
        ck_assert_double_le(error_from_chosen(false), fmax(100 * tolerance, 1e-13));
        ck_assert_int_gt(hand.log.iterations, before);
        before = hand.log.iterations;
    }
}
END_TEST

START_TEST(gives_the_same_bytes_whatever_the_threads_and_the_past) {
    void (*make)(int, ptrdiff_t) = _i ? windy_box : insulated;
    make(2, 260);
    hand_random_right_side(1);
    size_t bytes = sizeof(double) * (size_t)hand.length;
    double *first = malloc(bytes), *start = hand.arrays[0] - hand.origin;
    hand_solve(2);
    long weighings = hand.weighings;
    memset(start, 0, bytes);
    hand.weighings = 0;
    make_right_side();
    expect_solved(3);
    ck_assert_int_lt(hand.weighings, weighings / 100 + 1);
    memcpy(first, start, bytes);
    make(2, 260);
    make_right_side();
    expect_solved(1);
    ck_assert_int_eq(memcmp(first, hand.arrays[0] - hand.origin, bytes), 0);
    free(first);
}
END_TEST

START_TEST(follows_weights_that_move) {
    heat_step(2, 60);
    hand.system.moves = true;
    for (int step = 0; step < 3; step++) {
        hand.weights[0][6] *= 0.1;
        hand.weights[0][0] += 100 * step;
        make_right_side();
        expect_solved(1);
        ck_assert_double_le(error_from_chosen(false), 1e-8);
    }
}
END_TEST

int main(void) {
    TCase *cases = tcase_create("all");
    tcase_add_loop_test(cases, finds_a_chosen_solution, 0, sizeof CASES / sizeof *CASES);
    tcase_add_test(cases, agrees_with_dense_elimination_on_tiny_grids);
    tcase_add_test(cases, takes_any_mix_of_sizes_and_sides);
    tcase_add_test(cases, takes_a_dense_stencil);
    tcase_add_loop_test(cases, couples_staggered_components, 0, 3);
    tcase_add_loop_test(cases, takes_a_small_miss_off_the_source, 0, 4);
    tcase_add_test(cases, makes_the_integral_zero);
    tcase_add_test(cases, floats_across_one_thin_cell);
    tcase_add_loop_test(cases, calls_other_systems_singular, 0, 2);
    tcase_add_test(cases, never_passes_off_what_rounding_has_spoilt);
    tcase_add_test(cases, refuses_what_is_not_finite);
    tcase_add_loop_test(cases, takes_data_of_any_size, 0, 2);
    tcase_add_test(cases, follows_the_tolerance_down_to_rounding);
    tcase_add_loop_test(cases, gives_the_same_bytes_whatever_the_threads_and_the_past, 0, 2);
    tcase_add_test(cases, follows_weights_that_move);
    return hand_run("general", cases);
}
