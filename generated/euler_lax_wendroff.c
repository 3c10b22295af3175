// The tuned solver for schemes/nonlinear/euler_lax_wendroff.fds, written by fdsc.
// Each function loops over the box of points that it is given. The programs list them in order, and
// the runtime shares the boxes among threads.

#include "engine/scheme.h"
#include "shell/main.h"

#define PI 3.14159265358979323846
#define LAST FDS_LAST // an axis's last whole index

enum {
    array_m,
    array_rho,
    array_E,
    array_reduced,
    array_rho_half_x,
    array_m_half_x,
    array_E_half_x,
    array_rho_new,
    array_m_new,
    array_E_new,
    array_shared,
    array_shared_2,
    array_shared_3,
    array_shared_4,
    array_count
};

enum { value_gamma, value_nu, value_N, value_T, value_x_from, value_x_to, value_x_cells, value_dx,
    value_unused_from, value_unused_to, value_unused_cells, value_unused_step, value_unused_from_2,
    value_unused_to_2, value_unused_cells_2, value_unused_step_2, value_t_from, value_t_to,
    value_t_steps, value_dt, value_greatest, value_half_dt_one_over_dx, value_dt_one_over_dx,
    value_count };

// Places in the .fds file, for messages; their text is at the end.
static const FdsPlace line_5, line_5_2, line_5_3, line_5_4, line_8, line_14, line_7, line_8_2;

// U[n+½, j+½] = ½(U[j] + U[j+1]) − ½Δt D₊x F
// Stores m (m/ρ) + (γ − 1) (E − ½ m (m/ρ)), (E + (γ − 1) (E − ½ m (m/ρ))) (m/ρ). Operations a
// point: 8.
static void find_shared_2(const FdsFrame *frame, FdsBox box) {
    double *const shared_2 = frame->array[array_shared_2];
    double *const shared = frame->array[array_shared];
    const double *const m = frame->array[array_m];
    const double *const rho = frame->array[array_rho];
    const double gamma = frame->value[value_gamma];
    const double gamma_minus_one = gamma - 1.0;
    const double *const E = frame->array[array_E];
    FDS_VECTOR_LOOP
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double v = m[j] / rho[j];
        const double m_v = m[j] * v;
        const double p = gamma_minus_one * (E[j] - 0.5 * m_v);
        const double shared_2_here = m_v + p;
        const double shared_here = (E[j] + p) * v;
        shared_2[j] = shared_2_here;
        shared[j] = shared_here;
    }
}

// U[n+½, j+½] = ½(U[j] + U[j+1]) − ½Δt D₊x F
// Gives ρ[n+½], m[n+½], E[n+½]. Operations a point: 15.
static void find_rho_half_x(const FdsFrame *frame, FdsBox box) {
    double *const rho_half_x = frame->array[array_rho_half_x];
    double *const m_half_x = frame->array[array_m_half_x];
    double *const E_half_x = frame->array[array_E_half_x];
    const double *const rho = frame->array[array_rho];
    const double half_dt_one_over_dx = frame->value[value_half_dt_one_over_dx];
    const double *const m = frame->array[array_m];
    const double *const shared_2 = frame->array[array_shared_2];
    const double *const E = frame->array[array_E];
    const double *const shared = frame->array[array_shared];
    FDS_FOR_ROW(j, box.lo[0], box.hi[0], 4,
        const double rho_half_x_here = 0.5 * (rho[j] + rho[j + 1])
            - half_dt_one_over_dx * (m[j + 1] - m[j]);
        const double m_half_x_here = 0.5 * (m[j] + m[j + 1])
            - half_dt_one_over_dx * (shared_2[j + 1] - shared_2[j]);
        const double E_half_x_here = 0.5 * (E[j] + E[j + 1])
            - half_dt_one_over_dx * (shared[j + 1] - shared[j]);
        rho_half_x[j] = rho_half_x_here;
        m_half_x[j] = m_half_x_here;
        E_half_x[j] = E_half_x_here;
    )
}

