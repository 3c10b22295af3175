/* A stencil matrix times a vector, one line at a time. Each tap reads one line of the vector, so
 * wrapping and leaving the box are settled once a line, and only its ends need care. */
#include "stencil/matrix.h"
#include "stencil/pack.h"

enum { PACKS = 4, BATCH = 32 };

typedef struct {
    const double *source, *weight; /* both at index 0 of their lines */
    ptrdiff_t offset, count;       /* of the source */
} Term;

/* Some of the taps of one line. */
typedef struct {
    Term terms[BATCH];
    int count;
    bool adds; /* to what earlier taps gave */
    bool periodic;
    FdsSpan span;
} Batch;

static void by_points(const Batch *batch, ptrdiff_t lo, ptrdiff_t hi, double *out) {
    for (ptrdiff_t k = lo; k < hi; k++) {
        ptrdiff_t entry = fds_span_entry(batch->span, k);
        double sum = batch->adds ? out[k] : 0;
        for (const Term *term = batch->terms; term < batch->terms + batch->count; term++) {
            ptrdiff_t to = k + term->offset;
            if ((size_t)to < (size_t)term->count)
                sum += term->weight[entry] * term->source[to];
            else if (batch->periodic)
                sum += term->weight[entry] * term->source[fds_wrap(to, term->count)];
        }
        out[k] = sum;
    }
}

/* Inlined with constant `packs` and `shared`, so that the sums stay in registers. */
__attribute__((always_inline)) static inline void by_packs(const Batch *batch, ptrdiff_t k,
                                                           int packs, bool shared, double *out) {
    FdsPack sum[PACKS] = {{0}};
    if (batch->adds)
        for (int p = 0; p < packs; p++) sum[p] = ((const FdsPack *)(out + k))[p];
    for (const Term *term = batch->terms; term < batch->terms + batch->count; term++) {
        const FdsPack *source = (const FdsPack *)(term->source + (k + term->offset));
        const double *weight = term->weight + (shared ? batch->span.first : k);
#pragma GCC unroll 4
        for (int p = 0; p < packs; p++)
            sum[p] += shared ? *weight * source[p] : ((const FdsPack *)weight)[p] * source[p];
    }
#pragma GCC unroll 4
    for (int p = 0; p < packs; p++) ((FdsPack *)(out + k))[p] = sum[p];
}

/* Returns where it stopped. */
__attribute__((always_inline)) static inline ptrdiff_t
by_vectors(const Batch *batch, ptrdiff_t lo, ptrdiff_t hi, bool shared, double *out) {
    ptrdiff_t k = lo;
    for (; k + FDS_PACK * PACKS <= hi; k += FDS_PACK * PACKS)
        by_packs(batch, k, PACKS, shared, out);
    if (k > lo && k < hi && !batch->adds) {
        by_packs(batch, hi - FDS_PACK * PACKS, PACKS, shared, out);
        return hi;
    }
    for (; k + FDS_PACK <= hi; k += FDS_PACK) by_packs(batch, k, 1, shared, out);
    return k;
}

static void run(const Batch *batch, double *out) {
    FdsSpan span = batch->span;
    bool shared = span.skipped > 0;
    ptrdiff_t lo = shared ? span.first : 0, hi = shared ? lo + span.skipped + 1 : span.count;
    for (const Term *term = batch->terms; term < batch->terms + batch->count; term++) {
        lo = fds_most(lo, -term->offset);
        hi = fds_least(hi, term->count - term->offset);
    }
    lo = fds_least(lo, span.count);
    by_points(batch, 0, lo, out);
    ptrdiff_t done =
        shared ? by_vectors(batch, lo, hi, true, out) : by_vectors(batch, lo, hi, false, out);
    by_points(batch, done, span.count, out);
}

/* Where the line that a tap reads starts in a vector; negative if it is outside. */
static inline ptrdiff_t tapped_line(const FdsMatrix *matrix, const FdsTap *tap, ptrdiff_t i,
                                    ptrdiff_t j) {
    const FdsBlock *target = &matrix->blocks[tap->component];
    const FdsSpan *span = target->weights.span;
    ptrdiff_t to[FDS_AXES] = {i + tap->offset[0], j + tap->offset[1], 0};
    if ((size_t)to[0] < (size_t)span[0].count && (size_t)to[1] < (size_t)span[1].count)
        return fds_block_place(target, to);
    ptrdiff_t wrapped[FDS_AXES];
    return fds_matrix_reach(matrix, tap, (ptrdiff_t[]){i, j, -tap->offset[2]}, wrapped)
               ? fds_block_place(target, wrapped)
               : -1;
}

void fds_matrix_line(const FdsMatrix *matrix, const FdsBlock *block, ptrdiff_t i, ptrdiff_t j,
                     const double *vector, double *out) {
    const FdsTable *table = &block->weights;
    const double *weights = fds_table_at(table, (ptrdiff_t[]){i, j, 0});
    Batch batch;
    batch.count = 0;
    batch.adds = false;
    batch.periodic = matrix->periodic[2];
    batch.span = table->span[2];
    ptrdiff_t pitch = fds_table_pitch(table);
    for (const FdsTap *tap = block->taps, *end = tap + table->width; tap < end;
         tap++, weights += pitch) {
        ptrdiff_t line = tapped_line(matrix, tap, i, j);
        if (line < 0) continue;
        if (batch.count == BATCH) {
            run(&batch, out);
            batch.count = 0;
            batch.adds = true;
        }
        batch.terms[batch.count++] = (Term){vector + line, weights, tap->offset[2],
                                            matrix->blocks[tap->component].weights.span[2].count};
    }
    run(&batch, out);
}

void fds_matrix_line_magnitude(const FdsMatrix *matrix, const FdsBlock *block, ptrdiff_t i,
                               ptrdiff_t j, const double *vector, double *out) {
    const FdsTable *table = &block->weights;
    FdsSpan span = table->span[2];
    for (ptrdiff_t k = 0; k < span.count; k++) out[k] = 0;
    for (int t = 0; t < table->width; t++) {
        const FdsTap *tap = &block->taps[t];
        ptrdiff_t line = tapped_line(matrix, tap, i, j);
        if (line < 0) continue;
        ptrdiff_t count = matrix->blocks[tap->component].weights.span[2].count;
        const double *weight =
            fds_table_at(table, (ptrdiff_t[]){i, j, 0}) + t * fds_table_pitch(table);
        const double *source = vector ? vector + line : NULL;
        /* Where a tap leaves the box its weight is 0, so wrapping does no harm. */
        for (ptrdiff_t k = 0; k < span.count; k++)
            out[k] += fabs(weight[fds_span_entry(span, k)] *
                           (source ? source[fds_wrap(k + tap->offset[2], count)] : 1));
    }
}
