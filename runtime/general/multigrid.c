/* Each level has half the points of the one before, along one axis. A level that is smoothed picks
 * the axes along which its points are strongly coupled, and the levels that follow halve those one
 * by one; they only pass values on, and keep no matrix. So equal steps give the usual full
 * coarsening, and unequal ones are evened out first.
 *
 * The smoother is two Jacobi steps with Chebyshev weights, on rows divided by the sum of their
 * magnitudes. That converges for any positive definite matrix, runs in vectors, and has no order of
 * points for threads to disturb. */
#include "general/multigrid.h"

#include <stdlib.h>

#include "engine/memory.h"
#include "general/direct.h"
#include "general/passes.h"
#include "general/transfer.h"

enum { MOST_GRIDS = 64 };

/* The reciprocal roots of Chebyshev's polynomial on [0.2, 1]; and gentler ones for eigenvalues off
 * the real line. */
static const double SYMMETRIC_WEIGHTS[2] = {1.1327, 3.1530}, SKEW_WEIGHTS[2] = {1.1, 2.0};
/* An axis is halved if its coupling is at least this share of the strongest. */
static const double STRONG_AXIS = 0.5;
/* A mean negative row sum beyond this is a wave with under 16 points to its length, which a coarser
 * grid would get wrong. */
static const double SHORTEST_WAVE = 0.02;

typedef struct {
    FdsMatrix matrix; /* the first level's is borrowed */
    FdsTable damping; /* if it is smoothed */
    FdsTransfer transfer;
    double *b, *x; /* one vector, unless it is smoothed or solved */
} Grid;

struct FdsMultigrid {
    Grid grids[MOST_GRIDS];
    int count;
    const double *weights;
    FdsDirect *direct; /* of the last level; NULL if smoothing alone solves that */
};

typedef struct {
    double coupling[FDS_AXES], deficit; /* means over the points, as shares of their rows */
    bool dominant;                      /* by so much that the smoother damps every mode */
} Survey;

/* Also fills in the damping. */
static bool survey_grid(Grid *grid, Survey *survey) {
    const FdsBlock *block = grid->matrix.blocks;
    const FdsSpan *span = block->weights.span;
    if (!fds_table_create(&grid->damping, span, 1)) return false;
    *survey = (Survey){.dominant = true};
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        FdsLumps lumps = fds_lump(block, at);
        double inverse = lumps.magnitude > 0 ? 1 / lumps.magnitude : 0;
        double share = inverse / (double)grid->matrix.size;
        *fds_table_at(&grid->damping, at) = copysign(inverse, lumps.diagonal);
        if (fabs(lumps.diagonal) == lumps.magnitude) continue;
        for (int a = 0; a < FDS_AXES; a++)
            if (at[a] == span[a].first) share *= (double)(span[a].skipped + 1);
        for (int a = 0; a < FDS_AXES; a++)
            survey->coupling[a] += share * (fabs(lumps.pull[a][0]) + fabs(lumps.pull[a][1]));
        if (lumps.sum < 0) survey->deficit -= share * lumps.sum;
        survey->dominant &= lumps.diagonal >= 0.6 * lumps.magnitude;
    } while (fds_table_next(&block->weights, at));
    return fds_table_respan(&grid->damping, (FdsSpan[]){span[0], span[1], {span[2].count, 0, 0}});
}

static bool halve_strong_axes(FdsMultigrid *multigrid, const Survey *survey, int turns[FDS_AXES],
                              bool symmetric, int threads) {
    double strongest = fmax(survey->coupling[0], fmax(survey->coupling[1], survey->coupling[2]));
    if (!(strongest > 0)) return false;
    for (int a = 0; a < FDS_AXES; a++) {
        if (survey->coupling[a] < STRONG_AXIS * strongest) continue;
        Grid *fine = &multigrid->grids[multigrid->count - 1], *coarse = fine + 1;
        if (multigrid->count == MOST_GRIDS || fine->matrix.blocks->weights.span[a].count < 2)
            return false;
        multigrid->count++;
        if (!fds_coarsen(&fine->matrix, a, turns[a]++, symmetric, threads, &fine->transfer,
                         &coarse->matrix))
            return false;
        if (!fine->damping.values) fds_matrix_release(&fine->matrix);
        coarse->x = coarse->b = fds_allocate((size_t)coarse->matrix.size);
        if (!coarse->b) return false;
    }
    Grid *last = &multigrid->grids[multigrid->count - 1];
    last->x = fds_allocate((size_t)last->matrix.size);
    return last->x != NULL;
}

