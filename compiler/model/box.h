/* Boxes of indices on a grid whose size is not known yet.
 *
 * Every bound is near one end of its axis, so the model reasons about one huge grid whose last
 * whole index is LAST: {1, LAST - 1} is the inside of any grid. Index i of a level on half points
 * is the point i + ½. */
#ifndef MODEL_BOX_H
#define MODEL_BOX_H

#include "algebra/expr.h"

enum { LAST = 1 << 24 };

/* Both bounds belong to it. An axis that the grid lacks has 0 and 0. */
typedef struct {
    int bound[MAX_AXES][2];
} Box;

typedef LIST(Box) Boxes;

bool box_is_empty(Box box);
bool box_equal(Box a, Box b);
bool box_contains(Box outer, Box inner);
Box box_empty(void);
Box box_meet(Box a, Box b);
/* The least box that holds both. */
Box box_hull(Box a, Box b);
Box box_move(Box box, const int by[MAX_AXES]);

/* The parts of `box` that none of `covers` holds. */
Boxes box_subtract(Arena *arena, Box box, Boxes covers);

#endif
