/* What a run prints: its summary, as text or JSON, and its errors and warnings. */
#ifndef FDS_SUMMARY_H
#define FDS_SUMMARY_H

#include "shell/options.h"

/* `seconds` were spent stepping, from `first_step` on. */
FdsStatus fds_print_summary(const FdsOptions *options, FdsSolver *solver, int64_t first_step,
                            double seconds, FdsError *error);

void fds_print_warning(const FdsOptions *options, const FdsError *warning);
void fds_print_error(const FdsOptions *options, const FdsError *error);

#endif
