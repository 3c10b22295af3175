/* The tree that a text gives, and the limits. tests/test_messages.py has the wording of errors. */
#include "run_suite.h"
#include "syntax/tokens.h"
#include "syntax_text.h"

static Arena *arena;

static void set_up(void) { arena = arena_new(); }

static void tear_down(void) { arena_free(arena); }

static const char *const EXPRESSIONS[][2] = {
    {"2a − b c", "(sum (product 2 ~a) -(product b _c))"},
    {"−x^2", "(sum -(power x 2))"},
    {"a^b^c", "(power a (power b c))"},
    {"a**-b c", "(product (power a (sum -b)) _c)"},
    {"a/b*c d", "(product a /b *c _d)"},
    {"a*-b - -c", "(sum (product a *(sum -b)) -(sum -c))"},
    {"½μxδx²", "(product 1/2 ~μx ~(power δx 2))"},
    {"⅓(a)", "(product 1/3 ~(group a))"},
    {"2²x x", "(product (power 2 2) ~x _x)"},
    {"x^2/2", "(product (power x 2) /2)"},
    {"x⁻¹/2", "(product (power x (sum -1)) /2)"},
    {"a^(2)b", "(product (power a (group 2)) ~b)"},
    {"Ex^½ Ex^-1 Ex⁻¹", "(product (power Ex 1/2) _(power Ex (sum -1)) _(power Ex (sum -1)))"},
    {"u[n+1]²", "(power (indexed u (sum n +1)) 2)"},
    {"(u²/2)[j]", "(indexed (group (product (power u 2) /2)) j)"},
    {"u²[j]", "(indexed (power u 2) j)"},
    {"u[*] u[**] u[***]", "(product (indexed u *1) _(indexed u *2) _(indexed u *3))"},
    {"u[*2, j][k, *]", "(indexed (indexed u *2 j) k *1)"},
    {"A [a, b] + ½[c]", "(sum (product A _(list a b)) +(product 1/2 ~(list c)))"},
    {"−2..2", "(range (sum -2) 2)"},
    {"sin (x) k(x)", "(product (sin x) _k ~(group x))"},
    {"sin²(x) sin^2(x) sin(x)²",
     "(product (power (sin x) 2) _(power (sin x) 2) _(power (sin x) 2))"},
    {"√x u", "(product (sqrt x) _u)"},
    {"√(a + b)c", "(product (sqrt (sum a +b)) ~c)"},
    {"√x²", "(power (sqrt x) 2)"},
    {"∂x(a u_x)", "(diff (product a _u_x) x)"},
    {"load(\"c.npy\")[j]", "(indexed (load \"c.npy\") j)"},
    {"not a < b and c ≥ d or e ≠ f", "(or (and (not (< a b)) (>= c d)) (!= e f))"},
    {"(a < b) == (c\n< d)", "(== (group (< a b)) (group (< c d)))"},
};

START_TEST(expressions) {
    Node *node = parse_expression(diagnostics_for(arena, EXPRESSIONS[_i][0]));
    ck_assert_msg(node, "refused: %s", EXPRESSIONS[_i][0]);
    Text text = {.arena = arena};
    write_exactly(&text, node);
    ck_assert_str_eq(text_string(&text), EXPRESSIONS[_i][1]);
    ck_assert_int_eq(node->span.start, 0);
    ck_assert_int_eq(node->span.end, strlen(EXPRESSIONS[_i][0]));
}

static const char *const FILES[][2] = {
    {"", ""},
    {"\n# nothing\n;;\n", ""},
    {"param a = 1,\n\n  # why\n  b =\n 2 +\n a; field u",
     "param a = 1;param b = (sum 2 +a);field u;"},
    {"field H[n−½, j+½], v", "field H of (sum n -1/2) of (sum j +1/2);field v;"},
    {"grid x[j] in [0, 1], periodic, cells N, centered",
     "grid x index j from 0 to 1 count N periodic centred;"},
    {"grid x in[a, b],\n step h, centred at a", "grid x from a to b step h centred at a;"},
    {"time t in [0, T], steps 9, until a < b", "time t from 0 to T count 9 until (< a b);"},
    {"initial u = 0, v = 1\nexact u = 2\npde u_t = 0",
     "initial u = 0;initial v = 1;exact u = 2;pde u_t = 0;"},
    {"at x = 0, boundary:\n u_x = 1, by one_sided(2), v = 0",
     "at x=0 all: u_x = 1 by one_sided of 2;: v = 0;"},
    {"step by rk4\n{\n let a = 1\n u_t = a\n}", "let a = 1;step by rk4: u_t = a;"},
    {"start steps K { a = b } step { c = d; e = f }", "start steps K: a = b;step: c = d;: e = f;"},
    {"solve { a = b where c, by sor(ω), tol 1e-8\n a = d otherwise, by jacobi }",
     "solve: a = b where c by sor of ω tol 1e-8;: a = d by jacobi otherwise;"},
    {"param int = 1, double = 2, If = 3, Time = 4",
     "param int = 1;param double = 2;param If = 3;param Time = 4;"},

    /* What is a function. */
    {"let a = Q(1)\nstep { let Q(τ) = τ }", "let a = (Q 1);let Q of τ = τ;step"},
    {"let a = sin(1) part\nparam sin = 2; field part",
     "param sin = 2;let a = (product sin ~(group 1) _part);field part;"},
    {"let f(exp, g) = exp(g), g(x) = exp(x)",
     "let f of exp of g = (product exp ~(group g));let g of x = (exp x);"},
    {"grid max[min] in [0, 1], cells max min",
     "grid max index min from 0 to 1 count (product max _min);"},
    {"let sor(x) = x; solve { a = b, by sor }", "let sor of x = x;solve: a = b by sor;"},
};

