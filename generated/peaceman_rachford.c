// The tuned solver for schemes/diffusion/peaceman_rachford.fds, written by fdsc.
// Each function loops over the box of points that it is given. The programs list them in order, and
// the runtime shares the boxes among threads.

#include "engine/scheme.h"
#include "shell/main.h"

#define PI 3.14159265358979323846
#define LAST FDS_LAST // an axis's last whole index
// Where a point lies in an array.
#define STRIDES const ptrdiff_t stride_0 = frame->grid->stride[0]
#define AT(j, k) ((j) * stride_0 + (k))
// And where it lies among the points of a box.
#define IN_BOX(j, k) (((j) - box.lo[0]) * (box.hi[1] - box.lo[1]) + \
    (k) - box.lo[1])

enum {
    array_u,
    array_u_inner1,
    array_u_new,
    array_u_exact,
    array_sin_pi_x,
    array_sin_pi_y,
    array_count
};

enum { value_a, value_b, value_N, value_M, value_T, value_x_from, value_x_to, value_x_cells,
    value_dx, value_y_from, value_y_to, value_y_cells, value_dy, value_unused_from,
    value_unused_to, value_unused_cells, value_unused_step, value_t_from, value_t_to,
    value_t_steps, value_dt, value_mu_y, value_mu_x, value_count };

// Places in the .fds file, for messages; their text is at the end.
static const FdsPlace line_4, line_4_2, line_4_3, line_4_4, line_4_5, line_13, line_12, line_6,
    line_8, line_8_2;

// (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]
// This is factor 1 of 2, as written.
// The right side of the system for stage 1 of u[n+1]. Operations a point: 20.
static void right_side_for_u_inner1(const FdsFrame *frame, FdsBox box) {
    double *const u_inner1 = frame->array[array_u_inner1];
    STRIDES;
    const double *const u = frame->array[array_u];
    const double mu_y = frame->value[value_mu_y];
    const double half_mu_y = 0.5 * mu_y;
    const double mu_x = frame->value[value_mu_x];
    const double half_mu_x = 0.5 * mu_x;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        FDS_FOR_ROW(k, box.lo[1], box.hi[1], 4,
            const double sum = u[AT(j, k)]
                + half_mu_y * (u[AT(j, k + 1)] - 2.0 * u[AT(j, k)] + u[AT(j, k - 1)]);
            u_inner1[AT(j, k)] = sum + half_mu_x
                * (u[AT(j + 1, k)] + half_mu_y
                * (u[AT(j + 1, k + 1)] - 2.0 * u[AT(j + 1, k)] + u[AT(j + 1, k - 1)]) - 2.0 * sum
                + (u[AT(j - 1, k)] + half_mu_y
                * (u[AT(j - 1, k + 1)] - 2.0 * u[AT(j - 1, k)] + u[AT(j - 1, k - 1)])));
        )
    }
}

// stage 1 of u[n+1] = (1 + μy) u[n+1] − ½ μy u[n+1, k+1] − ½ μy u[n+1, k−1], from the step's
// equations, and
// u = 0
// The right side of this row of the system for stage 1 of u[n+1]. Operations a point: 5.
static void boundary_data_for_u_inner1(const FdsFrame *frame, FdsBox box) {
    double *const u_inner1 = frame->array[array_u_inner1];
    STRIDES;
    const double mu_y = frame->value[value_mu_y];
    const double one_plus_mu_y = 1.0 + mu_y;
    const double *const u = frame->array[array_u];
    const double half_mu_y = 0.5 * mu_y;
    const ptrdiff_t j = box.lo[0];
    FDS_VECTOR_LOOP
    for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
        u_inner1[AT(j, k)] = one_plus_mu_y * u[AT(j, k)] - half_mu_y * u[AT(j, k + 1)]
            - half_mu_y * u[AT(j, k - 1)];
    }
}

// (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]
// This is factor 1 of 2, as written.
// The weights on the unknown in these rows of the system.
static FDS_SELDOM void weights_for_u_inner1(const FdsFrame *frame, FdsBox box, double *out) {
    const ptrdiff_t points = fds_box_points(box);
    const double a = frame->value[value_a];
    const double dt = frame->value[value_dt];
    const double dx = frame->value[value_dx];
    const double mu_x = a * dt / (dx * dx);
    const double minus_half_mu_x = -(0.5 * mu_x);
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
            // u[inner 1]
            out[0 * points + IN_BOX(j, k)] = 1.0 + mu_x;
            // u[inner 1, j+1]
            out[1 * points + IN_BOX(j, k)] = minus_half_mu_x;
            // u[inner 1, j−1]
            out[2 * points + IN_BOX(j, k)] = minus_half_mu_x;
        }
    }
}

