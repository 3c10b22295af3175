/* Formulas and documents, as each renderer sets them. */
#include "report/document.h"
#include "report/formula.h"
#include "report/latex.h"
#include "report/sympy.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static Arena *arena;
static Diagnostics diag;
static Graph *graph;
static Document *doc;

static void set_up(void) {
    arena = arena_new();
    diag = (Diagnostics){.arena = arena};
    graph = graph_new(&diag, 1);
    doc = doc_new(arena, NULL, false);
}

static void tear_down(void) {
    graph_free(graph);
    arena_free(arena);
}

static Expr *symbol(const char *name) { return expr_symbol(graph, name); }
static Expr *whole(long value) { return expr_int(graph, value); }
static const char *as_text(Expr *e) { return math_as_text(arena, doc_math(doc, "%e", e)); }

static const char *as_latex(const Math *math) {
    Text text = {.arena = arena};
    latex_prose(&text, math);
    return text_string(&text);
}

static const char *printed(int width) {
    Text text = {.arena = arena};
    doc_as_text(doc, &text, width);
    return text_string(&text);
}

START_TEST(brackets_stand_where_they_are_needed) {
    Expr *a = symbol("a"), *b = symbol("b"), *c = symbol("c");
    ck_assert_str_eq(as_text(expr_subtract(a, expr_add(b, c))), "a − (b + c)");
    ck_assert_str_eq(as_text(expr_add(a, expr_subtract(b, c))), "a + b − c");
    ck_assert_str_eq(as_text(expr_negate(expr_subtract(b, c))), "−(b − c)");
    ck_assert_str_eq(as_text(expr_multiply(a, expr_add(expr_negate(b), c))), "a (c − b)");
    ck_assert_str_eq(as_text(expr_multiply(expr_negate(a), expr_add(expr_negate(b), c))),
                     "a (b − c)");
    ck_assert_str_eq(as_text(expr_divide(a, expr_multiply(b, c))), "a/(b c)");
    ck_assert_str_eq(as_text(expr_divide(a, expr_divide(b, c))), "a c/b");
    ck_assert_str_eq(as_text(expr_divide(expr_add(a, b), c)), "(a + b)/c");
    ck_assert_str_eq(as_text(expr_power(expr_negate(a), whole(2))), "(−a)²");
    ck_assert_str_eq(as_text(expr_power(expr_power(a, b), c)), "(a^b)^c");
    ck_assert_str_eq(as_text(expr_power(a, expr_ratio(graph, 1, 3))), "a^(1/3)");
    ck_assert_str_eq(as_text(expr_power(expr_divide(a, b), whole(2))), "(a/b)²");
    ck_assert_str_eq(as_text(expr_call(FUNCTION_SQRT, expr_multiply(a, b), NULL)), "√(a b)");
}
END_TEST

START_TEST(a_factor_looks_as_in_a_textbook) {
    Expr *sine = expr_call(FUNCTION_SIN, expr_divide(symbol("θ"), whole(2)), NULL);
    Expr *term = expr_multiply(expr_multiply(whole(2), symbol("μx")), expr_power(sine, whole(2)));
    Expr *factor = expr_divide(expr_subtract(whole(1), term), expr_add(whole(1), term));
    ck_assert_str_eq(as_latex(doc_math(doc, "%e", term)),
                     "\\(2 \\mu _{x} \\operatorname{sin}^{2}(\\theta /2)\\)");
    doc_display(doc, "G = %e", factor);
    ck_assert_str_eq(printed(80), "        1 − 2μx sin²(θ/2)\n"
                                  "    G = ─────────────────\n"
                                  "        1 + 2μx sin²(θ/2)\n");
    ck_assert_str_eq(sympy_formula(NULL, factor), "(1 - 2*μx*sin(θ/2)^2)/(1 + 2*μx*sin(θ/2)^2)");
}
END_TEST

START_TEST(a_chain_is_aligned_and_work_is_hidden) {
    doc_display(doc, "|G|^2 = 1 + %e", expr_negate(symbol("r")));
    doc_begin_work(doc);
    doc_chain(doc, "= hidden");
    doc_end_work(doc);
    doc_chain(doc, "≤ 1");
    doc_reason(doc, "if $r ≥ 0$");
    doc_begin_work(doc);
    doc_table(doc, "l");
    doc_cell(doc, "hidden");
    doc_end_work(doc);
    ck_assert_str_eq(printed(80), "    |G|² = 1 − r\n"
                                  "         ≤ 1    if r ≥ 0\n");
}
END_TEST

