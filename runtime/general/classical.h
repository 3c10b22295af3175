/* Coarsening after Ruge and Stüben: each unknown follows the neighbours that pull on it most. */
#ifndef FDS_GENERAL_CLASSICAL_H
#define FDS_GENERAL_CLASSICAL_H

#include "general/sparse.h"

/* Chooses coarse unknowns, and gives the interpolation from them and their sites, to be freed.
 * Components are kept apart. False if there is no memory; both may be released either way. */
bool fds_classical_interpolation(const FdsSparse *matrix, FdsSparse *interpolation,
                                 FdsSite **coarse_sites);

#endif
