/* The command line of a standalone solver. */
#ifndef FDS_MAIN_H
#define FDS_MAIN_H

#include "fds.h"

/* Returns the exit status. */
int fds_main(const FdsScheme *scheme, int argc, char **argv);

#endif
