/* Respelling: by example, and on random files, whose meaning it must keep. */
#include "run_suite.h"
#include "syntax/format.h"
#include "syntax_text.h"

#define AXES "grid x in [0, 1], cells 4\ngrid θ in [0, 1], cells 4\ntime t in [0, 1], steps 4\n"

static Arena *arena;

static void set_up(void) { arena = arena_new(); }

static void tear_down(void) { arena_free(arena); }

static const char *respelt(const char *text, Spelling spelling) {
    const char *result = format_file(diagnostics_for(arena, text), spelling);
    ck_assert_msg(result, "refused: %s", text);
    return result;
}

static void expect(const char *from, Spelling spelling, const char *to) {
    const char *result = respelt(arena_printf(arena, AXES "let e = %s", from), spelling);
    ck_assert_str_eq(result + strlen(AXES "let e = "), to);
}

/* Unicode, then ASCII. */
static const char *const BOTH_WAYS[][2] = {
    {"Δt/Δx² − Δθ", "dt/dx^2 - dθ"},
    {"δx + δx² + δ₀x + δ₊x + δ₋x", "dcx + d2x + d0x + dpx + dmx"},
    {"D₀x·D₊θ·D₋x·D2x·Dcx", "D0x*Dpθ*Dmx*D2x*Dcx"},
    {"u[n+½, j−⅓] + u[**]", "u[n+1/2, j-1/3] + u[**]"},
    {"½ a + Ex^½ + Ex⁻¹ + Ex^(−½)", "(1/2) a + Ex^(1/2) + Ex^-1 + Ex^(-1/2)"},
    {"a ≤ 2π or a ≥ 1e-3 and a ≠ 0", "a <= 2pi or a >= 1e-3 and a != 0"},
    {"√x + √(x + 1) + sin²(x)", "sqrt(x) + sqrt(x + 1) + sin^2(x)"},
    {"∂x(a ∂θ(u))", "diff(a diff(u, θ), x)"},
    {"x⁻¹/2 + x² 3", "x^(-1)/2 + x^(2) 3"},
    {"(1 −  # δx² - dt\n\t  π)  # π - pi\n\n", "(1 -  # δx² - dt\n\t  pi)  # π - pi\n\n"},
    {"load(\"δ−-½.npy\")", "load(\"δ−-½.npy\")"},
};

START_TEST(both_ways) {
    expect(BOTH_WAYS[_i][0], SPELLING_ASCII, BOTH_WAYS[_i][1]);
    expect(BOTH_WAYS[_i][1], SPELLING_UNICODE, BOTH_WAYS[_i][0]);
}

static const char *const TO_ASCII[][2] = {
    {"(1−½μxδx²)u", "(1-(1/2)μx d2x)u"},
    {"∂log(a) + ∂in(a) + ∂f(a), f(s) = s", "∂log(a) + ∂in(a) + ∂f(a), f(s) = s"},
    {"aΔtπ²t", "a dt pi^2 t"},
    {"u½ + ½[1, 2] + u²[j+1]", "u (1/2) + (1/2) [1, 2] + (u^2)[j+1]"},
    {"2e₃ + φ₀ + μₓ", "2 e3 + φ0 + μx"},
    {"（𝑎　– 1）； let b ＝ 2 ＃ （注）", "(a - 1); let b = 2 # （注）"},
};

START_TEST(to_ascii) { expect(TO_ASCII[_i][0], SPELLING_ASCII, TO_ASCII[_i][1]); }

static const char *const TO_UNICODE[][2] = {
    {"1/2*x + x/2 + 1/11 + x**2", "½·x + x/2 + 1/11 + x²"},
    {"2(1/2) + x^(1/2)y + u(1/2)", "2(½) + x^(½)y + u(½)"},
    {"d2x^2 + sqrt(2)x + x^0.5", "d2x² + √(2)x + x^0.5"},
    {"dy + dct + dxx", "dy + dct + dxx"},
};

START_TEST(to_unicode) { expect(TO_UNICODE[_i][0], SPELLING_UNICODE, TO_UNICODE[_i][1]); }

START_TEST(the_files_own_names_stay) {
    const char *text = "π + pi + δx² + d2x + δ₊x + dpx + √x + ∂x(u), f(dpx) = 1\n"
                       "param pi = 3, d2x = 1, dcx = 2, sqrt = 3, diff = 4";
    expect(text, SPELLING_UNICODE, text);
    expect("π + δ₊x + √x + ∂x(u), f(dpx) = 1; param pi = 3, sqrt = 3, diff = 4", SPELLING_ASCII,
           "π + δ₊x + √x + ∂x(u), f(dpx) = 1; param pi = 3, sqrt = 3, diff = 4");
}

