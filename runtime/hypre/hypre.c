/* On ranks, the methods for what is not solved along lines: the general one, and Jacobi's
 * iteration. */
#include "hypre/refine.h"

#include "ranks/levels.h"
#include "relax/progress.h"
#include "stencil/verdicts.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

typedef struct FdsHypre {
    FdsPinned pinned;
    FdsHypreMatrix matrix;
    FdsWays ways;
    /* Of the solve in hand. */
    const FdsFrame *frame;
    FdsLog *log;
    double tolerance;
    double **unknowns, *b, *x;
} FdsHypre;

static void forget_hypre_matrix(FdsHypre *hypre) {
    fds_release_ways(&hypre->ways);
    fds_hypre_release_matrix(&hypre->matrix);
    fds_pinned_forget(&hypre->pinned);
    free(hypre->b);
    free(hypre->x);
    hypre->b = hypre->x = NULL;
}

static void release_hypre(FdsWork *work) {
    if (!work->hypre) return;
    forget_hypre_matrix(work->hypre);
    fds_pinned_release(&work->hypre->pinned);
    free(work->hypre->unknowns);
    free(work->hypre);
    work->hypre = NULL;
}

/* Sets b from the arrays and x from the level held, or from zeros; known points get their values.
 */
static void load_rows(const FdsHypre *hypre, double *const *arrays, bool from_guess) {
    const FdsSystem *system = hypre->pinned.system;
    const FdsHypreMatrix *matrix = &hypre->matrix;
    double *guesses[system->component_count];
    for (int c = 0; c < system->component_count; c++)
        guesses[c] = from_guess && system->components[c].guess >= 0
                         ? hypre->frame->array[system->components[c].guess]
                         : NULL;
    fds_hypre_gather(matrix, guesses, hypre->x);
    fds_hypre_gather(matrix, arrays, hypre->b);
    for (ptrdiff_t row = 0; row < matrix->size; row++) {
        hypre->b[row] *= matrix->scale[row];
        if (matrix->is_known[row]) hypre->x[row] = hypre->b[row] / matrix->diagonal[row];
    }
}

/* Infinite if one is not finite. */
static double largest_of(const FdsHypreMatrix *matrix, const double *rows) {
    double largest = 0;
    for (ptrdiff_t row = 0; row < matrix->size; row++)
        largest = isfinite(rows[row]) ? fmax(largest, fabs(rows[row])) : INFINITY;
    return fds_combined(fds_hypre_team(matrix), FDS_GREATEST, largest);
}

static FdsStatus solve_with_pins(FdsPinned *pinned, double *const *arrays, FdsError *error) {
    FdsHypre *hypre = (FdsHypre *)pinned;
    const FdsHypreMatrix *matrix = &hypre->matrix;
    const bool is_wanted = arrays == hypre->unknowns;
    load_rows(hypre, arrays, is_wanted && !fds_pinned_floats(pinned));
    const double largest = largest_of(matrix, hypre->b);
    if (!isfinite(largest))
        return fds_call_right_side_not_finite(pinned->system, hypre->frame, error);
    /* By a power of two, so that squares neither overflow nor vanish. */
    const int unit = largest > 0 ? ilogb(largest) : 0;
    for (ptrdiff_t row = 0; row < matrix->size; row++)
        hypre->b[row] = ldexp(hypre->b[row], -unit), hypre->x[row] = ldexp(hypre->x[row], -unit);
    FdsLog aside = {0};
    const FdsStatus status =
        fds_refine(matrix, &hypre->ways, hypre->b, hypre->x,
                   is_wanted ? hypre->tolerance : fmin(hypre->tolerance, 1e-10),
                   is_wanted ? hypre->log : &aside, error);
    free(aside.history);
    for (ptrdiff_t row = 0; row < matrix->size; row++)
        hypre->x[row] = ldexp(
            matrix->is_known[row] ? hypre->b[row] / matrix->diagonal[row] : hypre->x[row], unit);
    fds_hypre_scatter(matrix, hypre->x, arrays);
    return status;
}

/* Debian's hypre brings Open MPI with it, and two MPI libraries in one program crash. */
static FdsStatus start_hypre(const FdsSystem *system, FdsError *error) {
#ifndef OPEN_MPI
    if (dlsym(RTLD_DEFAULT, "ompi_mpi_comm_world"))
        return fds_fail(
            error, FDS_FAILED, &system->place,
            "the system for %s needs hypre, which here was built for Open MPI, but the solver was "
            "not\nhelp: set MPICC to Open MPI's mpicc, or HYPRE_DIR to a hypre for this MPI",
            system->components[0].name);
#endif
    (void)system, (void)error;
    HYPRE_Init();
    return FDS_OK;
}

