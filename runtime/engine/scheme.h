/* What a generated file fills in, and what its kernels may call. */
#ifndef FDS_SCHEME_H
#define FDS_SCHEME_H

#include "engine/box.h"
#include "engine/solver.h"

/* The loop that follows has no dependence between its points, whatever its arrays share. */
#if defined(__clang__)
#define FDS_VECTOR_LOOP                                                                            \
    _Pragma("clang loop vectorize(assume_safety) interleave_count(1) unroll(disable)")
#elif defined(__GNUC__)
#define FDS_VECTOR_LOOP _Pragma("GCC ivdep")
#else
#define FDS_VECTOR_LOOP
#endif

/* The same for `lo` ≤ `i` < `hi`, `vectors` at a time; the rest of the row goes in masked vectors.
 * Their idle lanes hold zeros, so the statements must not divide. */
#if defined(__clang__) && defined(__AVX2__)
#define FDS_CLANG_LOOP(...) _Pragma(#__VA_ARGS__)
/* Without AVX-512, AMD's masked stores are slower than scalar ones. The rest then goes in a plain
 * vector loop, and a row that takes one vector at a time needs no second loop. */
#if (defined(__znver1__) || defined(__znver2__) || defined(__znver3__)) && !defined(__AVX512F__)
#define FDS_BULK(points, vectors) ((vectors) == 1 ? (points) : (points) & -4 * (vectors))
#define FDS_REST_LOOP FDS_VECTOR_LOOP
#else
#define FDS_BULK(points, vectors) ((points) & -8 * (vectors))
#define FDS_REST_LOOP                                                                              \
    FDS_CLANG_LOOP(clang loop vectorize(assume_safety) vectorize_predicate(enable)                 \
                       interleave_count(1) unroll(disable))
