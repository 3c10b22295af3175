/* An explicit scalar scheme as u[n+1] = rest − Σ (Δt/Δx)(F[j+½] − F[j−½]). */
#ifndef ANALYSIS_CONSERVATION_H
#define ANALYSIS_CONSERVATION_H

#include "model/binding.h"

typedef enum {
    CONSERVATION_NOT_EXPLICIT, /* or not scalar */
    CONSERVATION_FOUND,
    CONSERVATION_NONE,      /* proved */
    CONSERVATION_NOT_FOUND, /* in `leftover`, an identity may yet hide one */
    CONSERVATION_TOO_LARGE,
} ConservationKind;

typedef struct {
    ConservationKind kind;
    const Level *level;
    Expr *rest;           /* at the point alone: the old value, and any source */
    Expr *flux[MAX_AXES]; /* at the face after the point */
    bool keeps_sum;       /* the rest is one old value */
    Expr *leftover;       /* the terms that are neither; NULL if there is none */
} Conservation;

/* Never fails. */
Conservation conservation_of(const Binding *binding);

#endif
