/* The first Δt at which a polynomial turns negative somewhere on a unit box.
 *
 * A polynomial lies between its coefficients in Bernstein's basis, and equals them at the corners,
 * so halving the box again and again either proves its sign or finds a point against it. */
#ifndef ANALYSIS_BERNSTEIN_H
#define ANALYSIS_BERNSTEIN_H

#include "analysis/survey.h"

/* Variable 0 is Δt; the others run over [0, 1]. */
enum { DENSE_VARIABLES = 1 + MAX_AXES, MOST_DENSE_DEGREE = 100, MOST_DENSE_SIZE = 60000 };

/* A sum, with the sum of its terms' sizes, which says what rounding may have done to it. */
typedef struct {
    double value, bulk;
} Sum;

typedef struct {
    int degree[DENSE_VARIABLES];
    Sum *terms; /* variable 0 runs fastest */
} Dense;

/* Zeroed; gives up if it is too large. */
Dense dense_new(Survey *survey, Arena *arena, const int degree[DENSE_VARIABLES]);
int dense_size(const Dense *p);
Sum *dense_term(const Dense *p, const int powers[DENSE_VARIABLES]);
void dense_powers(const Dense *p, int term, int powers[DENSE_VARIABLES]);

/* −1, 1, or 0 if rounding could explain it. */
int sum_sign(Sum sum);

/* The sign at a point, for Δt just above 0. */
int dense_first_sign(const Dense *p, const double point[MAX_AXES]);

typedef struct {
    double dt; /* infinite if it is never negative, 0 if it is so however small Δt is */
    double point[MAX_AXES];
    bool proved; /* that it is nowhere negative before; else only no such point was found */
} Onset;

/* Looks below `bound`, and returns that if there is nothing. */
Onset dense_onset(Survey *survey, const Dense *p, double bound);

#endif
