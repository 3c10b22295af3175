/* What the engine asks of a way to solve a linear system. */
#ifndef FDS_METHOD_H
#define FDS_METHOD_H

#include "engine/box.h"
#include "engine/error.h"

/* What one system keeps between steps; all zeros before its first solve. Whatever is kept, a
 * solve's result depends only on the frame, so that a resumed run gives the same bytes. */
typedef struct {
    struct FdsLines *lines;
    struct FdsSweep *sweep;
    struct FdsGeneral *general;
    struct FdsRelaxation *relaxation;
    struct FdsParted *parted;
    struct FdsHypre *hypre;
} FdsWork;

/* How the iterations went, over all the systems of a run. */
typedef struct {
    long iterations; /* of the last iterative solve; -1 if there was none */
    double *history; /* its change or residual after each iteration */
    long capacity;
    FdsError warning; /* the first one; its text is empty if there was none */
} FdsLog;

/* An iterative solve sets log->iterations to 0, then calls this after each iteration. */
void fds_log_iteration(FdsLog *log, double size);

/* How the first axis is shared among threads: in equal slabs, with rows kept back at each seam. */
typedef struct {
    int parts;
    ptrdiff_t margin;
} FdsSplit;

/* Where a part's slab starts, in this rank's block of an axis. */
static inline ptrdiff_t fds_part_start(const FdsGrid *grid, int axis, int parts, int part) {
    const FdsInterval block = fds_block(grid, axis);
    return block.lo + fds_slab_start(block.hi - block.lo, parts, part);
}

/* Arrays, shifted so that a box's points in them are what the pass will soon need from memory. A
 * sweep that is bound by arithmetic fetches them meanwhile. */
typedef struct {
    int count;
    const double *arrays[4];
} FdsUpcoming;

/* A line method in pieces, which the engine runs on parts of the grid between its other loops. */
typedef struct {
    /* Whether lines along the first axis can be taken in the three steps at the end. */
    bool (*streams)(const FdsSystem *system, const FdsGrid *grid);
    /* Whether whole lines can be taken a box at a time. */
    bool (*takes_boxes)(const FdsSystem *system, const FdsGrid *grid);
    /* Whether `factor` must be called again in every step. */
    bool (*factors_each_step)(const FdsSystem *system, const FdsGrid *grid);
    /* Before the others, outside any parallel region. `split` is NULL unless it is to stream. */
    FdsStatus (*factor)(const FdsSystem *system, const FdsFrame *frame, const FdsSplit *split,
                        int threads, FdsWork *work, FdsError *error);
    FdsStatus (*lines)(FdsWork *work, const FdsFrame *frame, FdsBox box,
                       const FdsUpcoming *upcoming, int thread, FdsError *error);
    /* Each part eliminates along its own rows, in order; the rows at the seams are solved together;
     * each part substitutes back. `descending` is the direction of the elimination. */
    void (*eliminate)(FdsWork *work, const FdsFrame *frame, FdsBox box, int part, bool descending,
                      int thread);
    FdsStatus (*join)(FdsWork *work, const FdsFrame *frame, bool descending, FdsLog *log,
                      FdsError *error);
    void (*substitute)(FdsWork *work, const FdsFrame *frame, FdsBox box, int part, bool descending);
} FdsPieces;

struct FdsMethod {
    /* Called outside any parallel region; it may use up to `threads` threads. */
    FdsStatus (*solve)(const FdsSystem *system, const FdsFrame *frame, int threads, FdsWork *work,
                       FdsLog *log, FdsError *error);
    void (*release)(FdsWork *work);
    /* About how many doubles it needs for each point of each component, to refuse a grid in time.
     */
    double (*doubles_per_point)(const FdsSystem *system);
    const FdsPieces *pieces; /* NULL if it has none */
    bool by_lines;           /* all taps lie along the system's axis */
};

#endif
