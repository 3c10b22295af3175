#include "hypre/refine.h"

#include "stencil/verdicts.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* For GMRES, by way: the vectors that it keeps, and the iterations that a correction may take. */
static const int KEPT_VECTORS[FDS_WAYS] = {12, 12, 80}, PATIENCE[FDS_WAYS] = {96, 12, 4000};
/* Unknowns, by dimension, up to which elimination takes a minute or so. */
static const double MOST_ELIMINATED[FDS_AXES] = {1e8, 4e6, 3e5};
/* As in the general solver: the last correction must be small too, this many times the tolerance.
 */
static const double CORRECTION_PER_TOLERANCE = 100;
/* Relative residuals that rounding leaves: for a warning, and for calling the system singular. */
static const double DOUBTFUL_RESIDUAL = 1e-5, HOPELESS_RESIDUAL = 1e-3;

static HYPRE_Solver create_multigrid(const FdsHypreMatrix *matrix, FdsWay way) {
    const FdsPinned *pinned = matrix->pinned;
    HYPRE_Solver cycle;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    if (way == FDS_BY_ELIMINATION) {
#ifdef HYPRE_USING_DSUPERLU
        HYPRE_BoomerAMGSetMaxLevels(cycle, 1);
        HYPRE_BoomerAMGSetMaxCoarseSize(cycle, 0);
        HYPRE_BoomerAMGSetDSLUThreshold(cycle, INT32_MAX);
#endif
        return cycle;
    }
    HYPRE_BoomerAMGSetStrongThreshold(cycle, pinned->grid->dims == 3 ? 0.5 : 0.25);
    if (pinned->system->component_count == 1) return cycle;
    HYPRE_Int *components = FDS_GRAB(HYPRE_Int, matrix->size),
              *next = components; /* hypre frees it */
    for (int c = 0; c < pinned->system->component_count; c++)
        for (ptrdiff_t left = fds_box_points(fds_own(pinned->grid, pinned->open[c])); left > 0;
             left--)
            *next++ = c;
    HYPRE_BoomerAMGSetNumFunctions(cycle, pinned->system->component_count);
    HYPRE_BoomerAMGSetDofFunc(cycle, components);
    return cycle;
}

static void set_up(const FdsHypreMatrix *matrix, FdsWays *ways, FdsWay way) {
    HYPRE_Solver *krylov = &ways->krylov[way], *preconditioner = &ways->preconditioner[way];
    HYPRE_ParCSRGMRESCreate(fds_ranks(fds_hypre_team(matrix))->all, krylov);
    HYPRE_ParCSRGMRESSetKDim(*krylov, KEPT_VECTORS[way]);
    HYPRE_ParCSRGMRESSetMaxIter(*krylov, PATIENCE[way]);
    if (way == FDS_BY_INCOMPLETE_FACTORS) {
        HYPRE_ILUCreate(preconditioner);
        HYPRE_ILUSetLevelOfFill(*preconditioner, 2);
        HYPRE_ILUSetTol(*preconditioner, 0);
        HYPRE_ILUSetMaxIter(*preconditioner, 1);
        HYPRE_ParCSRGMRESSetPrecond(*krylov, HYPRE_ILUSolve, HYPRE_ILUSetup, *preconditioner);
    } else {
        *preconditioner = create_multigrid(matrix, way);
        HYPRE_ParCSRGMRESSetPrecond(*krylov, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup,
                                    *preconditioner);
    }
    HYPRE_ParCSRGMRESSetup(*krylov, matrix->matrix, matrix->in.vector, matrix->out.vector);
}

void fds_release_ways(FdsWays *ways) {
    for (FdsWay way = 0; way < FDS_WAYS; way++) {
        if (!ways->krylov[way]) continue;
        HYPRE_ParCSRGMRESDestroy(ways->krylov[way]);
        (way == FDS_BY_INCOMPLETE_FACTORS ? HYPRE_ILUDestroy
                                          : HYPRE_BoomerAMGDestroy)(ways->preconditioner[way]);
    }
    *ways = (FdsWays){{NULL}, {NULL}};
}

static bool is_open_way(const FdsHypreMatrix *matrix, FdsWay way) {
    if (way != FDS_BY_ELIMINATION) return way != FDS_BY_MULTIGRID || !matrix->has_empty_diagonal;
#ifdef HYPRE_USING_DSUPERLU
    return (double)matrix->starts[fds_hypre_team(matrix)->size] <=
           MOST_ELIMINATED[matrix->pinned->grid->dims - 1];
#else
    return false;
#endif
}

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
        if (residual < (iterations < PATIENCE[way] ? 0.5 : 0.001) * before) continue;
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
        if (!is_open_way(matrix, way)) continue;
        if (!ways->krylov[way]) set_up(matrix, ways, way);
        const double residual = converge_by(work, ways->krylov[way], way);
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