static bool build_grids(FdsMultigrid *multigrid, const FdsProblem *problem, int threads) {
    int turns[FDS_AXES] = {0};
    for (;;) {
        Grid *grid = &multigrid->grids[multigrid->count - 1];
        Survey survey;
        if (!survey_grid(grid, &survey)) return false;
        if (survey.dominant) return true;
        double work = fds_direct_work(&grid->matrix);
        if (work <= FDS_SMALL_WORK || (!problem->benign && survey.deficit > SHORTEST_WAVE))
            return multigrid->count > 1 && work <= FDS_MOST_WORK &&
                   fds_direct_of_matrix(&grid->matrix, problem->parts, threads,
                                        &multigrid->direct) == FDS_FACTORED;
        if (!halve_strong_axes(multigrid, &survey, turns, problem->symmetric, threads))
            return false;
    }
}

FdsMultigrid *fds_multigrid_create(const FdsProblem *problem, int threads) {
    FdsMultigrid *multigrid = problem->positive ? calloc(1, sizeof *multigrid) : NULL;
    if (!multigrid) return NULL;
    multigrid->grids[multigrid->count++].matrix = problem->stencil.matrix;
    multigrid->weights = problem->symmetric ? SYMMETRIC_WEIGHTS : SKEW_WEIGHTS;
    if (build_grids(multigrid, problem, threads)) return multigrid;
    fds_multigrid_destroy(multigrid);
    return NULL;
}

void fds_multigrid_destroy(FdsMultigrid *multigrid) {
    if (!multigrid) return;
    for (Grid *grid = multigrid->grids; grid < multigrid->grids + multigrid->count; grid++) {
        if (grid > multigrid->grids) fds_matrix_release(&grid->matrix);
        fds_table_release(&grid->damping);
        fds_table_release(&grid->transfer.weights);
        if (grid->x != grid->b) fds_release(grid->x);
        fds_release(grid->b);
    }
    fds_direct_destroy(multigrid->direct);
    free(multigrid);
}

/* No level needs the scratch vector while a coarser one works, so all share it. */
static double grid_cycle(FdsMultigrid *multigrid, int level, const double *b, double *x,
                         double *scratch, int threads) {
    const Grid *grid = &multigrid->grids[level], *next = grid + 1;
    const FdsMatrix *matrix = &grid->matrix;
    const FdsTable *damping = &grid->damping;
    const double *weights = multigrid->weights;
    bool last = level == multigrid->count - 1, smoothed = damping->values != NULL;
    if (last && multigrid->direct) {
        fds_direct_solve(multigrid->direct, b, x);
        return 0;
    }
    if (smoothed) {
        fds_pass(matrix, (FdsPass){scratch, NULL, b, damping, weights[0], NULL}, threads);
        fds_pass(matrix, (FdsPass){x, scratch, b, damping, weights[1], NULL}, threads);
    }
    if (!last) {
        if (smoothed) fds_pass(matrix, (FdsPass){.out = scratch, .x = x, .b = b}, threads);
        fds_restrict(&grid->transfer, smoothed ? scratch : b, next->b, threads);
        grid_cycle(multigrid, level + 1, next->b, next->x, scratch, threads);
        fds_interpolate(&grid->transfer, next->x, x, smoothed, threads);
    }
    if (!smoothed) return 0;
    fds_pass(matrix, (FdsPass){scratch, x, b, damping, weights[1], NULL}, threads);
    return fds_pass(matrix, (FdsPass){x, scratch, b, damping, weights[0], level ? NULL : b},
                    threads);
}

double fds_multigrid_cycle(FdsMultigrid *multigrid, const double *b, double *x, double *scratch,
                           int threads) {
    return grid_cycle(multigrid, 0, b, x, scratch, threads);
}
