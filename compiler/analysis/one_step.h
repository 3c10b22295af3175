/* A linear scheme with constant coefficients as one equation between whole levels, and what an ADI
 * scheme adds to its unsplit parent. Sources are left out. */
#ifndef ANALYSIS_ONE_STEP_H
#define ANALYSIS_ONE_STEP_H

#include "model/binding.h"

typedef enum {
    DIFFERENCE_SECOND,   /* δx² */
    DIFFERENCE_CENTRED,  /* δ₀x */
    DIFFERENCE_FORWARD,  /* δ₊x */
    DIFFERENCE_BACKWARD, /* δ₋x */
    DIFFERENCE_KINDS,
} DifferenceKind;

/* The symbol that stands for it in the operators below. */
Expr *difference_symbol(const Model *model, DifferenceKind kind, int axis);

typedef struct {
    const Level *level;
    Expr *operator_;
} LevelTerm;

typedef struct {
    bool staged;
    const char *why; /* there is no form, "because …"; else NULL */
    bool has_source;
    LevelTerm left;
    LIST(LevelTerm) right;

    /* NULL unless the left side multiplies differences along different axes. Then each side is its
     * parent's operator plus its cross terms. */
    Expr *parent[2], *cross[2];
} OneStep;

/* Never fails. */
OneStep one_step_of(const Binding *binding);

#endif