// stage 1 of u[n+1] = (1 + μy) u[n+1] − ½ μy u[n+1, k+1] − ½ μy u[n+1, k−1], from the step's
// equations, and
// u = 0
// The weights on the unknown in these rows of the system.
static FDS_SELDOM void boundary_weights_for_u_inner1(const FdsFrame *frame, FdsBox box,
    double *out) {
    (void)frame;
    const ptrdiff_t points = fds_box_points(box);
    const ptrdiff_t j = box.lo[0];
    for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
        out[0 * points + IN_BOX(j, k)] = 1.0;
    }
}

static const FdsSystem system_for_u_inner1 = {
    .method = &fds_method_sweep, .axis = 0, .moves = false,
    .tolerance = -1, .relaxation = -1,
    .place = {19, 3, "   19 |   (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]\n      |  "
        " ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^\n"},
    .component_count = 1, .components = (const FdsComponent[]){
        {"stage 1 of u[n+1]", array_u_inner1, -1, {false, false}, NULL},
    },
    .group_count = 3, .groups = (const FdsRows[]){
        {.component = 0, .range = {{1, LAST - 1}, {1, LAST - 1}},
         .tap_count = 3, .taps = (const FdsTap[]){{0, {0, 0}}, {0, {1, 0}}, {0, {-1, 0}}},
         .weights = weights_for_u_inner1, .varies = 0},
        {.component = 0, .range = {{0, 0}, {1, LAST - 1}},
         .is_condition = true, .axis = 0, .end = 0,
         .tap_count = 1, .taps = (const FdsTap[]){{0, {0, 0}}},
         .weights = boundary_weights_for_u_inner1, .varies = 0},
        {.component = 0, .range = {{LAST, LAST}, {1, LAST - 1}},
         .is_condition = true, .axis = 0, .end = 1,
         .tap_count = 1, .taps = (const FdsTap[]){{0, {0, 0}}},
         .weights = boundary_weights_for_u_inner1, .varies = 0},
    },
};

// (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]
// This is factor 2 of 2, as written.
// The right side of the system for u[n+1]. Operations a point: 0.
static void right_side_for_u_new(const FdsFrame *frame, FdsBox box) {
    double *const u_new = frame->array[array_u_new];
    STRIDES;
    const double *const u_inner1 = frame->array[array_u_inner1];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        FDS_FOR_ROW(k, box.lo[1], box.hi[1], 4,
            u_new[AT(j, k)] = u_inner1[AT(j, k)];
        )
    }
}

// u = 0
// The right side of this row of the system for u[n+1]. Operations a point: 0.
static void boundary_data_for_u_new(const FdsFrame *frame, FdsBox box) {
    double *const u_new = frame->array[array_u_new];
    STRIDES;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const ptrdiff_t k = box.lo[1];
        u_new[AT(j, k)] = 0.0;
    }
}

// (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]
// This is factor 2 of 2, as written.
// The weights on the unknown in these rows of the system.
static FDS_SELDOM void weights_for_u_new(const FdsFrame *frame, FdsBox box, double *out) {
    const ptrdiff_t points = fds_box_points(box);
    const double b = frame->value[value_b];
    const double dt = frame->value[value_dt];
    const double dy = frame->value[value_dy];
    const double mu_y = b * dt / (dy * dy);
    const double minus_half_mu_y = -(0.5 * mu_y);
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
            // u[n+1]
            out[0 * points + IN_BOX(j, k)] = 1.0 + mu_y;
            // u[n+1, k+1]
            out[1 * points + IN_BOX(j, k)] = minus_half_mu_y;
            // u[n+1, k−1]
            out[2 * points + IN_BOX(j, k)] = minus_half_mu_y;
        }
    }
}

// u = 0
// The weights on the unknown in these rows of the system.
static FDS_SELDOM void boundary_weights_for_u_new(const FdsFrame *frame, FdsBox box, double *out) {
    (void)frame;
    const ptrdiff_t points = fds_box_points(box);
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const ptrdiff_t k = box.lo[1];
        out[0 * points + IN_BOX(j, k)] = 1.0;
    }
}

