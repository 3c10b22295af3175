/* Whether the threads are worth having just now. On a busy machine they wait for whichever of them
 * has no core, and one thread taking every slab in turn is faster. The result is the same either
 * way. */
#ifndef FDS_CROWDING_H
#define FDS_CROWDING_H

#include <stdbool.h>

/* All zeros at first. */
typedef struct {
    double together,
        alone; /* seconds that the latest passes took, and would have taken on one thread */
    double alone_until, patience;
} FdsCrowding;

/* Seconds on a steady clock. */
double fds_seconds(void);

static inline bool fds_is_crowded(const FdsCrowding *crowding, double now) {
    return now < crowding->alone_until;
}

/* After a pass on several threads that ran from `start` until now. */
void fds_note_pass(FdsCrowding *crowding, double start, double alone);

#endif
