/* Numbers that follow a run, as CSV: probes, reductions, and the history of an iteration. */
#ifndef FDS_MONITOR_H
#define FDS_MONITOR_H

#include "shell/journal.h"
#include "shell/options.h"

typedef struct {
    const FdsOptions *options;
    FdsSolver *solver;
    FdsJournal probes, reductions;
} FdsMonitor;

/* Close the monitor after a failure too. */
FdsStatus fds_monitor_open(FdsMonitor *monitor, const FdsOptions *options, FdsSolver *solver,
                           FdsError *error);
void fds_monitor_close(FdsMonitor *monitor);

/* Adds the present step's rows. */
FdsStatus fds_monitor_sample(FdsMonitor *monitor, FdsError *error);

/* Brings the files up to date; the history is written only the final time. */
FdsStatus fds_monitor_publish(FdsMonitor *monitor, bool final, FdsError *error);

#endif
