/* How threads share a pass's rows without waiting for each other. Cores seldom run equally fast, so
 * the seams between the slabs move, and each is done by whichever neighbour comes to it later. */
#ifndef FDS_SEAMS_H
#define FDS_SEAMS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* All zeros when a pass starts. */
typedef struct {
    atomic_ptrdiff_t claimed;
    atomic_int arrivals; /* one more once it is closed */
} FdsSeam;

/* Takes up to `wanted` of the rows that two threads approach from opposite ends. Returns how many.
 */
ptrdiff_t fds_claim_rows(FdsSeam *seam, ptrdiff_t wanted, ptrdiff_t open_rows);

/* Says that one side is ready. True for the later of the two, which is to do the seam and close it.
 */
static inline bool fds_reach_seam(FdsSeam *seam) {
    return atomic_fetch_add(&seam->arrivals, 1) == 1;
}

static inline void fds_close_seam(FdsSeam *seam) { atomic_store(&seam->arrivals, 3); }
static inline bool fds_seam_is_closed(FdsSeam *seam) { return atomic_load(&seam->arrivals) == 3; }

/* What is kept of a slab from one pass to the next. */
typedef struct {
    double drift;  /* rows from where it would start if all were equal */
    double finish; /* when its thread was done */
    double pace;   /* seconds a row */
} FdsSlab;

/* Moves the seams so that the threads will finish closer together, by no more than `slack` rows. */
void fds_drift_seams(FdsSlab *slabs, int count, double slack);

#endif
