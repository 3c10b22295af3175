/* The amplification factor or matrix as a formula, in the file's own ratios. */
#ifndef ANALYSIS_AMPLIFICATION_H
#define ANALYSIS_AMPLIFICATION_H

#include "analysis/place.h"
#include "analysis/symbol.h"

typedef struct {
    Exprs coefficients; /* lowest power first */
    int power;
} RootFactor;

typedef struct {
    Exprs weights; /* the step's, with the branches of one place */
    Exprs ratios;  /* the `let`s that hold Δt and are kept as names */
    /* With the mode put in, row r reads rows[r][own] · own = Σ rows[r][other] · other. */
    Expr **rows;
    Exprs matrix;                    /* row by row; the factor if it has one entry */
    LIST(RootFactor) characteristic; /* its factors; empty for a single entry */
} Amplification;

/* The second goes on in the ring of the first. */
Symbol amplification_symbol(Survey *survey, const FrozenStep *step, const Place *place,
                            Amplification *out);
void amplification_formulas(Survey *survey, const FrozenStep *step, Symbol symbol,
                            Amplification *out);

#endif
