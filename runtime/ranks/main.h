/* The command line of a solver that mpirun starts. */
#ifndef FDS_RANKS_MAIN_H
#define FDS_RANKS_MAIN_H

#include "fds.h"

/* Returns the exit status, which is the same on every rank. */
int fds_main_on_ranks(const FdsScheme *scheme, int argc, char **argv);

#endif
