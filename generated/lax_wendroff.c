// The tuned solver for schemes/advection/lax_wendroff.fds, written by fdsc.
// Each function loops over the box of points that it is given. The programs list them in order, and
// the runtime shares the boxes among threads.

#include "engine/scheme.h"
#include "shell/main.h"

#define PI 3.14159265358979323846
#define LAST FDS_LAST // an axis's last whole index

enum {
    array_u,
    array_u_new,
    array_u_exact,
    array_count
};

enum { value_a, value_N, value_M, value_T, value_x_from, value_x_to, value_x_cells, value_dx,
    value_unused_from, value_unused_to, value_unused_cells, value_unused_step, value_unused_from_2,
    value_unused_to_2, value_unused_cells_2, value_unused_step_2, value_t_from, value_t_to,
    value_t_steps, value_dt, value_weight_here, value_weight_jp1, value_weight_jm1, value_count };

// Places in the .fds file, for messages; their text is at the end.
static const FdsPlace line_4, line_4_2, line_4_3, line_4_4, line_13, line_12, line_6, line_7,
    line_7_2;

// u[n+1] = (1 − ½R δ₀x + ½R² δx²) u
// Gives u[n+1]. Operations a point: 5.
static void find_u_new(const FdsFrame *frame, FdsBox box) {
    double *const u_new = frame->array[array_u_new];
    const double weight_here = frame->value[value_weight_here];
    const double *const u = frame->array[array_u];
    const double weight_jp1 = frame->value[value_weight_jp1];
    const double weight_jm1 = frame->value[value_weight_jm1];
    FDS_FOR_ROW(j, box.lo[0], box.hi[0], 4,
        u_new[j] = weight_here * u[j] + weight_jp1 * u[j + 1] + weight_jm1 * u[j - 1];
    )
}

static const FdsProgram step_program = {
    .action_count = 2, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_u_new,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u_new),
            FDS_READS_AT(array_u, {-1, 1}))},
        {.kind = FDS_WRAP, .axis = 0,
         .range = {{-1, LAST + 1}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
    },
    .seat_count = 2, .seats = (const FdsSeat[]){{array_u, 0}, {array_u_new, 1}},
    .outcome = (const int[]){1},
};

// The initial values.
// Gives u[n]. Operations a point: 3.
static FDS_SELDOM void find_u(const FdsFrame *frame, FdsBox box) {
    double *const u = frame->array[array_u];
    const double two_pi = 2.0 * PI;
    const double *const x = frame->grid->coordinate[0][0];
    const double a = frame->value[value_a];
    const double t = frame->t;
    const double a_t = a * t;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double U = sin(two_pi * (x[j] - a_t));
        u[j] = U;
    }
}

static const FdsProgram initial_program = {
    .action_count = 2, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_u,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u))},
        {.kind = FDS_WRAP, .axis = 0,
         .range = {{-1, LAST + 1}}, .uses = FDS_USES(FDS_WRITES(array_u))},
    },
    .seat_count = 1, .seats = (const FdsSeat[]){{array_u, 0}},
    .outcome = (const int[]){0},
};

// Stores the exact u. Operations a point: 3.
static FDS_SELDOM void find_u_exact(const FdsFrame *frame, FdsBox box) {
    double *const u_exact = frame->array[array_u_exact];
    const double two_pi = 2.0 * PI;
    const double *const x = frame->grid->coordinate[0][0];
    const double a = frame->value[value_a];
    const double t = frame->t;
    const double a_t = a * t;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double U = sin(two_pi * (x[j] - a_t));
        u_exact[j] = U;
    }
}

static const FdsProgram exact_u_program = {
    .action_count = 1, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_u_exact,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u_exact))},
    },
    .seat_count = 2, .seats = (const FdsSeat[]){{array_u, 0}, {array_u_exact, 1}},
};

// The params that `--set` has left alone, and the grid.
static void define_values(const FdsFrame *frame, const bool *given) {
    if (!given[value_a]) frame->value[value_a] = 1.0;
    if (!given[value_N]) frame->value[value_N] = 64.0;
    if (!given[value_M]) frame->value[value_M] = 80.0;
    if (!given[value_T]) frame->value[value_T] = 1.0;
    const double N = frame->value[value_N];
    frame->value[value_x_cells] = floor(N + 0.5);
    const double Nx = frame->value[value_x_cells];
    frame->value[value_dx] = 1.0 / Nx;
    const double M = frame->value[value_M];
    frame->value[value_t_steps] = floor(M + 0.5);
    const double T = frame->value[value_T];
    const double steps = frame->value[value_t_steps];
    frame->value[value_dt] = T / steps;
    frame->value[value_x_from] = 0.0;
    frame->value[value_x_to] = 1.0;
    frame->value[value_t_from] = 0.0;
    frame->value[value_t_to] = T;
}

