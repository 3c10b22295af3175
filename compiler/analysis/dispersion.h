/* The scheme's modes beside the PDE's: damping, phase, and how far a step can reach. */
#ifndef ANALYSIS_DISPERSION_H
#define ANALYSIS_DISPERSION_H

#include "analysis/stability.h"

enum { DISPERSION_PARTS = 128 };

/* For waves along one axis, at θ = π k/DISPERSION_PARTS. NaN where there is no value. */
typedef struct {
    double largest[DISPERSION_PARTS + 1];   /* |z| of all roots */
    double principal[DISPERSION_PARTS + 1]; /* |z| of the root that follows the PDE's mode */
    double exact[DISPERSION_PARTS + 1];     /* |exp(λΔt)| */
    double speed[DISPERSION_PARTS + 1];     /* the scheme's phase speed over the PDE's */
    bool travels;
} Dispersion;

/* Without the PDE's modes only `largest` has values. */
Dispersion *dispersion_along(Frozen *frozen, Place place, int axis);

/* A shortest wave that flips its sign at each step and barely decays, though the PDE damps it. */
typedef struct {
    bool found;
    Mode mode;
    double root, exact;
} Ringing;

Ringing dispersion_ringing(Frozen *frozen, Place place);

typedef struct {
    /* By axis, downwards and upwards, in cells. Infinite for an implicit step; for diffusion. */
    double scheme[MAX_AXES][2]; /* a step */
    double pde[MAX_AXES][2];    /* a unit of time, at the worst place */
    bool pde_known, pde_endless;
    double max_dt; /* beyond it the PDE's domain of dependence leaves the scheme's, diagonals too */
} Dependence;

Dependence dependence_of(Frozen *frozen, Place worst);

#endif