// U[n+1] = U − Δt Dcx F[n+½] + ν δx² U
// Stores m_half_x[j−1] (m_half_x[j−1]/ρ_half_x[j−1]) + (γ − 1) (E_half_x[j−1] − ½ m_half_x[j−1]
// (m_half_x[j−1]/ρ_half_x[j−1])), (E_half_x[j−1] + (γ − 1) (E_half_x[j−1] − ½ m_half_x[j−1]
// (m_half_x[j−1]/ρ_half_x[j−1]))) (m_half_x[j−1]/ρ_half_x[j−1]). Operations a point: 8.
static void find_shared_4(const FdsFrame *frame, FdsBox box) {
    double *const shared_4 = frame->array[array_shared_4];
    double *const shared_3 = frame->array[array_shared_3];
    const double *const m_half_x = frame->array[array_m_half_x];
    const double *const rho_half_x = frame->array[array_rho_half_x];
    const double gamma = frame->value[value_gamma];
    const double gamma_minus_one = gamma - 1.0;
    const double *const E_half_x = frame->array[array_E_half_x];
    FDS_VECTOR_LOOP
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double v_jm1 = m_half_x[j - 1] / rho_half_x[j - 1];
        const double m_half_x_v = m_half_x[j - 1] * v_jm1;
        const double p_jm1 = gamma_minus_one * (E_half_x[j - 1] - 0.5 * m_half_x_v);
        const double shared_4_here = m_half_x_v + p_jm1;
        const double shared_3_here = (E_half_x[j - 1] + p_jm1) * v_jm1;
        shared_4[j] = shared_4_here;
        shared_3[j] = shared_3_here;
    }
}

// U[n+1] = U − Δt Dcx F[n+½] + ν δx² U
// Gives ρ[n+1], m[n+1], E[n+1]. Operations a point: 24.
static void find_rho_new(const FdsFrame *frame, FdsBox box) {
    double *const rho_new = frame->array[array_rho_new];
    double *const m_new = frame->array[array_m_new];
    double *const E_new = frame->array[array_E_new];
    const double *const rho = frame->array[array_rho];
    const double dt_one_over_dx = frame->value[value_dt_one_over_dx];
    const double *const m_half_x = frame->array[array_m_half_x];
    const double nu = frame->value[value_nu];
    const double *const m = frame->array[array_m];
    const double *const shared_4 = frame->array[array_shared_4];
    const double *const E = frame->array[array_E];
    const double *const shared_3 = frame->array[array_shared_3];
    FDS_FOR_ROW(j, box.lo[0], box.hi[0], 2,
        const double rho_new_here = rho[j] - dt_one_over_dx * (m_half_x[j] - m_half_x[j - 1])
            + nu * (rho[j + 1] - 2.0 * rho[j] + rho[j - 1]);
        const double m_new_here = m[j] - dt_one_over_dx * (shared_4[j + 1] - shared_4[j])
            + nu * (m[j + 1] - 2.0 * m[j] + m[j - 1]);
        const double E_new_here = E[j] - dt_one_over_dx * (shared_3[j + 1] - shared_3[j])
            + nu * (E[j + 1] - 2.0 * E[j] + E[j - 1]);
        rho_new[j] = rho_new_here;
        m_new[j] = m_new_here;
        E_new[j] = E_new_here;
    )
}

// U_x = 0
// Gives ρ[n+1] along a side. Operations a point: 0.
static void boundary_of_rho_new(const FdsFrame *frame, FdsBox box) {
    double *const rho_new = frame->array[array_rho_new];
    const ptrdiff_t j = box.lo[0];
    rho_new[j] = rho_new[j + 1];
}

// U_x = 0
// Gives ρ[n+1] along a side. Operations a point: 0.
static void boundary_of_rho_new_2(const FdsFrame *frame, FdsBox box) {
    double *const rho_new = frame->array[array_rho_new];
    const ptrdiff_t j = box.lo[0];
    rho_new[j] = rho_new[j - 1];
}

// U_x = 0
// Gives m[n+1] along a side. Operations a point: 0.
static void boundary_of_m_new(const FdsFrame *frame, FdsBox box) {
    double *const m_new = frame->array[array_m_new];
    const ptrdiff_t j = box.lo[0];
    m_new[j] = m_new[j + 1];
}

// U_x = 0
// Gives m[n+1] along a side. Operations a point: 0.
static void boundary_of_m_new_2(const FdsFrame *frame, FdsBox box) {
    double *const m_new = frame->array[array_m_new];
    const ptrdiff_t j = box.lo[0];
    m_new[j] = m_new[j - 1];
}

// U_x = 0
// Gives E[n+1] along a side. Operations a point: 0.
static void boundary_of_E_new(const FdsFrame *frame, FdsBox box) {
    double *const E_new = frame->array[array_E_new];
    const ptrdiff_t j = box.lo[0];
    E_new[j] = E_new[j + 1];
}

// U_x = 0
// Gives E[n+1] along a side. Operations a point: 0.
static void boundary_of_E_new_2(const FdsFrame *frame, FdsBox box) {
    double *const E_new = frame->array[array_E_new];
    const ptrdiff_t j = box.lo[0];
    E_new[j] = E_new[j - 1];
}

