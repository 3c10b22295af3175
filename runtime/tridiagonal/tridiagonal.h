/* A tridiagonal matrix, factored once for all the lines that have it. */
#ifndef FDS_TRIDIAGONAL_H
#define FDS_TRIDIAGONAL_H

#include "engine/box.h"
#include "engine/method.h"

/* A row's weights on the point before it, on its own, and on the point after it. */
typedef struct {
    double before, own, after;
} FdsTriple;

/* A line's matrix, its conditions folded in. The end rows' outer weights then act on the
 * conditions' data. */
typedef struct {
    ptrdiff_t first, count;
    bool cyclic;
    bool goes_on[2]; /* past that end: round a ring, or on another rank */
    FdsTriple *rows; /* only one if they are all alike */
    bool is_uniform;
    FdsTriple ends[2];
} FdsTriples;

/* Elimination gives d[i] = scale r[i] − back d[i−1], and substitution x[i] = d[i] − ahead x[i+1] −
 * spike z, z being the unknown before the run. The run's first unknown depends on Σ share d[i]. */
typedef struct {
    double scale, back, ahead, spike, share;
} FdsFactors;

/* Consecutive rows, in the order of elimination. */
typedef struct {
    ptrdiff_t first, length, step;
    bool follows_unknown,
        meets_unknown; /* else it starts or ends at a condition's data, if at anything */
    FdsFactors *rows;
    ptrdiff_t stored; /* later rows are like the last of these, but for the run's final one */
    FdsFactors final;
    ptrdiff_t reach; /* from here on, spike and share are too small to count */
    /* The first unknown is Σ share d[i] + by_before z + by_after (the unknown after the run). */
    double by_before, by_after;
} FdsRun;

static inline const FdsFactors *fds_run_row(const FdsRun *run, ptrdiff_t i) {
    return i == run->length - 1 ? &run->final : &run->rows[i < run->stored ? i : run->stored - 1];
}

/* Those of a run along the first axis that lie in a box, counted in its order. */
static inline FdsInterval fds_run_rows(const FdsRun *run, FdsBox box) {
    const ptrdiff_t from = run->step < 0 ? run->first + 1 - box.hi[0] : box.lo[0] - run->first;
    return (FdsInterval){fds_most(from, 0), fds_least(from + box.hi[0] - box.lo[0], run->length)};
}

/* A whole line. On a ring, the last row is kept out of the run and closes it. */
typedef struct {
    FdsRun run;
    bool cyclic;
    FdsTriple closing; /* its own weight is the inverse of the pivot */
} FdsChain;

/* A line in runs, one for each thread, with rows between them that form a short line of their own.
 */
typedef struct {
    int run_count;
    FdsRun *runs;
    ptrdiff_t seam_count;
    struct FdsSeamRow {
        ptrdiff_t index;
        int run_before, run_after; /* -1 if its neighbour is another such row */
        FdsTriple weights;
    } * seams;
    FdsChain reduced;
} FdsStream;

typedef enum { FDS_FACTORED, FDS_NEEDS_PIVOTING, FDS_NO_MEMORY } FdsFactoring;

bool fds_is_tridiagonal(const FdsSystem *system, const FdsGrid *grid);

/* Each may be released whatever it returns. */
bool fds_triples_create(FdsTriples *triples, const FdsSystem *system, const FdsFrame *frame,
                        const ptrdiff_t through[FDS_AXES]);
/* For an elimination that goes up the line (step 1) or down it (-1). */
FdsTriple fds_triple_at(const FdsTriples *triples, ptrdiff_t index, ptrdiff_t step);
bool fds_triples_dominate(const FdsTriples *triples);
FdsFactoring fds_chain_factor(FdsChain *chain, const FdsTriples *triples);
FdsFactoring fds_stream_factor(FdsStream *stream, const FdsTriples *triples, const FdsGrid *grid,
                               FdsSplit split, bool descending);
/* A row of the short line. If the axis is cut, it is left to the caller to solve that. */
FdsTriple fds_stream_seam_row(const FdsStream *stream, ptrdiff_t i);
void fds_triples_release(FdsTriples *triples);
void fds_chain_release(FdsChain *chain);
void fds_stream_release(FdsStream *stream);

/* Lines that lie side by side: point i of line k is x[i * along + k]. `side` is one row of room. */
typedef struct {
    double *x, *side;
    ptrdiff_t along, width;
    ptrdiff_t layers, layer_stride; /* a run takes several such sets of lines at once */
} FdsBundle;

/* Rows from to to − 1 of the run, in its order; substitution takes them backward. */
void fds_run_eliminate(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to);
void fds_run_substitute(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to);
void fds_chain_solve(const FdsChain *chain, FdsBundle lines);
/* Each run has a row of `lines.side`, `side_stride` apart. `scratch` has room for seam_count + 1
 * rows. */
void fds_stream_join(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                     double *scratch);

/* Its first and last part: the short line's right sides into rows `pitch` apart, and its solution
 * out of them. */
void fds_stream_gather(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                       double *rows, ptrdiff_t pitch);
void fds_stream_scatter(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                        double *rows, ptrdiff_t pitch);

/* FDS_LANES lines that are each contiguous. `stride` leads from each to the next, or is 0 unless
 * all lie in one array. Meanwhile it fetches as many of what is upcoming, from `start` on. */
void fds_chain_solve_across(const FdsChain *chain, double *const *given, ptrdiff_t stride,
                            const FdsUpcoming *upcoming, ptrdiff_t start);

#endif
