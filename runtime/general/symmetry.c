/* Finds row scales s with s[i] a[i][j] = s[j] a[j][i], by spreading from one row to its neighbours.
 *
 * The work is done on a miniature: the table's entries, read as the same problem on a grid whose
 * shared runs have shrunk to one point. */
#include <stdlib.h>

#include "general/problem.h"

/* Scales further apart than this would make the iteration's norm a poor guide to the true one. */
static const double WIDEST_RANGE = 1e8;
/* A weight this small beside its diagonal may be nothing but rounding. */
static const double NEGLIGIBLE = 1e-13;

typedef struct {
    FdsMatrix matrix;
    FdsBlock block;
    int *opposite; /* by tap, or -1 */
    double *scale; /* by place */
} Miniature;

static void point_of(const FdsBlock *block, ptrdiff_t place, ptrdiff_t at[FDS_AXES]) {
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        at[a] = place % block->weights.span[a].count;
        place /= block->weights.span[a].count;
    }
}

/* The place that a tap reaches, or -1; and the weight of the way back. */
static ptrdiff_t way_back(const Miniature *small, const ptrdiff_t at[FDS_AXES], int tap,
                          double *back) {
    const FdsTable *weights = &small->block.weights;
    ptrdiff_t to[FDS_AXES];
    if (!fds_matrix_reach(&small->matrix, &small->block.taps[tap], at, to)) return -1;
    int opposite = small->opposite[tap];
    *back = opposite < 0 ? 0 : fds_table_at(weights, to)[opposite * fds_table_pitch(weights)];
    return fds_block_place(&small->block, to);
}

static bool is_symmetric(const Miniature *small) {
    const FdsTable *weights = &small->block.weights;
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        const double *row = fds_table_at(weights, at);
        double scale = small->scale[fds_block_place(&small->block, at)], back;
        for (int t = 1; t < weights->width; t++) {
            double forth = scale * row[t * fds_table_pitch(weights)];
            ptrdiff_t other = forth == 0 ? -1 : way_back(small, at, t, &back);
            if (other >= 0 && !(fabs(forth - small->scale[other] * back) <=
                                1e-9 * fabs(forth) + NEGLIGIBLE * fabs(scale * row[0])))
                return false;
        }
    } while (fds_table_next_point(weights, at));
    return true;
}

static void take_signs(const Miniature *small) {
    ptrdiff_t at[FDS_AXES] = {0};
    double *scale = small->scale;
    do {
        if (*scale != 0) *scale = *fds_table_at(&small->block.weights, at) < 0 ? -1 : 1;
        scale++;
    } while (fds_table_next_point(&small->block.weights, at));
}

/* Breadth first, so that rounding has only short paths to gather on. */
static bool spread_from(const Miniature *small, ptrdiff_t seed, ptrdiff_t *queue, bool *reached) {
    const FdsTable *weights = &small->block.weights;
    double least = 1, most = 1, back;
    ptrdiff_t end = 0, at[FDS_AXES];
    reached[queue[end++] = seed] = true;
    for (ptrdiff_t next = 0; next < end; next++) {
        point_of(&small->block, queue[next], at);
        const double *row = fds_table_at(weights, at);
        for (int t = 1; t < weights->width; t++) {
            double forth = row[t * fds_table_pitch(weights)];
            if (fabs(forth) <= NEGLIGIBLE * fabs(row[0])) continue;
            ptrdiff_t other = way_back(small, at, t, &back);
            if (other < 0 || reached[other]) continue;
            if (back == 0) return false;
            small->scale[other] = small->scale[queue[next]] * (forth / back);
            least = fmin(least, fabs(small->scale[other]));
            most = fmax(most, fabs(small->scale[other]));
            if (most > WIDEST_RANGE * least) return false;
            reached[queue[end++] = other] = true;
        }
    }
    return true;
}

static bool spread(const Miniature *small) {
    ptrdiff_t size = small->matrix.size, *queue = malloc(sizeof *queue * (size_t)size);
    bool *reached = calloc((size_t)size, sizeof *reached), sound = queue && reached;
    for (ptrdiff_t seed = 0; seed < size && sound; seed++)
        if (!reached[seed] && small->scale[seed] != 0)
            sound = spread_from(small, seed, queue, reached);
    free(queue);
    free(reached);
    return sound;
}

/* Convection needs a scale that grows along a run, which one entry cannot hold. */
static bool is_level_on_runs(const FdsTable *scale) {
    ptrdiff_t at[FDS_AXES] = {0};
    do {
        for (int a = 0; a < FDS_AXES; a++) {
            if (scale->span[a].skipped == 0 || at[a] != scale->span[a].first) continue;
            ptrdiff_t before[FDS_AXES] = {at[0], at[1], at[2]};
            before[a]--;
            double here = *fds_table_at(scale, at);
            if (fabs(*fds_table_at(scale, before) - here) > 1e-12 * fabs(here)) return false;
        }
    } while (fds_table_next(scale, at));
    return true;
}

static void find_opposites(const FdsMatrix *matrix, int *opposite) {
    const FdsBlock *block = matrix->blocks;
    for (int t = 0; t < block->weights.width; t++) {
        FdsTap tap = block->taps[t];
        for (int a = 0; a < FDS_AXES; a++)
            tap.offset[a] = matrix->periodic[a]
                                ? fds_shortest_offset(-tap.offset[a], block->weights.span[a].count)
                                : -tap.offset[a];
        opposite[t] = fds_find_tap(block->taps, block->weights.width, tap);
    }
}

bool fds_symmetrize(FdsMatrix *matrix, FdsTable *scale) {
    FdsTable *weights = &matrix->blocks[0].weights;
    Miniature small = {*matrix, matrix->blocks[0], malloc(sizeof(int) * (size_t)weights->width),
                       scale->values};
    small.matrix.blocks = &small.block;
    small.matrix.size = fds_table_entries(weights);
    for (int a = 0; a < FDS_AXES; a++)
        small.block.weights.span[a] = (FdsSpan){fds_span_entries(weights->span[a]), 0, 0};
    take_signs(&small);
    bool symmetric = false;
    if (small.opposite) {
        find_opposites(matrix, small.opposite);
        symmetric = is_symmetric(&small) ||
                    (spread(&small) && is_level_on_runs(scale) && is_symmetric(&small));
    }
    free(small.opposite);
    if (!symmetric) take_signs(&small);

    ptrdiff_t at[FDS_AXES] = {0};
    do {
        double *row = fds_table_at(weights, at), factor = *fds_table_at(scale, at);
        for (int t = 0; t < weights->width && factor != 0; t++)
            row[t * fds_table_pitch(weights)] *= factor;
    } while (fds_table_next(weights, at));
    return symmetric;
}
