/* Inequalities between polynomials in a scheme's ratios and params.
 *
 * Atoms keep the signs that they have in the file, so a polynomial in them is surely not negative
 * if none of its terms is. */
#ifndef ANALYSIS_PROVER_H
#define ANALYSIS_PROVER_H

#include "analysis/condition.h"

enum { PROVER_VARIABLES = 64 };

/* A polynomial that must not be negative; and the same without the factors whose sign is known. */
typedef struct {
    Poly *whole, *essence;
} Wanted;

typedef struct {
    Survey *survey;
    Condition *out;
    int atoms; /* variables from here on are trigonometric */
    bool negative[PROVER_VARIABLES], relied_on[PROVER_VARIABLES];
    Polys margins;
    LIST(Wanted) needs;
} Prover;

int prover_term_sign(const Prover *prover, const Poly *p, int term);
/* Whether every term has it. */
bool prover_has_sign(const Prover *prover, const Poly *p, int sign);
/* Notes that the proof depends on the signs of the atoms that come in odd powers. */
void prover_rely_on_signs(Prover *prover, const Poly *p);

/* Adds p ≥ 0 to the needs unless it follows from them, and drops those that follow from it. */
void prover_require(Prover *prover, Poly *p);
/* Whether p ≥ 0 can be shown to follow from one of the needs. */
bool prover_implies(Prover *prover, Poly *p);

#endif
