/* What the methods for assembled systems say when they fail, on one process or on ranks. */
#ifndef FDS_VERDICTS_H
#define FDS_VERDICTS_H

#include "engine/method.h"

FdsStatus fds_read_tolerance(const FdsSystem *system, const FdsFrame *frame, double *tolerance,
                             FdsError *error);

FdsStatus fds_call_singular(const FdsSystem *system, FdsError *error);
FdsStatus fds_call_unconverged(const FdsSystem *system, long iterations, double residual,
                               double tolerance, FdsError *error);
FdsStatus fds_call_weight_not_finite(const FdsSystem *system, int component, FdsError *error);
FdsStatus fds_call_right_side_not_finite(const FdsSystem *system, const FdsFrame *frame,
                                         FdsError *error);
void fds_warn_nearly_singular(const FdsSystem *system, FdsLog *log);

#endif
