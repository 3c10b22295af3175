/* CSV as spreadsheets and other programs write it: the same values, or a message with the cause. */
#include "data/reader.h"
#include "engine/box.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

#define BYTES(text) text, sizeof text - 1
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Three points x = 0, 0.5, 1; or two such of x, with three of y for each. */
static FdsGrid grid_of(int dims) {
    static const double points[] = {0, 0.5, 1};
    return (FdsGrid){.dims = dims,
                     .count = {dims == 1 ? 3 : 2, dims == 1 ? 1 : 3, 1},
                     .stride = {dims == 1 ? 1 : 3, dims == 1 ? 0 : 1, 0},
                     .step = {0.5, 0.5},
                     .coordinate = {{points}, {points}},
                     .name = {"x", "y"}};
}

static FdsError read_bytes(int dims, const char *bytes, size_t length, double values[6]) {
    FdsGrid grid = grid_of(dims);
    FdsError error = {.status = FDS_OK};
    FdsReader reader = {
        fmemopen((void *)bytes, length, "rb"), &grid, values, "k.csv", NULL, &error};
    FdsStatus status = fds_read_array(&reader);
    ck_assert_int_eq(status, error.status);
    fclose(reader.stream);
    return error;
}

static const double expected[] = {1234.5, -0.05, 3, 4, 5, 6};

static const struct {
    int dims;
    const char *bytes;
    size_t length;
} readable[] = {
    {2, BYTES("1234.5,-0.05,3\n4,5,6")},
    {2, BYTES("\xEF\xBB\xBF"
              "1234.5,-0.05,3\r\n4,5,6\r\n\x1A")},
    {2, BYTES("1234.5,-0.05,3\r4,5,6\r")},
    {2, BYTES("1234,5;-0,05;3\n4;5;6\n")},
    {2, BYTES("1234.5;-0.05;3\n4;5;6\n")},
    {2, BYTES("1.234,5;-5,0E-02;3\n4;5;6\n")},
    {2, BYTES("1\xA0"
              "234,5;\x96"
              "0,05;3\n4;5;6\n")},
    {2, BYTES("1’234.5;−0.05;3\n4;5;6\n")},
    {2, BYTES("1234,5\t-0,05\t3\n4\t5\t6\n")},
    {2, BYTES("1234.5|-0.05|3\n4|5|6\n")},
    {2, BYTES("  1.2345D+03  -.05   3\n  +4.  5   6\n")},
    {2, BYTES("\"1,234.5\",\"-0.05\",\"3\"\n\" 4 \", 5 ,6\n")},
    {2, BYTES("\"1234,5\",\"-0,05\",3\n4,5,6\n")},
    {2, BYTES("sep=;\n1234,5;-0,05;3\n4;5;6\n")},
    {2, BYTES("Run 7; plate, cold,,\n,,\na,b,\"c \"\"\n(m)\"\n1234.5,-0.05,3\n,,\n4,5,6\n\n,,\n")},
    {2, BYTES("Leitf\xE4higkeit\n;1234,5;-0,05;3;\n;4;5;6;\n")},
    {2, BYTES("\xB5\xBC\xC8\xC8\n1234.5\xA3\xAC-0.05\xA3\xAC\xA3\xB3\n4,5,6\n")},
    {2, BYTES("导热\n１２３４．５，－0.05，3\n4,5,6\n")},
    {2, BYTES("# 2 3\n1234.5,-0.05,3\n# it's \"half\n4,5,6\n")},
    {2, BYTES(",0,1,2\n0,1234.5,-0.05,3\n1,4,5,6\n")},
    {2, BYTES("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1234.5,-0.05,3\n\"2\",4,5,6\n")},
    {2, BYTES("x\\y,0,0.5,1\n0,1234.5,-0.05,3\n0.5,4,5,6\n")},
    {2, BYTES("0,0,1234.5\n0.5,0,4\n0,0.5,-0.05\n0.5,0.5,5\n0,1,3\n0.5,1,6\n")},
    {2, BYTES("k,Y (m),X (m)\n1234.5,0,0\n-0.05,0.5,0\n3,1,0\n4,0,0.5\n5,0.5,0.5\n6,1,0.5\n")},
    {2, BYTES("y,x,k\nm,m,-\n0,0,1234.5\n0.5,0,-0.05\n1,0,3\n0,0.5,4\n0.5,0.5,5\n1,0.5,6\n")},
    {1, BYTES("1234.5\n-0.05\n3\n")},
    {1, BYTES("x velocity\n-\n1234.5\n-0.05\n3\n")},
    {1, BYTES("k,remark\n1234.5,checked\n-0.05,\n3,new\n")},
    {1, BYTES("1234.5,-0.05,3\n")},
    {1, BYTES("1234,5\n-0,05\n3\n")},
    {1, BYTES("k\n1234,50\n-0,05\n3,00\n")},
    {1, BYTES("\"1234,5\"\n\"-0,05\"\n3\n")},
    {1, BYTES("# x,k\n0,1234.5\n0.501,-0.05\n1,3\n")},
    {1, BYTES("x,u,u_exact\n0,1234.5,0\n0.5,-0.05,0\n1,3,0\n")},
    {1, BYTES(",0\n0,1234.5\n1,-0.05\n2,3\n")},
    {1, BYTES(",x,k\n0,0,1234.5\n1,0.5,-0.05\n2,1,3\n")},
};

static void assert_reads(int dims, const char *bytes, size_t length) {
    double values[6] = {0};
    ck_assert_str_eq(read_bytes(dims, bytes, length, values).text, "");
    for (int i = 0; i < 3 * dims; i++) ck_assert_double_eq(values[i], expected[i]);
}

