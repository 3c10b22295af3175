/* Reads the array of a `load("…")`. */
#ifndef FDS_LOAD_H
#define FDS_LOAD_H

#include "engine/error.h"

/* Fills the grid's whole points of `array` from a .npy or .csv file. Errors name `place`. */
FdsStatus fds_load(const char *path, const FdsGrid *grid, double *array, const FdsPlace *place,
                   FdsError *error);

#endif
