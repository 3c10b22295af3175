/* One step as a linear system for the amplitudes of a Fourier mode, coefficients frozen.
 *
 * There is an amplitude for each level; on a checkerboard, as in hopscotch, one for each colour.
 * The first `states` of them are known before the step, and row i gives amplitude states + i. */
#ifndef ANALYSIS_FROZEN_H
#define ANALYSIS_FROZEN_H

#include "analysis/survey.h"

enum { MOST_STATES = 24, MOST_ROWS = 256, MOST_GROUP = 24 };

typedef struct {
    int field;
    Tag tag;
    Offset half;
    int colour;
} Amplitude;

typedef struct {
    int amplitude;
    Offset offset;
} Coupling;

/* The sum of weight · amplitude · exp(i θ·offset) over some of the couplings is zero. */
typedef struct {
    int first, count;
    int group_end; /* the rows up to this one, not included, are solved together with it */
} Row;

typedef struct {
    int dims;
    LIST(Amplitude) amplitudes;
    int states;
    int successor[MOST_STATES]; /* the amplitude that each state is after the step */
    LIST(Row) rows;
    LIST(Coupling) couplings;
    Exprs weights;        /* one for each coupling */
    Exprs other_weights;  /* with ties broken the other way; empty if there are none */
    unsigned traits;      /* of all the weights */
    bool nonlinear;       /* linearized about a constant state */
    bool checkerboard;    /* has two colours */
    bool branches_taken;  /* an `if`, abs, min or max of params is taken as at the file's values */
    const char *dt_param; /* a param that the step uses in place of Δt, or NULL */
} FrozenStep;

/* Of the model's `step` or `solve` block. Gives up if there is none to be had. */
FrozenStep *frozen_step(Survey *survey);

static inline bool frozen_varies(const FrozenStep *step) {
    return step->traits & (VARIES_IN_SPACE | HOLDS_TIME | HOLDS_READ | HOLDS_LOAD);
}

#endif