/* Leaves the right side, conditions folded in, in the unknowns' arrays. */
static FdsStatus prepare_hypre(const FdsSystem *system, const FdsFrame *frame, FdsWork *work,
                               FdsLog *log, FdsError *error) {
    double tolerance;
    if (fds_read_tolerance(system, frame, &tolerance, error)) return error->status;
    if (!work->hypre) {
        if (start_hypre(system, error)) return error->status;
        work->hypre = FDS_GRAB(FdsHypre, 1);
        work->hypre->pinned = (FdsPinned){solve_with_pins, system, frame->grid, .accuracy = 0};
        fds_pinned_create(&work->hypre->pinned);
    }
    FdsHypre *hypre = work->hypre;
    free(hypre->unknowns);
    hypre->unknowns = fds_unknowns_of(system, frame);
    hypre->frame = frame, hypre->log = log, hypre->tolerance = tolerance;
    hypre->pinned.accuracy = 40 * fmin(tolerance, 1e-8);
    if (system->moves || !hypre->b) {
        forget_hypre_matrix(hypre);
        if (fds_hypre_assemble(&hypre->matrix, &hypre->pinned, frame, error)) return error->status;
        hypre->b = FDS_GRAB(double, hypre->matrix.size);
        hypre->x = FDS_GRAB(double, hypre->matrix.size);
    }
    log->iterations = 0;
    fds_exchange_unknowns(system, frame);
    fds_stencil_fold(&hypre->matrix.conditions, system, frame);
    return FDS_OK;
}

static FdsStatus solve_by_hypre(const FdsSystem *system, const FdsFrame *frame, int threads,
                                FdsWork *work, FdsLog *log, FdsError *error) {
    double misses[system->component_count];
    (void)threads;
    if (prepare_hypre(system, frame, work, log, error) ||
        fds_pinned_solve(&work->hypre->pinned, frame, work->hypre->unknowns, misses, log, error))
        return error->status;
    return fds_pinned_settle(&work->hypre->pinned, frame, error);
}

/* An iteration would drift for ever on a source that misses, so a solve finds the miss first. */
static FdsStatus balance_source(FdsHypre *hypre, FdsError *error) {
    FdsPinned *pinned = &hypre->pinned;
    double **copy = fds_grab_levels(pinned->system, pinned->grid),
           misses[pinned->system->component_count];
    fds_hypre_gather(&hypre->matrix, hypre->unknowns, hypre->b);
    fds_hypre_scatter(&hypre->matrix, hypre->b, copy);
    const FdsStatus status =
        fds_pinned_solve(pinned, hypre->frame, copy, misses, hypre->log, error);
    fds_release_levels(copy, pinned->grid);
    for (int c = 0; c < pinned->system->component_count && !status; c++) {
        const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
        FDS_EACH_POINT(point, pinned->grid, own)
        hypre->unknowns[c][point] -= misses[c] * pinned->is_free[c][point];
    }
    return status;
}

static FdsStatus iterate_jacobi(const FdsHypre *hypre, double *change, FdsError *error) {
    const FdsHypreMatrix *matrix = &hypre->matrix;
    for (FdsWatch watch = fds_watch_begin(hypre->pinned.grid);;) {
        fds_hypre_multiply(matrix, hypre->x, change);
        for (ptrdiff_t row = 0; row < matrix->size; row++) {
            change[row] = (hypre->b[row] - change[row] + matrix->is_pin[row] * hypre->x[row]) /
                          matrix->diagonal[row];
            hypre->x[row] += change[row];
        }
        const double largest = largest_of(matrix, change);
        fds_log_iteration(hypre->log, largest);
        if (largest <= hypre->tolerance) return FDS_OK;
        const FdsTrend trend = fds_watch(&watch, (FdsChange){largest, largest});
        if (trend != FDS_GOING)
            return fds_give_up(hypre->pinned.system, "Jacobi's iteration", &watch, trend,
                               (FdsStanding){hypre->log->iterations, largest,
                                             largest_of(matrix, hypre->x), hypre->tolerance},
                               error);
    }
}

static FdsStatus solve_by_jacobi(const FdsSystem *system, const FdsFrame *frame, int threads,
                                 FdsWork *work, FdsLog *log, FdsError *error) {
    (void)threads;
    if (prepare_hypre(system, frame, work, log, error)) return error->status;
    FdsHypre *hypre = work->hypre;
    if (hypre->matrix.has_empty_diagonal)
        return fds_fail(error, FDS_FAILED, &system->place,
                        "Jacobi's iteration cannot find %s: the system has a zero on its diagonal; "
                        "leave out the 'by' to let the solver choose",
                        system->components[0].name);
    if (fds_pinned_floats(&hypre->pinned) && balance_source(hypre, error)) return error->status;
    load_rows(hypre, hypre->unknowns, true);
    if (!isfinite(largest_of(&hypre->matrix, hypre->b)))
        return fds_call_right_side_not_finite(system, frame, error);
    double *change = FDS_GRAB(double, hypre->matrix.size);
    const FdsStatus status = iterate_jacobi(hypre, change, error);
    free(change);
    fds_hypre_scatter(&hypre->matrix, hypre->x, hypre->unknowns);
    return status ? status : fds_pinned_settle(&hypre->pinned, frame, error);
}

/* The matrix with its indices, its coarser ones, and the vectors. */
static double hypre_doubles_per_point(const FdsSystem *system) {
    return 25 + 6.0 * system->groups[0].tap_count;
}

const FdsMethod fds_method_hypre = {solve_by_hypre, release_hypre, hypre_doubles_per_point, NULL,
                                    false};
const FdsMethod fds_method_hypre_jacobi = {solve_by_jacobi, release_hypre, hypre_doubles_per_point,
                                           NULL, false};
