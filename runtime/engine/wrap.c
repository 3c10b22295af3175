/* The layers of an array beyond the grid's ends. */
#include "engine/storage.h"

#include <string.h>

static void copy_layer(const FdsGrid *grid, double *array, FdsBox layer, ptrdiff_t distance) {
    const int last = grid->dims - 1;
    const ptrdiff_t run = layer.hi[last] - layer.lo[last];
    layer.hi[last] = layer.lo[last] + 1;
    for (ptrdiff_t i = layer.lo[0]; i < layer.hi[0]; i++)
        for (ptrdiff_t j = layer.lo[1]; j < layer.hi[1]; j++) {
            double *to = array + fds_offset(grid, (ptrdiff_t[]){i, j, layer.lo[2]});
            if (run == 1)
                *to = to[distance];
            else
                memcpy(to, to + distance, sizeof(double) * (size_t)run);
        }
}

void fds_fill_beyond(const FdsGrid *grid, double *array, FdsBox box, int axis) {
    const ptrdiff_t count = grid->count[axis];
    if (!fds_box_points(box)) return;
    for (ptrdiff_t i = box.lo[axis]; i < box.hi[axis]; i++) {
        if (i >= 0 && i < count) {
            i = count - 1;
            continue;
        }
        ptrdiff_t source = grid->periodic[axis] ? (i % count + count) % count
                           : i < 0              ? 0
                                                : count - 1;
        copy_layer(grid, array, fds_box_cut(box, axis, i, i + 1),
                   (source - i) * grid->stride[axis]);
    }
}
