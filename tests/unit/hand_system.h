/* Linear systems built by hand, and the same systems as dense matrices to hold methods against. */
#ifndef HAND_SYSTEM_H
#define HAND_SYSTEM_H

#include <check.h>
#include <stdlib.h>
#include <string.h>

#include "engine/box.h"
#include "engine/method.h"

enum { MOST_GROUPS = 16, MOST_TAPS = 40, MOST_COMPONENTS = 3, HALO = 4 };
enum { TOLERANCE_VALUE, RELAXATION_VALUE };

/* Replaces the weight that a tap was given. */
typedef double Varying(int group, int tap, const ptrdiff_t at[FDS_AXES], double weight);

/* Weight kernels take no context, so there is one system at a time. */
static struct {
    FdsGrid grid;
    FdsFrame frame;
    FdsSystem system;
    FdsComponent components[MOST_COMPONENTS];
    FdsRows groups[MOST_GROUPS];
    FdsTap taps[MOST_GROUPS][MOST_TAPS];
    double weights[MOST_GROUPS][MOST_TAPS];
    Varying *varying;
    _Atomic long weighings;
    double values[2];
    double *arrays[2 * MOST_COMPONENTS]; /* the unknowns, then their guesses */
    ptrdiff_t origin, length;
    FdsWork work;
    FdsLog log;
    FdsError error;
} hand;

#define EACH_POINT(at, box)                                                                        \
    for (ptrdiff_t at[FDS_AXES] = {(box).lo[0]}; at[0] < (box).hi[0]; at[0]++)                     \
        for (at[1] = (box).lo[1]; at[1] < (box).hi[1]; at[1]++)                                    \
            for (at[2] = (box).lo[2]; at[2] < (box).hi[2]; at[2]++)

/* In [-1, 1), and the same for the same arguments. */
static inline double noise(uint64_t seed, const ptrdiff_t at[FDS_AXES]) {
    for (int a = 0; a <= FDS_AXES; a++) {
        seed = (seed + (uint64_t)at[a % FDS_AXES] + 99) * 0x9E3779B97F4A7C15U;
        seed ^= seed >> 29;
    }
    return (double)(seed >> 11) * 0x1p-52 - 1;
}

static inline double hand_weight(int group, int tap, const ptrdiff_t at[FDS_AXES]) {
    double weight = hand.weights[group][tap];
    if (!hand.varying || (tap == 0 && hand.groups[group].is_condition)) return weight;
    ptrdiff_t seen[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) seen[a] = hand.groups[group].varies >> a & 1 ? at[a] : 0;
    return hand.varying(group, tap, seen, weight);
}

static inline void hand_weigh(int group, FdsBox box, double *out) {
    hand.weighings++;
    for (int tap = 0; tap < hand.groups[group].tap_count; tap++) {
        EACH_POINT(at, box) { *out++ = hand_weight(group, tap, at); }
    }
}

// clang-format off
#define GROUPS(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15)
#define KERNEL(g) static void weigh_##g(const FdsFrame *frame, FdsBox box, double *out) { (void)frame; hand_weigh(g, box, out); }
#define NAME(g) weigh_##g,
GROUPS(KERNEL)
static FdsWeights *const KERNELS[] = {GROUPS(NAME)};
// clang-format on

static inline void hand_end(void) {
    if (hand.system.method) hand.system.method->release(&hand.work);
    for (int i = 0; i < 2 * MOST_COMPONENTS; i++)
        if (hand.arrays[i]) free(hand.arrays[i] - hand.origin);
    free(hand.log.history);
    memset(&hand, 0, sizeof hand);
}

/* `count` ends at its first 0; bit a of `periodic` is for axis a. */
static inline void hand_begin(const FdsMethod *method, const ptrdiff_t count[FDS_AXES],
                              unsigned periodic, int components) {
    static const char *const names[] = {"u", "v", "w"};
    hand_end();
    hand.length = 1;
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        hand.grid.count[a] = count[a] ? count[a] : 1;
        if (!count[a]) continue;
        hand.grid.dims++;
        hand.grid.periodic[a] = periodic >> a & 1;
        hand.grid.halo[a] = HALO;
        hand.grid.stride[a] = hand.length;
        hand.origin += HALO * hand.length;
        hand.length *= count[a] + 2 * HALO;
    }
    for (int c = 0; c < components; c++) {
        hand.components[c] = (FdsComponent){names[c], c, MOST_COMPONENTS + c, {false}, NULL};
        for (int i = c; i < 2 * MOST_COMPONENTS; i += MOST_COMPONENTS)
            hand.arrays[i] = (double *)calloc((size_t)hand.length, sizeof(double)) + hand.origin;
    }
    hand.frame = (FdsFrame){.grid = &hand.grid, .value = hand.values, .array = hand.arrays};
    hand.system = (FdsSystem){
        method, {1, 1, ""}, components, hand.components, 0, hand.groups, false, 0, -1, -1};
    hand.log.iterations = -1;
}