static const FdsProgram step_program = {
    .action_count = 10, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_shared_2,
         .range = {{-1, LAST + 1}}, .uses = FDS_USES(FDS_WRITES(array_shared_2),
            FDS_WRITES(array_shared), FDS_READS(array_m), FDS_READS(array_rho),
            FDS_READS(array_E))},
        {.kind = FDS_LOOP, .kernel = find_rho_half_x,
         .range = {{-1, LAST}}, .uses = FDS_USES(FDS_WRITES(array_rho_half_x),
            FDS_WRITES(array_m_half_x), FDS_WRITES(array_E_half_x),
            FDS_READS_AT(array_rho, {0, 1}), FDS_READS_AT(array_m, {0, 1}),
            FDS_READS_AT(array_shared_2, {0, 1}), FDS_READS_AT(array_E, {0, 1}),
            FDS_READS_AT(array_shared, {0, 1}))},
        {.kind = FDS_LOOP, .kernel = find_shared_4,
         .range = {{0, LAST + 1}}, .uses = FDS_USES(FDS_WRITES(array_shared_4),
            FDS_WRITES(array_shared_3), FDS_READS_AT(array_m_half_x, {-1, -1}),
            FDS_READS_AT(array_rho_half_x, {-1, -1}), FDS_READS_AT(array_E_half_x, {-1, -1}))},
        {.kind = FDS_LOOP, .kernel = find_rho_new,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_rho_new), FDS_WRITES(array_m_new),
            FDS_WRITES(array_E_new), FDS_READS_AT(array_rho, {-1, 1}),
            FDS_READS_AT(array_m_half_x, {-1, 0}), FDS_READS_AT(array_m, {-1, 1}),
            FDS_READS_AT(array_shared_4, {0, 1}), FDS_READS_AT(array_E, {-1, 1}),
            FDS_READS_AT(array_shared_3, {0, 1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_rho_new,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_rho_new),
            FDS_READS_AT(array_rho_new, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_rho_new_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_rho_new), FDS_READS_AT(array_rho_new, {-1, -1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_m_new,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_m_new),
            FDS_READS_AT(array_m_new, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_m_new_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_m_new), FDS_READS_AT(array_m_new, {-1, -1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_E_new,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_E_new),
            FDS_READS_AT(array_E_new, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_E_new_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_E_new), FDS_READS_AT(array_E_new, {-1, -1}))},
    },
    .seat_count = 13, .seats = (const FdsSeat[]){{array_rho, 0}, {array_m, 1}, {array_E, 2},
        {array_shared_2, 3}, {array_shared, 4}, {array_rho_half_x, 5}, {array_m_half_x, 6},
        {array_E_half_x, 7}, {array_shared_4, 3}, {array_shared_3, 4}, {array_rho_new, 5},
        {array_m_new, 7}, {array_E_new, 8}},
    .outcome = (const int[]){5, 7, 8},
};

// Stores abs(v[n]) + sqrt(γ p[n]/ρ[n]). Operations a point: 10.
static void find_reduced(const FdsFrame *frame, FdsBox box) {
    double *const reduced = frame->array[array_reduced];
    const double *const m = frame->array[array_m];
    const double *const rho = frame->array[array_rho];
    const double gamma = frame->value[value_gamma];
    const double gamma_minus_one = gamma - 1.0;
    const double *const E = frame->array[array_E];
    FDS_VECTOR_LOOP
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        const double v = m[j] / rho[j];
        const double p = gamma_minus_one * (E[j] - 0.5 * m[j] * v);
        reduced[j] = fabs(v) + sqrt(gamma * p / rho[j]);
    }
}

// The next time step.
static double time_step(const FdsFrame *frame) {
    const double dx = frame->value[value_dx];
    const double greatest = frame->value[value_greatest];
    return 0.8 * dx / greatest;
}

static const FdsProgram clock_program = {
    .action_count = 2, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_reduced,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_reduced), FDS_READS(array_m),
            FDS_READS(array_rho), FDS_READS(array_E))},
        {.kind = FDS_MAXOF, .value = value_greatest, .half = {false},
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_READS(array_reduced))},
    },
    .seat_count = 4, .seats = (const FdsSeat[]){{array_rho, 0}, {array_m, 1}, {array_E, 2},
        {array_reduced, 3}},
    .result = time_step,
};

