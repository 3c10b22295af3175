/* The places at which coefficients are frozen, and the search for the worst of them. */
#ifndef ANALYSIS_FROZEN_PLACES_H
#define ANALYSIS_FROZEN_PLACES_H

#include "analysis/modes.h"

typedef struct {
    Places distinct; /* one for each different set of weights */
    Places extreme;  /* a few of them, where some weight is greatest or least; the heaviest first */
    int tried;
    bool all; /* every point of the grid was tried */
} FrozenPlaces;

/* Gives up if there is no place with finite weights, or the step has no derivative. */
FrozenPlaces frozen_places(Amplifier *amplifier);

/* The highest peak at this Δt, and where it is. */
Peak frozen_peak(Amplifier *amplifier, const FrozenPlaces *places, double dt, Place *where);

#endif