START_TEST(tables_align_by_display_width) {
    doc_table(doc, "lr");
    const char *cells[] = {"name", "n", "热量", "1", "Δx²", "22"};
    for (int i = 0; i < COUNT_OF(cells); i++) doc_cell(doc, "%s", cells[i]);
    ck_assert_str_eq(printed(80), "  name    n\n"
                                  "  ─────────\n"
                                  "  热量    1\n"
                                  "  Δx²    22\n");
}
END_TEST

START_TEST(a_stencil_is_drawn_level_by_level) {
    doc_stencil(doc, 1);
    doc_stencil_level(doc, doc_prose(doc, "new"), true);
    doc_stencil_point(doc, offset_along(0, 0), whole(1));
    doc_stencil_level(doc, doc_prose(doc, "old"), false);
    doc_stencil_point(doc, offset_along(0, -2), symbol("a"));
    doc_stencil_point(doc, offset_along(0, 2), symbol("b"));
    ck_assert_str_eq(printed(80), "          j−1     j     j+1\n"
                                  "    new           ●\n"
                                  "                  1\n"
                                  "                  │\n"
                                  "    old    ○─────────────○\n"
                                  "           a             b\n");
}
END_TEST

START_TEST(long_formulas_keep_every_term_within_the_width) {
    Expr *sum = whole(1);
    for (int i = 0; i < 40; i++) sum = expr_add(sum, symbol(arena_printf(arena, "c%d", i)));
    doc_display(doc, "G = %e", expr_divide(expr_power(sum, whole(2)), sum));
    doc_paragraph(doc, "So %e is long.", sum);
    const char *text = printed(60);
    int seen = 0;
    for (const char *at = text; (at = strstr(at, "c39")); at++) seen++;
    ck_assert_int_eq(seen, 3);
    for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
        ck_assert_int_le(display_width(line, strcspn(line, "\n")), 60);
}
END_TEST

START_TEST(a_shared_graph_is_cut_short) {
    Expr *e = symbol("a");
    for (int i = 0; i < 60; i++) e = expr_add(expr_call(FUNCTION_SIN, e, NULL), e);
    ck_assert_ptr_nonnull(strstr(as_text(e), "cut short"));
    ck_assert_ptr_null(sympy_formula(NULL, e));
}
END_TEST

START_TEST(directives_are_never_read_as_markup) {
    const char *name = "<b>$x$ \\input{a}%\033\xff";
    doc_paragraph(doc, "%s", name);
    ck_assert_str_eq(printed(80), "<b>$x$ \\input{a}%\uFFFD\uFFFD\n");
    ck_assert_ptr_null(strstr(as_latex(doc_prose(doc, "%s", name)), "\\input"));
    Text page = {.arena = arena};
    doc_as_html(doc, &page);
    ck_assert_ptr_nonnull(strstr(page.bytes, "<p>&#60;b&#62;$x$"));
}
END_TEST

START_TEST(plots_hold_only_finite_places) {
    double x[] = {0, 1, 2, 3, 4}, y[] = {1, NAN, INFINITY, 1e308, 0.5};
    doc_plot(doc, (PlotAxis){"θ", 0, M_PI, true}, (PlotAxis){.label = "G"}, "A plot");
    doc_curve(doc, "wild", CURVE_SOLID, 5, x, y);
    doc_curve(doc, NULL, CURVE_DOTS, 5, x, y);
    Text page = {.arena = arena};
    doc_as_html(doc, &page);
    const char *figure = strstr(page.bytes, "<svg");
    ck_assert_ptr_nonnull(strstr(figure, "3π/4"));
    ck_assert_ptr_null(strstr(figure, "nan"));
    ck_assert_ptr_null(strstr(figure, "inf"));
}
END_TEST

int main(void) {
    Suite *suite = suite_create("document");
    TCase *all = tcase_create("all");
    tcase_add_checked_fixture(all, set_up, tear_down);
    tcase_set_timeout(all, 60);
    tcase_add_test(all, brackets_stand_where_they_are_needed);
    tcase_add_test(all, a_factor_looks_as_in_a_textbook);
    tcase_add_test(all, a_chain_is_aligned_and_work_is_hidden);
    tcase_add_test(all, tables_align_by_display_width);
    tcase_add_test(all, a_stencil_is_drawn_level_by_level);
    tcase_add_test(all, long_formulas_keep_every_term_within_the_width);
    tcase_add_test(all, a_shared_graph_is_cut_short);
    tcase_add_test(all, directives_are_never_read_as_markup);
    tcase_add_test(all, plots_hold_only_finite_places);
    suite_add_tcase(suite, all);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
