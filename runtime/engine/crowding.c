#include "engine/crowding.h"

#include <math.h>
#include <time.h>

/* In seconds: how long the threads are watched, the loss that may be a passing interruption, and
 * the longest time that they are left idle. */
static const double TRIAL = 0.02, FORGIVEN = 0.015, LONGEST_REST = 4;
/* So trying them again costs a twentieth of the time. */
static const double REST_PER_LOSS = 20;

double fds_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void fds_note_pass(FdsCrowding *crowding, double start, double end, double alone) {
    crowding->together += end - start;
    crowding->alone += alone;
    if (crowding->together < TRIAL) return;
    crowding->loss = fmax(0, crowding->loss + crowding->together - crowding->alone);
    crowding->together = crowding->alone = 0;
    if (crowding->loss <= FORGIVEN) return;
    crowding->alone_until = end + fmin(LONGEST_REST, REST_PER_LOSS * crowding->loss);
    crowding->loss = 0;
}
