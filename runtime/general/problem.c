#include "general/problem.h"

#include <stdlib.h>

#include "general/passes.h"
#include "lines/constant.h"

static bool row_is_known(const FdsTable *weights, const ptrdiff_t at[FDS_AXES]) {
    const double *row = fds_table_at(weights, at);
    for (int t = 1; t < weights->width; t++)
        if (row[t * fds_table_pitch(weights)] != 0) return false;
    return row[0] != 0;
}

static bool has_points(const FdsBlock *block) { return fds_table_points(&block->weights) > 0; }

static bool has_known_rows(const FdsMatrix *matrix) {
    for (const FdsBlock *block = matrix->blocks; block < matrix->blocks + matrix->block_count;
         block++) {
        ptrdiff_t at[FDS_AXES] = {0};
        for (bool more = has_points(block); more; more = fds_table_next(&block->weights, at))
            if (row_is_known(&block->weights, at)) return true;
    }
    return false;
}

/* Rows are about to change by what their neighbours are, so only those with like neighbours may go
 * on sharing an entry; and none, if the neighbours that matter are in other blocks. */
static bool mark_rows(FdsBlock *block, FdsPart *part, bool unshare) {
    FdsSpan span[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) {
        FdsSpan old = block->weights.span[a];
        ptrdiff_t margin = unshare ? old.count : fds_most(fds_block_reach(block, a), 1);
        span[a] =
            fds_span_sharing(old.count, old.first + margin, old.first + old.skipped + 1 - margin);
        if (old.skipped == 0) span[a] = old;
    }
    if (!fds_table_respan(&block->weights, span) || !fds_table_create(&part->scale, span, 1))
        return false;
    ptrdiff_t at[FDS_AXES] = {0};
    do *fds_table_at(&part->scale, at) = !row_is_known(&block->weights, at);
    while (fds_table_next(&part->scale, at));
    return true;
}

static bool reads_known(const FdsProblem *problem, const FdsTap *tap, const ptrdiff_t at[FDS_AXES],
                        ptrdiff_t to[FDS_AXES]) {
    return fds_matrix_reach(&problem->stencil.matrix, tap, at, to) &&
           *fds_table_at(&problem->parts[tap->component].scale, to) == 0;
}

static bool move_known_columns(FdsProblem *problem, const FdsGrid *grid, int component) {
    FdsStencil *stencil = &problem->stencil;
    const FdsBlock *block = &stencil->matrix.blocks[component];
    const FdsTable *weights = &block->weights;
    ptrdiff_t pitch = fds_table_pitch(weights), at[FDS_AXES] = {0}, to[FDS_AXES];
    do {
        const double *row = fds_table_at(weights, at);
        for (int t = 1; t < weights->width; t++) {
            if (row[t * pitch] == 0 || !reads_known(problem, &block->taps[t], at, to)) continue;
            int other = block->taps[t].component;
            double diagonal = *fds_table_at(&stencil->matrix.blocks[other].weights, to);
            if (!fds_stencil_link(stencil, grid, fds_stencil_point(stencil, grid, component, at),
                                  fds_stencil_point(stencil, grid, other, to),
                                  -row[t * pitch] / diagonal))
                return false;
        }
    } while (fds_table_next_point(weights, at));
    do {
        double *row = fds_table_at(weights, at);
        for (int t = 1; t < weights->width; t++)
            if (row[t * pitch] != 0 && reads_known(problem, &block->taps[t], at, to))
                row[t * pitch] = 0;
    } while (fds_table_next(weights, at));
    return true;
}

