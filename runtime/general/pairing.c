#include "general/pairing.h"

/* The sum of a block's weights on a component at the same point, or 0 if any of them is. */
static double point_weight(const FdsBlock *block, int component) {
    const FdsTable *weights = &block->weights;
    int tap = fds_find_tap(block->taps, weights->width, (FdsTap){.component = component});
    if (tap < 0 || fds_table_points(weights) == 0) return 0;
    ptrdiff_t at[FDS_AXES] = {0};
    double sum = 0;
    do {
        double weight = fds_table_at(weights, at)[tap * fds_table_pitch(weights)];
        if (weight == 0) return 0;
        sum += fabs(weight);
    } while (fds_table_next(weights, at));
    return sum;
}

static FdsPairing best_pairing(const FdsProblem *problem) {
    const FdsMatrix *matrix = &problem->stencil.matrix;
    FdsPairing best = {0};
    double most = 1;
    for (int c = 0; c < matrix->block_count; c++)
        for (int d = 0; d < c; d++) {
            const FdsBlock *one = &matrix->blocks[c], *other = &matrix->blocks[d];
            bool fits = !problem->parts[c].floats && !problem->parts[d].floats;
            for (int a = 0; a < FDS_AXES; a++)
                fits &= one->weights.span[a].count == other->weights.span[a].count;
            double gain = point_weight(one, d) * point_weight(other, c) /
                          (point_weight(one, c) * point_weight(other, d));
            if (!fits || !(gain > most)) continue;
            most = gain;
            best = (FdsPairing){other->start, one->start, fds_table_points(&one->weights)};
        }
    return best;
}

FdsPairing fds_pair_components(const FdsProblem *problem, FdsSparse *matrix) {
    FdsPairing pairing = best_pairing(problem);
    ptrdiff_t apart = pairing.second - pairing.first;
    for (int r = 0; r < matrix->rows && pairing.count; r++)
        for (ptrdiff_t first = matrix->start[r], e = first; e < matrix->start[r + 1]; e++) {
            int column = matrix->column[e];
            if (column >= pairing.first && column < pairing.first + pairing.count)
                column += (int)apart;
            else if (column >= pairing.second && column < pairing.second + pairing.count)
                column -= (int)apart;
            /* The diagonal stays first. */
            ptrdiff_t to = column == r ? first : e;
            double value = matrix->value[e];
            matrix->column[e] = matrix->column[to];
            matrix->value[e] = matrix->value[to];
            matrix->column[to] = column;
            matrix->value[to] = value;
        }
    return pairing;
}

void fds_unpair(FdsPairing pairing, double *x) {
    for (ptrdiff_t k = 0; k < pairing.count; k++) {
        double kept = x[pairing.first + k];
        x[pairing.first + k] = x[pairing.second + k];
        x[pairing.second + k] = kept;
    }
}

double fds_cross_coupling(const FdsSparse *matrix) {
    double product = 1;
    int components = 0;
    for (int r = 0; r < matrix->rows; components++) {
        double own = 0, others = 0;
        for (int c = matrix->sites[r].component;
             r < matrix->rows && matrix->sites[r].component == c; r++) {
            double sum = 0;
            for (ptrdiff_t e = matrix->start[r]; e < matrix->start[r + 1]; e++)
                if (matrix->sites[matrix->column[e]].component != c) sum += matrix->value[e];
            own += fabs(fds_sparse_diagonal(matrix, r));
            others += fabs(sum);
        }
        product *= others / own;
    }
    return pow(product, 1.0 / components);
}
