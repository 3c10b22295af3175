/* A matrix stored by stencil: for each point of a box, one weight a tap.
 *
 * Axes are counted from the right, so that axis 2 is always the contiguous one and a grid of two
 * dimensions has one point along axis 0. Indices start at 0. A vector holds the blocks one after
 * another, each in the order of memory and without gaps or ghosts. */
#ifndef FDS_STENCIL_MATRIX_H
#define FDS_STENCIL_MATRIX_H

#include "engine/box.h"

/* One axis of a table in which indices first to first + skipped share one entry. Constant
 * coefficients thus take a few entries for the ends and one for the rest. */
typedef struct {
    ptrdiff_t count, first, skipped;
} FdsSpan;

static inline ptrdiff_t fds_span_entries(FdsSpan span) { return span.count - span.skipped; }

static inline ptrdiff_t fds_span_entry(FdsSpan span, ptrdiff_t index) {
    return index <= span.first ? index : fds_most(span.first, index - span.skipped);
}

/* The first index that has this entry. */
static inline ptrdiff_t fds_span_index(FdsSpan span, ptrdiff_t entry) {
    return entry <= span.first ? entry : entry + span.skipped;
}

/* Indices lo ≤ i < hi share an entry, if there are any. */
static inline FdsSpan fds_span_sharing(ptrdiff_t count, ptrdiff_t lo, ptrdiff_t hi) {
    return hi > lo ? (FdsSpan){count, lo, hi - lo - 1} : (FdsSpan){count, 0, 0};
}

/* `width` numbers for each point of a box, stored as [axis 0][axis 1][number][axis 2]. */
typedef struct {
    FdsSpan span[FDS_AXES];
    int width;
    double *values;
} FdsTable;

/* Zeroed; false if there is no memory. */
bool fds_table_create(FdsTable *table, const FdsSpan span[FDS_AXES], int width);
void fds_table_release(FdsTable *table);

/* Stores the same numbers by other spans, which must be as true of them. */
bool fds_table_respan(FdsTable *table, const FdsSpan span[FDS_AXES]);

/* How far apart the numbers of one point are. */
static inline ptrdiff_t fds_table_pitch(const FdsTable *table) {
    return fds_span_entries(table->span[2]);
}

static inline ptrdiff_t fds_table_entries(const FdsTable *table) {
    return fds_span_entries(table->span[0]) * fds_span_entries(table->span[1]) *
           fds_table_pitch(table);
}

static inline ptrdiff_t fds_table_points(const FdsTable *table) {
    return table->span[0].count * table->span[1].count * table->span[2].count;
}

/* The first number of a point. */
static inline double *fds_table_at(const FdsTable *table, const ptrdiff_t at[FDS_AXES]) {
    const FdsSpan *span = table->span;
    ptrdiff_t line =
        fds_span_entry(span[0], at[0]) * fds_span_entries(span[1]) + fds_span_entry(span[1], at[1]);
    return table->values + line * table->width * fds_table_pitch(table) +
           fds_span_entry(span[2], at[2]);
}

/* Steps `at`, from {0, 0, 0}, through one point of each entry; false after the last. */
static inline bool fds_table_next(const FdsTable *table, ptrdiff_t at[FDS_AXES]) {
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        at[a] += at[a] == table->span[a].first ? table->span[a].skipped + 1 : 1;
        if (at[a] < table->span[a].count) return true;
        at[a] = 0;
    }
    return false;
}

/* Likewise through all points, in the order of memory. */
static inline bool fds_table_next_point(const FdsTable *table, ptrdiff_t at[FDS_AXES]) {
    for (int a = FDS_AXES - 1; a >= 0; a--) {
        if (++at[a] < table->span[a].count) return true;
        at[a] = 0;
    }
    return false;
}

/* The rows of one component. A tap leads from point `at` to point at + offset of the tap's block,
 * wrapping on a periodic axis; where that is outside the block, its weight is 0. Tap 0 is the
 * diagonal, and no two taps reach the same point. */
typedef struct {
    FdsTable weights; /* one number a tap */
    FdsTap *taps;
    ptrdiff_t start; /* of its points in a vector */
} FdsBlock;

typedef struct {
    int block_count;
    FdsBlock *blocks;
    bool periodic[FDS_AXES];
    ptrdiff_t size; /* of a vector */
} FdsMatrix;

static inline ptrdiff_t fds_wrap(ptrdiff_t index, ptrdiff_t count) {
    return index >= 0 && index < count ? index : (index % count + count) % count;
}

/* The shortest offset that reaches the same point of a periodic axis. */
static inline int fds_shortest_offset(ptrdiff_t offset, ptrdiff_t count) {
    ptrdiff_t ahead = fds_wrap(offset, count);
    return (int)(2 * ahead > count ? ahead - count : ahead);
}

/* A point's place in a vector. */
static inline ptrdiff_t fds_block_place(const FdsBlock *block, const ptrdiff_t at[FDS_AXES]) {
    const FdsSpan *span = block->weights.span;
    return block->start + (at[0] * span[1].count + at[1]) * span[2].count + at[2];
}

/* The point that a tap reaches from `at`; false if it is outside. */
static inline bool fds_matrix_reach(const FdsMatrix *matrix, const FdsTap *tap,
                                    const ptrdiff_t at[FDS_AXES], ptrdiff_t to[FDS_AXES]) {
    const FdsSpan *span = matrix->blocks[tap->component].weights.span;
    for (int a = 0; a < FDS_AXES; a++) {
        to[a] = at[a] + tap->offset[a];
        if (to[a] >= 0 && to[a] < span[a].count) continue;
        if (!matrix->periodic[a] || span[a].count == 0) return false;
        to[a] = fds_wrap(to[a], span[a].count);
    }
    return true;
}

/* The index of a tap among `count`, or -1. */
int fds_find_tap(const FdsTap *taps, int count, FdsTap tap);

/* The largest offset along an axis. */
int fds_block_reach(const FdsBlock *block, int axis);

/* Lets equal entries share their storage, and drops taps that are 0 everywhere. */
void fds_block_squeeze(FdsBlock *block);

void fds_matrix_release(FdsMatrix *matrix);

/* One line of the product with a vector: the rows of points (i, j, all) of a block go to out[0…].
 */
void fds_matrix_line(const FdsMatrix *matrix, const FdsBlock *block, ptrdiff_t i, ptrdiff_t j,
                     const double *vector, double *out);

/* The same with the magnitude of each term. A NULL vector is all ones. */
void fds_matrix_line_magnitude(const FdsMatrix *matrix, const FdsBlock *block, ptrdiff_t i,
                               ptrdiff_t j, const double *vector, double *out);

#endif
