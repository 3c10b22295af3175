/* Brings a new solver to where its run starts: the initial data, or a checkpoint. */
#ifndef FDS_START_H
#define FDS_START_H

#include "shell/options.h"

FdsStatus fds_start_run(FdsSolver *solver, const FdsOptions *options, FdsError *error);

#endif
