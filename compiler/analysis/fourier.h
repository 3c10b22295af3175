/* The Fourier analysis of a scheme, whole. Each part that could not be had comes with the reason,
 * in a member named why_no_…, which is NULL otherwise. Nothing here gives a diagnostic or bails. */
#ifndef ANALYSIS_FOURIER_H
#define ANALYSIS_FOURIER_H

#include "analysis/condition.h"
#include "analysis/dispersion.h"
#include "analysis/matrix_method.h"
#include "analysis/modified.h"
#include "analysis/region.h"
#include "analysis/sweeps.h"

typedef struct {
    Survey *survey;
    Frozen *frozen;         /* NULL if there is no frozen step */
    const FrozenStep *step; /* may be there even so */

    Stability stability;
    const char *why_no_stability;
    RepeatedRoot repeated, repeated_at_limit;
    Region *region; /* may be NULL */

    Amplification amplification;
    const char *why_no_formula;
    Condition condition;

    ModifiedTerms modified;
    const char *why_no_modified;

    Relation relation; /* NULLs if it is too long */
    Dispersion *dispersion[MAX_AXES];
    Ringing ringing;
    Dependence dependence;
    const char *why_no_dispersion;

    StepMatrix matrix;
    const char *why_no_matrix;

    Sweeps sweeps; /* of a steady problem, which has nothing else */
    const char *why_no_sweeps;
} Fourier;

Fourier *fourier_analyze(const Binding *binding);

typedef struct {
    double dt;
    double size;        /* the largest |z| */
    Mode mode;          /* that has it */
    StabilityKind kind; /* unknown if the limit was not found quickly */
    double max_dt;
    bool frozen, linearized, ill_posed;
} Instability;

/* For the check before a run: quick, and true only if a mode grows at the file's values. */
bool fourier_finds_instability(const Binding *binding, Instability *out);

#endif
