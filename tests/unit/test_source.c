/* Encodings, line ends and places. */
#include "base/source.h"
#include "run_suite.h"

#include <string.h>

static Arena *arena;

static void set_up(void) { arena = arena_new(); }

static void tear_down(void) { arena_free(arena); }

typedef struct {
    const char *bytes;
    size_t length;
    const char *expected;
} Case;

#define BYTES(literal) literal, sizeof(literal) - 1

static const Case READABLE[] = {
    {BYTES(""), ""},
    {BYTES("\xEF\xBB\xBFμ\r\nb\rc\n\x1A"), "μ\nb\nc\n"},
    {BYTES("a\xC2\x85z\u2028y\u2029"), "a\nz\ny\n"},
    {BYTES("\xFF\xFE\xBC\x03\r\0\n\0\x35\xD8\x65\xDC"), "μ\n𝑥"},
    {BYTES("\xFE\xFF\x03\xBC\0\n"), "μ\n"},
    {BYTES("\xA6\xCC # \xC8\xC8"), "μ # 热"},
    {BYTES("x\xB2 # caf\xE9\n"), "x² # café\n"},
    /* Valid GBK too, but there it would put Chinese characters in the code. */
    {BYTES("\xBD\xB5*u + \xBDu # \xE9q"), "½µ*u + ½u # éq"},
    {BYTES("u # \xBD\xB5"), "u # 降"},
};

START_TEST(readable) {
    const char *problem = NULL;
    Source *source = source_decode(arena, "t", READABLE[_i].bytes, READABLE[_i].length, &problem);
    ck_assert_msg(source, "%s", problem);
    ck_assert_str_eq(source->text, READABLE[_i].expected);
    ck_assert_int_eq(source->length, strlen(source->text));
}

static const Case UNREADABLE[] = {
    {BYTES("a\0=\0"), "UTF-16 without"},        {BYTES("\xFF\xFE\0\0a\0\0\0"), "UTF-32"},
    {BYTES("\xFF\xFEx\0y"), "cut short"},       {BYTES("\xFF\xFEx\0\0\0"), "zero bytes"},
    {BYTES("\xEF\xBB\xBFx\n\xE9\n"), "line 2"}, {BYTES("π\n\n\n# caf\xE9\n"), "line 4"},
    {BYTES("x\ny\n\x81\n"), "line 3"},          {BYTES("{\\rtf1 param a = 1}"), "not plain text"},
};

START_TEST(unreadable) {
    const char *problem = NULL;
    ck_assert_ptr_null(
        source_decode(arena, "t", UNREADABLE[_i].bytes, UNREADABLE[_i].length, &problem));
    ck_assert_msg(strstr(problem, UNREADABLE[_i].expected), "%s", problem);
}

START_TEST(size_has_a_limit) {
    const char *problem = NULL;
    char *spaces = memset(arena_alloc(arena, SOURCE_MAX_BYTES + 1), ' ', SOURCE_MAX_BYTES + 1);
    ck_assert_ptr_nonnull(source_decode(arena, "t", spaces, SOURCE_MAX_BYTES, &problem));
    ck_assert_ptr_null(source_decode(arena, "t", spaces, SOURCE_MAX_BYTES + 1, &problem));
    ck_assert_ptr_nonnull(strstr(problem, "1 MiB"));
}

START_TEST(what_is_no_file) {
    const char *problem = NULL;
    ck_assert_ptr_null(source_read(arena, ".", &problem));
    ck_assert_ptr_nonnull(strstr(problem, "directory"));
    ck_assert_ptr_null(source_read(arena, "/dev/zero", &problem));
    ck_assert_ptr_nonnull(strstr(problem, "1 MiB"));
}

START_TEST(columns_count_characters) {
    const char *text = "a\nμ𝑥热 b";
    Source source = {.text = text, .length = (int)strlen(text)};
    Position position = source_position(&source, source.length - 1);
    ck_assert_int_eq(position.line, 2);
    ck_assert_int_eq(position.column, 5);
    ck_assert_int_eq(display_width(text + 2, strlen(text + 2)), 6);
}

START_TEST(a_quote_is_one_line) {
    const char *text = " a +  # why\n\t load(\"#  1\") ";
    Source source = {.text = text, .length = (int)strlen(text)};
    ck_assert_str_eq(source_quote(&source, arena, (Span){0, source.length}), "a + load(\"#  1\")");
}

int main(void) {
    TCase *cases = tcase_create("source");
    tcase_add_checked_fixture(cases, set_up, tear_down);
    tcase_add_loop_test(cases, readable, 0, COUNT_OF(READABLE));
    tcase_add_loop_test(cases, unreadable, 0, COUNT_OF(UNREADABLE));
    tcase_add_test(cases, size_has_a_limit);
    tcase_add_test(cases, what_is_no_file);
    tcase_add_test(cases, columns_count_characters);
    tcase_add_test(cases, a_quote_is_one_line);
    return run_suite("source", cases);
}
