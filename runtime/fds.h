/* What a generated scheme and the runtime agree on.
 *
 * A scheme is a set of kernels, each a loop over a box that it is given, and tables that say in
 * which order they run. Axes are in the order of the file's grids; the last one is contiguous in
 * memory. */
#ifndef FDS_H
#define FDS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FDS_AXES = 3 };

/* Indices lo ≤ i < hi on each axis. An axis that the grid lacks runs over [0, 1). */
typedef struct {
    ptrdiff_t lo[FDS_AXES], hi[FDS_AXES];
} FdsBox;

/* A box before the grid's size is known: first and last index, where FDS_LAST stands for the axis's
 * last whole index, as in {1, FDS_LAST - 1}. */
enum { FDS_LAST = 1 << 24 };
typedef struct {
    int first, last;
} FdsRange;

typedef struct FdsTeam FdsTeam;

/* One rank's part of a grid; all zeros without ranks. Indices are those of the whole grid on every
 * rank, and on a periodic axis that is cut they run on past its ends. */
typedef struct {
    FdsTeam *team;
    int parts[FDS_AXES],
        place[FDS_AXES];   /* ranks along each axis, and this one's number among them */
    FdsBox block;          /* its whole points; the ghosts beyond an end belong to the rank there */
    int overlap[FDS_AXES]; /* layers of its neighbours' points that its loops may compute or read */
    int kept[FDS_AXES];    /* and those that its arrays have room for */
} FdsPortion;

/* Every array has this layout: point (i, j, k) is at i*stride[0] + j*stride[1] + k*stride[2]. Index
 * i of a level on half points is the point i + ½. */
typedef struct {
    int dims;
    ptrdiff_t count[FDS_AXES];  /* whole points; 1 on an axis that the grid lacks */
    ptrdiff_t stride[FDS_AXES]; /* 1 on the last axis, and 0 beyond it */
    int halo[FDS_AXES];         /* indices -halo to count + halo - 1 exist */
    bool periodic[FDS_AXES];
    bool centred[FDS_AXES][2]; /* that end lies half a step outside the whole points */
    double from[FDS_AXES], to[FDS_AXES], step[FDS_AXES];
    /* By axis, whole or half points, and index. They wrap on a periodic axis. Coordinates are there
     * for the points of every field; the other tables only if a kernel reads them. */
    const double *coordinate[FDS_AXES][2];
    const double *index[FDS_AXES][2];
    const char *name[FDS_AXES];
    FdsPortion portion;
} FdsGrid;

/* What a kernel sees of one time step. */
typedef struct {
    const FdsGrid *grid;
    double t, dt, n;
    double *value;  /* the params, then the scheme's constants and reductions */
    double **array; /* the levels and tables; each points at index 0 */
} FdsFrame;

/* A place in the .fds file, for messages. */
typedef struct {
    int line, column;
    const char *excerpt; /* the line, and carets under it; ends in a line end */
} FdsPlace;

/* Linear systems.
 *
 * A system is a list of groups of rows, one row a point. A point's row is that of the last group
 * that holds it, and a row's taps reach only points that have rows, wrapping on a periodic axis.
 * Each component has one group that is the scheme's equation, on its open points; these come first.
 * The others are boundary conditions, on points outside those. */

typedef struct {
    int component;
    int offset[FDS_AXES];
} FdsTap;

/* Writes the weight of each tap at each point of the box: out[tap * points + point], the points in
 * the order of memory, without gaps. */
typedef void FdsWeights(const FdsFrame *frame, FdsBox box, double *out);

typedef struct {
    int component;
    FdsRange range[FDS_AXES];
    /* If so, tap 0 is the row's own point with weight 1, and the group is one point thick along
     * `axis`, at its low (0) or high (1) `end`. Its other taps reach open points, or points of
     * earlier groups. */
    bool is_condition;
    int axis, end;
    int tap_count;
    const FdsTap *taps;
    FdsWeights *weights;
    unsigned varies; /* bit a is set if the weights change along axis a */
} FdsRows;

typedef struct {
    const char *name; /* as in the file: "u[n+1]" */
    /* On entry it holds the right side of every row. On return it holds the solution at the open
     * points; the kernels that follow set the rest. */
    int array;
    int guess; /* the array that iterations start from, or -1 for zero; never the same as `array` */
    bool half[FDS_AXES];
    /* As one weight: how large the terms of the equation's right side are before they cancel. NULL
     * unless the equation may fix its unknown only up to a constant. */
    FdsWeights *term_sizes;
} FdsComponent;

typedef struct FdsMethod FdsMethod;

typedef struct {
    const FdsMethod *method;
    FdsPlace place;
    int component_count;
    const FdsComponent *components;
    int group_count;
    const FdsRows *groups;
    bool moves;     /* the weights change from step to step */
    int axis;       /* for line methods: all taps lie along it, and so do the conditions' `axis` */
    int tolerance;  /* index into frame->value, or -1 for the default of 1e-10 */
    int relaxation; /* index into frame->value of SOR's ω, or -1 to estimate it */
} FdsSystem;

/* Each is linked only if a scheme names it. */
extern const FdsMethod fds_method_lines;   /* one line at a time, by elimination with pivoting */
extern const FdsMethod fds_method_sweep;   /* many lines at once, in vectors */
extern const FdsMethod fds_method_general; /* Krylov iteration with multigrid */
extern const FdsMethod fds_method_jacobi, fds_method_gauss_seidel, fds_method_sor;

/* On ranks, these take the place of the general solver and of Jacobi's iteration. */
extern const FdsMethod fds_method_hypre, fds_method_hypre_jacobi;

typedef struct FdsScheme FdsScheme;

#endif
