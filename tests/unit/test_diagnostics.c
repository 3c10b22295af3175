/* How diagnostics are shown, and which name is suggested. */
#include "run_suite.h"
#include "syntax_text.h"

static Arena *arena;

static void set_up(void) { arena = arena_new(); }

static void tear_down(void) { arena_free(arena); }

static Span span_of(const Diagnostics *diag, const char *part) {
    int start = (int)(strstr(diag->source->text, part) - diag->source->text);
    return (Span){start, start + (int)strlen(part)};
}

static const char *rendered(const Diagnostics *diag, bool colour) {
    Text out = {.arena = arena};
    diag_render(diag, &out, colour);
    return text_string(&out);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++) count++;
    return count;
}

START_TEST(in_the_order_of_the_file_without_repeats) {
    Diagnostics *diag = diagnostics_for(arena, "let μ = 1\nlet b = μx\n");
    diag_error(diag, span_of(diag, "μx"), "unknown");
    diag_note_at(diag, span_of(diag, "μ"), "declared here");
    diag_fix(diag, "write `μ x`\nor declare it");
    diag_warning(diag, span_of(diag, "let"), "first");
    diag_error(diag, span_of(diag, "μx"), "unknown");
    ck_assert_str_eq(rendered(diag, false), "t.fds:1:1: warning: first\n"
                                            "    1 | let μ = 1\n"
                                            "      | ^^^\n"
                                            "t.fds:2:9: error: unknown\n"
                                            "    2 | let b = μx\n"
                                            "      |         ^^\n"
                                            "t.fds:1:5: note: declared here\n"
                                            "    1 | let μ = 1\n"
                                            "      |     ^\n"
                                            "      = help: write `μ x`\n"
                                            "              or declare it\n");
    ck_assert_ptr_nonnull(strstr(rendered(diag, true), "\033[1;31merror:"));
}

/* Text, the part to mark, and the excerpt. */
static const char *const EXCERPTS[][3] = {
    {"（热）𝜇 δx²", "δx²", "    1 | （热）𝜇 δx²\n      |         ^^^\n"},
    {"a 温度 b", "温度", "    1 | a 温度 b\n      |   ^^^^\n"},
    {"\ta\tb", "b", "    1 |     a    b\n      |          ^\n"},
    {"e\u0301 x", "x", "    1 | e\u0301 x\n      |   ^\n"},
    {"a (b +\nc)", "(b +\nc)", "    1 | a (b +\n      |   ^^^^\n"},
    {"ab\ncd", "\n", "    1 | ab\n      |   ^\n"},
    {"\033[2J x", "x", "    1 | �[2J x\n      |      ^\n"},
    {"", "", "    1 | \n      | ^\n"},
};

START_TEST(carets_count_columns) {
    Diagnostics *diag = diagnostics_for(arena, EXCERPTS[_i][0]);
    Text out = {.arena = arena};
    diag_render_excerpt(diag->source, span_of(diag, EXCERPTS[_i][1]), &out);
    ck_assert_str_eq(text_string(&out), EXCERPTS[_i][2]);
}

START_TEST(long_lines_and_messages_are_cut) {
    Text line = {.arena = arena};
    for (int i = 0; i < 10000; i++) text_put(&line, i == 5000 ? "X" : "δ");
    Diagnostics *diag = diagnostics_for(arena, line.bytes);
    diag_error(diag, span_of(diag, "X"), "`%s` is long", line.bytes);
    const char *text = rendered(diag, false), *shown = strstr(text, "| …δ");
    ck_assert_uint_lt(strlen(text), 1200);
    ck_assert_ptr_nonnull(strstr(text, "t.fds:1:5001: error"));
    ck_assert_ptr_nonnull(strstr(text, "δ` is long\n"));
    ck_assert_ptr_null(strstr(text, "�"));
    const char *carets = strstr(shown, "…\n      |") + strlen("…\n      ");
    ck_assert_int_eq(display_width(shown, (size_t)(strchr(shown, 'X') - shown)),
                     strchr(carets, '^') - carets);
}

START_TEST(warnings_do_not_crowd_out_errors) {
    Diagnostics *diag = diagnostics_for(arena, "a b");
    for (int i = 0; i < 50; i++) {
        diag_warning(diag, span_of(diag, "a"), "%d", i);
        diag_error(diag, span_of(diag, "b"), "%d", i);
    }
    const char *text = rendered(diag, false);
    ck_assert_int_eq(occurrences(text, "warning:"), 20);
    ck_assert_int_eq(occurrences(text, "error:"), 20);
    ck_assert_ptr_nonnull(strstr(text, "only the first 20 errors"));
}

static const char *const NEAREST[][2] = {
    {"alpah", "α"}, {"alpha", "α"}, {"Sin", "sin"},  {"SINH", "sinh"}, {"fluxx", "flux"},
    {"mux", "μx"},  {"mu_x", "μx"}, {"λ", "lambda"}, {"ϕ", "φ"},       {"Phi", "φ"},
    {"ν", "v"},     {"Νx", "Nx"},   {"V", "v"},      {"Deltat", "Δt"}, {"flxu", "flux"},
    {"Nz", "Nx"},   {"b", NULL},    {"qx", NULL},    {"speed", NULL},  {"", NULL},
};

START_TEST(nearest) {
    const char *const names[] = {"Sinc", "sinh", "sin", "α",  "μx",   "lambda",
                                 "φ",    "v",    "A",   "Δt", "flux", "Nx"};
    const char *found = diag_nearest(NEAREST[_i][0], names, COUNT_OF(names));
    ck_assert_pstr_eq(found, NEAREST[_i][1]);
}

int main(void) {
    TCase *cases = tcase_create("diagnostics");
    tcase_add_checked_fixture(cases, set_up, tear_down);
    tcase_add_test(cases, in_the_order_of_the_file_without_repeats);
    tcase_add_loop_test(cases, carets_count_columns, 0, COUNT_OF(EXCERPTS));
    tcase_add_test(cases, long_lines_and_messages_are_cut);
    tcase_add_test(cases, warnings_do_not_crowd_out_errors);
    tcase_add_loop_test(cases, nearest, 0, COUNT_OF(NEAREST));
    return run_suite("diagnostics", cases);
}
