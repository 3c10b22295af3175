/* One array for each component of a system, laid out as the grid's are. */
#ifndef FDS_LEVELS_H
#define FDS_LEVELS_H

#include "engine/box.h"

/* Zeroed; ends all ranks if there is no memory. Releasing NULL does nothing. */
double **fds_grab_levels(const FdsSystem *system, const FdsGrid *grid);
void fds_release_levels(double **levels, const FdsGrid *grid);

/* The arrays of its unknowns; the list is to be freed. */
double **fds_unknowns_of(const FdsSystem *system, const FdsFrame *frame);

/* Brings in the neighbours' values of them, as far as a condition may reach. */
void fds_exchange_unknowns(const FdsSystem *system, const FdsFrame *frame);

#endif
