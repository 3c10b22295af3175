/* Small grids for the targets that fill an array. Rows are padded and the array ends with the last,
 * so that a stray write is seen. */
#ifndef FUZZ_SMALL_GRID_H
#define FUZZ_SMALL_GRID_H

#include "data/reader.h"
#include "engine/box.h"

#include <stdlib.h>

enum { SMALL_GRIDS = 4 };

static inline FdsGrid small_grid(int which) {
    static const double points[] = {0, 0.5, 1};
    static const FdsGrid shapes[SMALL_GRIDS] = {
        {.dims = 1, .count = {3, 1, 1}, .stride = {1, 0, 0}},
        {.dims = 2, .count = {2, 3, 1}, .stride = {4, 1, 0}},
        {.dims = 2, .count = {2, 1, 1}, .stride = {2, 1, 0}},
        {.dims = 3, .count = {2, 1, 2}, .stride = {3, 3, 1}}};
    FdsGrid grid = shapes[which];
    for (int a = 0; a < FDS_AXES; a++) {
        grid.coordinate[a][0] = points;
        grid.step[a] = 0.5;
        grid.name[a] = (const char *[]){"x", "y", "z"}[a];
    }
    return grid;
}

static inline ptrdiff_t small_grid_size(const FdsGrid *grid) {
    return grid->count[0] * grid->stride[0];
}

/* A file that is taken gives each point a finite value, and any other gives a message. */
static inline void load_on_small_grids(const uint8_t *data, size_t size, const char *path) {
    for (int which = 0; which < SMALL_GRIDS && size > 0; which++) {
        FdsGrid grid = small_grid(which);
        ptrdiff_t length = small_grid_size(&grid), filled = 0;
        double *array = malloc(length * sizeof *array);
        for (ptrdiff_t i = 0; i < length; i++) array[i] = NAN;
        FdsError error = {.status = FDS_OK};
        FdsReader reader = {fmemopen((void *)data, size, "rb"), &grid, array, path, NULL, &error};
        FdsStatus status = fds_read_array(&reader);
        for (ptrdiff_t i = 0; i < length; i++) filled += isfinite(array[i]) != 0;
        if (status ? status != error.status || !error.text[0]
                   : filled != grid.count[0] * grid.count[1] * grid.count[2])
            abort();
        fclose(reader.stream);
        free(array);
    }
}

#endif