// What must hold of them.
static FdsStatus check_values(const FdsFrame *frame, bool late, FdsError *error) {
    const double N = frame->value[value_N];
    if (!(1.0 <= floor(N + 0.5) && N <= 1e+15 && fabs(floor(N + 0.5) - N) <= 1e-09 * N))
        return fds_refuse(error, &line_6,
            "the count of cells is %s, but must be a whole number from 1 to 1e15", N, 0);
    const double T = frame->value[value_T];
    if (!(0.0 < T && T <= 1e+300))
        return fds_refuse(error, &line_7,
            "the axis runs from %s to %s, but its ends must be finite, and the second above the "
            "first", 0.0, T);
    const double M = frame->value[value_M];
    if (!(1.0 <= floor(M + 0.5) && M <= 1e+15 && fabs(floor(M + 0.5) - M) <= 1e-09 * M))
        return fds_refuse(error, &line_7_2,
            "the count of steps is %s, but must be a whole number from 1 to 1e15", M, 0);
    (void)late;
    return FDS_OK;
}

// What is the same at every point of a step.
static void begin_step(const FdsFrame *frame) {
    const double a = frame->value[value_a];
    const double dt = frame->value[value_dt];
    const double dx = frame->value[value_dx];
    const double R = a * dt / dx;
    const double R2 = R * R;
    const double weight_here = 1.0 - R2;
    frame->value[value_weight_here] = weight_here;
    const double half_R = 0.5 * R;
    const double weight_jp1 = 0.5 * pow(R, 2.0) - half_R;
    frame->value[value_weight_jp1] = weight_jp1;
    const double weight_jm1 = half_R + 0.5 * R2;
    frame->value[value_weight_jm1] = weight_jm1;
}

static const FdsPlace line_4 = {4, 7,
    "    4 | param a = 1, N = 64, M = 80, T = 1\n      |       ^\n"};
static const FdsPlace line_4_2 = {4, 14,
    "    4 | param a = 1, N = 64, M = 80, T = 1\n      |              ^\n"};
static const FdsPlace line_4_3 = {4, 22,
    "    4 | param a = 1, N = 64, M = 80, T = 1\n      |                      ^\n"};
static const FdsPlace line_4_4 = {4, 30,
    "    4 | param a = 1, N = 64, M = 80, T = 1\n      |                              ^\n"};
static const FdsPlace line_13 = {13, 9, "   13 | exact   u = U\n      |         ^^^^^\n"};
static const FdsPlace line_12 = {12, 9, "   12 | initial u = U\n      |         ^^^^^\n"};
static const FdsPlace line_6 = {6, 25,
    "    6 | grid x in [0, 1], cells N, periodic\n      |                         ^\n"};
static const FdsPlace line_7 = {7, 12,
    "    7 | time t in [0, T], steps M\n      |            ^^^^\n"};
static const FdsPlace line_7_2 = {7, 25,
    "    7 | time t in [0, T], steps M\n      |                         ^\n"};

static const FdsScheme scheme = {
    .names = {
        .file = "schemes/advection/lax_wendroff.fds", .folder = "",
        .identity = UINT64_C(0x70d94f6ba3e9db16),
        .dims = 1, .axes = {"x"}, .time = "t",
        .param_count = 4, .params = (const char *const[]){"a", "N", "M", "T"},
        .field_count = 1, .fields = (const char *const[]){"u"},
    },
    .param_places = (const FdsPlace *const[]){&line_4, &line_4_2, &line_4_3, &line_4_4},
    .step = &step_program,
    .initial = &initial_program,
    .fields = (const FdsField[]){
        {.half = {false, false, false}, .held = 0.0 / 1, .history = 0, .extent = {{0, LAST}},
         .exact = &exact_u_program, .exact_place = &line_13,
         .initial_place = &line_12},
    },
    .periodic[0] = true, .centred[0] = {false, false}, .halo[0] = 1, .depth[0] = 0,
    .is_plain = false, .aligned_index = 0,
    .value_count = value_count, .array_count = array_count, .buffer_count = 2,
    .define = define_values, .check = check_values, .begin = begin_step,
};

int main(int argc, char **argv) { return fds_main(&scheme, argc, argv); }
