#include "ranks/levels.h"

#include "ranks/ranks.h"

#include <stdlib.h>

double **fds_grab_levels(const FdsSystem *system, const FdsGrid *grid) {
    const FdsBox kept = fds_storage_box(grid);
    const ptrdiff_t length = (kept.hi[0] - kept.lo[0]) * grid->stride[0];
    double **levels = FDS_GRAB(double *, system->component_count),
           *block = FDS_GRAB(double, length * system->component_count);
    levels[0] = block - fds_offset(grid, kept.lo);
    for (int c = 1; c < system->component_count; c++) levels[c] = levels[c - 1] + length;
    return levels;
}

void fds_release_levels(double **levels, const FdsGrid *grid) {
    if (levels) free(levels[0] + fds_offset(grid, fds_storage_box(grid).lo));
    free(levels);
}

double **fds_unknowns_of(const FdsSystem *system, const FdsFrame *frame) {
    double **arrays = FDS_GRAB(double *, system->component_count);
    for (int c = 0; c < system->component_count; c++)
        arrays[c] = frame->array[system->components[c].array];
    return arrays;
}

void fds_exchange_unknowns(const FdsSystem *system, const FdsFrame *frame) {
    FdsHalo halos[system->component_count];
    for (int c = 0; c < system->component_count; c++)
        halos[c] = (FdsHalo){frame->array[system->components[c].array],
                             fds_both_ways(frame->grid->portion.overlap)};
    fds_exchange(frame->grid, halos, system->component_count);
}