static uint64_t seed;

static int below(int bound) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (int)((seed >> 33) % (uint64_t)bound);
}

#define ANY(choices) (choices)[below(COUNT_OF(choices))]

/* In a shape, `@` is another expression and `_` is a gap that may be empty. */
static void put_random(Text *out, int depth) {
    static const char *const leaves[] = {
        "1",   "2",   "3",  "10",  ".5",  "2.",  "1e−3", "½",  "¾",  "1/2",  "(1/2)",  "(2/3)",
        "a",   "x",   "μx", "φ₀",  "e₁",  "π",   "pi",   "Δx", "dt", "dθ",   "δx",     "dcx",
        "d2x", "δx²", "δθ", "δ₀x", "D0x", "D₊θ", "dmx",  "Ex", "𝑢",  "u[*]", "u[n+½]", "\"s\""};
    static const char *const shapes[] = {
        "@_@",          "@_@",        "@ @",     "@_+_@",      "@_−_@",  "-_@",     "@_*_@",
        "@·@",          "@_/_@",      "(_@_)",   "(@)",        "@_^_@",  "@**2",    "@^-1",
        "@^(2)",        "@_^_(-1)",   "@_²",     "@⁻¹",        "@¹",     "√_@",     "√(@)",
        "sqrt(@)",      "sqrt_(_x_)", "∂x_(@)",  "diff(@,_x)", "sin(@)", "sin²(@)", "sin^2(@)",
        "sin^(1/2)(@)", "@[@]",       "[@,_@]",  "@_≤_@",      "@!=@",   "@_and_@", "not_@",
        "@..@",         "(@ # ½\n@)", "(@\n^2)", "(1/\n2)"};
    if (depth == 0 || below(5) == 0) {
        text_put(out, ANY(leaves));
        return;
    }
    for (const char *at = ANY(shapes); *at; at++) {
        if (*at == '@')
            put_random(out, depth - 1);
        else if (*at != '_')
            text_append(out, at, 1);
        else if (below(3) == 0)
            text_put(out, " ");
    }
}

static const char *meaning_of(const char *text) {
    Tree *tree = parse_file(diagnostics_for(arena, text));
    return tree ? tree_text(arena, tree, write_meaning) : NULL;
}

static void check_respelling(const char *text, const char *meaning, Spelling spelling) {
    const char *result = respelt(text, spelling), *again = meaning_of(result);
    const char *before = text + strlen(AXES), *after = result + strlen(AXES);
    ck_assert_msg(again, "%s\nbecame\n%s\nwhich is refused", before, after);
    ck_assert_msg(strcmp(meaning, again) == 0, "%s\nbecame\n%s", before, after);
    const char *twice = respelt(result, spelling);
    ck_assert_msg(strcmp(twice, result) == 0, "%s\nbecame\n%s\nand then\n%s", before, after,
                  twice + strlen(AXES));
}

START_TEST(random_files_keep_their_meaning) {
    int accepted = 0;
    seed = (uint64_t)_i + 1;
    for (int trial = 0; trial < 500; trial++) {
        tear_down();
        set_up();
        Text text = {.arena = arena};
        text_put(&text, AXES "let e = ");
        put_random(&text, 1 + trial % 4);
        const char *meaning = meaning_of(text.bytes);
        if (!meaning) continue;
        accepted++;
        check_respelling(text.bytes, meaning, SPELLING_ASCII);
        check_respelling(text.bytes, meaning, SPELLING_UNICODE);
    }
    ck_assert_int_gt(accepted, 200);
}

int main(void) {
    TCase *cases = tcase_create("format");
    tcase_add_checked_fixture(cases, set_up, tear_down);
    tcase_add_loop_test(cases, both_ways, 0, COUNT_OF(BOTH_WAYS));
    tcase_add_loop_test(cases, to_ascii, 0, COUNT_OF(TO_ASCII));
    tcase_add_loop_test(cases, to_unicode, 0, COUNT_OF(TO_UNICODE));
    tcase_add_test(cases, the_files_own_names_stay);
    tcase_add_loop_test(cases, random_files_keep_their_meaning, 0, 8);
    return run_suite("format", cases);
}
