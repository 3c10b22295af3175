#include "batch/batch.h"

#include "engine/box.h"
#include "engine/memory.h"
#include "tridiagonal/limits.h"

#include <stdlib.h>

bool fds_batch_room_create(FdsBatchRoom *room, const FdsPattern *pattern, const FdsSystem *system) {
    const size_t span = (size_t)pattern->span;
    size_t total = 0, largest = 0;
    *room = (FdsBatchRoom){.group_starts = malloc(sizeof(size_t) * (size_t)system->group_count)};
    for (int g = 0; room->group_starts && g < system->group_count; g++) {
        const size_t size =
            (size_t)system->groups[g].tap_count * (system->groups[g].is_condition ? 1 : span);
        room->group_starts[g] = total;
        total += size;
        largest = size > largest ? size : largest;
    }
    room->unknowns = (FdsVector *)fds_allocate(FDS_LANES * span * (size_t)system->component_count);
    room->weights = (FdsVector *)fds_allocate(FDS_LANES * total);
    room->raw = fds_allocate(FDS_LANES * largest);
    return room->group_starts && room->unknowns && room->weights && room->raw;
}

void fds_batch_room_release(FdsBatchRoom *room) {
    free(room->group_starts);
    fds_release((double *)room->unknowns);
    fds_release((double *)room->weights);
    fds_release(room->raw);
}

/* Point i of the batch's line k is at data[i * along + k * across]. */
typedef struct {
    double *data;
    ptrdiff_t along, across, count;
    int first_lane, lanes;
} Strided;

static void gather_lines(FdsVector *to, Strided from) {
    ptrdiff_t i = 0;
    if (from.lanes == FDS_LANES && from.across == 1)
        for (; i < from.count; i++) to[i] = fds_load_vector(from.data + i * from.along);
    if (from.lanes == FDS_LANES && from.along == 1)
        for (; i + FDS_LANES <= from.count; i += FDS_LANES) {
            FdsVector block[FDS_LANES];
            FDS_UNROLL for (int k = 0; k < FDS_LANES; k++) block[k] =
                fds_load_vector(from.data + k * from.across + i);
            fds_transpose(block);
            FDS_UNROLL for (int k = 0; k < FDS_LANES; k++) to[i + k] = block[k];
        }
    for (; i < from.count; i++) {
        to[i] = (FdsVector){0} + from.data[i * from.along];
        for (int k = 0; k < from.lanes; k++)
            to[i][from.first_lane + k] = from.data[i * from.along + k * from.across];
    }
}

static void scatter_lines(const FdsVector *from, Strided to) {
    ptrdiff_t i = 0;
    if (to.lanes == FDS_LANES && to.across == 1)
        for (; i < to.count; i++) fds_store_vector(to.data + i * to.along, from[i]);
    if (to.lanes == FDS_LANES && to.along == 1)
        for (; i + FDS_LANES <= to.count; i += FDS_LANES) {
            FdsVector block[FDS_LANES];
            FDS_UNROLL for (int k = 0; k < FDS_LANES; k++) block[k] = from[i + k];
            fds_transpose(block);
            FDS_UNROLL for (int k = 0; k < FDS_LANES; k++)
                fds_store_vector(to.data + k * to.across + i, block[k]);
        }
    for (; i < to.count; i++)
        for (int k = 0; k < to.lanes; k++)
            to.data[i * to.along + k * to.across] = from[i][to.first_lane + k];
}

/* A group's points on the batch's lines. */
static FdsBox group_box(FdsBatch batch, int group) {
    const int axis = batch.system->axis;
    const FdsBox all = fds_box_of(batch.frame->grid, batch.system->groups[group].range);
    batch.box.lo[axis] = all.lo[axis];
    batch.box.hi[axis] = all.hi[axis];
    return batch.box;
}

static int lanes_of(FdsBatch batch) {
    return (int)(batch.box.hi[batch.across] - batch.box.lo[batch.across]);
}

static void gather_weights(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room) {
    const int axis = batch.system->axis, lanes = lanes_of(batch);
    for (int g = 0; g < batch.system->group_count; g++) {
        const FdsRows *group = &batch.system->groups[g];
        const FdsBox box = group_box(batch, g);
        const ptrdiff_t count = box.hi[axis] - box.lo[axis];
        if (count < 1) continue;
        group->weights(batch.frame, box, room->raw);
        for (int t = 0; t < group->tap_count; t++)
            gather_lines(room->weights + room->group_starts[g] +
                             t * (group->is_condition ? 1 : pattern->span),
                         (Strided){room->raw + t * count * lanes, axis < batch.across ? lanes : 1,
                                   axis < batch.across ? 1 : count, count, batch.first_lane,
                                   lanes});
    }
}

