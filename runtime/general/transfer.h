/* Between a grid and the one that has every other point along one axis. */
#ifndef FDS_GENERAL_TRANSFER_H
#define FDS_GENERAL_TRANSFER_H

#include "stencil/matrix.h"

typedef struct {
    int axis;
    bool periodic;
    ptrdiff_t fine, coarse; /* counts along the axis */
    /* Coarse point I is fine point 2I + shift. On an odd ring the last fine point is always coarse,
     * so that no two points side by side are dropped. */
    int shift;
    /* For each coarse point, its weight in the dropped points below and above it; then, from number
     * `gathering` on, theirs in it. Every point of axis 2 is stored. */
    FdsTable weights;
    int gathering;
} FdsTransfer;

static inline ptrdiff_t fds_fine_index(const FdsTransfer *transfer, ptrdiff_t coarse) {
    return fds_least(2 * coarse + transfer->shift, transfer->fine - 1);
}

/* Of the coarse point at a fine one, or else the next above, which may be one past the last. */
static inline ptrdiff_t fds_coarse_index(const FdsTransfer *transfer, ptrdiff_t fine) {
    return (fine - transfer->shift + 1) >> 1;
}

static inline bool fds_is_kept(const FdsTransfer *transfer, ptrdiff_t fine) {
    ptrdiff_t coarse = fds_coarse_index(transfer, fine);
    return coarse < transfer->coarse && fds_fine_index(transfer, coarse) == fine;
}

void fds_restrict(const FdsTransfer *transfer, const double *fine, double *coarse, int threads);

/* Adds to `fine`, or replaces it. */
void fds_interpolate(const FdsTransfer *transfer, const double *coarse, double *fine, bool adds,
                     int threads);

/* Makes the transfer and the coarse matrix from a matrix of one block. `turn` counts the times that
 * this axis was halved before. False if there is no memory; both may be released either way. */
bool fds_coarsen(const FdsMatrix *fine, int axis, int turn, bool symmetric, int threads,
                 FdsTransfer *transfer, FdsMatrix *coarse);

/* A row, with its taps lumped by the side that they lie on. */
typedef struct {
    double pull[FDS_AXES][2]; /* minus the sum of the weights below and above */
    double sum, magnitude, diagonal;
} FdsLumps;

FdsLumps fds_lump(const FdsBlock *block, const ptrdiff_t at[FDS_AXES]);

#endif
