/* A program as passes over the grid.
 *
 * A pass takes a run of operations, from one step or from several, through the grid together: a few
 * rows of the first, then of the second, and so on, each lagging behind the others as far as it
 * must, so that rows are used again while they are in the cache. Each thread has a slab. What
 * depends on a neighbour's slab is left out, and done at the seam once both sides are ready; the
 * ends of a periodic axis are one more seam. */
#ifndef FDS_SCHEDULE_H
#define FDS_SCHEDULE_H

#include "engine/seams.h"
#include "engine/storage.h"

enum { FDS_MOST_DEPTH = 32, FDS_MOST_TASKS = 1024 }; /* steps and operations in one pass */

typedef enum {
    FDS_OP_LOOP,
    FDS_OP_WRAP,
    FDS_OP_LINES,
    FDS_OP_ELIMINATE,
    FDS_OP_SUBSTITUTE,
    FDS_OP_CHECK, /* that a field's new level is finite */
    /* From here on, an operation needs the whole grid and stands alone. */
    FDS_OP_FACTOR,
    FDS_OP_JOIN,
    FDS_OP_SOLVE,
    FDS_OP_REDUCE,
} FdsOpKind;

typedef struct {
    FdsOpKind kind;
    FdsBox box;
    const FdsAction *action; /* NULL for a check */
    FdsWork *work;
    int ordinal;       /* of a sweep that streams, among those of its step */
    int field, buffer; /* of a check */
    unsigned whole;    /* the axes along which it must not be cut, as bits */
    bool lasts;        /* once it has written every buffer in turn, it changes nothing */
} FdsOp;

typedef enum {
    FDS_EQUAL_SLABS, /* where the rounding would show a seam's place; seams follow a barrier */
    FDS_DRIFTING,    /* the seams move a little after each pass, so rows stay in their caches */
    FDS_MEETING,     /* in each tile, two threads start at the ends of their slabs and meet */
} FdsSharing;

typedef struct {
    int length; /* operations, at most; 0 until the pass is laid out */
    int major;  /* the axis of the slabs and of the wavefront; -1 to take each operation whole, in
                   turn */
    int minor;  /* an axis that is cut into tiles; or -1 */
    int parts;  /* slabs */
    int tile_count; /* with the seam of a periodic axis, which comes last */
    ptrdiff_t chunk, tile;
    FdsSharing sharing;
    FdsSlab *slabs;
    FdsSeam *seams; /* below each slab, for each tile */
    FdsLag *lags;  /* an operation at index i depends on nothing outside [i − below, i + above] */
    FdsBox *boxes; /* the points of each that need not wait for other ranks */
    FdsLag most;
    /* What the wavefront keeps in use: in so many arrays a chunk each, so many more layers in all,
     * and so many points beside a tile. */
    int arrays_in_use;
    ptrdiff_t layers_in_use, rim;
    int transient;    /* a buffer that is dead before the pass and after it, or -1 */
    FdsRange rows[2]; /* its rows in use, from those of a front; going up, and going down */
    /* On ranks: the layers of the overlap that each operation is computed on, and that each buffer
     * must be sent; and how many rows of a sweep that streams are among those. */
    FdsLag *needs, *incoming;
    ptrdiff_t seam_rows;
} FdsPass;

typedef struct {
    const FdsProgram *program;
    const FdsStorage *storage;
    int threads;
    int op_count;
    FdsOp *ops;
    FdsPass *passes; /* by first operation */
    FdsWork *works;  /* by action */
    int *rotation;   /* after a step, buffer b is what buffer rotation[b] was */
    int state_count;
    bool chains; /* a pass may go on into the next step */
    bool may_stream;
    int stream_count;
    FdsSplit split;
} FdsSchedule;

/* False if there is no memory; the schedule may be released either way. */
bool fds_schedule_create(FdsSchedule *schedule, const FdsProgram *program,
                         const FdsStorage *storage, int threads, bool chains);
void fds_schedule_release(FdsSchedule *schedule);

static inline int fds_seat_of(const FdsProgram *program, int array) {
    int i = 0;
    while (program->seats[i].array != array) i++;
    return program->seats[i].buffer;
}

static inline const FdsOp *fds_op_at(const FdsSchedule *schedule, int index) {
    return &schedule->ops[index % schedule->op_count];
}

static inline bool fds_op_streams(const FdsOp *op) {
    return op->kind == FDS_OP_ELIMINATE || op->kind == FDS_OP_SUBSTITUTE;
}

/* layout.c: cuts the operations into passes. False if there is no memory. */
bool fds_lay_out_passes(FdsSchedule *schedule);

/* lasting.c: marks the operations that last. The passes must be laid out. */
void fds_find_lasting(FdsSchedule *schedule);

/* The rows of a seam, or of a tile's skew. */
static inline ptrdiff_t fds_lag_width(const FdsPass *pass, int axis) {
    return pass->most.above[axis] + pass->most.below[axis];
}

/* With so many rows, a slab's two seams are independent. */
static inline ptrdiff_t fds_thinnest_slab(const FdsPass *pass) {
    return 2 * fds_lag_width(pass, pass->major) + 2;
}

/* Slabs of the first axis keep rows whole, unless there are too few of them to go round. */
static inline int fds_preferred_major(const FdsSchedule *schedule) {
    const FdsGrid *grid = &schedule->storage->grid;
    return fds_least_block(grid, 0) < 16 * schedule->threads &&
           fds_least_block(grid, 1) > 4 * fds_least_block(grid, 0);
}

#endif
