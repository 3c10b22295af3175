/* The matrix method: the step of a linear scheme on one axis as a matrix, boundary rows included.
 */
#ifndef ANALYSIS_MATRIX_METHOD_H
#define ANALYSIS_MATRIX_METHOD_H

#include "analysis/spectrum.h"
#include "analysis/survey.h"

typedef struct {
    int size;
    Complex *eigenvalues;
    double radius;
    double doubt;    /* how far the radius moved when the entries were changed by rounding */
    bool first_step; /* the matrix changes with time, and this is the first */
} StepMatrix;

/* At the file's values. Gives up on other schemes, and on large grids. */
StepMatrix matrix_method(Survey *survey);

#endif
