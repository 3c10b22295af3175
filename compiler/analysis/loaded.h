/* The arrays of `load`, read as the solver will read them. */
#ifndef ANALYSIS_LOADED_H
#define ANALYSIS_LOADED_H

#include "analysis/place.h"

/* At a half point the mean of the neighbours; beyond a side, the nearest value. Gives up if the
 * file cannot be read, or the grid is large. */
double loaded_value(Survey *survey, int file, Place place);

#endif
