#include "engine/storage.h"

#include "engine/box.h"
#include "engine/memory.h"
#include "engine/portion.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_LINES = 64 }; /* cache lines in a page */

/* Whether one of the next few rows starts at nearly the same place in a page. The processor then
 * takes a load from one row for a store to the other, and waits. */
static bool rows_alias(double lines) {
    for (int rows = 1; rows <= FDS_LINE_POINTS; rows++)
        if (fmod(rows * lines + 3, PAGE_LINES) <= 6) return true;
    return false;
}

/* An odd number of cache lines, so that rows do not compete for the same cache sets. */
static double padded(double length) {
    if (length < 4 * FDS_LINE_POINTS) return length;
    double lines = ceil(length / FDS_LINE_POINTS);
    lines += fmod(lines, 2) == 0;
    while (lines > PAGE_LINES && lines < 1e15 && rows_alias(lines)) lines += 2;
    return FDS_LINE_POINTS * lines;
}

static double point_count(const FdsScheme *scheme, const double *axis_values, int axis) {
    bool one_fewer = scheme->periodic[axis] || scheme->centred[axis][0] || scheme->centred[axis][1];
    return axis_values[FDS_AXIS_VALUES * axis + FDS_CELLS] + !one_fewer;
}

/* On an axis with hardly any points, the loops along one side reach past the other. */
static int halo_for(const FdsScheme *scheme, const double *axis_values, int axis) {
    return scheme->halo[axis] + (point_count(scheme, axis_values, axis) <= scheme->depth[axis]
                                     ? scheme->depth[axis]
                                     : 0);
}

/* In floating point, because the product may not fit an integer. */
static double lay_out(const FdsGrid *grid, double stride[FDS_AXES]) {
    const FdsBox kept = fds_storage_box(grid);
    double length = 1;
    for (int a = grid->dims - 1; a >= 0; a--) {
        stride[a] = length;
        length = padded(length * (double)(kept.hi[a] - kept.lo[a]));
    }
    return length;
}

static double solver_arrays(const FdsProgram *program) {
    double arrays = 0;
    for (int i = 0; program && i < program->action_count; i++) {
        const FdsSystem *system = program->actions[i].system;
        if (system) arrays += system->component_count * system->method->doubles_per_point(system);
    }
    return arrays;
}

static FdsStatus check_room(const FdsScheme *scheme, double length, const FdsTeam *team,
                            FdsError *error) {
    double arrays = scheme->buffer_count + scheme->data_count + (scheme->names.dims == 1);
    for (int i = 0; i < scheme->table_count; i++)
        arrays += fds_table_is_full(scheme, &scheme->tables[i]);
    arrays += solver_arrays(scheme->step) + solver_arrays(scheme->start);
    double needed = arrays * length * sizeof(double) * (team ? team->on_this_machine : 1),
           available = fds_memory_available();
    if (needed <= available) return FDS_OK;
    return fds_fail(error, FDS_FAILED, NULL,
                    "out of memory: this grid needs %.0f bytes (%.3g GiB), and %.3g GiB are "
                    "available%s\nhelp: use fewer cells%s",
                    needed, needed / (1 << 30), available / (1 << 30),
                    team ? ", on one machine" : "", team ? ", or more machines" : "");
}

static double *keep(FdsStorage *storage, size_t length) {
    double **blocks = realloc(storage->blocks, sizeof *blocks * (size_t)(storage->block_count + 1));
    if (!blocks) return NULL;
    storage->blocks = blocks;
    return blocks[storage->block_count++] = fds_allocate(length);
}

double *fds_storage_array(FdsStorage *storage) {
    /* Arrays start at different places in a page, or the same point of each would share a cache
     * set. */
    ptrdiff_t stagger = FDS_LINE_POINTS * (storage->block_count * 21 % PAGE_LINES);
    ptrdiff_t misalignment =
        (storage->origin + storage->scheme->aligned_index) & (FDS_LINE_POINTS - 1);
    ptrdiff_t lead = stagger + FDS_LINE_POINTS - misalignment;
    double *block = keep(storage, storage->length + (size_t)lead);
    return block ? block + lead + storage->origin : NULL;
}

double *fds_storage_table(FdsStorage *storage, const FdsTable *table) {
    const FdsGrid *grid = &storage->grid;
    if (fds_table_is_full(storage->scheme, table)) return fds_storage_array(storage);
    ptrdiff_t length = 1, origin = 0;
    for (int a = grid->dims - 1; a >= 0; a--) {
        if (!(table->axes & 1U << a)) continue;
        origin -= length * fds_storage_box(grid).lo[a];
        length *= fds_table_row(grid, a);
    }
    double *block = keep(storage, (size_t)length);
    return block ? block + origin : NULL;
}

