/* Exact polynomials and fractions, held to identities. */
#include "algebra/ring.h"

#include <check.h>

static Diagnostics diag;
static Graph *graph;
static Ring *ring;
static Expr *x, *y, *one;

static void set_up(void) {
    diag = (Diagnostics){.arena = arena_new()};
    graph = graph_new(&diag, 1);
    ring = ring_new(graph, 3, 1000000);
    x = expr_symbol(graph, "x");
    y = expr_symbol(graph, "y");
    one = expr_int(graph, 1);
}

static void tear_down(void) {
    ring_free(ring);
    graph_free(graph);
    arena_free(diag.arena);
}

static Expr *power(Expr *base, int exponent) { return expr_power(base, expr_int(graph, exponent)); }
static Poly *poly(Expr *e) { return fraction_from_expr(ring, e).num; }

START_TEST(fractions_cancel) {
    Expr *quotient = expr_divide(expr_subtract(power(x, 2), power(y, 2)), expr_subtract(x, y));
    Fraction f = fraction_from_expr(ring, quotient);
    ck_assert(poly_is_number(f.den));
    ck_assert(poly_equal(f.num, poly(expr_add(x, y))));
}
END_TEST

START_TEST(formulas_come_back_equal) {
    Expr *e = expr_subtract(expr_divide(expr_ratio(graph, 2, 3), power(expr_subtract(x, one), 3)),
                            expr_divide(y, expr_add(x, expr_call(FUNCTION_SIN, y, NULL))));
    ck_assert(expr_same(fraction_to_expr(fraction_from_expr(ring, e)), e));
    ck_assert_int_eq(ring_variable_count(ring), 3);
}
END_TEST

START_TEST(names_are_opened_unless_kept) {
    Expr *kept = expr_named("r", power(x, 2)), *opened = expr_named("s", power(x, 3));
    int variable = ring_variable(ring, kept);
    ck_assert_int_eq(poly_degree(poly(kept), variable), 1);
    ck_assert(poly_equal(poly(opened), poly(power(x, 3))));
}
END_TEST

START_TEST(factors_have_a_positive_lowest_term) {
    Factored parts = poly_factor(poly(expr_subtract(power(x, 4), one)));
    ck_assert(parts.complete);
    ck_assert_int_eq(parts.factors.count, 3);
    ck_assert(poly_equal(parts.number, poly_int(ring, -1)));
    EACH (i, parts.factors)
        ck_assert(poly_equal(poly_coefficient(parts.factors.items[i].base, 0, 0), poly(one)));
}
END_TEST

START_TEST(vandermonde_determinant) {
    Expr *points[] = {expr_int(graph, 0), x, y};
    Poly *entries[9];
    for (int i = 0; i < 9; i++) entries[i] = poly(power(points[i / 3], 2 - i % 3));
    Expr *product = expr_multiply(expr_multiply(x, y), expr_subtract(x, y));
    ck_assert(poly_equal(poly_determinant(entries, 3), poly(product)));
}
END_TEST

START_TEST(truncation_and_reversal) {
    Poly *p = poly(power(expr_add(one, x), 5));
    Poly *low = poly_truncate(p, (int[]){1, 0, 0}, 1);
    ck_assert(poly_equal(low, poly(expr_add(one, expr_multiply(expr_int(graph, 5), x)))));
    ck_assert(poly_equal(poly_map_powers(p, 0, -1, 5, 1), p));
}
END_TEST

START_TEST(too_much_work_fails) {
    Expr *sum = expr_add(expr_add(one, x), expr_add(y, expr_symbol(graph, "z")));
    fraction_from_expr(ring, power(power(sum, 100), 100));
    ck_assert_ptr_nonnull(ring_failure(ring));
}
END_TEST

START_TEST(division_by_zero_fails) {
    fraction_from_expr(ring, expr_divide(one, expr_subtract(expr_add(x, y), expr_add(y, x))));
    ck_assert_ptr_nonnull(ring_failure(ring));
}
END_TEST

int main(void) {
    TCase *tests = tcase_create("ring");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_set_timeout(tests, 60);
    tcase_add_test(tests, fractions_cancel);
    tcase_add_test(tests, formulas_come_back_equal);
    tcase_add_test(tests, names_are_opened_unless_kept);
    tcase_add_test(tests, factors_have_a_positive_lowest_term);
    tcase_add_test(tests, vandermonde_determinant);
    tcase_add_test(tests, truncation_and_reversal);
    tcase_add_test(tests, too_much_work_fails);
    tcase_add_test(tests, division_by_zero_fails);
    Suite *suite = suite_create("ring");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
