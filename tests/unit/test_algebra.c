#include "algebra/calculus.h"
#include "algebra/linear.h"
#include "algebra/polynomial.h"
#include "algebra/weights.h"
#include "model/box.h"
#include "run_suite.h"

#include <math.h>

static Diagnostics diag;
static Graph *graph;
static Expr *x, *a;

static void set_up(void) {
    diag = (Diagnostics){.arena = arena_new()};
    graph = graph_new(&diag, 2);
    x = expr_leaf(graph, EXPR_COORDINATE, 0);
    a = expr_leaf(graph, EXPR_PARAM, 0);
}

static void tear_down(void) {
    graph_free(graph);
    arena_free(diag.arena);
}

static Expr *number(long value) { return expr_int(graph, value); }
static Expr *hole(int j, int k) { return expr_hole(graph, (Offset){{2 * j, 2 * k}}); }

START_TEST(a_chain_of_doublings_stays_small) {
    Expr *e = x;
    for (int i = 0; i < 60; i++) e = expr_multiply(expr_add(e, a), e);
    ck_assert_int_eq(expr_nodes(expr_shift(e, offset_along(0, 2)), false).count, 2 + 2 * 60);
}

START_TEST(equal_functions_are_known_without_multiplying_out) {
    Expr *square = expr_power(expr_add(x, a), number(2));
    Expr *cross = expr_multiply(number(2), expr_multiply(x, a));
    Expr *parts = expr_add(expr_multiply(x, x), expr_multiply(a, a));
    ck_assert(expr_same(square, expr_add(parts, cross)));
    ck_assert(!expr_same(square, parts));
    ck_assert(expr_is_int(expr_simplify(expr_divide(expr_subtract(square, parts), cross)), 1));
}

typedef struct {
    Valuation base;
    double x;
} Point;

static double at_point(Valuation *self, Expr *e) { return e == x ? ((Point *)self)->x : 0.4; }
static double value_at(Expr *e, double where) {
    return expr_evaluate(e, &(Point){{at_point}, where}.base);
}

START_TEST(every_derivative_matches_a_difference_quotient) {
    const Function function = (Function)_i;
    const bool takes_two = function == FUNCTION_ATAN2 || function == FUNCTION_MIN ||
                           function == FUNCTION_MAX || function == FUNCTION_MOD;
    Expr *e = expr_call(function, expr_multiply(x, x), takes_two ? expr_multiply(a, x) : NULL);
    const double where = function == FUNCTION_ACOSH ? 1.3 : 0.7, h = 1e-6;
    const double quotient = (value_at(e, where + h) - value_at(e, where - h)) / (2 * h);
    ck_assert_double_eq_tol(value_at(expr_derivative(e, 0), where), quotient, 1e-8);
}

START_TEST(weights_match_the_published_table) {
    static const long twelfths[] = {-1, 16, -30, 16, -1};
    Exprs offsets = {0};
    for (int k = -2; k <= 2; k++) PUSH(diag.arena, offsets, number(k));
    Exprs weights = weights_for_derivative(2, offsets);
    EACH (k, weights) ck_assert_ptr_eq(weights.items[k], expr_ratio(graph, twelfths[k], 12));
}

START_TEST(a_product_of_two_variables_is_not_linear) {
    Expr *variables[] = {hole(0, 0), hole(1, 0)};
    const Exprs list = {.items = variables, .count = 2};
    LinearForm form;
    ck_assert(!linear_split(expr_multiply(variables[0], variables[1]), list, &form));
    ck_assert(linear_split(expr_multiply(x, expr_subtract(variables[1], a)), list, &form));
    ck_assert_int_eq(form.terms.count, 1);
    ck_assert_ptr_eq(form.terms.items[0].weight, x);
    ck_assert(expr_same(form.rest, expr_negate(expr_multiply(x, a))));
}

START_TEST(only_a_product_is_factored) {
    Expr *along_x = expr_subtract(hole(0, 0), expr_multiply(a, hole(1, 0)));
    Expr *along_y = expr_add(hole(0, -1), expr_multiply(number(3), hole(0, 1)));
    Expr *product = expr_compose(along_x, along_y);
    AxisFactors factors;
    ck_assert(operator_factors(product, &factors));
    ck_assert(expr_same(
        expr_multiply(factors.scale, expr_compose(factors.along[0], factors.along[1])), product));
    ck_assert(!operator_factors(expr_add(along_x, along_y), &factors));
}

START_TEST(a_frame_is_what_its_inside_leaves_of_a_box) {
    Box inside = {{{1, 8}, {1, 3}}};
    Boxes parts =
        box_subtract(diag.arena, (Box){{{0, 9}, {0, 4}}}, (Boxes){.items = &inside, .count = 1});
    int points = 0;
    EACH (i, parts) {
        const Box part = parts.items[i];
        ck_assert(box_is_empty(box_meet(part, inside)));
        points +=
            (part.bound[0][1] - part.bound[0][0] + 1) * (part.bound[1][1] - part.bound[1][0] + 1);
    }
    ck_assert_int_eq(points, 10 * 5 - 8 * 3);
}

int main(void) {
    TCase *tests = tcase_create("algebra");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_chain_of_doublings_stays_small);
    tcase_add_test(tests, equal_functions_are_known_without_multiplying_out);
    tcase_add_loop_test(tests, every_derivative_matches_a_difference_quotient, 0, FUNCTION_COUNT);
    tcase_add_test(tests, weights_match_the_published_table);
    tcase_add_test(tests, a_product_of_two_variables_is_not_linear);
    tcase_add_test(tests, only_a_product_is_factored);
    tcase_add_test(tests, a_frame_is_what_its_inside_leaves_of_a_box);
    return run_suite("algebra", tests);
}
