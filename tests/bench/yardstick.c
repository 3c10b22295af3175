/* Yardsticks for speed ratios. Each takes M steps on N cells an axis, and prints as JSON its
 * seconds and its largest difference from a closed form.
 *
 *   yardstick stream N M     b = s a on N points: one pass over memory a step
 *   yardstick textbook N M   adi2d.fds, as a course would write it
 *   yardstick lapack N M     adi2d.fds on LAPACK's dpttrs, factored once
 *   yardstick line N M       line.fds, likewise */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

void dpttrf_(const int *n, double *diagonal, double *beside, int *info);
void dpttrs_(const int *n, const int *count, const double *diagonal, const double *beside,
             double *sides, const int *pitch, int *info);

static const double HALF_MU = 2; /* as in the .fds files */
enum { BATCH = 16 };             /* lines for one call of LAPACK: a few cache lines across */

typedef struct {
    double seconds, error;
} Outcome;

static double *zeros(size_t count) {
    size_t page = 2U << 20, bytes = (count * sizeof(double) / page + 1) * page;
    double *array = aligned_alloc(page, bytes);
    if (!array) {
        perror("yardstick");
        exit(EXIT_FAILURE);
    }
#ifdef MADV_HUGEPAGE
    madvise(array, bytes, MADV_HUGEPAGE);
#endif
    return memset(array, 0, bytes);
}

/* Unlike fmax, it does not pass over a NaN. */
static double worse(double error, double difference) {
    return fmax(error, isnan(difference) ? 1e300 : fabs(difference));
}

static Outcome stream(int n, int steps) {
    double *array[2] = {zeros(n), zeros(n)};
    for (int i = 0; i < n; i++) array[0][i] = 1;
    double start = omp_get_wtime();
    for (int step = 0; step < steps; step++) {
        double *restrict from = array[step % 2], *restrict to = array[1 - step % 2];
#pragma omp parallel for simd
        for (long i = 0; i < n; i++) to[i] = 1.0001 * from[i];
    }
    Outcome outcome = {omp_get_wtime() - start, 0};
    double exact = pow(1.0001, steps);
    for (int i = 0; i < n; i++) outcome.error = worse(outcome.error, array[steps % 2][i] - exact);
    free(array[0]);
    free(array[1]);
    return outcome;
}

/* The factors of 1 - ½μδ² on the inner points of n cells. */
typedef struct {
    int size;
    double *diagonal, *beside;
} Factors;

static Factors factor(int n) {
    Factors factors = {n - 1, zeros(n), zeros(n)};
    for (int i = 0; i < n; i++) {
        factors.diagonal[i] = 1 + 2 * HALF_MU;
        factors.beside[i] = -HALF_MU;
    }
    int info;
    dpttrf_(&factors.size, factors.diagonal, factors.beside, &info);
    return factors;
}

static void solve(const Factors *factors, double *sides, int count, int pitch) {
    int info;
    dpttrs_(&factors->size, &count, factors->diagonal, factors->beside, sides, &pitch, &info);
}

static inline double explicit_half(const double *u, long stride) {
    return u[0] + HALF_MU * (u[-stride] - 2 * u[0] + u[stride]);
}

/* What one step of Crank–Nicolson does to sin(kx). */
static double gain(double k, int n) {
    double s = 4 * HALF_MU * pow(sin(k / (2 * n)), 2);
    return (1 - s) / (1 + s);
}

/* Implicit along the stride `along`; Thomas's algorithm on one line at a time. */
static void thomas_half_step(double *to, const double *from, int n, long along, long across) {
#pragma omp parallel for
    for (int line = 1; line < n; line++) {
        double c[n], d[n];
        c[0] = d[0] = 0;
        for (int i = 1; i < n; i++) {
            double pivot = 1 / (1 + 2 * HALF_MU - HALF_MU * c[i - 1]);
            c[i] = HALF_MU * pivot;
            d[i] = (explicit_half(from + line * across + i * along, across) + HALF_MU * d[i - 1]) *
                   pivot;
        }
        double *v = to + line * across;
        for (int i = n - 1; i > 0; i--) v[i * along] = d[i] + c[i] * v[(i + 1) * along];
    }
}

