/* One line of a system, as a band matrix.
 *
 * Every point that has a row is an unknown, those of the conditions too, and the components of a
 * point are neighbours. A periodic line is folded in the order 0, n-1, 1, n-2, …, which makes the
 * ring a band of twice the width. */
#ifndef FDS_LINE_H
#define FDS_LINE_H

#include "engine/method.h"
#include "lines/band.h"

typedef enum {
    FDS_LINE_SOUND,
    FDS_LINE_STIFF, /* it can be solved, but rounding may leave few digits */
    FDS_LINE_SINGULAR,
    FDS_LINE_NOT_FINITE,
} FdsLineState;

typedef struct {
    int place;       /* among the unknowns of a point */
    FdsBox open;     /* the points of its equation */
    bool floats;     /* it is fixed only up to a constant; if so: */
    double *balance; /* a left null vector, scaled so that balance·b is the miss… */
    int source;      /* …that is taken off this component's equation */
} FdsLinePart;

typedef struct {
    const FdsSystem *system;
    const FdsGrid *grid;
    ptrdiff_t first, points; /* the indices that have a row in any component */
    bool cyclic;
    int order;          /* of the differential operator, at most */
    FdsLinePart *parts; /* by component */
    FdsBand matrix, factors;
    double *scale;   /* the power of two that each row is multiplied by */
    double *vectors; /* room for two */
    double *weights; /* of one piece of a group */
    ptrdiff_t fault; /* the index at which a weight is not finite */
} FdsLine;

/* False if there is no memory; the line may be released either way. */
bool fds_line_create(FdsLine *line, const FdsSystem *system, const FdsGrid *grid);
void fds_line_release(FdsLine *line);
double fds_line_doubles_per_point(const FdsSystem *system);

static inline bool fds_lines_are_alike(const FdsSystem *system) {
    for (int g = 0; g < system->group_count; g++)
        if (system->groups[g].varies & ~(1U << system->axis)) return false;
    return true;
}

/* The axis along which neighbouring lines are taken together. */
static inline int fds_lane_axis(const FdsSystem *system, const FdsGrid *grid) {
    return grid->dims == 1 ? 1 : grid->dims - 1 - (system->axis == grid->dims - 1);
}

/* The row and column of a component at an index. */
static inline ptrdiff_t fds_line_slot(const FdsLine *line, int component, ptrdiff_t index) {
    ptrdiff_t n = line->points, i = index - line->first;
    if (line->cyclic) {
        if (i < 0 || i >= n) i = (i % n + n) % n;
        i = 2 * i < n ? 2 * i : 2 * (n - 1 - i) + 1;
    }
    return i * line->system->component_count + line->parts[component].place;
}

/* These take the line as a box that is one point thick across the axis. */
FdsLineState fds_line_factor(FdsLine *line, const FdsFrame *frame, FdsBox where);
/* The error for a line that is singular or not finite. */
FdsStatus fds_line_refuse(const FdsLine *line, FdsBox where, FdsLineState state, FdsError *error);
/* For a stiff one. */
void fds_line_warn(const FdsSystem *system, FdsLog *log);
/* By its condition number, and the order of its operator. */
FdsLineState fds_line_verdict(double condition, ptrdiff_t points, int order);
/* Into x, scaled as the rows are. */
void fds_line_read(const FdsLine *line, const FdsFrame *frame, FdsBox where, double *x);
void fds_line_write(const FdsLine *line, const FdsFrame *frame, FdsBox where, const double *x);

#endif