static const FdsSystem system_for_u_new = {
    .method = &fds_method_sweep, .axis = 1, .moves = false,
    .tolerance = -1, .relaxation = -1,
    .place = {19, 3, "   19 |   (1−½μxδx²)(1−½μyδy²) u[n+1] = (1+½μxδx²)(1+½μyδy²) u[n]\n      |  "
        " ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^\n"},
    .component_count = 1, .components = (const FdsComponent[]){
        {"u[n+1]", array_u_new, -1, {false, false}, NULL},
    },
    .group_count = 3, .groups = (const FdsRows[]){
        {.component = 0, .range = {{1, LAST - 1}, {1, LAST - 1}},
         .tap_count = 3, .taps = (const FdsTap[]){{0, {0, 0}}, {0, {0, 1}}, {0, {0, -1}}},
         .weights = weights_for_u_new, .varies = 0},
        {.component = 0, .range = {{1, LAST - 1}, {0, 0}},
         .is_condition = true, .axis = 1, .end = 0,
         .tap_count = 1, .taps = (const FdsTap[]){{0, {0, 0}}},
         .weights = boundary_weights_for_u_new, .varies = 0},
        {.component = 0, .range = {{1, LAST - 1}, {LAST, LAST}},
         .is_condition = true, .axis = 1, .end = 1,
         .tap_count = 1, .taps = (const FdsTap[]){{0, {0, 0}}},
         .weights = boundary_weights_for_u_new, .varies = 0},
    },
};

// u = 0
// Gives u[n+1] along a side. Operations a point: 0.
static void boundary_of_u_new(const FdsFrame *frame, FdsBox box) {
    double *const u_new = frame->array[array_u_new];
    STRIDES;
    const ptrdiff_t j = box.lo[0];
    FDS_VECTOR_LOOP
    for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
        u_new[AT(j, k)] = 0.0;
    }
}

static const FdsProgram step_program = {
    .action_count = 12, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = right_side_for_u_inner1, .feeds_solve = true,
         .range = {{1, LAST - 1}, {1, LAST - 1}},
            .uses = FDS_USES(FDS_WRITES(array_u_inner1), FDS_READS_AT(array_u, {-1, 1}, {-1, 1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_inner1, .feeds_solve = true,
         .range = {{0, 0}, {1, LAST - 1}},
            .uses = FDS_USES(FDS_WRITES(array_u_inner1), FDS_READS_AT(array_u, {0, 0}, {-1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_inner1, .feeds_solve = true,
         .range = {{LAST, LAST}, {1, LAST - 1}},
            .uses = FDS_USES(FDS_WRITES(array_u_inner1), FDS_READS_AT(array_u, {0, 0}, {-1, 1}))},
        {.kind = FDS_SOLVE, .system = &system_for_u_inner1,
         .range = {{1, LAST - 1}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u_inner1))},
        {.kind = FDS_LOOP, .kernel = right_side_for_u_new, .feeds_solve = true,
         .range = {{1, LAST - 1}, {1, LAST - 1}},
            .uses = FDS_USES(FDS_WRITES(array_u_new), FDS_READS(array_u_inner1))},
        // y = 0
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_new, .feeds_solve = true,
         .range = {{1, LAST - 1}, {0, 0}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        // y = 1
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_new, .feeds_solve = true,
         .range = {{1, LAST - 1}, {LAST, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        {.kind = FDS_SOLVE, .system = &system_for_u_new,
         .range = {{1, LAST - 1}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_u_new,
         .range = {{0, 0}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_u_new,
         .range = {{LAST, LAST}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        // y = 0
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_new,
         .range = {{0, LAST}, {0, 0}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
        // y = 1
        {.kind = FDS_LOOP, .kernel = boundary_data_for_u_new,
         .range = {{0, LAST}, {LAST, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u_new))},
    },
    .seat_count = 3, .seats = (const FdsSeat[]){{array_u, 0}, {array_u_inner1, 1},
        {array_u_new, 0}},
    .outcome = (const int[]){0},
};

// The initial values.
// Gives u[n]. Operations a point: 1.
static FDS_SELDOM void find_u(const FdsFrame *frame, FdsBox box) {
    double *const u = frame->array[array_u];
    STRIDES;
    const double *const sin_pi_x = frame->array[array_sin_pi_x];
    const double *const sin_pi_y = frame->array[array_sin_pi_y];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
            u[AT(j, k)] = sin_pi_x[j] * sin_pi_y[k];
        }
    }
}

// u = 0
// Gives u[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_u(const FdsFrame *frame, FdsBox box) {
    double *const u = frame->array[array_u];
    STRIDES;
    const ptrdiff_t j = box.lo[0];
    for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
        u[AT(j, k)] = 0.0;
    }
}

// u = 0
// Gives u[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_u_2(const FdsFrame *frame, FdsBox box) {
    double *const u = frame->array[array_u];
    STRIDES;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const ptrdiff_t k = box.lo[1];
        u[AT(j, k)] = 0.0;
    }
}

static const FdsProgram initial_program = {
    .action_count = 5, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_u,
         .range = {{1, LAST - 1}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_u,
         .range = {{0, 0}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_u,
         .range = {{LAST, LAST}, {1, LAST - 1}}, .uses = FDS_USES(FDS_WRITES(array_u))},
        // y = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_u_2,
         .range = {{0, LAST}, {0, 0}}, .uses = FDS_USES(FDS_WRITES(array_u))},
        // y = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_u_2,
         .range = {{0, LAST}, {LAST, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u))},
    },
    .seat_count = 1, .seats = (const FdsSeat[]){{array_u, 0}},
    .outcome = (const int[]){0},
};

// Stores the exact u. Operations a point: 2.
static FDS_SELDOM void find_u_exact(const FdsFrame *frame, FdsBox box) {
    double *const u_exact = frame->array[array_u_exact];
    STRIDES;
    const double a = frame->value[value_a];
    const double b = frame->value[value_b];
    const double t = frame->t;
    const double exp_minus_a_plus_b_pi2_t = exp(-((a + b) * (PI * PI) * t));
    const double *const sin_pi_x = frame->array[array_sin_pi_x];
    const double *const sin_pi_y = frame->array[array_sin_pi_y];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double product = exp_minus_a_plus_b_pi2_t * sin_pi_x[j];
        for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
            u_exact[AT(j, k)] = product * sin_pi_y[k];
        }
    }
}

static const FdsProgram exact_u_program = {
    .action_count = 1, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_u_exact,
         .range = {{0, LAST}, {0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_u_exact))},
    },
    .seat_count = 2, .seats = (const FdsSeat[]){{array_u, 0}, {array_u_exact, 1}},
};

