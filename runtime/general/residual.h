/* Between the engine's arrays and the iteration's vectors. The right side stays where it is until
 * the solution replaces it, and sizes are measured on the rows as the file wrote them. */
#ifndef FDS_GENERAL_RESIDUAL_H
#define FDS_GENERAL_RESIDUAL_H

#include "general/krylov.h"

typedef struct {
    const FdsProblem *problem;
    const FdsSystem *system;
    const FdsFrame *frame;
    FdsVectors vectors;
    int threads;
    /* A power of two that the vectors are multiplied by, so that squares neither overflow nor
     * vanish. */
    double unit;
    double norm;    /* of the free rows' right side, times the unit */
    double *misses; /* by component: what the last residual had taken off, times the unit */
} FdsSides;

/* Finds the unit and the norm; false if the right side is not finite. */
bool fds_measure_right_side(FdsSides *sides);

/* Sets x to the guess, or to 0 if that is nearer, and goes on as fds_true_residual. */
double fds_start_from_guess(const FdsSides *sides);

/* Sets r from x, and returns the relative residual. */
double fds_true_residual(const FdsSides *sides);

typedef struct {
    double residual; /* the relative one that rounding x would cause */
    double doubt;    /* about the relative change of x that rounding the matrix could cause */
} FdsRounding;

/* Leaves the magnitude of each row's terms in the image, and uses up the correction. */
FdsRounding fds_rounding_level(const FdsSides *sides);

/* Also the known values. */
void fds_write_solution(const FdsSides *sides);

#endif
