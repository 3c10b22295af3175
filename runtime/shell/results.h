/* The files of --out: the final level, the numbered files of --every, and .pvd series. */
#ifndef FDS_RESULTS_H
#define FDS_RESULTS_H

#include "shell/options.h"

typedef struct {
    const FdsOptions *options;
    FdsSolver *solver;
    struct FdsResult *files; /* one for each output */
} FdsResults;

/* Before the solver is prepared: every file that the options name can be written, and none is
 * named twice. */
FdsStatus fds_check_paths(const FdsOptions *options, FdsError *error);

/* Close the results after a failure too. */
FdsStatus fds_results_open(FdsResults *results, const FdsOptions *options, FdsSolver *solver,
                           FdsError *error);
void fds_results_close(FdsResults *results);

FdsStatus fds_results_write_numbered(FdsResults *results, FdsError *error);
FdsStatus fds_results_write_final(FdsResults *results, FdsError *error);

/* Brings the .pvd files up to date. */
FdsStatus fds_results_publish(FdsResults *results, bool final, FdsError *error);

#endif
