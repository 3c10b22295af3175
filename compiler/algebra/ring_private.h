/* What ring.c, which alone knows FLINT's polynomials, lends to fraction.c. */
#ifndef ALGEBRA_RING_PRIVATE_H
#define ALGEBRA_RING_PRIVATE_H

#include "algebra/ring.h"

/* The expressions converted so far, by their ids. */
typedef struct {
    Fraction *by_id;
    int capacity;
} Conversions;

Arena *ring_arena(const Ring *ring);
Conversions *ring_conversions(Ring *ring);
/* −1 if it is no atom yet. */
int ring_find(const Ring *ring, const Expr *atom);
Expr *poly_term_expr(const Poly *p, int term);

#endif
