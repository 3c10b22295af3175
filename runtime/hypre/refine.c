#include "hypre/refine.h"

#include "stencil/verdicts.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* As in the general solver: the last correction must be small too, this many times the tolerance.
 */
static const double CORRECTION_PER_TOLERANCE = 100;
/* Relative residuals that rounding leaves: for a warning, and for calling the system singular. */
static const double DOUBTFUL_RESIDUAL = 1e-5, HOPELESS_RESIDUAL = 1e-3;

typedef struct {
    const FdsHypreMatrix *matrix;
    const double *b;
    double *x, *r;
    double norm, tolerance; /* the norm is the right side's */
    double best;            /* relative residual so far */
    FdsLog *log;
} Refinement;

static double norm_of(const FdsHypreMatrix *matrix, const double *rows) {
    double sum = 0;
    for (ptrdiff_t i = 0; i < matrix->size; i++) sum += rows[i] * rows[i];
    return sqrt(fds_combined(fds_hypre_team(matrix), FDS_SUM, sum));
}

/* Sets r, and returns its relative size. */
static double residual_of(const Refinement *work) {
    fds_hypre_multiply(work->matrix, work->x, work->r);
    for (ptrdiff_t i = 0; i < work->matrix->size; i++) work->r[i] = work->b[i] - work->r[i];
    return norm_of(work->matrix, work->r) / work->norm;
}

/* Adds one to x, and returns its size relative to that. Only the last iteration's residual is
 * known. */
static double correct(const Refinement *work, HYPRE_Solver krylov, double gain,
                      HYPRE_Int *iterations) {
    const FdsHypreMatrix *matrix = work->matrix;
    fds_hypre_put(matrix, matrix->in, work->r);
    HYPRE_ParVectorSetConstantValues(matrix->out.vector, 0);
    HYPRE_ParCSRGMRESSetTol(krylov, gain);
    HYPRE_ParCSRGMRESSolve(krylov, matrix->matrix, matrix->in.vector, matrix->out.vector);
    HYPRE_ParCSRGMRESGetNumIterations(krylov, iterations);
    HYPRE_ClearAllErrors();
    fds_hypre_get(matrix, matrix->out, work->r);
    for (ptrdiff_t i = 0; i < matrix->size; i++) work->x[i] += work->r[i];
    const double step = norm_of(matrix, work->r);
    return step / norm_of(matrix, work->x);
}

/* Returns the relative residual that it ends with, if that meets the tolerance or is rounding; else
 * infinity. */
static double converge_by(Refinement *work, HYPRE_Solver krylov, FdsWay way) {
    double residual = residual_of(work);
    if (!(residual < 1)) {
        memset(work->x, 0, sizeof(double) * (size_t)work->matrix->size);
        residual = residual_of(work);
    }
    while (residual != 0) {
        HYPRE_Int iterations = 0;
        const double before = residual;
        const double step =
            correct(work, krylov, fmin(0.01, fmax(work->tolerance / residual, 1e-8)), &iterations);
        residual = residual_of(work);
        work->best = fmin(work->best, residual);
        for (HYPRE_Int i = 1; i <= iterations; i++)
            fds_log_iteration(work->log, i < iterations ? NAN : residual);
        if (residual <= work->tolerance &&
            step <= fmax(CORRECTION_PER_TOLERANCE * work->tolerance, 1e-13))
            break;
        if (residual < (iterations < fds_patience(way) ? 0.5 : 0.001) * before) continue;
        /* The rows' weights are about 1, so this is about what rounding x does to them. */
        const double rounding = 8 * DBL_EPSILON * norm_of(work->matrix, work->x) / work->norm;
        return residual <= fmax(rounding, work->tolerance) && rounding < HOPELESS_RESIDUAL
                   ? residual
                   : INFINITY;
    }
    return residual;
}

static FdsStatus try_ways(Refinement *work, FdsWays *ways, FdsError *error) {
    const FdsHypreMatrix *matrix = work->matrix;
    const FdsSystem *system = matrix->pinned->system;
    for (FdsWay way = 0; way < FDS_WAYS; way++) {
        HYPRE_Solver krylov = fds_open_way(ways, way, matrix);
        if (!krylov) continue;
        const double residual = converge_by(work, krylov, way);
        if (isfinite(residual)) {
            if (residual > fmax(DOUBTFUL_RESIDUAL, work->tolerance))
                fds_warn_nearly_singular(system, work->log);
            return FDS_OK;
        }
        if (way == FDS_BY_ELIMINATION) return fds_call_singular(system, error);
    }
    return fds_call_unconverged(system, work->log->iterations, work->best, work->tolerance, error);
}

FdsStatus fds_refine(const FdsHypreMatrix *matrix, FdsWays *ways, const double *b, double *x,
                     double tolerance, FdsLog *log, FdsError *error) {
    if (matrix->has_empty_row) return fds_call_singular(matrix->pinned->system, error);
    Refinement work = {matrix,    b, x,  FDS_GRAB(double, matrix->size), norm_of(matrix, b),
                       tolerance, 1, log};
    FdsStatus status = FDS_OK;
    if (work.norm == 0)
        memset(x, 0, sizeof(double) * (size_t)matrix->size);
    else
        status = try_ways(&work, ways, error);
    free(work.r);
    return status;
}
