#include "hypre/ways.h"

/* hypre's public calls give SuperLU only the coarsest of several levels, and its inner ones change
 * between releases. */
#if defined(HYPRE_USING_DSUPERLU) && HYPRE_RELEASE_NUMBER >= 22000 && HYPRE_RELEASE_NUMBER < 23000
#include <_hypre_parcsr_ls.h>

/* Unknowns, by dimension, beyond which its factors take too long. */
static const double MOST_ELIMINATED[FDS_AXES] = {1e8, 4e6, 3e5};

static HYPRE_Int use_factors(HYPRE_Solver factors, HYPRE_ParCSRMatrix matrix, HYPRE_ParVector b,
                             HYPRE_ParVector x) {
    (void)matrix;
    return hypre_SLUDistSolve(factors, b, x);
}

static HYPRE_Int keep_factors(HYPRE_Solver factors, HYPRE_ParCSRMatrix matrix, HYPRE_ParVector b,
                              HYPRE_ParVector x) {
    (void)factors, (void)matrix, (void)b, (void)x;
    return 0;
}

static HYPRE_Solver add_elimination(HYPRE_Solver krylov, const FdsHypreMatrix *matrix) {
    HYPRE_Solver factors = NULL;
    if ((double)matrix->starts[fds_hypre_team(matrix)->size] >
        MOST_ELIMINATED[matrix->pinned->grid->dims - 1])
        return NULL;
    hypre_SLUDistSetup(&factors, matrix->matrix, 0);
    HYPRE_ParCSRGMRESSetPrecond(krylov, use_factors, keep_factors, factors);
    return factors;
}

static HYPRE_Int destroy_factors(HYPRE_Solver factors) { return hypre_SLUDistDestroy(factors); }
#else
static HYPRE_Solver add_elimination(HYPRE_Solver krylov, const FdsHypreMatrix *matrix) {
    (void)krylov, (void)matrix;
    return NULL;
}

static HYPRE_Int destroy_factors(HYPRE_Solver factors) { return factors != NULL; }
#endif

static HYPRE_Solver add_multigrid(HYPRE_Solver krylov, const FdsHypreMatrix *matrix) {
    const FdsPinned *pinned = matrix->pinned;
    HYPRE_Solver cycle;
    if (matrix->has_empty_diagonal) return NULL;
    HYPRE_BoomerAMGCreate(&cycle);
    HYPRE_BoomerAMGSetTol(cycle, 0);
    HYPRE_BoomerAMGSetMaxIter(cycle, 1);
    HYPRE_BoomerAMGSetStrongThreshold(cycle, pinned->grid->dims == 3 ? 0.5 : 0.25);
    HYPRE_BoomerAMGSetAggNumLevels(cycle, pinned->grid->dims ==
                                              3); /* else the coarser matrices outgrow the first */
    HYPRE_ParCSRGMRESSetPrecond(krylov, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle);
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

static HYPRE_Solver add_incomplete_factors(HYPRE_Solver krylov, const FdsHypreMatrix *matrix) {
    HYPRE_Solver factors;
    (void)matrix;
    HYPRE_ILUCreate(&factors);
    HYPRE_ILUSetLevelOfFill(factors, 2);
    HYPRE_ILUSetTol(factors, 0);
    HYPRE_ILUSetMaxIter(factors, 1);
    HYPRE_ParCSRGMRESSetPrecond(krylov, HYPRE_ILUSolve, HYPRE_ILUSetup, factors);
    return factors;
}

static const struct {
    HYPRE_Solver (*add)(HYPRE_Solver krylov, const FdsHypreMatrix *matrix);
    HYPRE_Int (*destroy)(HYPRE_Solver preconditioner);
    int kept_vectors, patience;
} WAYS[FDS_WAYS] = {{add_multigrid, HYPRE_BoomerAMGDestroy, 12, 96},
                    {add_elimination, destroy_factors, 12, 12},
                    {add_incomplete_factors, HYPRE_ILUDestroy, 80, 4000}};

int fds_patience(FdsWay way) { return WAYS[way].patience; }

HYPRE_Solver fds_open_way(FdsWays *ways, FdsWay way, const FdsHypreMatrix *matrix) {
    HYPRE_Solver *krylov = &ways->krylov[way];
    if (!*krylov) {
        HYPRE_ParCSRGMRESCreate(fds_ranks(fds_hypre_team(matrix))->all, krylov);
        HYPRE_ParCSRGMRESSetKDim(*krylov, WAYS[way].kept_vectors);
        HYPRE_ParCSRGMRESSetMaxIter(*krylov, WAYS[way].patience);
        ways->preconditioner[way] = WAYS[way].add(*krylov, matrix);
        if (ways->preconditioner[way])
            HYPRE_ParCSRGMRESSetup(*krylov, matrix->matrix, matrix->in.vector, matrix->out.vector);
    }
    return ways->preconditioner[way] ? *krylov : NULL;
}

void fds_release_ways(FdsWays *ways) {
    for (FdsWay way = 0; way < FDS_WAYS; way++) {
        if (ways->krylov[way]) HYPRE_ParCSRGMRESDestroy(ways->krylov[way]);
        if (ways->preconditioner[way]) WAYS[way].destroy(ways->preconditioner[way]);
    }
    *ways = (FdsWays){{NULL}, {NULL}};
}
