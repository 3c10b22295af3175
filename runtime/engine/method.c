#include "engine/method.h"

#include <stdlib.h>

void fds_log_iteration(FdsLog *log, double size) {
    if (log->iterations == log->capacity) {
        long capacity = 2 * log->capacity + 64;
        double *larger = realloc(log->history, sizeof *larger * (size_t)capacity);
        /* Without memory the count goes on and the history stops. */
        if (larger) {
            log->history = larger;
            log->capacity = capacity;
        }
    }
    if (log->iterations < log->capacity) log->history[log->iterations] = size;
    log->iterations++;
}