static inline FdsBox hand_box(int group) {
    return fds_box_of(&hand.grid, hand.groups[group].range);
}

/* The next component's equation, `margin` points in from each side that is not periodic. */
static inline FdsRows *hand_equation(int margin) {
    int g = hand.system.group_count++;
    hand.groups[g] = (FdsRows){.component = g, .taps = hand.taps[g], .weights = KERNELS[g]};
    for (int a = 0; a < hand.grid.dims; a++) {
        int in = hand.grid.periodic[a] ? 0 : margin;
        hand.groups[g].range[a] = (FdsRange){in, FDS_LAST - in};
    }
    return &hand.groups[g];
}

static inline void hand_tap(FdsRows *rows, int component, int axis, int offset, double weight) {
    ptrdiff_t g = rows - hand.groups;
    hand.taps[g][rows->tap_count] = (FdsTap){.component = component};
    hand.taps[g][rows->tap_count].offset[axis] = offset;
    hand.weights[g][rows->tap_count++] = weight;
}

/* A condition `depth` points outside a component's open ones; so far it gives a value. */
static inline FdsRows *hand_condition(int component, int axis, int end, int depth) {
    int g = hand.system.group_count++;
    FdsRows *rows = &hand.groups[g];
    *rows = (FdsRows){component, {{0}}, true, axis, end, 0, hand.taps[g], KERNELS[g], 0};
    memcpy(rows->range, hand.groups[component].range, sizeof rows->range);
    int index = end ? rows->range[axis].last + depth : rows->range[axis].first - depth;
    rows->range[axis] = (FdsRange){index, index};
    hand_tap(rows, component, axis, 0, 1);
    return rows;
}

static inline void hand_second_difference(FdsRows *rows, int axis, double factor) {
    for (int offset = -1; offset <= 1; offset++)
        hand_tap(rows, rows->component, axis, offset, offset ? factor : -2 * factor);
}

static inline void hand_hold_ends(int component, int axis) {
    for (int end = 0; end < 2; end++) hand_condition(component, axis, end, 1);
}

static inline void hand_mirror_ends(int component, int axis) {
    for (int end = 0; end < 2; end++)
        hand_tap(hand_condition(component, axis, end, 1), component, axis, end ? -2 : 2, -1);
}

static inline double *hand_at(int array, const ptrdiff_t at[FDS_AXES]) {
    return hand.arrays[array] + fds_offset(&hand.grid, at);
}

static inline void hand_random_right_side(uint64_t seed) {
    for (int g = 0; g < hand.system.group_count; g++) {
        FdsBox box = hand_box(g);
        EACH_POINT(at, box) { *hand_at(hand.groups[g].component, at) = noise(seed + 977 * g, at); }
    }
}

static inline FdsStatus hand_solve(int threads) {
    return hand.system.method->solve(&hand.system, &hand.frame, threads, &hand.work, &hand.log,
                                     &hand.error);
}

static inline void hand_expect_failure(const char *words) {
    ck_assert_int_eq(hand_solve(2), FDS_FAILED);
    ck_assert_ptr_eq(hand.error.place, &hand.system.place);
    ck_assert_msg(strstr(hand.error.text, words), "no '%s' in: %s", words, hand.error.text);
}

/* One unknown for each point that has a row. Each row ends in its right side. */
typedef struct {
    ptrdiff_t size;
    ptrdiff_t *numbers; /* from 1, by component and place in the array */
    long double *rows;
} Dense;

static inline ptrdiff_t *dense_number(const Dense *dense, int component,
                                      const ptrdiff_t at[FDS_AXES], const int offset[FDS_AXES]) {
    ptrdiff_t to[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) {
        to[a] = at[a] + (offset ? offset[a] : 0);
        if (hand.grid.periodic[a]) to[a] = (to[a] + HALO * hand.grid.count[a]) % hand.grid.count[a];
    }
    return dense->numbers + component * hand.length + hand.origin + fds_offset(&hand.grid, to);
}