#endif
#define FDS_FOR_ROW(i, lo, hi, vectors, ...)                                                       \
    {                                                                                              \
        const ptrdiff_t fds_rest = (lo) + FDS_BULK((hi) - (lo), vectors);                          \
        FDS_CLANG_LOOP(clang loop vectorize(assume_safety) interleave_count(vectors)               \
                           unroll(disable))                                                        \
        for (ptrdiff_t i = (lo); i < fds_rest; i++) {                                              \
            __VA_ARGS__                                                                            \
        }                                                                                          \
        FDS_REST_LOOP                                                                              \
        for (ptrdiff_t i = fds_rest; i < (hi); i++) {                                              \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }
#else
#define FDS_FOR_ROW(i, lo, hi, vectors, ...)                                                       \
    FDS_VECTOR_LOOP for (ptrdiff_t i = (lo); i < (hi); i++) { __VA_ARGS__ }
#endif

/* A function that runs too seldom to be worth the optimizer's time. */
#ifdef __GNUC__
#define FDS_SELDOM __attribute__((cold))
#else
#define FDS_SELDOM
#endif

#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed" /* a loop that calls libm stays scalar */
#endif

/* Unlike fmin and fmax, these keep a NaN. */
static inline double fds_min(double a, double b) { return ((a < b) | (a != a)) ? a : b; }
static inline double fds_max(double a, double b) { return ((a > b) | (a != a)) ? a : b; }
static inline double fds_sign(double a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
static inline double fds_mod(double a, double b) { return a - b * floor(a / b); }
static inline double fds_sech(double a) { return 1 / cosh(a); }
static inline bool fds_even(double a) { return fds_mod(a, 2) == 0; }
static inline bool fds_odd(double a) { return fds_mod(a, 2) == 1; }

/* A table over the first or second axis and a later one has rows of this length. */
static inline ptrdiff_t fds_table_row(const FdsGrid *grid, int later_axis) {
    if (!fds_is_cut(grid, later_axis)) return grid->count[later_axis] + 2 * grid->halo[later_axis];
    const FdsBox kept = fds_storage_box(grid);
    return kept.hi[later_axis] - kept.lo[later_axis];
}

/* After the params, frame->value has these for each of three axes, and then for time. */
enum { FDS_FROM, FDS_TO, FDS_CELLS, FDS_STEP, FDS_AXIS_VALUES };

typedef void FdsKernel(const FdsFrame *frame, FdsBox box);

/* An array that an action touches, and at which offsets from its points. A list ends at array -1.
 */
typedef struct {
    int array;
    bool writes;
    int fixed; /* if not 0, it numbers what is written, which is the same in every step */
    FdsRange offsets[FDS_AXES];
} FdsUse;

#define FDS_USES(...) ((const FdsUse[]){__VA_ARGS__, {.array = -1}})
#define FDS_WRITES(which)                                                                          \
    { .array = (which), .writes = true }
#define FDS_FIXES(which, value)                                                                    \
    { .array = (which), .writes = true, .fixed = (value) }
#define FDS_READS(which)                                                                           \
    { .array = (which) }
#define FDS_READS_AT(which, ...)                                                                   \
    {                                                                                              \
        .array = (which), .offsets = { __VA_ARGS__ }                                               \
    }

typedef enum {
    FDS_LOOP,  /* runs `kernel`; without one, it only passes a buffer from one array to another */
    FDS_WRAP,  /* fills the part of the range that lies beyond the ends of the periodic `axis` */
    FDS_SOLVE, /* solves `system` */
    /* These put a number for the first array used into frame->value[value]. */
    FDS_MAXOF,
    FDS_MINOF,
    FDS_INTEGRAL,
    FDS_GUARD, /* fails with `message` unless the first array used is zero */
} FdsActionKind;

typedef struct {
    FdsActionKind kind;
    FdsRange range[FDS_AXES];
    const FdsUse *uses; /* tables and loaded arrays are left out */
    FdsKernel *kernel;
    const FdsSystem *system;
    bool feeds_solve; /* it makes a right side for the next solve, and is best run together with it
                       */
    int axis, value;
    bool half[FDS_AXES];
    const FdsPlace *place;
    const char *message;
} FdsAction;

/* Which of the solver's buffers holds an array while a program runs. The first buffers hold the
 * state. */
typedef struct {
    int array, buffer;
} FdsSeat;

typedef struct {
    int action_count;
    const FdsAction *actions;
    int seat_count;
    const FdsSeat *seats;
    /* For each level of the state, the buffer that holds it afterwards; NULL if the state stays. */
    const int *outcome;
    /* Called after the actions, for the one number that the program is for; or NULL. */
    double (*result)(const FdsFrame *frame);
} FdsProgram;

/* Values of a formula, kept so that the loops need not find them again. */
typedef struct {
    int array;
    unsigned axes;    /* those that index it, as bits */
    unsigned depends; /* those and the axes on which it is taken at one layer */
    bool moves;       /* it is filled anew for every step */
    FdsRange range[FDS_AXES];
    FdsKernel *kernel;
} FdsTable;

typedef struct {
    int array;
    const char *path;
    const FdsPlace *place;
} FdsData;

typedef struct {
    bool half[FDS_AXES];
    double held;               /* the level held is this many steps after the clock */
    int history;               /* older levels in the state */
    FdsRange extent[FDS_AXES]; /* its points, and the ghosts that conditions give */
    const FdsPlace *initial_place, *exact_place;
    const FdsProgram *exact; /* leaves it in the first buffer after the state's; or NULL */
} FdsField;

struct FdsScheme {
    FdsNames names;
    bool is_plain; /* run one loop after another, each over the whole grid */
    bool periodic[FDS_AXES], centred[FDS_AXES][2];
    int halo[FDS_AXES];
    int depth[FDS_AXES];       /* how far in from an end the loops along its side reach */
    int table_reach[FDS_AXES]; /* the greatest offset at which a table, data or a coordinate is read
                                */
    int aligned_index;         /* where most loops start on the last axis */
    bool reads_half_points[FDS_AXES], reads_index[FDS_AXES];

    int value_count, array_count, buffer_count;
    const FdsPlace *const *param_places;
    const FdsPlace *time_place;
    /* Sets the params that are not given, and the axes' values. */
    void (*define)(const FdsFrame *frame, const bool *given);
    /* `late` asks for what depends on the clock program. */
    FdsStatus (*check)(const FdsFrame *frame, bool late, FdsError *error);
    /* Sets the values that are the same at every point, for one step. */
    void (*begin)(const FdsFrame *frame);
    double (*start_steps)(const FdsFrame *frame);

    const FdsField *fields;
    int table_count, data_count;
    const FdsTable *tables;
    const FdsData *data;
    FdsStatus (*load)(const char *path, const FdsGrid *grid, double *array, const FdsPlace *place,
                      FdsError *error);

    /* The clock finds a time step from values on the grid: before each step if it varies, and else
     * once. The result of the start and of the step is the condition of `until`. */
    bool step_varies;
    const FdsProgram *clock, *initial, *start, *step;
};

/* An error in the file's values; the message has a %s for each number that it shows. */
FdsStatus fds_refuse(FdsError *error, const FdsPlace *place, const char *message, double first,
                     double second);

#endif