START_TEST(files) {
    Tree *tree = parse_file(diagnostics_for(arena, FILES[_i][0]));
    ck_assert_msg(tree, "refused: %s", FILES[_i][0]);
    ck_assert_str_eq(tree_text(arena, tree, write_exactly), FILES[_i][1]);
}

START_TEST(an_expression_is_all_there_is) {
    const char *const texts[] = {"",     "1 +", "1; 2", "1\n2",   "a = 1",
                                 "1, 2", "0,5", "(1",   "step {}"};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        Diagnostics *diag = diagnostics_for(arena, texts[i]);
        ck_assert_msg(!parse_expression(diag), "%s", texts[i]);
        ck_assert_int_ge(diag_count(diag, SEVERITY_ERROR), 1);
    }
}

START_TEST(each_bad_statement_gets_one_error) {
    Diagnostics *diag = diagnostics_for(arena, "param a = = 1\n"
                                               "let b = (1 +\n"
                                               "field u\n"
                                               "stpe {\n"
                                               "  u[n+1] = u\n"
                                               "  u = * 2\n"
                                               "}\n"
                                               "initial u = 1/2 x\n"
                                               "% it's (open\n");
    ck_assert_ptr_null(parse_file(diag));
    int lines = 0;
    EACH (i, diag->all)
        lines += 1 << source_position(diag->source, diag->all.items[i].span.start).line;
    ck_assert_int_eq(diag->all.count, 6);
    ck_assert_int_eq(lines, 1 << 1 | 1 << 2 | 1 << 4 | 1 << 6 | 1 << 8 | 1 << 9);
}

static Diagnostics *repeated(const char *before, const char *after, int count) {
    Text text = {.arena = arena};
    text_put(&text, "let a = ");
    for (int i = 0; i < count; i++) text_put(&text, before);
    text_put(&text, "x");
    for (int i = 0; i < count; i++) text_put(&text, after);
    return diagnostics_for(arena, text_string(&text));
}

static const char *const NESTS[][2] = {{"(", ")"},  {"[", "]"},   {"sin(", ")"}, {"1 + 2 (", ")²"},
                                       {"x^", ""},  {"-", ""},    {"√", ""},     {"not ", ""},
                                       {"", "[j]"}, {"", " or x"}};

START_TEST(nesting_has_a_limit) {
    ck_assert_ptr_nonnull(parse_file(repeated(NESTS[_i][0], NESTS[_i][1], SYNTAX_MAX_BRACKETS)));
    Diagnostics *diag = repeated(NESTS[_i][0], NESTS[_i][1], 20 * SYNTAX_MAX_DEPTH);
    ck_assert_ptr_null(parse_file(diag));
    ck_assert_int_eq(diag->all.count, 1);
    ck_assert_ptr_nonnull(strstr(diag->all.items[0].message, "nested more than"));
}

START_TEST(length_is_no_depth) {
    ck_assert_ptr_nonnull(parse_file(repeated("x + ", " x", 20 * SYNTAX_MAX_DEPTH)));
}

START_TEST(errors_have_a_limit) {
    Diagnostics *diag = repeated("1/2 x + @; let b = ) + ", "", 2000);
    ck_assert_ptr_null(parse_file(diag));
    ck_assert_int_eq(diag->all.count, SYNTAX_MAX_ERRORS);
}

static size_t memory_for(int statements) {
    size_t before = arena_size(arena);
    ck_assert_ptr_nonnull(parse_file(repeated("f(½x²) + u[j−1]\nlet f(x) = ", "", statements)));
    return arena_size(arena) - before;
}

START_TEST(memory_grows_with_the_file) {
    ck_assert_uint_lt(memory_for(8000), 10 * memory_for(1000));
}

int main(void) {
    TCase *cases = tcase_create("parser");
    tcase_add_checked_fixture(cases, set_up, tear_down);
    tcase_add_loop_test(cases, expressions, 0, COUNT_OF(EXPRESSIONS));
    tcase_add_loop_test(cases, files, 0, COUNT_OF(FILES));
    tcase_add_test(cases, an_expression_is_all_there_is);
    tcase_add_test(cases, each_bad_statement_gets_one_error);
    tcase_add_loop_test(cases, nesting_has_a_limit, 0, COUNT_OF(NESTS));
    tcase_add_test(cases, length_is_no_depth);
    tcase_add_test(cases, errors_have_a_limit);
    tcase_add_test(cases, memory_grows_with_the_file);
    return run_suite("parser", cases);
}
