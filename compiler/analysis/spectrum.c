#include "analysis/spectrum.h"

#include <math.h>
#include <string.h>

/* LAPACK sees the transposes, which have the same eigenvalues. The last arguments are the lengths
 * of Fortran's strings. */
void zgeev_(const char *left, const char *right, const int *n, Complex *a, const int *lda,
            Complex *w, Complex *vl, const int *ldvl, Complex *vr, const int *ldvr, Complex *work,
            const int *lwork, double *rwork, int *info, size_t, size_t);
void dgeev_(const char *left, const char *right, const int *n, double *a, const int *lda,
            double *wr, double *wi, double *vl, const int *ldvl, double *vr, const int *ldvr,
            double *work, const int *lwork, int *info, size_t, size_t);
void dgesv_(const int *n, const int *nrhs, double *a, const int *lda, int *pivots, double *b,
            const int *ldb, int *info);

static const int one = 1;

bool eigenvalues(int size, Complex *matrix, Complex *values) {
    double largest = size == 1 ? INFINITY : 1e150;
    for (int i = 0; i < size * size; i++)
        if (!(fabs(creal(matrix[i])) + fabs(cimag(matrix[i])) < largest)) return false;
    if (size == 1) values[0] = matrix[0];
    if (size == 2) {
        Complex mean = (matrix[0] + matrix[3]) / 2, half_gap = (matrix[0] - matrix[3]) / 2;
        Complex root = csqrt(half_gap * half_gap + matrix[1] * matrix[2]);
        values[0] = mean + root;
        values[1] = mean - root;
    }
    if (size <= 2) return true;
    Complex work[2 * MOST_EIGENVALUES];
    double real_work[2 * MOST_EIGENVALUES];
    int length = COUNT_OF(work), info;
    zgeev_("N", "N", &size, matrix, &size, values, NULL, &one, NULL, &one, work, &length, real_work,
           &info, 1, 1);
    return info == 0;
}

static bool all_finite(const double *values, int count) {
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i])) return false;
    return true;
}

bool real_eigenvalues(Arena *arena, int size, double *matrix, Complex *values) {
    if (!all_finite(matrix, size * size)) return false;
    int length = 64 * size, info;
    double *work = NEW_ARRAY(arena, double, length), *parts = NEW_ARRAY(arena, double, 2 * size);
    dgeev_("N", "N", &size, matrix, &size, parts, parts + size, NULL, &one, NULL, &one, work,
           &length, &info, 1, 1);
    for (int i = 0; i < size; i++) values[i] = parts[i] + I * parts[size + i];
    return info == 0;
}

bool polynomial_roots(int degree, const Complex *coefficients, Complex *roots) {
    Complex companion[MOST_EIGENVALUES * MOST_EIGENVALUES];
    memset(companion, 0, sizeof *companion * (size_t)(degree * degree));
    for (int k = 0; k < degree; k++) {
        companion[k] = -coefficients[degree - 1 - k] / coefficients[degree];
        if (k) companion[k * degree + k - 1] = 1;
    }
    return eigenvalues(degree, companion, roots);
}

void merge_clusters(int count, Complex *values, double within) {
    Complex given[MOST_EIGENVALUES];
    memcpy(given, values, sizeof *given * (size_t)count);
    for (int i = 0; i < count; i++) {
        Complex sum = 0;
        int members = 0;
        double reach = within * cabs(given[i]);
        for (int j = 0; j < count; j++) {
            Complex gap = given[j] - given[i];
            if (fabs(creal(gap)) + fabs(cimag(gap)) > reach) continue;
            sum += given[j];
            members++;
        }
        values[i] = sum / members;
    }
}

static double *transposed(Arena *arena, const double *matrix, int rows, int columns) {
    double *result = NEW_ARRAY(arena, double, rows *columns);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) result[j * rows + i] = matrix[i * columns + j];
    return result;
}

bool real_solve(Arena *arena, int size, double *matrix, int columns, double *right) {
    if (!all_finite(matrix, size * size) || !all_finite(right, size * columns)) return false;
    double *solution = transposed(arena, right, size, columns);
    int info;
    dgesv_(&size, &columns, transposed(arena, matrix, size, size), &size,
           NEW_ARRAY(arena, int, size), solution, &size, &info);
    memcpy(right, transposed(arena, solution, columns, size),
           sizeof *right * (size_t)(size * columns));
    return info == 0 && all_finite(right, size * columns);
}
