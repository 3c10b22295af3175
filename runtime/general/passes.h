/* Passes over whole vectors. The work is cut into shares that depend on the size alone, so that
 * sums come out the same on any number of threads. */
#ifndef FDS_GENERAL_PASSES_H
#define FDS_GENERAL_PASSES_H

#include "engine/threads.h"
#include "stencil/matrix.h"

/* A loop whose turns are independent. At -O2 gcc puts it in vectors only if told; clang does so by
 * itself, and if told would warn wherever it cannot, as under a sanitizer. */
#ifdef __clang__
#define FDS_EACH_LANE(k, lo, hi) for (ptrdiff_t k = (lo); k < (hi); k++)
#else
#define FDS_EACH_LANE(k, lo, hi) FDS_OMP(simd) for (ptrdiff_t k = (lo); k < (hi); k++)
#endif

enum { FDS_MOST_SHARES = 48, FDS_WORTH_THREADS = 1 << 15 };

static inline int fds_share_count(ptrdiff_t size) {
    return size < FDS_WORTH_THREADS ? 1 : FDS_MOST_SHARES;
}

static inline int fds_threads_for(ptrdiff_t size, int threads) {
    return size < FDS_WORTH_THREADS ? 1 : threads;
}

static inline ptrdiff_t fds_table_lines(const FdsTable *table) {
    return table->span[0].count * table->span[1].count;
}

double fds_dot(ptrdiff_t size, const double *a, const double *b, int threads);

/* y = keep·y + take·x. If `keep` is 0, y is not read. */
void fds_blend(ptrdiff_t size, double keep, double *y, double take, const double *x, int threads);

typedef struct {
    double step, x, r;
} FdsNorms;

/* x += length·direction and r -= length·image; returns the norms of the step and of the results. */
FdsNorms fds_descend(ptrdiff_t size, double length, const double *direction, const double *image,
                     double *x, double *r, int threads);

/* What is left NULL picks the job:
 *
 *     out = A x                          without b
 *     out = b - A x                      without damping
 *     out = x + weight·damping·(b - A x) where x may be NULL, for 0
 */
typedef struct {
    double *out; /* none of the others */
    const double *x, *b;
    const FdsTable *damping; /* with every point of axis 2 stored */
    double weight;
    const double *partner; /* if given, the pass returns partner·out */
} FdsPass;

double fds_pass(const FdsMatrix *matrix, FdsPass pass, int threads);

/* Fixed, irregular numbers in (-1, 1). */
void fds_fill_irregular(ptrdiff_t size, double *x);

#endif
