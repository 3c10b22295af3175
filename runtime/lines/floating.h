/* A line whose components float: a constant may be added to each without changing any row. */
#ifndef FDS_FLOATING_H
#define FDS_FLOATING_H

#include "lines/line.h"

/* Marks and counts them in the assembled matrix, and gives them the last places of a point. Their
 * last columns, which depend on the rest, are then the last of all. */
int fds_floating_find(FdsLine *line);

/* After factoring. False if no constant taken off a source could give a solution. */
bool fds_floating_prepare(FdsLine *line);

/* Before a solve: takes each miss off the right side, or refuses it. */
FdsStatus fds_floating_balance(const FdsLine *line, const FdsFrame *frame, double *x, FdsLog *log,
                               FdsError *error);

/* After a solve: makes each one's integral 0. */
void fds_floating_settle(const FdsLine *line, double *x);

#endif
