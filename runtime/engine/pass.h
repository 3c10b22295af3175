/* Runs one pass, on all its threads. */
#ifndef FDS_PASS_H
#define FDS_PASS_H

#include "engine/crowding.h"
#include "engine/task.h"

/* On ranks, this is only the part that needs nothing from the others. */
void fds_run_pass(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks, int count,
                  FdsCrowding *crowding, FdsFindings *findings);

/* rim.c: that part while the halos travel, then the rest. All ranks get the same findings. */
void fds_run_pass_on_ranks(const FdsSchedule *schedule, const FdsPass *pass, const FdsTask *tasks,
                           int count, FdsCrowding *crowding, FdsFindings *findings);

#endif
