/* Whether the threads are worth having just now. On a busy machine they wait for whichever of them
 * has no core, and one thread taking every slab in turn is faster. The result is the same either
 * way. */
#ifndef FDS_CROWDING_H
#define FDS_CROWDING_H

#include <stdbool.h>

/* All zeros at first. */
typedef struct {
    /* Seconds that the latest passes took, and would have taken on one thread. */
    double together, alone;
    double loss; /* what the threads have cost, and not yet made up for */
    double alone_until;
} FdsCrowding;

/* Seconds on a steady clock. */
double fds_seconds(void);

static inline bool fds_is_crowded(const FdsCrowding *crowding, double now) {
    return now < crowding->alone_until;
}

/* After a pass on several threads. */
void fds_note_pass(FdsCrowding *crowding, double start, double end, double alone);

#endif
