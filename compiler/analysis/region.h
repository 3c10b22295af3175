/* Where the scheme is stable, cell by cell, for a picture. */
#ifndef ANALYSIS_REGION_H
#define ANALYSIS_REGION_H

#include "analysis/amplification.h"
#include "analysis/stability.h"

enum { REGION_CELLS = 48 };

typedef struct {
    /* The plane of two ratios; or, if they are NULL, of θ along `direction` and Δt. */
    Expr *ratios[2];
    Mode direction; /* the mode at θ = π */
    double from[2], to[2];
    double here[2]; /* the file's own values */
    bool stable[REGION_CELLS * REGION_CELLS];
} Region;

Region *stable_region(Frozen *frozen, const Stability *stability,
                      const Amplification *amplification);

#endif
