#include "general/algebraic.h"

#include <stdlib.h>
#include <string.h>

#include "engine/memory.h"
#include "general/classical.h"
#include "general/direct.h"
#include "general/pairing.h"

enum { MOST_TIERS = 40, FEW_UNKNOWNS = 400, BEARABLE_UNKNOWNS = 6000 };

/* Coupling between components grows on coarser tiers, and the smoother cannot take much more. */
static const double STRONG_CROSS_COUPLING = 0.3;

typedef struct {
    FdsSparse matrix, interpolation;
    double *damping, *b, *x; /* one allocation */
} Tier;

struct FdsAlgebraic {
    Tier tiers[MOST_TIERS];
    int count;
    FdsPairing pairing;
    FdsDirect *direct; /* of the last tier; NULL if that could not be made small */
};

/* A diagonal no smaller than the weights on either side of it keeps a sweep from growing. */
static bool prepare_tier(Tier *tier, bool has_vectors) {
    const FdsSparse *matrix = &tier->matrix;
    size_t size = (size_t)matrix->rows;
    tier->damping = fds_allocate((has_vectors ? 3 : 1) * size);
    if (!tier->damping) return false;
    if (has_vectors) {
        tier->b = tier->damping + size;
        tier->x = tier->b + size;
    }
    for (int r = 0; r < matrix->rows; r++) {
        double sides[2] = {0}, diagonal = fds_sparse_diagonal(matrix, r);
        for (ptrdiff_t e = matrix->start[r] + 1; e < matrix->start[r + 1]; e++)
            if (matrix->sites[matrix->column[e]].component == matrix->sites[r].component)
                sides[matrix->column[e] > r] += fabs(matrix->value[e]);
        double safe = fmax(fabs(diagonal), fmax(sides[0], sides[1]));
        tier->damping[r] = safe > 0 ? copysign(1 / safe, diagonal) : 0;
    }
    return true;
}

/* Pᵀ A P. */
static bool project_matrix(const Tier *fine, FdsSparse *coarse) {
    FdsSparse image = {0}, restriction = {0};
    bool made = fds_sparse_product(&fine->matrix, &fine->interpolation, &image) &&
                fds_sparse_transpose(&fine->interpolation, &restriction) &&
                fds_sparse_product(&restriction, &image, coarse);
    fds_sparse_release(&image);
    fds_sparse_release(&restriction);
    return made;
}

static bool build_tiers(FdsAlgebraic *algebraic, const FdsProblem *problem) {
    for (Tier *tier = algebraic->tiers;; tier++) {
        if (!prepare_tier(tier, tier > algebraic->tiers)) return false;
        bool coupled = !problem->benign && problem->stencil.matrix.block_count > 1 &&
                       fds_cross_coupling(&tier->matrix) > STRONG_CROSS_COUPLING;
        if (tier->matrix.rows <= (coupled ? BEARABLE_UNKNOWNS : FEW_UNKNOWNS))
            return fds_direct_of_sparse(&tier->matrix, problem->parts, 1, &algebraic->direct) ==
                   FDS_FACTORED;
        if (coupled) return true;
        FdsSite *sites;
        bool made = fds_classical_interpolation(&tier->matrix, &tier->interpolation, &sites);
        int coarse = tier->interpolation.columns;
        if (!made || coarse == 0 || coarse > 0.8 * tier->matrix.rows ||
            algebraic->count == MOST_TIERS) {
            free(sites);
            return made;
        }
        algebraic->count++;
        made = project_matrix(tier, &tier[1].matrix);
        tier[1].matrix.sites = sites;
        if (!made) return false;
    }
}

FdsAlgebraic *fds_algebraic_create(const FdsProblem *problem) {
    FdsAlgebraic *algebraic = calloc(1, sizeof *algebraic);
    if (!algebraic) return NULL;
    algebraic->count = 1;
    if (fds_sparse_of_matrix(&problem->stencil.matrix, &algebraic->tiers[0].matrix)) {
        algebraic->pairing = fds_pair_components(problem, &algebraic->tiers[0].matrix);
        if (build_tiers(algebraic, problem)) return algebraic;
    }
    fds_algebraic_destroy(algebraic);
    return NULL;
}

void fds_algebraic_destroy(FdsAlgebraic *algebraic) {
    if (!algebraic) return;
    for (Tier *tier = algebraic->tiers; tier < algebraic->tiers + algebraic->count; tier++) {
        fds_sparse_release(&tier->matrix);
        fds_sparse_release(&tier->interpolation);
        fds_release(tier->damping);
    }
    fds_direct_destroy(algebraic->direct);
    free(algebraic);
}

/* Gauss–Seidel, there and back. */
static void sweep_tier(const Tier *tier, const double *b, double *x) {
    for (int r = 0; r < tier->matrix.rows; r++)
        x[r] += tier->damping[r] * (b[r] - fds_sparse_row_times(&tier->matrix, r, x));
    for (int r = tier->matrix.rows - 1; r >= 0; r--)
        x[r] += tier->damping[r] * (b[r] - fds_sparse_row_times(&tier->matrix, r, x));
}

static void tier_cycle(FdsAlgebraic *algebraic, int level, const double *b, double *x) {
    const Tier *tier = &algebraic->tiers[level], *next = tier + 1;
    const FdsSparse *interpolation = &tier->interpolation;
    bool last = level == algebraic->count - 1;
    if (last && algebraic->direct) {
        fds_direct_solve(algebraic->direct, b, x);
        return;
    }
    memset(x, 0, sizeof *x * (size_t)tier->matrix.rows);
    sweep_tier(tier, b, x);
    if (last) return;
    memset(next->b, 0, sizeof *b * (size_t)next->matrix.rows);
    for (int r = 0; r < tier->matrix.rows; r++) {
        double residual = b[r] - fds_sparse_row_times(&tier->matrix, r, x);
        for (ptrdiff_t e = interpolation->start[r]; e < interpolation->start[r + 1]; e++)
            next->b[interpolation->column[e]] += interpolation->value[e] * residual;
    }
    tier_cycle(algebraic, level + 1, next->b, next->x);
    for (int r = 0; r < tier->matrix.rows; r++)
        x[r] += fds_sparse_row_times(interpolation, r, next->x);
    sweep_tier(tier, b, x);
}

void fds_algebraic_cycle(FdsAlgebraic *algebraic, const double *b, double *x) {
    tier_cycle(algebraic, 0, b, x);
    fds_unpair(algebraic->pairing, x);
}
