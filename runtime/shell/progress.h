/* A run as its user sees it while it lasts: the progress bar, and the signals that stop it. */
#ifndef FDS_PROGRESS_H
#define FDS_PROGRESS_H

#include "engine/crowding.h"
#include "engine/solver.h"

typedef struct {
    bool enabled; /* standard error is a terminal */
    bool shown;
    double started, drawn; /* in fds_seconds */
    int64_t first_step;
    double first_fraction;
} FdsBar;

FdsBar fds_bar_start(const FdsSolver *solver);
/* Draws a few times a second at most, and not at all in a short run. */
void fds_bar_update(FdsBar *bar, const FdsSolver *solver, const FdsNames *names);
void fds_bar_clear(FdsBar *bar);

/* From now on SIGINT, SIGTERM and SIGHUP leave no partial file. If `deferred`, they only ask the
 * run to stop; a second Ctrl-C, a second or more later, ends it at once. On ranks SIGUSR1 counts
 * too: mpirun passes that on, and does not kill after it. */
void fds_catch_signals(bool deferred, bool on_ranks);

/* The signal that asked the run to stop, or 0. */
int fds_stop_signal(void);

/* Ends the process as the signal would have, so that a calling script stops too. */
void fds_die_of_signal(int number);

#endif