// A table of sin(π x).
static FDS_SELDOM void tabulate_sin_pi_x(const FdsFrame *frame, FdsBox box) {
    double *const sin_pi_x = frame->array[array_sin_pi_x];
    const double *const x = frame->grid->coordinate[0][0];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        sin_pi_x[j] = sin(PI * x[j]);
    }
}

// A table of sin(π y).
static FDS_SELDOM void tabulate_sin_pi_y(const FdsFrame *frame, FdsBox box) {
    double *const sin_pi_y = frame->array[array_sin_pi_y];
    const double *const y = frame->grid->coordinate[1][0];
    for (ptrdiff_t k = box.lo[1]; k < box.hi[1]; k++) {
        sin_pi_y[k] = sin(PI * y[k]);
    }
}

// The params that `--set` has left alone, and the grid.
static void define_values(const FdsFrame *frame, const bool *given) {
    if (!given[value_a]) frame->value[value_a] = 1.0;
    if (!given[value_b]) frame->value[value_b] = 1.0;
    if (!given[value_N]) frame->value[value_N] = 64.0;
    if (!given[value_M]) frame->value[value_M] = 50.0;
    if (!given[value_T]) frame->value[value_T] = 0.1;
    const double N = frame->value[value_N];
    const double floor_N_plus_half = floor(N + 0.5);
    frame->value[value_x_cells] = floor_N_plus_half;
    const double Nx = frame->value[value_x_cells];
    frame->value[value_dx] = 1.0 / Nx;
    frame->value[value_y_cells] = floor_N_plus_half;
    const double Ny = frame->value[value_y_cells];
    frame->value[value_dy] = 1.0 / Ny;
    const double M = frame->value[value_M];
    frame->value[value_t_steps] = floor(M + 0.5);
    const double T = frame->value[value_T];
    const double steps = frame->value[value_t_steps];
    frame->value[value_dt] = T / steps;
    frame->value[value_x_from] = 0.0;
    frame->value[value_x_to] = 1.0;
    frame->value[value_y_from] = 0.0;
    frame->value[value_y_to] = 1.0;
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
        return fds_refuse(error, &line_8,
            "the axis runs from %s to %s, but its ends must be finite, and the second above the "
            "first", 0.0, T);
    const double M = frame->value[value_M];
    if (!(1.0 <= floor(M + 0.5) && M <= 1e+15 && fabs(floor(M + 0.5) - M) <= 1e-09 * M))
        return fds_refuse(error, &line_8_2,
            "the count of steps is %s, but must be a whole number from 1 to 1e15", M, 0);
    (void)late;
    return FDS_OK;
}