START_TEST(each_spelling_gives_the_same_values) {
    assert_reads(readable[_i].dims, readable[_i].bytes, readable[_i].length);
}
END_TEST

/* UTF-16 and UTF-32, in both byte orders, with and without a mark. */
START_TEST(wide_text_is_read) {
    const uint_least32_t *text = &U"\uFEFFé\t温\r\n1234.5\t−0.05\t3\r\n4\t5\t6\r\n"[_i & 1];
    int unit = _i & 2 ? 4 : 2;
    char bytes[200];
    size_t length = 0;
    for (; *text; text++)
        for (int i = 0; i < unit; i++)
            bytes[length++] = (char)(*text >> 8 * (_i & 4 ? unit - 1 - i : i));
    assert_reads(2, bytes, length);
}
END_TEST

static const struct {
    int dims;
    const char *text, *said;
} refused[] = {
    {2, "1,,3\n4,5,6\n", "line 1, column 2 is empty"},
    {2, "1,2,3\n4,5,\n", "line 2, column 3 is empty"},
    {2, "1,2,3\n,5,6\n", "line 2, column 1 is empty"},
    {2, "1\t\t3\n4\t5\t6\n", "line 1, column 2 is empty"},
    {2, "a,b,c\n,2,3\n,5,6\n", "line 2, column 1 is empty"},
    {2, "1,2,3\n4,\"\",6\n", "line 2, column 2 is empty"},
    {2, "1,abc,3\n4,5,6\n", "line 1, column 2: `abc` is not a number"},
    {2, "1;2;3\n4;5 %;6\n", "`5 %` is not a number"},
    {2, "1,2,3\n4,5,1e999\n", "`1e999` is too large"},
    {2, "1,2,3\n4,5,0x6\n", "`0x6` is not a number"},
    {2, "1;2;3\n4;5;01.02.2024\n", "not a number"},
    {2, "1,2,3\n4,5,\"6\n", "line 2 opens a quote"},
    {2, "1.234;2;3\n4;5;6\n", "`1.234` may be a decimal mark, or group thousands"},
    {2, "1,234\t2\t3\n4\t5\t6\n", "`1,234` may be a decimal mark, or group thousands"},
    {2, "1.5;2;3\n4;5,5;6\n", "line 1 has a decimal point (`1.5`), but line 2 a decimal comma"},
    {2, "1,2\n3,4\n5,6\n", "its shape is (3, 2), but the grid's is (2, 3)"},
    {2, "1\n2\n3\n4\n5\n6\n", "its shape is (6, 1)"},
    {2, "0,1,2\n1,2,3\n4,5,6\n", "its shape is (3, 3)"},
    {2, "i,a,b,c\n1,1,2,3\n2,4,5,6\n", "its shape is (2, 4)"},
    {2, "x,y,u\n0,0,1\n0,1,1\n1,0,1\n1,1,1\n", "its shape is (2, 2), but the grid's is (2, 3)"},
    {2, "a,b,c\n", "no row of numbers"},
    {1, "1\n\n3\n", "line 2 is empty"},
    {1, "1O\n2\n3\n", "line 1 was taken as a heading"},
    {1, "NaN\n1\n2\n3\n", "`NaN` is not a number"},
    {1, "#N/A\n1\n2\n3\n", "`#N/A` is not a number"},
    {1, "1\n####\n2\n3\n", "`####` is not a number"},
    {1, "0,5\n2\n3\n4\n", "its shape is (4,)"},
    {1, "1\n2\n3\n4\n", "its shape is (4,), but the grid's is (3,)"},
    {1, "7,5\n2,5\n4,25\n", "two columns, or one number with a decimal comma"},
    {1, "k\n0,5\n1,5\n2,5\n", "two columns, or one number with a decimal comma"},
    {1, "x,k\n0,1\n0.5,2\n2,3\n", "x = 2 in line 4"},
    {1, "x,k\n0,1\n0.5,2\n0,3\n", "line 4 gives a point for the second time"},
    {1, "x,u,v\n0,1,1\n0.5,2,2\n1,3,3\n", "2 columns of values"},
    {1, "x\n0\n0.5\n1\n", "the column `x`, but no values"},
    {1, "place,k\n0,\n0.5,\n1,\n", "the column `place`, but no values"},
    {1, "x,k\n0,about 1\n0.5,2\n1,3\n", "`about 1` is not a number"},
    {1, "old,new\n7.5,5%\n8.5,6%\n9.5,7%\n", "`5%` is not a number"},
    {1, "1\n2\x01\n3\n", "neither text nor"},
};

START_TEST(a_doubt_or_a_fault_is_named) {
    double values[6];
    const char *text = refused[_i].text;
    FdsError error = read_bytes(refused[_i].dims, text, strlen(text), values);
    ck_assert_int_eq(error.status, FDS_BAD_SCHEME);
    ck_assert_msg(strstr(error.text, refused[_i].said), "%s", error.text);
}
END_TEST

int main(void) {
    Suite *suite = suite_create("csv");
    TCase *all = tcase_create("all");
    tcase_set_timeout(all, 60);
    tcase_add_loop_test(all, each_spelling_gives_the_same_values, 0, COUNT(readable));
    tcase_add_loop_test(all, wide_text_is_read, 0, 8);
    tcase_add_loop_test(all, a_doubt_or_a_fault_is_named, 0, COUNT(refused));
    suite_add_tcase(suite, all);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
