/* The stencil of each equation: the points that it reads, level by level, with their weights. */
#ifndef ANALYSIS_FOOTPRINT_H
#define ANALYSIS_FOOTPRINT_H

#include "model/binding.h"

typedef struct {
    Expr *read;
    Expr *weight; /* in left side − right side; NULL where the equation is not linear in it */
} FootprintPoint;

typedef struct {
    int field;
    Tag tag;
    bool is_unknown;
    LIST(FootprintPoint) points;
} FootprintLevel;

typedef struct {
    LIST(FootprintLevel) levels; /* the unknown first, then the newest */
    int point_count;
    bool linear;
    bool has_source;
    Expr *only_weight; /* of the unknown, if the equation is explicit */
} Footprint;

/* May bail at a limit of the graph. */
Footprint footprint_of(const Equation *equation, const Entry *entry);

/* The share of a derivative of the solution in a read's Taylor series about n + time and `place`,
 * without the steps: Π shift^k/k!. */
Expr *taylor_share(const Expr *read, const Expr *derivative, Ratio time, Offset place);

#endif