static inline long double *dense_row(const Dense *dense, ptrdiff_t row) {
    return dense->rows + row * (dense->size + 1);
}

static inline Dense dense_system(void) {
    Dense dense = {0, calloc((size_t)hand.length * MOST_COMPONENTS, sizeof(ptrdiff_t)), NULL};
    for (int g = 0; g < hand.system.group_count; g++) {
        FdsBox box = hand_box(g);
        EACH_POINT(at, box) {
            ptrdiff_t *number = dense_number(&dense, hand.groups[g].component, at, NULL);
            if (!*number) *number = ++dense.size;
        }
    }
    dense.rows = calloc((size_t)((dense.size + 1) * (dense.size + 1)), sizeof(long double));
    for (int g = 0; g < hand.system.group_count; g++) {
        const FdsRows *rows = &hand.groups[g];
        FdsBox box = hand_box(g);
        EACH_POINT(at, box) {
            long double *row =
                dense_row(&dense, *dense_number(&dense, rows->component, at, NULL) - 1);
            memset(row, 0, sizeof *row * (size_t)dense.size);
            row[dense.size] = *hand_at(rows->component, at);
            for (int t = 0; t < rows->tap_count; t++) {
                const FdsTap *tap = &rows->taps[t];
                ptrdiff_t column = *dense_number(&dense, tap->component, at, tap->offset);
                if (!column) ck_abort_msg("tap %d of group %d reaches no row", t, g);
                row[column - 1] += hand_weight(g, t, at);
            }
        }
    }
    return dense;
}

static inline long double dense_largest(const Dense *dense, ptrdiff_t row) {
    long double largest = 0;
    for (ptrdiff_t c = 0; c < dense->size; c++)
        largest = fmaxl(largest, fabsl(dense_row(dense, row)[c]));
    return largest;
}

/* Gauss–Jordan in long double, with scaled rows and partial pivoting. */
static inline Dense dense_solution(void) {
    Dense dense = dense_system();
    ptrdiff_t n = dense.size;
    for (ptrdiff_t r = 0; r < n; r++) {
        long double largest = dense_largest(&dense, r);
        for (ptrdiff_t c = 0; c <= n; c++) dense_row(&dense, r)[c] /= largest;
    }
    for (ptrdiff_t k = 0; k < n; k++) {
        long double *pivot = dense_row(&dense, k), *best = pivot;
        for (ptrdiff_t r = k; r < n; r++)
            if (fabsl(dense_row(&dense, r)[k]) > fabsl(best[k])) best = dense_row(&dense, r);
        long double divisor = best[k];
        for (ptrdiff_t c = k; c <= n; c++) {
            long double entry = best[c];
            best[c] = pivot[c];
            pivot[c] = entry / divisor;
        }
        for (ptrdiff_t r = 0; r < n; r++) {
            long double *row = dense_row(&dense, r), multiple = row[k];
            for (ptrdiff_t c = k; r != k && multiple != 0 && c <= n; c++)
                row[c] -= multiple * pivot[c];
        }
    }
    return dense;
}

static inline void dense_release(Dense dense) {
    free(dense.numbers);
    free(dense.rows);
}

/* Solves both ways, and compares the open points relative to the largest value. With data of size
 * 1, that value also bounds the condition number from below. */
static inline void hand_expect_dense_solution(int threads, double tolerance) {
    Dense dense = dense_solution();
    FdsStatus status = hand_solve(threads);
    ck_assert_msg(status == FDS_OK, "%s", hand.error.text);
    double largest = 0, miss = 0;
    for (int c = 0; c < hand.system.component_count; c++) {
        FdsBox box = hand_box(c);
        EACH_POINT(at, box) {
            double right = dense_row(&dense, *dense_number(&dense, c, at, NULL) - 1)[dense.size];
            double off = fabs(*hand_at(c, at) - right);
            largest = fmax(largest, fabs(right));
            miss = fmax(miss, isnan(off) ? INFINITY : off);
        }
    }
    ck_assert_double_le(miss, (tolerance + 1e-16 * largest) * largest);
    dense_release(dense);
}

static inline int hand_run(const char *name, TCase *cases) {
    Suite *suite = suite_create(name);
    tcase_set_timeout(cases, 300);
    tcase_add_checked_fixture(cases, NULL, hand_end);
    suite_add_tcase(suite, cases);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

#endif