/* Loads the row into `work`, and returns its size. */
static FdsVector load_row(const FdsPattern *pattern, const FdsSystem *system,
                          const FdsBatchRoom *room, const FdsPatternRow *row) {
    const FdsRows *group = &system->groups[row->group];
    const FdsVector *weight = room->weights + room->group_starts[row->group] + row->point;
    FdsVector *work = room->unknowns, size = {0};
    for (int e = row->begin; e < row->end; e++) work[pattern->columns[e]] = (FdsVector){0};
    for (int t = 0; t < group->tap_count; t++, weight += group->is_condition ? 1 : pattern->span) {
        work[fds_tap_slot(pattern, row->slot, group->component, &group->taps[t], system->axis)] +=
            *weight;
        size += fds_magnitude(*weight);
    }
    return size;
}

/* A row keeps its multipliers, the inverse of its pivot, and its later entries divided by the
 * pivot. */
bool fds_batch_factor(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room,
                      FdsVector *factors) {
    const int *columns = pattern->columns;
    FdsVector *work = room->unknowns;
    FdsMask sound = ~(FdsMask){0};
    gather_weights(pattern, batch, room);
    for (const FdsPatternRow *row = pattern->rows; row < pattern->rows + pattern->row_count;
         row++) {
        const FdsVector size = load_row(pattern, batch.system, room, row);
        for (int e = row->begin; e < row->diagonal; e++) {
            const FdsPatternRow *above = &pattern->rows[pattern->row_of_slot[columns[e]]];
            const FdsVector multiplier = factors[e] = work[columns[e]];
            for (int u = above->diagonal + 1; u < above->end; u++) {
                const FdsVector fill = multiplier * factors[u];
                work[columns[u]] -= fill;
                sound &= fds_magnitude(fill) <= FDS_MOST_GROWTH * size;
            }
        }
        sound &= fds_magnitude(work[row->slot]) > FDS_LEAST_PIVOT * size;
        const FdsVector inverse = factors[row->diagonal] = 1 / work[row->slot];
        for (int e = row->diagonal + 1; e < row->end; e++) factors[e] = inverse * work[columns[e]];
    }
    for (int lane = 0; lane < FDS_LANES; lane++)
        if (!sound[lane]) return false;
    return true;
}

static Strided group_points(FdsBatch batch, int group) {
    const FdsGrid *grid = batch.frame->grid;
    const FdsSystem *system = batch.system;
    const FdsBox box = group_box(batch, group);
    double *array = batch.frame->array[system->components[system->groups[group].component].array];
    return (Strided){array + fds_offset(grid, box.lo),
                     grid->stride[system->axis],
                     grid->stride[batch.across],
                     box.hi[system->axis] - box.lo[system->axis],
                     batch.first_lane,
                     lanes_of(batch)};
}

static FdsVector *group_slots(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room,
                              int group) {
    return room->unknowns + batch.system->groups[group].component * pattern->span +
           group_box(batch, group).lo[batch.system->axis] - pattern->first;
}

static void eliminate_sparse(const FdsPattern *pattern, const FdsVector *factors, FdsVector *x,
                             int begin, int end) {
    for (const FdsPatternRow *row = pattern->rows + begin; row < pattern->rows + end; row++) {
        FdsVector sum = x[row->slot];
        for (int e = row->begin; e < row->diagonal; e++) sum -= factors[e] * x[pattern->columns[e]];
        x[row->slot] = sum * factors[row->diagonal];
    }
}

static void substitute_sparse(const FdsPattern *pattern, const FdsVector *factors, FdsVector *x,
                              int begin, int end) {
    for (int r = end - 1; r >= begin; r--) {
        const FdsPatternRow *row = &pattern->rows[r];
        FdsVector sum = x[row->slot];
        for (int e = row->end - 1; e > row->diagonal; e--)
            sum -= factors[e] * x[pattern->columns[e]];
        x[row->slot] = sum;
    }
}

/* In the plain rows the last unknown stays in a register. */
static void solve_gathered(const FdsPattern *pattern, const FdsVector *factors, FdsVector *x) {
    const int begin = pattern->plain_begin, end = pattern->plain_end, count = end - begin;
    const FdsVector *plain = factors + pattern->rows[begin].begin;
    FdsVector *own = x + pattern->rows[begin].slot, carried = {0};
    eliminate_sparse(pattern, factors, x, 0, begin);
    if (count) carried = own[-1];
    for (int i = 0; i < count; i++)
        own[i] = carried = (own[i] - plain[3 * i] * carried) * plain[3 * i + 1];
    eliminate_sparse(pattern, factors, x, end, pattern->row_count);

    substitute_sparse(pattern, factors, x, end, pattern->row_count);
    if (count) carried = own[count];
    for (int i = count - 1; i >= 0; i--) own[i] = carried = own[i] - plain[3 * i + 2] * carried;
    substitute_sparse(pattern, factors, x, 0, begin);
}

void fds_batch_solve(const FdsPattern *pattern, FdsBatch batch, FdsBatchRoom *room,
                     const FdsVector *factors) {
    for (int g = 0; g < batch.system->group_count; g++)
        gather_lines(group_slots(pattern, batch, room, g), group_points(batch, g));
    solve_gathered(pattern, factors, room->unknowns);
    for (int g = 0; g < batch.system->component_count; g++)
        scatter_lines(group_slots(pattern, batch, room, g), group_points(batch, g));
}
