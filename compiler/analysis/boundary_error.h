/* The truncation error of each boundary row, apart from that of the interior. */
#ifndef ANALYSIS_BOUNDARY_ERROR_H
#define ANALYSIS_BOUNDARY_ERROR_H

#include "analysis/balance.h"

void add_boundary_errors(Truncation *result, Audit *audit);

#endif
