/* Eigenvalues and small linear systems, by LAPACK. Matrices are stored row by row, and destroyed.
 * Each function returns false if there is no answer in finite numbers. */
#ifndef ANALYSIS_SPECTRUM_H
#define ANALYSIS_SPECTRUM_H

#include "base/arena.h"

#include <complex.h>
#include <stdbool.h>

typedef double complex Complex;

enum { MOST_EIGENVALUES = 24 };

bool eigenvalues(int size, Complex *matrix, Complex *values);

/* Of any size. */
bool real_eigenvalues(Arena *arena, int size, double *matrix, Complex *values);

/* Of coefficients[0] + coefficients[1] z + …, whose last coefficient is not zero. */
bool polynomial_roots(int degree, const Complex *coefficients, Complex *roots);

/* Rounding splits a repeated eigenvalue widely, but hardly moves the mean of its parts. Those that
 * are closer than `within` times their size become their mean. */
void merge_clusters(int count, Complex *values, double within);

/* Overwrites `right`, which has `columns` columns, with matrix⁻¹ right. */
bool real_solve(Arena *arena, int size, double *matrix, int columns, double *right);

#endif