FdsBox fds_table_box(const FdsStorage *storage, const FdsTable *table) {
    const FdsGrid *grid = &storage->grid;
    FdsBox box = fds_box_of(grid, table->range);
    if (!grid->portion.team) return box;
    int layers[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++)
        layers[a] = grid->portion.overlap[a] + storage->scheme->table_reach[a];
    const FdsBox near = fds_near(grid, box, fds_both_ways(layers));
    for (int a = 0; a < FDS_AXES; a++)
        if (table->depends & 1U << a) box.lo[a] = near.lo[a], box.hi[a] = near.hi[a];
    return box;
}

static double index_at(const FdsGrid *grid, int axis, ptrdiff_t i, bool half) {
    ptrdiff_t count = grid->count[axis];
    if (!grid->periodic[axis]) return (double)i + 0.5 * half;
    /* The last half point of a centred axis is its far end, which is the near one again. */
    ptrdiff_t first = half && grid->centred[axis][0] ? -1 : 0;
    if (i < first || i >= first + count) i = ((i - first) % count + count) % count + first;
    return (double)i + 0.5 * half;
}

static double coordinate_at(const FdsGrid *grid, int axis, double index) {
    double steps = index + 0.5 * grid->centred[axis][0];
    double cells =
        (double)grid->count[axis] -
        !grid->periodic[axis] * (1 - 0.5 * (grid->centred[axis][0] + grid->centred[axis][1]));
    /* Dividing last makes a point such as 3/10 the double nearest to it, as comparisons expect. */
    return steps == cells ? grid->to[axis]
                          : grid->from[axis] + (grid->to[axis] - grid->from[axis]) * steps / cells;
}

double fds_coordinate_at(const FdsGrid *grid, int axis, bool half, ptrdiff_t index) {
    return coordinate_at(grid, axis, index_at(grid, axis, index, half));
}

static bool tabulate_axis(FdsStorage *storage, int axis, bool half, bool as_index) {
    FdsGrid *grid = &storage->grid;
    const ptrdiff_t lo = fds_storage_box(grid).lo[axis] - 1,
                    hi = fds_storage_box(grid).hi[axis] + 1;
    double *table = keep(storage, (size_t)(hi - lo));
    if (!table) return false;
    table -= lo;
    for (ptrdiff_t i = lo; i < hi; i++)
        table[i] =
            as_index ? index_at(grid, axis, i, half) : fds_coordinate_at(grid, axis, half, i);
    (as_index ? grid->index : grid->coordinate)[axis][half] = table;
    return true;
}

static bool allocate(FdsStorage *storage) {
    const FdsScheme *scheme = storage->scheme;
    for (int a = 0; a < storage->grid.dims; a++)
        for (int half = 0; half <= scheme->reads_half_points[a]; half++)
            if (!tabulate_axis(storage, a, half, false) ||
                (scheme->reads_index[a] && !tabulate_axis(storage, a, half, true)))
                return false;
    storage->buffers = calloc((size_t)scheme->buffer_count, sizeof(double *));
    if (!storage->buffers) return false;
    for (int i = 0; i < scheme->buffer_count; i++) {
        storage->buffers[i] = fds_storage_array(storage);
        if (!storage->buffers[i]) return false;
    }
    return true;
}

static FdsGrid grid_for(const FdsScheme *scheme, const double *axis_values) {
    FdsGrid grid = {.dims = scheme->names.dims, .count = {1, 1, 1}};
    for (int a = 0; a < grid.dims; a++) {
        const double *values = axis_values + FDS_AXIS_VALUES * a;
        grid.name[a] = scheme->names.axes[a];
        grid.count[a] = (ptrdiff_t)point_count(scheme, axis_values, a);
        grid.halo[a] = halo_for(scheme, axis_values, a);
        grid.periodic[a] = scheme->periodic[a];
        memcpy(grid.centred[a], scheme->centred[a], sizeof grid.centred[a]);
        grid.from[a] = values[FDS_FROM];
        grid.to[a] = values[FDS_TO];
        grid.step[a] = values[FDS_STEP];
    }
    return grid;
}

FdsStatus fds_storage_create(FdsStorage *storage, const FdsScheme *scheme,
                             const double *axis_values, FdsTeam *team, FdsError *error) {
    *storage = (FdsStorage){scheme, grid_for(scheme, axis_values), .length = 0};
    FdsGrid *grid = &storage->grid;
    storage->cache_bytes = fds_combined(team, FDS_LEAST, fds_cache_bytes());
    if (team && fds_share_grid(grid, scheme, team, error)) return error->status;
    double stride[FDS_AXES] = {0}, length = lay_out(grid, stride);
    if (check_room(scheme, length, team, error)) return error->status;
    storage->length = (size_t)length;
    for (int a = 0; a < grid->dims; a++) grid->stride[a] = (ptrdiff_t)stride[a];
    storage->origin = -fds_offset(grid, fds_storage_box(grid).lo);
    return allocate(storage) ? FDS_OK : fds_out_of_memory(error);
}

void fds_storage_release(FdsStorage *storage) {
    for (int i = 0; i < storage->block_count; i++) fds_release(storage->blocks[i]);
    free(storage->blocks);
    free(storage->buffers);
    *storage = (FdsStorage){0};
}
