/* Tridiagonal lines along the contiguous axis. A vector holds one point of each of several lines:
 * square blocks are turned in registers, kept turned in their own place after elimination, and
 * turned back by substitution. */
#include "batch/turn.h"
#include "tridiagonal/tridiagonal.h"

/* What one line's recurrence hands from point to point. */
typedef struct {
    FdsVector carried;
    FdsVector side; /* on a ring: the sum of the shares, and then the closing unknown */
} Carry;

FDS_INLINE FdsVector eliminate_point(Carry *carry, const FdsFactors *row, FdsVector x,
                                     bool has_spike) {
    x *= row->scale;
    FDS_SETTLE(x);
    carry->carried = x - row->back * carry->carried;
    if (has_spike) carry->side += row->share * carry->carried;
    return carry->carried;
}

FDS_INLINE FdsVector substitute_point(Carry *carry, const FdsFactors *row, FdsVector x,
                                      bool has_spike) {
    if (has_spike) x -= row->spike * carry->side;
    return carry->carried = x - row->ahead * carry->carried;
}

/* Half a block's worth, so that both directions together fetch as many points as they solve. */
FDS_INLINE void fetch_block(const FdsUpcoming *upcoming, ptrdiff_t start, ptrdiff_t at) {
    fds_fetch(upcoming, start + at * FDS_LANES / 2, FDS_LANES * FDS_LANES / 2);
}

FDS_INLINE void eliminate_block(Carry *carry, const FdsFactors *rows, double *const *lines,
                                ptrdiff_t at, bool has_spike) {
    FdsVector block[FDS_LANES];
    fds_load_turned(block, lines, at);
    FDS_UNROLL for (int k = 0; k < FDS_LANES; k++)
        fds_store_vector(lines[k] + at, eliminate_point(carry, &rows[k], block[k], has_spike));
}

FDS_INLINE void substitute_block(Carry *carry, const FdsFactors *rows, double *const *lines,
                                 ptrdiff_t at, bool has_spike) {
    FdsVector block[FDS_LANES];
    FDS_UNROLL for (int k = FDS_LANES - 1; k >= 0; k--) block[k] =
        substitute_point(carry, &rows[k], fds_load_vector(lines[k] + at), has_spike);
    fds_store_turned(lines, at, block);
}

/* The blocks in which the factors have settled and no spike is left, of lines that are evenly
 * spaced. Factors and addresses then stay in registers. */
typedef struct {
    FdsFactors row;
    double *first;
    ptrdiff_t stride, from, to;
} Settled;

static Settled find_settled(const FdsRun *run, double *first, ptrdiff_t stride,
                            ptrdiff_t blocks_end) {
    const ptrdiff_t from = fds_least(
        (fds_most(run->stored, run->reach) + FDS_LANES - 1) / FDS_LANES * FDS_LANES, blocks_end);
    return (Settled){run->rows[run->stored - 1], first, stride, stride ? from : blocks_end,
                     blocks_end};
}

FDS_INLINE FdsVector take_settled(FdsVector carried, Settled settled, const FdsUpcoming *upcoming,
                                  ptrdiff_t start, bool eliminates) {
    FdsFactors rows[FDS_LANES];
    double *lines[FDS_LANES];
    FDS_UNROLL for (int lane = 0; lane < FDS_LANES; lane++) {
        rows[lane] = settled.row;
        lines[lane] = settled.first + lane * settled.stride;
    }
    Carry carry = {carried, {0}};
    for (ptrdiff_t done = 0; done < settled.to - settled.from; done += FDS_LANES) {
        fetch_block(upcoming, start, (eliminates ? settled.from : settled.to) + done);
        if (eliminates)
            eliminate_block(&carry, rows, lines, settled.from + done, false);
        else
            substitute_block(&carry, rows, lines, settled.to - FDS_LANES - done, false);
    }
    return carry.carried;
}

__attribute__((noinline)) static FdsVector sweep_settled(FdsVector carried, Settled settled,
                                                         const FdsUpcoming *upcoming,
                                                         ptrdiff_t start, bool eliminates) {
    return eliminates ? take_settled(carried, settled, upcoming, start, true)
                      : take_settled(carried, settled, upcoming, start, false);
}

void fds_chain_solve_across(const FdsChain *chain, double *const *given, ptrdiff_t stride,
                            const FdsUpcoming *upcoming, ptrdiff_t start) {
    const FdsRun *run = &chain->run;
    const ptrdiff_t length = run->length, blocks_end = (length - 1) / FDS_LANES * FDS_LANES;
    double *lines[FDS_LANES];
    FdsFactors settled[FDS_LANES];
    FDS_UNROLL for (int lane = 0; lane < FDS_LANES; lane++) {
        lines[lane] = given[lane] + run->first;
        settled[lane] = run->rows[run->stored - 1];
    }
    FdsVector tail[FDS_LANES];
    Carry carry = {{0}, {0}};
    if (!chain->cyclic && run->rows[0].back != 0) carry.carried = fds_gather(lines, -1);

    const Settled middle = find_settled(run, lines[0], stride, blocks_end);
    ptrdiff_t at = 0;
    for (; at < middle.from; at += FDS_LANES) {
        fetch_block(upcoming, start, at);
        const FdsFactors *rows = at + FDS_LANES <= run->stored ? run->rows + at : settled;
        eliminate_block(&carry, rows, lines, at, true);
    }
    carry.carried = sweep_settled(carry.carried, middle, upcoming, start, true);
    for (at = blocks_end; at < length; at++)
        tail[at - blocks_end] =
            eliminate_point(&carry, fds_run_row(run, at), fds_gather(lines, at), true);

    if (chain->cyclic) {
        const FdsTriple closing = chain->closing;
        carry.carried = carry.side =
            closing.own * (fds_gather(lines, length) - closing.before * carry.carried -
                           closing.after * carry.side);
        fds_scatter(lines, length, carry.side);
    } else if (run->final.ahead != 0) {
        carry.carried = fds_gather(lines, length);
    }

    for (at = length - 1; at >= blocks_end; at--)
        fds_scatter(lines, at,
                    substitute_point(&carry, fds_run_row(run, at), tail[at - blocks_end], true));
    carry.carried = sweep_settled(carry.carried, middle, upcoming, start, false);
    for (at = middle.from - FDS_LANES; at >= 0; at -= FDS_LANES) {
        fetch_block(upcoming, start, 2 * blocks_end - FDS_LANES - at);
        const FdsFactors *rows = at + FDS_LANES <= run->stored ? run->rows + at : settled;
        substitute_block(&carry, rows, lines, at, true);
    }
}