// What is the same at every point of a step.
static void begin_step(const FdsFrame *frame) {
    const double b = frame->value[value_b];
    const double dt = frame->value[value_dt];
    const double dy = frame->value[value_dy];
    const double mu_y = b * dt / (dy * dy);
    frame->value[value_mu_y] = mu_y;
    const double a = frame->value[value_a];
    const double dx = frame->value[value_dx];
    const double mu_x = a * dt / (dx * dx);
    frame->value[value_mu_x] = mu_x;
}

static const FdsPlace line_4 = {4, 7,
    "    4 | param a = 1, b = 1, N = 64, M = 50, T = 0.1\n      |       ^\n"};
static const FdsPlace line_4_2 = {4, 14,
    "    4 | param a = 1, b = 1, N = 64, M = 50, T = 0.1\n      |              ^\n"};
static const FdsPlace line_4_3 = {4, 21,
    "    4 | param a = 1, b = 1, N = 64, M = 50, T = 0.1\n      |                     ^\n"};
static const FdsPlace line_4_4 = {4, 29,
    "    4 | param a = 1, b = 1, N = 64, M = 50, T = 0.1\n      |                             ^\n"};
static const FdsPlace line_4_5 = {4, 37,
    "    4 | param a = 1, b = 1, N = 64, M = 50, T = 0.1\n      |                                 "
    "    ^\n"};
static const FdsPlace line_13 = {13, 9,
    "   13 | exact   u = exp(−(a + b)π²t) sin(πx) sin(πy)\n      |         ^^^^^^^^^^^^^^^^^^^^^^^"
    "^^^^^^^^^^^^^\n"};
static const FdsPlace line_12 = {12, 9,
    "   12 | initial u = sin(πx) sin(πy)\n      |         ^^^^^^^^^^^^^^^^^^^\n"};
static const FdsPlace line_6 = {6, 25,
    "    6 | grid x in [0, 1], cells N\n      |                         ^\n"};
static const FdsPlace line_8 = {8, 12,
    "    8 | time t in [0, T], steps M\n      |            ^^^^\n"};
static const FdsPlace line_8_2 = {8, 25,
    "    8 | time t in [0, T], steps M\n      |                         ^\n"};

static const FdsScheme scheme = {
    .names = {
        .file = "schemes/diffusion/peaceman_rachford.fds", .folder = "",
        .identity = UINT64_C(0xaa00e5b2c943f17a),
        .dims = 2, .axes = {"x", "y"}, .time = "t",
        .param_count = 5, .params = (const char *const[]){"a", "b", "N", "M", "T"},
        .field_count = 1, .fields = (const char *const[]){"u"},
    },
    .param_places = (const FdsPlace *const[]){&line_4, &line_4_2, &line_4_3, &line_4_4, &line_4_5},
    .step = &step_program,
    .initial = &initial_program,
    .fields = (const FdsField[]){
        {.half = {false, false, false}, .held = 0.0 / 1, .history = 0,
            .extent = {{0, LAST}, {0, LAST}},
         .exact = &exact_u_program, .exact_place = &line_13,
         .initial_place = &line_12},
    },
    .table_count = 2, .tables = (const FdsTable[]){
        {.array = array_sin_pi_x, .axes = 1, .depends = 1, .moves = false,
            .range = {{0, LAST}, {0, 0}}, .kernel = tabulate_sin_pi_x},
        {.array = array_sin_pi_y, .axes = 2, .depends = 2, .moves = false,
            .range = {{0, 0}, {0, LAST}}, .kernel = tabulate_sin_pi_y},
    },
    .periodic[0] = false, .centred[0] = {false, false}, .halo[0] = 0, .depth[0] = 0,
    .periodic[1] = false, .centred[1] = {false, false}, .halo[1] = 0, .depth[1] = 0,
    .is_plain = false, .aligned_index = 1,
    .value_count = value_count, .array_count = array_count, .buffer_count = 2,
    .define = define_values, .check = check_values, .begin = begin_step,
};

int main(int argc, char **argv) { return fds_main(&scheme, argc, argv); }