// The initial values.
// Gives ρ[n]. Operations a point: 2.
static FDS_SELDOM void find_rho(const FdsFrame *frame, FdsBox box) {
    double *const rho = frame->array[array_rho];
    const double *const x = frame->grid->coordinate[0][0];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        rho[j] = x[j] < 0.5 ? 1.0 : 0.125;
    }
}

// The initial values.
// Gives m[n]. Operations a point: 0.
static FDS_SELDOM void find_m(const FdsFrame *frame, FdsBox box) {
    double *const m = frame->array[array_m];
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        m[j] = 0.0;
    }
}

// The initial values.
// Gives E[n]. Operations a point: 2.
static FDS_SELDOM void find_E(const FdsFrame *frame, FdsBox box) {
    double *const E = frame->array[array_E];
    const double *const x = frame->grid->coordinate[0][0];
    const double gamma = frame->value[value_gamma];
    const double gamma_minus_one = gamma - 1.0;
    const double one_over_gamma_minus_one = 1.0 / gamma_minus_one;
    const double coefficient = 0.1 / gamma_minus_one;
    for (ptrdiff_t j = box.lo[0]; j < box.hi[0]; j++) {
        E[j] = x[j] < 0.5 ? one_over_gamma_minus_one : coefficient;
    }
}

// U_x = 0
// Gives ρ[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_rho(const FdsFrame *frame, FdsBox box) {
    double *const rho = frame->array[array_rho];
    const ptrdiff_t j = box.lo[0];
    rho[j] = rho[j + 1];
}

// U_x = 0
// Gives ρ[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_rho_2(const FdsFrame *frame, FdsBox box) {
    double *const rho = frame->array[array_rho];
    const ptrdiff_t j = box.lo[0];
    rho[j] = rho[j - 1];
}

// U_x = 0
// Gives m[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_m(const FdsFrame *frame, FdsBox box) {
    double *const m = frame->array[array_m];
    const ptrdiff_t j = box.lo[0];
    m[j] = m[j + 1];
}

// U_x = 0
// Gives m[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_m_2(const FdsFrame *frame, FdsBox box) {
    double *const m = frame->array[array_m];
    const ptrdiff_t j = box.lo[0];
    m[j] = m[j - 1];
}

// U_x = 0
// Gives E[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_E(const FdsFrame *frame, FdsBox box) {
    double *const E = frame->array[array_E];
    const ptrdiff_t j = box.lo[0];
    E[j] = E[j + 1];
}

// U_x = 0
// Gives E[n] along a side. Operations a point: 0.
static FDS_SELDOM void boundary_of_E_2(const FdsFrame *frame, FdsBox box) {
    double *const E = frame->array[array_E];
    const ptrdiff_t j = box.lo[0];
    E[j] = E[j - 1];
}

static const FdsProgram initial_program = {
    .action_count = 9, .actions = (const FdsAction[]){
        {.kind = FDS_LOOP, .kernel = find_rho,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_rho))},
        {.kind = FDS_LOOP, .kernel = find_m,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_m))},
        {.kind = FDS_LOOP, .kernel = find_E,
         .range = {{0, LAST}}, .uses = FDS_USES(FDS_WRITES(array_E))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_rho,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_rho),
            FDS_READS_AT(array_rho, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_rho_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_rho), FDS_READS_AT(array_rho, {-1, -1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_m,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_m), FDS_READS_AT(array_m, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_m_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_m), FDS_READS_AT(array_m, {-1, -1}))},
        // x = 0
        {.kind = FDS_LOOP, .kernel = boundary_of_E,
         .range = {{-1, -1}}, .uses = FDS_USES(FDS_WRITES(array_E), FDS_READS_AT(array_E, {1, 1}))},
        // x = 1
        {.kind = FDS_LOOP, .kernel = boundary_of_E_2,
         .range = {{LAST + 1, LAST + 1}},
            .uses = FDS_USES(FDS_WRITES(array_E), FDS_READS_AT(array_E, {-1, -1}))},
    },
    .seat_count = 3, .seats = (const FdsSeat[]){{array_rho, 0}, {array_m, 1}, {array_E, 2}},
    .outcome = (const int[]){0, 1, 2},
};

// The params that `--set` has left alone, and the grid.
static void define_values(const FdsFrame *frame, const bool *given) {
    if (!given[value_gamma]) frame->value[value_gamma] = 1.4;
    if (!given[value_nu]) frame->value[value_nu] = 0.05;
    if (!given[value_N]) frame->value[value_N] = 400.0;
    if (!given[value_T]) frame->value[value_T] = 0.2;
    const double N = frame->value[value_N];
    frame->value[value_x_cells] = floor(N + 0.5);
    const double Nx = frame->value[value_x_cells];
    frame->value[value_dx] = 1.0 / Nx;
    frame->value[value_x_from] = 0.0;
    frame->value[value_x_to] = 1.0;
    frame->value[value_t_from] = 0.0;
    const double T = frame->value[value_T];
    frame->value[value_t_to] = T;
}

