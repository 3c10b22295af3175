#include "hypre/matrix.h"

#include "ranks/levels.h"
#include "stencil/verdicts.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* hypre's elimination does not exchange rows, so this stands in for a zero on the diagonal.
 * Products leave it out again. */
static const double NUDGE = 0x1p-26;

static MPI_Comm ranks_of(const FdsHypreMatrix *matrix) {
    return fds_ranks(fds_hypre_team(matrix))->all;
}
static HYPRE_BigInt first_row(const FdsHypreMatrix *matrix) {
    return (HYPRE_BigInt)matrix->starts[fds_hypre_team(matrix)->rank];
}
static HYPRE_BigInt last_row(const FdsHypreMatrix *matrix) {
    return first_row(matrix) + (HYPRE_BigInt)matrix->size - 1;
}

/* Among the rows of the rank that `grid` is the portion of. */
static ptrdiff_t row_on(const FdsHypreMatrix *matrix, const FdsGrid *grid, FdsPoint point) {
    const FdsBox own = fds_own(grid, matrix->pinned->open[point.component]);
    ptrdiff_t row = 0;
    for (int a = 0; a < FDS_AXES; a++)
        row = row * (own.hi[a] - own.lo[a]) + point.at[a] - own.lo[a];
    for (int c = 0; c < point.component; c++)
        row += fds_box_points(fds_own(grid, matrix->pinned->open[c]));
    return row;
}

static HYPRE_BigInt column_of(const FdsHypreMatrix *matrix, FdsPoint point) {
    const FdsGrid *own = matrix->pinned->grid;
    if (fds_box_holds(fds_own(own, matrix->pinned->open[point.component]), point.at))
        return first_row(matrix) + (HYPRE_BigInt)row_on(matrix, own, point);
    FdsGrid grid = *own;
    int rank = 0;
    for (int a = 0; a < FDS_AXES; a++) {
        const int parts = grid.portion.parts[a];
        if (grid.periodic[a]) point.at[a] = fds_wrap(point.at[a], grid.count[a]);
        int place = 0;
        while (place + 1 < parts && fds_slab_start(grid.count[a], parts, place + 1) <= point.at[a])
            place++;
        fds_take_place(&grid, a, place);
        rank = rank * parts + place;
    }
    return (HYPRE_BigInt)matrix->starts[rank] + (HYPRE_BigInt)row_on(matrix, &grid, point);
}

/* Its first entry is the diagonal, as hypre expects. */
static void put_hypre_row(FdsHypreMatrix *matrix, FdsPoint point, ptrdiff_t row, FdsShares shares) {
    const FdsPinned *pinned = matrix->pinned;
    HYPRE_BigInt columns[shares.count + 1];
    double weights[shares.count + 1], largest = 0;
    HYPRE_Int count = 1;
    columns[0] = first_row(matrix) + (HYPRE_BigInt)row, weights[0] = 0;
    for (const FdsShare *share = shares.items; share < shares.items + shares.count; share++) {
        if (!share->is_open) {
            if (!fds_stencil_link(&matrix->conditions, pinned->grid, point, share->point,
                                  -share->weight))
                fds_abort_ranks("out of memory");
            continue;
        }
        const HYPRE_BigInt column = column_of(matrix, share->point);
        int k = 0;
        while (k < count && columns[k] != column) k++;
        if (k == count) columns[count] = column, weights[count++] = 0;
        weights[k] += share->weight;
    }
    for (int k = 0; k < count; k++) largest = fmax(largest, fabs(weights[k]));
    matrix->scale[row] = largest > 0 ? copysign(ldexp(1, -ilogb(largest)), weights[0]) : 1;
    for (int k = 0; k < count; k++) weights[k] *= matrix->scale[row];
    matrix->diagonal[row] = weights[0];
    matrix->is_known[row] = count == 1 && largest > 0;
    const bool is_pin = matrix->is_pin[row] =
        pinned->floats[point.component] &&
        pinned->pins[point.component] == fds_offset(pinned->grid, point.at);
    weights[0] += is_pin;
    matrix->has_empty_row |= largest == 0 && !is_pin;
    matrix->has_empty_diagonal |= matrix->diagonal[row] == 0;
    if (weights[0] == 0) weights[0] = NUDGE;
    HYPRE_IJMatrixSetValues(matrix->handle, 1, &count, columns, columns, weights);
}

