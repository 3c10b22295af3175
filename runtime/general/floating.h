/* Components that are fixed only up to a constant.
 *
 * The iteration solves A x = b - miss, for x and the constant miss together: it takes a constant
 * source off every residual, so as to leave a sum of 0. That needs no left null vector. */
#ifndef FDS_GENERAL_FLOATING_H
#define FDS_GENERAL_FLOATING_H

#include "general/problem.h"

/* Does so, and gives the constants by component unless `taken` is NULL. False if none floats. */
bool fds_take_off_constants(const FdsProblem *problem, double *residual, double *taken,
                            int threads);

/* The mean size of a component's source, boundary data included. Before folding. */
double fds_source_size(const FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                       int component);

/* Adds the constant that makes its integral 0 to the solution in its array. */
void fds_settle_constant(const FdsProblem *problem, const FdsSystem *system, const FdsFrame *frame,
                         int component);

#endif