// What must hold of them.
static FdsStatus check_values(const FdsFrame *frame, bool late, FdsError *error) {
    const double N = frame->value[value_N];
    if (!(1.0 <= floor(N + 0.5) && N <= 1e+15 && fabs(floor(N + 0.5) - N) <= 1e-09 * N))
        return fds_refuse(error, &line_7,
            "the count of cells is %s, but must be a whole number from 1 to 1e15", N, 0);
    const double T = frame->value[value_T];
    if (!(0.0 < T && T <= 1e+300))
        return fds_refuse(error, &line_8_2,
            "the axis runs from %s to %s, but its ends must be finite, and the second above the "
            "first", 0.0, T);
    (void)late;
    return FDS_OK;
}

// What is the same at every point of a step.
static void begin_step(const FdsFrame *frame) {
    const double dt = frame->value[value_dt];
    const double dx = frame->value[value_dx];
    const double one_over_dx = 1.0 / dx;
    frame->value[value_half_dt_one_over_dx] = 0.5 * dt * one_over_dx;
    frame->value[value_dt_one_over_dx] = dt * one_over_dx;
}

static const FdsPlace line_5 = {5, 7,
    "    5 | param γ = 1.4, ν = 0.05, N = 400, T = 0.2\n      |       ^\n"};
static const FdsPlace line_5_2 = {5, 16,
    "    5 | param γ = 1.4, ν = 0.05, N = 400, T = 0.2\n      |                ^\n"};
static const FdsPlace line_5_3 = {5, 26,
    "    5 | param γ = 1.4, ν = 0.05, N = 400, T = 0.2\n      |                          ^\n"};
static const FdsPlace line_5_4 = {5, 35,
    "    5 | param γ = 1.4, ν = 0.05, N = 400, T = 0.2\n      |                                   "
    "^\n"};
static const FdsPlace line_8 = {8, 1,
    "    8 | time t in [0, T], step 0.8Δx / maxof(abs(v) + sqrt(γ p/ρ))\n      | ^^^^^^^^^^^^^^^^^"
    "^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^\n"};
static const FdsPlace line_14 = {14, 9,
    "   14 | initial U = if(x < ½, [1, 0, 1/(γ − 1)], [0.125, 0, 0.1/(γ − 1)])\n      |         ^^"
    "^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^\n"};
static const FdsPlace line_7 = {7, 28,
    "    7 | grid x[j] in [0, 1], cells N, centred\n      |                            ^\n"};
static const FdsPlace line_8_2 = {8, 12,
    "    8 | time t in [0, T], step 0.8Δx / maxof(abs(v) + sqrt(γ p/ρ))\n      |            ^^^"
    "^\n"};

static const FdsScheme scheme = {
    .names = {
        .file = "schemes/nonlinear/euler_lax_wendroff.fds", .folder = "",
        .identity = UINT64_C(0x26643d12efb902fc),
        .dims = 1, .axes = {"x"}, .time = "t",
        .param_count = 4, .params = (const char *const[]){"γ", "ν", "N", "T"},
        .field_count = 3, .fields = (const char *const[]){"ρ", "m", "E"},
    },
    .param_places = (const FdsPlace *const[]){&line_5, &line_5_2, &line_5_3, &line_5_4},
    .step_varies = true, .time_place = &line_8,
    .step = &step_program,
    .clock = &clock_program,
    .initial = &initial_program,
    .fields = (const FdsField[]){
        {.half = {false, false, false}, .held = 0.0 / 1, .history = 0, .extent = {{-1, LAST + 1}},
         .initial_place = &line_14},
        {.half = {false, false, false}, .held = 0.0 / 1, .history = 0, .extent = {{-1, LAST + 1}},
         .initial_place = &line_14},
        {.half = {false, false, false}, .held = 0.0 / 1, .history = 0, .extent = {{-1, LAST + 1}},
         .initial_place = &line_14},
    },
    .periodic[0] = false, .centred[0] = {true, true}, .halo[0] = 1, .depth[0] = 0,
    .is_plain = false, .aligned_index = 0,
    .value_count = value_count, .array_count = array_count, .buffer_count = 9,
    .define = define_values, .check = check_values, .begin = begin_step,
};

int main(int argc, char **argv) { return fds_main(&scheme, argc, argv); }