static FdsStatus put_hypre_rows(FdsHypreMatrix *matrix, const FdsFrame *frame,
                                const FdsRows *equation, FdsError *error) {
    const FdsSystem *system = matrix->pinned->system;
    const FdsBox own = fds_own(frame->grid, matrix->pinned->open[equation->component]);
    FdsPoint point = {equation->component, {own.lo[0], own.lo[1], own.lo[2]}};
    double weights[equation->tap_count + 1];
    FdsShares shares = {0};
    FdsStatus status = FDS_OK;
    for (bool more = fds_box_points(own); more && !status; more = fds_next_point(own, point.at)) {
        equation->weights(frame,
                          (FdsBox){{point.at[0], point.at[1], point.at[2]},
                                   {point.at[0] + 1, point.at[1] + 1, point.at[2] + 1}},
                          weights);
        status =
            fds_stencil_row(&matrix->conditions, system, frame, point, weights, 1, &shares, error);
        for (ptrdiff_t s = 0; s < shares.count && !status; s++)
            if (!isfinite(shares.items[s].weight))
                status = fds_call_weight_not_finite(system, point.component, error);
        if (!status) put_hypre_row(matrix, point, row_on(matrix, frame->grid, point), shares);
    }
    free(shares.items);
    return status;
}

static FdsStatus build_matrix(FdsHypreMatrix *matrix, const FdsFrame *frame, FdsError *error) {
    const FdsSystem *system = matrix->pinned->system;
    FdsTeam *team = fds_hypre_team(matrix);
    if (matrix->handle) HYPRE_IJMatrixDestroy(matrix->handle);
    matrix->conditions.link_count = 0;
    matrix->has_empty_row = matrix->has_empty_diagonal = false;
    HYPRE_IJMatrixCreate(ranks_of(matrix), first_row(matrix), last_row(matrix), first_row(matrix),
                         last_row(matrix), &matrix->handle);
    HYPRE_IJMatrixSetObjectType(matrix->handle, HYPRE_PARCSR);
    HYPRE_Int *sizes = FDS_GRAB(HYPRE_Int, matrix->size);
    for (ptrdiff_t row = 0; row < matrix->size; row++) sizes[row] = system->groups[0].tap_count;
    HYPRE_IJMatrixSetRowSizes(matrix->handle, sizes);
    HYPRE_IJMatrixInitialize(matrix->handle);
    free(sizes);
    FdsStatus status = FDS_OK;
    for (int g = 0; g < system->component_count && !status; g++)
        status = put_hypre_rows(matrix, frame, &system->groups[g], error);
    if (fds_agree(team, status, error)) return error->status;
    HYPRE_IJMatrixAssemble(matrix->handle);
    HYPRE_IJMatrixGetObject(matrix->handle, (void **)&matrix->matrix);
    matrix->has_empty_row = fds_anywhere(team, matrix->has_empty_row);
    matrix->has_empty_diagonal = fds_anywhere(team, matrix->has_empty_diagonal);
    return FDS_OK;
}

/* Whether 1 on a component's free points, which are marked, gives 0 in every row. `rows` has room
 * for two vectors. */
static bool component_floats(const FdsHypreMatrix *matrix, int component, double **is_free,
                             double *rows) {
    const FdsSystem *system = matrix->pinned->system;
    double *only[system->component_count];
    for (int c = 0; c < system->component_count; c++) only[c] = c == component ? is_free[c] : NULL;
    fds_hypre_gather(matrix, only, rows);
    double *sums = rows + matrix->size;
    fds_hypre_multiply(matrix, rows, sums);
    double largest = 0;
    for (ptrdiff_t row = 0; row < matrix->size; row++) largest = fmax(largest, fabs(sums[row]));
    return !fds_anywhere(fds_hypre_team(matrix), largest > 32 * DBL_EPSILON);
}

/* The first free point of the first rank that has one. False if there is none. */
static bool place_pin(FdsPinned *pinned, int component, const double *is_free) {
    FdsTeam *team = pinned->grid->portion.team;
    const FdsBox own = fds_own(pinned->grid, pinned->open[component]);
    ptrdiff_t pin = FDS_ELSEWHERE;
    FDS_EACH_POINT(point, pinned->grid, own)
    if (pin == FDS_ELSEWHERE && is_free[point] != 0) pin = point;
    const double owner =
        fds_combined(team, FDS_LEAST, pin == FDS_ELSEWHERE ? team->size : team->rank);
    pinned->pins[component] = owner == team->rank ? pin : FDS_ELSEWHERE;
    return owner < team->size;
}

static void find_floating(const FdsHypreMatrix *matrix) {
    FdsPinned *pinned = matrix->pinned;
    double **is_free = fds_grab_levels(pinned->system, pinned->grid),
           *rows = FDS_GRAB(double, 2 * matrix->size);
    for (ptrdiff_t row = 0; row < matrix->size; row++) rows[row] = !matrix->is_known[row];
    fds_hypre_scatter(matrix, rows, is_free);
    for (int c = 0; c < pinned->system->component_count; c++) {
        pinned->floats[c] =
            component_floats(matrix, c, is_free, rows) && place_pin(pinned, c, is_free[c]);
        if (pinned->floats[c])
            fds_exchange(pinned->grid,
                         &(FdsHalo){is_free[c], fds_both_ways(pinned->grid->portion.overlap)}, 1);
    }
    free(rows);
    if (fds_pinned_floats(pinned))
        pinned->is_free = is_free;
    else
        fds_release_levels(is_free, pinned->grid);
}

