/* An explicit scalar scheme is monotone if the new value never falls when an old one rises. */
#ifndef ANALYSIS_MONOTONE_H
#define ANALYSIS_MONOTONE_H

#include "model/binding.h"

typedef enum {
    MONOTONE_NOT_EXPLICIT, /* or not scalar */
    MONOTONE_UNKNOWN,
    MONOTONE_YES,
    MONOTONE_NO,
} MonotoneKind;

/* The derivative of the new value by an old one: its weight, if the scheme is linear. */
typedef struct {
    Expr *read, *slope;
} Slope;

typedef struct {
    MonotoneKind kind;  /* at the file's own values */
    const char *why;    /* of MONOTONE_UNKNOWN */
    LIST(Slope) slopes; /* the condition is that none is negative */
    int negative;       /* one that is, for MONOTONE_NO */
    bool linear, varies;
    bool sampled;    /* only some points or states were tried, so a yes is no proof */
    double range[2]; /* of the initial data, from which a nonlinear scheme's states were taken */
    /* The end of the monotone interval of Δt that starts at 0: 0 if there is none, and infinite if
     * it has no end. NaN if the scheme does not hold Δt. */
    double max_dt;
    bool keeps_constants; /* sources apart */
    bool has_source;
} Monotonicity;

/* Never fails. */
Monotonicity monotonicity_of(const Binding *binding);

#endif
