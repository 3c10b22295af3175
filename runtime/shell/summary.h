/* What a run prints: its summary, as text or JSON, and its errors and warnings. */
#ifndef FDS_SUMMARY_H
#define FDS_SUMMARY_H

#include "engine/team.h"
#include "shell/options.h"

/* What stepping has taken, from `first_step` on. */
typedef struct {
    int64_t first_step;
    double seconds;
    FdsTraffic traffic;
} FdsEffort;

/* Of a team, all ranks call these, and the first prints. */
FdsStatus fds_print_summary(const FdsOptions *options, FdsSolver *solver, FdsEffort effort,
                            FdsError *error);
void fds_print_warning(const FdsOptions *options, const FdsError *warning);
void fds_print_error(const FdsOptions *options, const FdsError *error);

#endif
