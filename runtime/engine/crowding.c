#include "engine/crowding.h"

#include <math.h>
#include <time.h>

/* In seconds: how long the threads are watched, and the first and the longest time that they are
 * left idle. */
static const double TRIAL = 0.02, FIRST_REST = 0.3, LONGEST_REST = 4;

double fds_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void fds_note_pass(FdsCrowding *crowding, double start, double alone) {
    const double now = fds_seconds();
    crowding->together += now - start;
    crowding->alone += alone;
    if (crowding->together < TRIAL) return;
    const bool paid = crowding->together < crowding->alone;
    /* One bad trial may be a passing interruption. */
    if (!paid && crowding->patience > 0) crowding->alone_until = now + crowding->patience;
    crowding->patience = paid ? 0 : fmin(LONGEST_REST, fmax(FIRST_REST, 4 * crowding->patience));
    crowding->together = crowding->alone = 0;
}
