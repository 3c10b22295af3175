/* What the commands stand on: digests, words, files and other programs. */
#include "commands/digest.h"
#include "commands/files.h"
#include "commands/process.h"

#include <check.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static Arena *arena;
static const char *folder;

static void set_up(void) {
    arena = arena_new();
    folder = mkdtemp(arena_printf(arena, "/tmp/fdsc-test-XXXXXX"));
}

static void tear_down(void) {
    folder_remove(folder);
    ck_assert(!path_exists(folder));
    arena_free(arena);
}

static const char *hex_of(const char *text) {
    return digest_hex(arena, digest_bytes(digest_start(), text, strlen(text)));
}

static Words split(const char *text) {
    Words words = {0};
    words_add_split(arena, &words, text);
    return words;
}

static const char *contents(const char *path) {
    Text text = {.arena = arena};
    ck_assert(file_read(path, &text));
    return text_string(&text);
}

/* The values are from the definition, in integers of any length. */
START_TEST(the_digest_is_fnv_1a) {
    ck_assert_str_eq(hex_of("a"), "d228cb696f1a8caf78912b704e4a8964");
    ck_assert_str_eq(hex_of("foobar"), "343e1662793c64bf6f0d3597ba446f18");
}

START_TEST(the_digest_sees_where_words_end) {
    ck_assert_str_ne(digest_hex(arena, digest_words(digest_start(), split("ab c"))),
                     digest_hex(arena, digest_words(digest_start(), split("a bc"))));
}

START_TEST(quotes_keep_a_word_together) {
    Words words = split("  -I'a b'\t\"it's\" '' $x;* ");
    const char *expected[] = {"-Ia b", "it's", "", "$x;*"};
    ck_assert_int_eq(words.count, COUNT_OF(expected));
    EACH (i, words) ck_assert_str_eq(words.items[i], expected[i]);
    ck_assert_int_eq(split(" ").count, 0);
}

START_TEST(a_failed_write_leaves_the_old_file_and_no_other) {
    const char *inner = path_join(arena, folder, "a/b/"), *path = path_join(arena, inner, "file");
    ck_assert(folder_make(arena, inner, MODE_FOLDER));
    ck_assert(file_write(arena, path, "old", 3, MODE_FILE));

    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    bool written = file_write(arena, path, "too long", 8, MODE_FILE);
    int reason = errno;
    setrlimit(RLIMIT_FSIZE, &before);

    ck_assert(!written && reason == EFBIG);
    ck_assert_str_eq(contents(path), "old");
    ck_assert(unlink(path) == 0 && rmdir(inner) == 0);
}

START_TEST(a_replaced_file_keeps_its_links_and_permissions) {
    const char *path = path_join(arena, folder, "file"), *link = path_join(arena, folder, "link");
    ck_assert(file_write(arena, path, "old", 3, 0600) && symlink("file", link) == 0);
    ck_assert(file_write(arena, link, "new", 3, MODE_PROGRAM));
    ck_assert_str_eq(contents(path), "new");
    struct stat info;
    ck_assert(stat(path, &info) == 0 && (info.st_mode & 0777) == 0700);
}

static Process script(const char *text, Capture capture) {
    Process process = {.words = split("/bin/sh -c"), .folder = folder, .capture = capture};
    PUSH(arena, process.words, text);
    return process;
}

START_TEST(each_program_has_its_own_output) {
    Process all[20];
    for (int i = 0; i < COUNT_OF(all); i++)
        all[i] = script(arena_printf(arena, "head -c %d /dev/zero >&2", 9000 * i), CAPTURE_ALL);
    ck_assert_ptr_null(process_run_all(call_new(arena), all, COUNT_OF(all)));
    for (int i = 0; i < COUNT_OF(all); i++) ck_assert_int_eq(all[i].output.length, 9000 * i);
}

START_TEST(how_a_program_ends) {
    Call *call = call_new(arena);
    Process all[] = {script("exit 7", CAPTURE_NOTHING), script("kill $$", CAPTURE_OUTPUT),
                     (Process){.words = split("/no/such/program")}};
    for (int i = 0; i < COUNT_OF(all); i++) ck_assert(!process_run(call, &all[i]));
    ck_assert_int_eq(all[0].status, 7);
    ck_assert_int_eq(all[1].signal, SIGTERM);
    ck_assert_int_eq(all[2].error, ENOENT);
    ck_assert_int_eq(call->signal, 0);
}

int main(void) {
    TCase *tests = tcase_create("plumbing");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_digest_is_fnv_1a);
    tcase_add_test(tests, the_digest_sees_where_words_end);
    tcase_add_test(tests, quotes_keep_a_word_together);
    tcase_add_test(tests, a_failed_write_leaves_the_old_file_and_no_other);
    tcase_add_test(tests, a_replaced_file_keeps_its_links_and_permissions);
    tcase_add_test(tests, each_program_has_its_own_output);
    tcase_add_test(tests, how_a_program_ends);
    Suite *suite = suite_create("plumbing");
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
