/* How text falls into tokens. */
#include "run_suite.h"
#include "syntax/tokens.h"
#include "syntax_text.h"

/* Text, and its tokens with a `|` between them. */
static const char *const CASES[][2] = {
    {"aΔt", "a|Δt"},
    {"μxδx²", "μx|δx|2"},
    {"ρu ab a1_b2", "ρu|ab|a1_b2"},
    {"αβ πx xπ ππ", "α|β|π|x|x|π|π|π"},
    {"u_θθ u_θΔt u_xπ u_δx", "u_θθ|u_θ|Δt|u_x|π|u_|δx"},
    {"Δθ δθ D₀θ δ₊θ D₋θ Eθ dθ d2θ Dcθ", "Δθ|δθ|D0θ|δ₊θ|D₋θ|Eθ|dθ|d2θ|Dcθ"},
    {"Dθ ΔΔx Δθφ Δxθ δπ", "D|θ|Δ|Δx|Δθ|φ|Δx|θ|δ|π"},
    {"δ₀x δ0x φ₀ μₓ δₓ²", "δ0x|δ0x|φ0|μx|δx|2"},
    {"µ∆t 𝜇𝛿𝑥 ℎ 𝛥𝑡 ϕ ϵ", "μ|Δt|μ|δx|h|Δt|ϕ|ϵ"},
    {"− – · × ≤ ≥ ≠", "-|-|*|*|<=|>=|!="},
    {"（１，ａ）：；＝【】0。5", "(|1|,|a|)|:|;|=|[|]|0.5"},
    {"a\u00A0b\u2009c\u3000d\te\u202Ff", "a|b|c|d|e|f"},
    {"1e-5Δt 1.5N 24Δt 1E+3 1e−3", "1e-5|Δt|1.5|N|24|Δt|1e+3|1e-3"},
    {"2e 2e-x 2Ex 2exp", "2|e|2|e|-|x|2|Ex|2|exp"},
    {".5 1. 1.e3 2..3 0.5..1", ".5|1|1e3|2|..|3|0.5|..|1"},
    {"½⅓⅒⅞", "1/2|1/3|1/10|7/8"},
    {"x⁻¹² π²t", "x|-12|π|2|t"},
    {"∂x ∂θ 𝜕𝑥", "x|θ|x"},
    {"a # — | 温度 \"\n", "a|\n"},
    {"\"a#−𝑥é.npy\" “b.csv”", "a#−𝑥é.npy|b.csv"},
};

START_TEST(tokens) {
    Arena *arena = arena_new();
    Diagnostics *diag = diagnostics_for(arena, CASES[_i][0]);
    Tokens all = tokens_scan(diag);
    Text text = {.arena = arena};
    for (int i = 0; i + 1 < all.count; i++) text_printf(&text, i ? "|%s" : "%s", all.items[i].text);
    ck_assert_str_eq(text_string(&text), CASES[_i][1]);
    ck_assert_int_eq(diag->all.count, 0);
    arena_free(arena);
}

START_TEST(spans_are_in_the_users_text) {
    Arena *arena = arena_new();
    Diagnostics *diag = diagnostics_for(arena, "𝜇𝑥　≤（a−1）");
    Tokens all = tokens_scan(diag);
    const char *const written[] = {"𝜇𝑥", "≤", "（", "a", "−", "1", "）", ""};
    ck_assert_int_eq(all.count, COUNT_OF(written));
    EACH (i, all) {
        ck_assert_str_eq(syntax_quote(diag, all.items[i].span), written[i]);
        ck_assert_int_eq(all.items[i].spaced, i == 1);
    }
    arena_free(arena);
}

/* A subscript or an invisible character must never join two digits into one number. */
START_TEST(no_character_changes_a_number_silently) {
    const char *const texts[] = {"2₀", "1\u200B0", "1\u00AD0", "1𝟎", "1О", "①", "1⁄2", "1_000"};
    Arena *arena = arena_new();
    for (int i = 0; i < COUNT_OF(texts); i++)
        ck_assert_msg(!parse_expression(diagnostics_for(arena, texts[i])), "%s", texts[i]);
    arena_free(arena);
}

int main(void) {
    TCase *cases = tcase_create("scanner");
    tcase_add_loop_test(cases, tokens, 0, COUNT_OF(CASES));
    tcase_add_test(cases, spans_are_in_the_users_text);
    tcase_add_test(cases, no_character_changes_a_number_silently);
    return run_suite("scanner", cases);
}
