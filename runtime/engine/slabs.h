/* The ways in which threads take a pass's slabs and seams. */
#ifndef FDS_SLABS_H
#define FDS_SLABS_H

#include "engine/wave.h"

/* Before the threads start. */
void fds_open_seams(const FdsPass *pass);

/* Every thread of a team calls this. Returns the seconds that all slabs would take at its pace. */
double fds_run_slabs(FdsRunner *runner, int team);

/* After a pass on several threads. */
void fds_balance_slabs(const FdsGrid *grid, const FdsPass *pass);

#endif
