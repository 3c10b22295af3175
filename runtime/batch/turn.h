/* Vectors that hold one point of each of FDS_LANES contiguous lines. */
#ifndef FDS_TURN_H
#define FDS_TURN_H

#include "batch/vector.h"
#include "engine/method.h"

static inline FdsVector fds_gather(double *const *lines, ptrdiff_t i) {
    FdsVector vector = {0};
    FDS_UNROLL for (int lane = 0; lane < FDS_LANES; lane++) vector[lane] = lines[lane][i];
    return vector;
}

static inline void fds_scatter(double *const *lines, ptrdiff_t i, FdsVector vector) {
    FDS_UNROLL for (int lane = 0; lane < FDS_LANES; lane++) lines[lane][i] = vector[lane];
}

/* The same for FDS_LANES points from `at` on. */
FDS_INLINE void fds_load_turned(FdsVector block[FDS_LANES], double *const *lines, ptrdiff_t at) {
    FDS_UNROLL for (int k = 0; k < FDS_LANES; k++) block[k] = fds_load_vector(lines[k] + at);
    fds_transpose(block);
}

FDS_INLINE void fds_store_turned(double *const *lines, ptrdiff_t at, FdsVector block[FDS_LANES]) {
    fds_transpose(block);
    FDS_UNROLL for (int k = 0; k < FDS_LANES; k++) fds_store_vector(lines[k] + at, block[k]);
}

FDS_INLINE void fds_fetch(const FdsUpcoming *upcoming, ptrdiff_t at, int points) {
    for (int i = 0; i < upcoming->count; i++)
        FDS_UNROLL for (int k = 0; k < points; k += 8)
            __builtin_prefetch(upcoming->arrays[i] + at + k, 0, 2);
}

#endif
