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

/* That of `integral`, along one axis of a level's box. */
static inline double fds_trapezoid_weight(const FdsGrid *grid, const bool half[FDS_AXES],
                                          FdsBox level, int axis, ptrdiff_t i) {
    const bool is_edge = (i == level.lo[axis] && fds_on_boundary(grid, half, axis, 0)) ||
                         (i == level.hi[axis] - 1 && fds_on_boundary(grid, half, axis, 1));
    return is_edge ? 0.5 : 1;
}

static inline ptrdiff_t fds_offset(const FdsGrid *grid, const ptrdiff_t at[FDS_AXES]) {
    return at[0] * grid->stride[0] + at[1] * grid->stride[1] + at[2] * grid->stride[2];
}

static inline ptrdiff_t fds_slab_start(ptrdiff_t count, int parts, int part) {
    return count / parts * part + count % parts * part / parts;
}

/* So many points below an index or a box, and so many above it. */
typedef struct {
    ptrdiff_t below[FDS_AXES], above[FDS_AXES];
} FdsLag;

static inline FdsLag fds_both_ways(const int layers[FDS_AXES]) {
    return (FdsLag){{layers[0], layers[1], layers[2]}, {layers[0], layers[1], layers[2]}};
}

static inline bool fds_is_cut(const FdsGrid *grid, int axis) {
    return grid->portion.parts[axis] > 1;
}

/* Whether it is cut across the rows of a grid that has many. The rim at such a cut would be a few
 * points of every row, so passes wait for those halos rather than leave it for later. */
static inline bool fds_cuts_rows(const FdsGrid *grid, int axis) {
    return axis > 0 && axis == grid->dims - 1 && fds_is_cut(grid, axis);
}

/* Whether an axis is periodic, and lies whole on one rank. */
static inline bool fds_wraps(const FdsGrid *grid, int axis) {
    return grid->periodic[axis] && !fds_is_cut(grid, axis);
}

/* Whether another rank's points lie beyond this one's low (0) or high (1) end. */
static inline bool fds_has_neighbour(const FdsGrid *grid, int axis, int end) {
    return fds_is_cut(grid, axis) &&
           (grid->periodic[axis] ||
            grid->portion.place[axis] != end * (grid->portion.parts[axis] - 1));
}

static inline FdsInterval fds_block(const FdsGrid *grid, int axis) {
    if (!fds_is_cut(grid, axis)) return (FdsInterval){0, grid->count[axis]};
    return (FdsInterval){grid->portion.block.lo[axis], grid->portion.block.hi[axis]};
}

static inline void fds_take_place(FdsGrid *grid, int axis, int place) {
    FdsPortion *portion = &grid->portion;
    portion->place[axis] = place;
    portion->block.lo[axis] = fds_slab_start(grid->count[axis], portion->parts[axis], place);
    portion->block.hi[axis] = fds_slab_start(grid->count[axis], portion->parts[axis], place + 1);
}

/* The length of the shortest. What all ranks must decide alike goes by this. */
static inline ptrdiff_t fds_least_block(const FdsGrid *grid, int axis) {
    return grid->count[axis] / fds_most(1, grid->portion.parts[axis]);
}

/* The part of a box that belongs to this rank. */
static inline FdsBox fds_own(const FdsGrid *grid, FdsBox box) {
    const FdsPortion *portion = &grid->portion;
    for (int a = 0; a < FDS_AXES; a++) {
        if (portion->place[a] > 0) box.lo[a] = fds_most(box.lo[a], portion->block.lo[a]);
        if (portion->place[a] + 1 < portion->parts[a])
            box.hi[a] = fds_least(box.hi[a], portion->block.hi[a]);
    }
    return box;
}

/* The part within so many layers of its block, which may be fewer than none. A box goes all round a
 * periodic axis. */
static inline FdsBox fds_near(const FdsGrid *grid, FdsBox box, FdsLag layers) {
    for (int a = 0; a < FDS_AXES; a++) {
        const ptrdiff_t lo = grid->portion.block.lo[a] - layers.below[a],
                        hi = grid->portion.block.hi[a] + layers.above[a];
        const bool goes_round = grid->periodic[a] && box.lo[a] < box.hi[a];
        if (fds_has_neighbour(grid, a, 0)) box.lo[a] = goes_round ? lo : fds_most(box.lo[a], lo);
        if (fds_has_neighbour(grid, a, 1)) box.hi[a] = goes_round ? hi : fds_least(box.hi[a], hi);
    }
    return box;
}

/* All indices that an array has. */
static inline FdsBox fds_storage_box(const FdsGrid *grid) {
    FdsBox box;
    for (int a = 0; a < FDS_AXES; a++) {
        box.lo[a] = -grid->halo[a];
        box.hi[a] = grid->count[a] + grid->halo[a];
    }
    return grid->portion.team ? fds_near(grid, box, fds_both_ways(grid->portion.kept)) : box;
}

static inline bool fds_box_holds(FdsBox box, const ptrdiff_t at[FDS_AXES]) {
    for (int a = 0; a < FDS_AXES; a++)
        if (at[a] < box.lo[a] || at[a] >= box.hi[a]) return false;
    return true;
}

/* As a box; they are numbered in the order of memory. */
static inline FdsBox fds_numbered_point(FdsBox box, ptrdiff_t number) {
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        const ptrdiff_t count = box.hi[a] - box.lo[a];
        box.lo[a] += number % count;
        box.hi[a] = box.lo[a] + 1;
        number /= count;
    }
    return box;
}

/* Steps `at` through a box that is not empty, in the order of memory; false at the end. */
static inline bool fds_next_point(FdsBox box, ptrdiff_t at[FDS_AXES]) {
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        if (++at[a] < box.hi[a]) return true;
        at[a] = box.lo[a];
    }
    return false;
}

/* `point` runs through the offsets of a box's points. */
#define FDS_EACH_POINT(point, grid, box)                                                           \
    for (ptrdiff_t fds_at[FDS_AXES] = {(box).lo[0], (box).lo[1], (box).lo[2]},                     \
                   fds_more = fds_box_points(box), point = fds_offset(grid, fds_at);               \
         fds_more; fds_more = fds_next_point(box, fds_at), (point) = fds_offset(grid, fds_at))

#endif
