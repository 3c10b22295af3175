/* The command line of a standalone solver. */
#ifndef FDS_MAIN_H
#define FDS_MAIN_H

#include "fds.h"

/* Returns the exit status. */
int fds_main(const FdsScheme *scheme, int argc, char **argv);

/* The same on one of a team's ranks. */
int fds_main_in_team(const FdsScheme *scheme, FdsTeam *team, int argc, char **argv);

/* Before OpenMP starts. */
void fds_spare_idle_cores(void);

#endif