static bool component_floats(const FdsProblem *problem, int component) {
    const FdsMatrix *matrix = &problem->stencil.matrix;
    bool any_free = false;
    for (int c = 0; c < matrix->block_count; c++) {
        const FdsBlock *block = &matrix->blocks[c];
        ptrdiff_t pitch = fds_table_pitch(&block->weights), at[FDS_AXES] = {0};
        for (bool more = has_points(block); more; more = fds_table_next(&block->weights, at)) {
            if (*fds_table_at(&problem->parts[c].scale, at) == 0) continue;
            any_free |= c == component;
            const double *row = fds_table_at(&block->weights, at);
            double sum = 0, magnitude = 0;
            for (int t = 0; t < block->weights.width; t++) {
                if (block->taps[t].component != component) continue;
                sum += row[t * pitch];
                magnitude += fabs(row[t * pitch]);
            }
            if (!fds_sums_to_zero(sum, magnitude)) return false;
        }
    }
    return any_free;
}

static void classify(FdsProblem *problem, int component) {
    const FdsTable *weights = &problem->stencil.matrix.blocks[component].weights;
    ptrdiff_t pitch = fds_table_pitch(weights), at[FDS_AXES] = {0};
    do {
        if (*fds_table_at(&problem->parts[component].scale, at) == 0) continue;
        const double *row = fds_table_at(weights, at);
        double sum = 0, magnitude = 0;
        for (int t = 0; t < weights->width; t++) {
            sum += row[t * pitch];
            magnitude += fabs(row[t * pitch]);
        }
        problem->has_empty_row |= magnitude == 0;
        problem->positive &= row[0] > 0;
        problem->benign &=
            fabs(row[0]) > 0.4 * magnitude && (row[0] < 0 ? -sum : sum) > -1e-12 * magnitude;
    } while (fds_table_next(weights, at));
}

static bool finish_part(FdsBlock *block, FdsPart *part) {
    fds_block_squeeze(block);
    const FdsSpan *span = part->scale.span;
    if (!fds_table_respan(&part->scale, (FdsSpan[]){span[0], span[1], {span[2].count, 0, 0}}))
        return false;
    for (ptrdiff_t l = 0; part->floats && l < fds_table_lines(&part->scale); l++) {
        const double *scale =
            fds_table_at(&part->scale, (ptrdiff_t[]){l / span[1].count, l % span[1].count, 0});
        double sum = 0;
        for (ptrdiff_t k = 0; k < span[2].count; k++) sum += scale[k];
        part->scale_total += sum;
    }
    return true;
}

static bool make_ready(FdsProblem *problem, const FdsGrid *grid) {
    FdsMatrix *matrix = &problem->stencil.matrix;
    FdsBlock *blocks = matrix->blocks;
    int count = matrix->block_count;
    FdsPart *parts = problem->parts = calloc((size_t)count, sizeof *parts);
    if (!parts) return false;
    bool any_known = has_known_rows(matrix);
    for (int c = 0; c < count; c++)
        if (has_points(&blocks[c]) && !mark_rows(&blocks[c], &parts[c], any_known && count > 1))
            return false;
    for (int c = 0; c < count && any_known; c++)
        if (has_points(&blocks[c]) && !move_known_columns(problem, grid, c)) return false;
    for (int c = 0; c < count; c++) parts[c].floats = component_floats(problem, c);
    problem->positive = count == 1;
    problem->benign = true;
    problem->symmetric = count == 1 && matrix->size > 0 && fds_symmetrize(matrix, &parts[0].scale);
    for (int c = 0; c < count; c++) {
        if (!has_points(&blocks[c])) continue;
        classify(problem, c);
        if (!finish_part(&blocks[c], &parts[c])) return false;
    }
    return true;
}

FdsStatus fds_problem_create(FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                             FdsError *error) {
    *problem = (FdsProblem){0};
    FdsStatus status = fds_stencil_assemble(&problem->stencil, system, frame, error);
    if (status != FDS_OK) return status;
    return make_ready(problem, frame->grid) ? FDS_OK : fds_stencil_no_memory(system, error);
}

void fds_problem_release(FdsProblem *problem) {
    for (int c = 0; problem->parts && c < problem->stencil.matrix.block_count; c++)
        fds_table_release(&problem->parts[c].scale);
    free(problem->parts);
    fds_stencil_release(&problem->stencil);
    *problem = (FdsProblem){0};
}
