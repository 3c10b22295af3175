/* Frozen formulas at one place and time, where the state is that of the initial data. */
#ifndef ANALYSIS_PLACE_H
#define ANALYSIS_PLACE_H

#include "analysis/survey.h"

typedef struct {
    double index[MAX_AXES]; /* a half number on half points */
    double t;
} Place;

typedef LIST(Place) Places;

/* The last whole index of an axis on the file's grid, and what a bound of a Box is there. */
double grid_last_index(const Binding *binding, int axis);
double grid_bound(const Binding *binding, int axis, int bound);
double place_coordinate(const Binding *binding, Place place, int axis);

/* Points of a box, of a level that lives on `half`: all of them, or about `most` spread evenly.
 * Only the axes, and time, that `traits` names are walked. `*all` says whether none was left out.
 */
Places places_in(const Survey *survey, Box box, Offset half, unsigned traits, int most, bool *all);

/* Every node of the expressions once, arguments first. */
Exprs nodes_of_all(Exprs expressions);

/* `nodes` is nodes_of_all(expressions). */
void place_values(Survey *survey, Place place, double dt, Exprs expressions, Exprs nodes,
                  double *values);
double place_value(Survey *survey, Place place, double dt, Expr *e);

/* Each `if`, abs, sign, min and max replaced by its branch, where that is the same for every Δt.
 * With no place, only those that are also the same everywhere. `*any` is set if a branch was chosen
 * by more than numbers. */
Exprs take_branches(Survey *survey, const Place *place, Exprs expressions, bool *any);

/* As formulas in Δt, exact numbers, π and calls. */
Exprs place_exactly(Survey *survey, Place place, Exprs expressions);

/* A fraction within 1e-12 of the value, and a simple one if it is within rounding. */
Expr *number_near(Graph *graph, double value);

#endif