static void textbook_step(double *u, double *half, const Factors *factors) {
    int n = factors->size + 1;
    thomas_half_step(half, u, n, 1, n + 1);
    thomas_half_step(u, half, n, n + 1, 1);
}

/* Rows are solved where they lie. Columns are gathered a batch at a time, since LAPACK needs each
 * line contiguous. */
static void lapack_step(double *u, double *half, const Factors *factors) {
    int n = factors->size + 1;
    long row = n + 1;
#pragma omp parallel
    {
#pragma omp for
        for (int k = 1; k < n; k++) {
            for (int j = 1; j < n; j++) half[k * row + j] = explicit_half(u + k * row + j, row);
            solve(factors, half + k * row + 1, 1, n);
        }
        double batch[BATCH][row];
#pragma omp for
        for (int first = 1; first < n; first += BATCH) {
            int count = n - first < BATCH ? n - first : BATCH;
            for (int k = 1; k < n; k++)
                for (int b = 0; b < count; b++)
                    batch[b][k] = explicit_half(half + k * row + first + b, 1);
            solve(factors, &batch[0][1], count, (int)row);
            for (int k = 1; k < n; k++)
                for (int b = 0; b < count; b++) u[k * row + first + b] = batch[b][k];
        }
    }
}

static Outcome adi(int n, int steps, void (*take_step)(double *, double *, const Factors *)) {
    long row = n + 1;
    double *u = zeros(row * row), *half = zeros(row * row), *wave = zeros(row);
    for (int j = 1; j < n; j++) wave[j] = sin(M_PI * j / n);
    for (long p = 0; p < row * row; p++) u[p] = wave[p / row] * wave[p % row];
    Factors factors = factor(n);
    double start = omp_get_wtime();
    for (int step = 0; step < steps; step++) take_step(u, half, &factors);
    Outcome outcome = {omp_get_wtime() - start, 0};
    double decay = pow(gain(M_PI, n), 2 * steps);
    for (long p = 0; p < row * row; p++)
        outcome.error = worse(outcome.error, u[p] - decay * wave[p / row] * wave[p % row]);
    free(u);
    free(half);
    free(wave);
    free(factors.diagonal);
    free(factors.beside);
    return outcome;
}

static Outcome textbook(int n, int steps) { return adi(n, steps, textbook_step); }
static Outcome lapack(int n, int steps) { return adi(n, steps, lapack_step); }

static Outcome line(int n, int steps) {
    double k = M_PI * floor(n / 100.0), *level[2] = {zeros(n + 1), zeros(n + 1)};
    for (int i = 1; i < n; i++) level[0][i] = sin(k * i / n);
    Factors factors = factor(n);
    double start = omp_get_wtime();
    for (int step = 0; step < steps; step++) {
        double *restrict from = level[step % 2], *restrict to = level[1 - step % 2];
#pragma omp parallel for simd
        for (int i = 1; i < n; i++) to[i] = explicit_half(from + i, 1);
        solve(&factors, to + 1, 1, n);
    }
    Outcome outcome = {omp_get_wtime() - start, 0};
    double decay = pow(gain(k, n), steps);
    for (int i = 1; i < n; i++)
        outcome.error = worse(outcome.error, level[steps % 2][i] - decay * sin(k * i / n));
    free(level[0]);
    free(level[1]);
    free(factors.diagonal);
    free(factors.beside);
    return outcome;
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        Outcome (*run)(int n, int steps);
    } YARDSTICKS[] = {
        {"stream", stream}, {"textbook", textbook}, {"lapack", lapack}, {"line", line}};
    for (size_t y = 0; argc == 4 && y < sizeof YARDSTICKS / sizeof *YARDSTICKS; y++) {
        int n = atoi(argv[2]), steps = atoi(argv[3]);
        if (strcmp(argv[1], YARDSTICKS[y].name) != 0 || n < 2 || steps < 1) continue;
        Outcome outcome = YARDSTICKS[y].run(n, steps);
        printf("{\"seconds\": %.9g, \"error\": %.3g}\n", outcome.seconds, outcome.error);
        return EXIT_SUCCESS;
    }
    fputs("usage: yardstick stream|textbook|lapack|line N M\n", stderr);
    return 2;
}
