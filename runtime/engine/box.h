/* Boxes of indices, and where a level's points lie. */
#ifndef FDS_BOX_H
#define FDS_BOX_H

#include "fds.h"

static inline ptrdiff_t fds_least(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
static inline ptrdiff_t fds_most(ptrdiff_t a, ptrdiff_t b) { return a > b ? a : b; }

/* Indices lo ≤ i < hi on one axis. */
typedef struct {
    ptrdiff_t lo, hi;
} FdsInterval;

/* 0 for an empty box. */
static inline ptrdiff_t fds_box_points(FdsBox box) {
    ptrdiff_t points = 1;
    for (int a = 0; a < FDS_AXES; a++) points *= fds_most(box.hi[a] - box.lo[a], 0);
    return points;
}

/* The part of the box with lo ≤ index < hi on one axis. */
static inline FdsBox fds_box_cut(FdsBox box, int axis, ptrdiff_t lo, ptrdiff_t hi) {
    box.lo[axis] = fds_most(box.lo[axis], lo);
    box.hi[axis] = fds_least(box.hi[axis], hi);
    return box;
}

static inline ptrdiff_t fds_index_of(const FdsGrid *grid, int axis, int bound) {
    return bound > FDS_LAST / 2 ? bound - FDS_LAST + grid->count[axis] - 1 : bound;
}

static inline FdsBox fds_box_of(const FdsGrid *grid, const FdsRange range[FDS_AXES]) {
    FdsBox box = {{0, 0, 0}, {1, 1, 1}};
    for (int a = 0; a < grid->dims; a++) {
        box.lo[a] = fds_index_of(grid, a, range[a].first);
        box.hi[a] = fds_index_of(grid, a, range[a].last) + 1;
    }
    return box;
}

/* All points of a level, those on the boundary included, and no ghosts. */
static inline FdsBox fds_level_box(const FdsGrid *grid, const bool half[FDS_AXES]) {
    FdsBox box = {{0, 0, 0}, {1, 1, 1}};
    for (int a = 0; a < grid->dims; a++) {
        bool between = half[a] && !grid->periodic[a];
        box.lo[a] = between && grid->centred[a][0] ? -1 : 0;
        box.hi[a] = grid->count[a] - (between && !grid->centred[a][1]);
    }
    return box;
}

/* Whether a level's outermost point at one end of an axis lies on the boundary, where `integral`
 * gives it half weight. */
static inline bool fds_on_boundary(const FdsGrid *grid, const bool half[FDS_AXES], int axis,
                                   int end) {
    return axis < grid->dims && !grid->periodic[axis] && half[axis] == grid->centred[axis][end];
}

static inline ptrdiff_t fds_offset(const FdsGrid *grid, const ptrdiff_t at[FDS_AXES]) {
    return at[0] * grid->stride[0] + at[1] * grid->stride[1] + at[2] * grid->stride[2];
}

#endif