static FdsHypreVector create_vector(const FdsHypreMatrix *matrix) {
    FdsHypreVector vector;
    HYPRE_IJVectorCreate(ranks_of(matrix), first_row(matrix), last_row(matrix), &vector.handle);
    HYPRE_IJVectorSetObjectType(vector.handle, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector.handle);
    HYPRE_IJVectorAssemble(vector.handle);
    HYPRE_IJVectorGetObject(vector.handle, (void **)&vector.vector);
    return vector;
}

FdsStatus fds_hypre_assemble(FdsHypreMatrix *matrix, FdsPinned *pinned, const FdsFrame *frame,
                             FdsError *error) {
    FdsTeam *team = frame->grid->portion.team;
    *matrix = (FdsHypreMatrix){pinned, FDS_GRAB(uint64_t, team->size + 1),
                               .conditions = {.open = pinned->open}};
    for (int c = 0; c < pinned->system->component_count; c++)
        matrix->size += fds_box_points(fds_own(frame->grid, pinned->open[c]));
    matrix->starts[team->rank + 1] = (uint64_t)matrix->size;
    team->add_words(team, matrix->starts, team->size + 1);
    for (int rank = 0; rank < team->size; rank++) matrix->starts[rank + 1] += matrix->starts[rank];
    if (sizeof(HYPRE_BigInt) < sizeof(int64_t) && matrix->starts[team->size] > INT_MAX)
        return fds_fail(error, FDS_FAILED, &pinned->system->place,
                        "the system for %s has more unknowns than this hypre can number\nhelp: "
                        "build with one that has 64-bit indices",
                        pinned->system->components[0].name);
    matrix->scale = FDS_GRAB(double, matrix->size);
    matrix->diagonal = FDS_GRAB(double, matrix->size);
    matrix->is_known = FDS_GRAB(bool, matrix->size);
    matrix->is_pin = FDS_GRAB(bool, matrix->size);
    matrix->in = create_vector(matrix);
    matrix->out = create_vector(matrix);
    if (build_matrix(matrix, frame, error)) return error->status;
    find_floating(matrix);
    return fds_pinned_floats(pinned) ? build_matrix(matrix, frame, error) : FDS_OK;
}

void fds_hypre_release_matrix(FdsHypreMatrix *matrix) {
    if (matrix->handle) HYPRE_IJMatrixDestroy(matrix->handle);
    if (matrix->in.handle) HYPRE_IJVectorDestroy(matrix->in.handle);
    if (matrix->out.handle) HYPRE_IJVectorDestroy(matrix->out.handle);
    free(matrix->starts);
    free(matrix->conditions.links);
    free(matrix->scale);
    free(matrix->diagonal);
    free(matrix->is_known);
    free(matrix->is_pin);
    *matrix = (FdsHypreMatrix){.pinned = NULL};
}

void fds_hypre_gather(const FdsHypreMatrix *matrix, double *const *arrays, double *rows) {
    const FdsPinned *pinned = matrix->pinned;
    for (int c = 0; c < pinned->system->component_count; c++) {
        const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
        FDS_EACH_POINT(point, pinned->grid, own) *rows++ = arrays[c] ? arrays[c][point] : 0;
    }
}

void fds_hypre_scatter(const FdsHypreMatrix *matrix, const double *rows, double *const *arrays) {
    const FdsPinned *pinned = matrix->pinned;
    for (int c = 0; c < pinned->system->component_count; c++) {
        const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
        FDS_EACH_POINT(point, pinned->grid, own) arrays[c][point] = *rows++;
    }
}

/* Without indices, hypre takes all of a rank's rows in order. */
void fds_hypre_put(const FdsHypreMatrix *matrix, FdsHypreVector vector, const double *rows) {
    HYPRE_IJVectorSetValues(vector.handle, (HYPRE_Int)matrix->size, NULL, rows);
}

void fds_hypre_get(const FdsHypreMatrix *matrix, FdsHypreVector vector, double *rows) {
    HYPRE_IJVectorGetValues(vector.handle, (HYPRE_Int)matrix->size, NULL, rows);
}

void fds_hypre_multiply(const FdsHypreMatrix *matrix, const double *x, double *product) {
    fds_hypre_put(matrix, matrix->in, x);
    HYPRE_ParCSRMatrixMatvec(1, matrix->matrix, matrix->in.vector, 0, matrix->out.vector);
    fds_hypre_get(matrix, matrix->out, product);
    for (ptrdiff_t row = 0; matrix->has_empty_diagonal && row < matrix->size; row++)
        if (matrix->diagonal[row] == 0 && !matrix->is_pin[row]) product[row] -= NUDGE * x[row];
}
