/* Tridiagonal lines that lie side by side, a row at a time. Vectors run along the rows. */
#include "batch/vector.h"
#include "engine/box.h"
#include "tridiagonal/tridiagonal.h"

/* x = own·x + other·y. Every sweep here is made of this. */
__attribute__((noinline)) static void
combine(double *restrict x, double own, const double *restrict y, double other, ptrdiff_t width) {
    ptrdiff_t k = 0;
    for (; k + 4 * FDS_LANES <= width; k += 4 * FDS_LANES)
        FDS_UNROLL for (int i = 0; i < 4 * FDS_LANES; i += FDS_LANES) fds_store_vector(
            x + k + i, own * fds_load_vector(x + k + i) + other * fds_load_vector(y + k + i));
    FDS_SCALAR for (; k + FDS_LANES <= width; k += FDS_LANES)
        fds_store_vector(x + k, own * fds_load_vector(x + k) + other * fds_load_vector(y + k));
    FDS_SCALAR
    for (; k < width; k++) x[k] = own * x[k] + other * y[k];
}

static void substitute_with_spike(double *restrict x, const double *restrict y,
                                  const double *restrict z, const FdsFactors *row,
                                  ptrdiff_t width) {
    const double ahead = row->ahead, spike = row->spike;
    ptrdiff_t k = 0;
    for (; k + FDS_LANES <= width; k += FDS_LANES)
        fds_store_vector(x + k, fds_load_vector(x + k) - ahead * fds_load_vector(y + k) -
                                    spike * fds_load_vector(z + k));
    FDS_SCALAR for (; k < width; k++) x[k] = x[k] - ahead * y[k] - spike * z[k];
}

static void rescale(double *x, double factor, ptrdiff_t width) {
    FDS_SCALAR for (ptrdiff_t k = 0; k < width; k++) x[k] *= factor;
}

static double *row_of(const FdsRun *run, FdsBundle lines, ptrdiff_t i) {
    return lines.x + (run->first + i * run->step) * lines.along;
}

/* One vector of x[i] = scale x[i] − back x[i−1], by doubling. `powers` are those of −back, from the
 * first. */
FDS_INLINE FdsVector recur_in_vector(FdsVector x, double carried, FdsVector powers) {
    const FdsVector zero = {0};
#if FDS_LANES == 8
    x += powers[0] * FDS_SHUFFLE(x, zero, 8, 0, 1, 2, 3, 4, 5, 6);
    x += powers[1] * FDS_SHUFFLE(x, zero, 8, 8, 0, 1, 2, 3, 4, 5);
    x += powers[3] * FDS_SHUFFLE(x, zero, 8, 8, 8, 8, 0, 1, 2, 3);
#elif FDS_LANES == 4
    x += powers[0] * FDS_SHUFFLE(x, zero, 4, 0, 1, 2);
    x += powers[1] * FDS_SHUFFLE(x, zero, 4, 4, 0, 1);
#else
    x += powers[0] * FDS_SHUFFLE(x, zero, 2, 0);
#endif
    return x + powers * carried;
}

/* The middle of a single line, where the factors are constant and there is no spike. Vectors start
 * where memory aligns them, so that the rounding does not depend on where a pass cuts the line. */
static void recur(double *x, ptrdiff_t stride, ptrdiff_t count, double scale, double back) {
    if (count < 1) return;
    FdsVector powers = {-back};
    for (int lane = 1; lane < FDS_LANES; lane++) powers[lane] = -back * powers[lane - 1];
    for (double carried = x[-stride]; count > 0; count--, x += stride) {
        if (stride * stride == 1 && (uintptr_t)(x + (stride < 0)) % sizeof(FdsVector) == 0)
            for (; count >= FDS_LANES; count -= FDS_LANES, x += FDS_LANES * stride) {
                double *first = stride < 0 ? x + 1 - FDS_LANES : x;
                FdsVector next = scale * fds_load_vector(first);
                next = recur_in_vector(stride < 0 ? fds_reversed(next) : next, carried, powers);
                carried = next[FDS_LANES - 1];
                fds_store_vector(first, stride < 0 ? fds_reversed(next) : next);
            }
        if (count) *x = carried = scale * *x - back * carried;
    }
}

static void eliminate_line(const FdsRun *run, FdsBundle line, ptrdiff_t from, ptrdiff_t to) {
    const ptrdiff_t stride = run->step * line.along,
                    settled = fds_most(from, fds_least(to, run->stored));
    double *x = row_of(run, line, from), carried = x[-stride],
           sum = run->follows_unknown ? *line.side : 0;
    for (const FdsFactors *row = run->rows + from; row < run->rows + settled; row++, x += stride) {
        double scaled = row->scale * *x;
        FDS_SETTLE(scaled);
        *x = carried = scaled - row->back * carried;
        sum += row->share * carried;
    }
    if (run->follows_unknown) *line.side = sum;
    recur(x, stride, to - settled, run->rows[run->stored - 1].scale,
          run->rows[run->stored - 1].back);
}

static void substitute_line(const FdsRun *run, FdsBundle line, ptrdiff_t from, ptrdiff_t to) {
    const ptrdiff_t stride = run->step * line.along,
                    settled = fds_most(from, fds_least(to, run->stored));
    recur(row_of(run, line, to - 1), -stride, to - settled, 1, run->rows[run->stored - 1].ahead);
    double *x = row_of(run, line, settled - 1), carried = x[stride],
           before = run->follows_unknown ? *line.side : 0;
    for (ptrdiff_t i = settled - 1; i >= from; i--, x -= stride)
        *x = carried = (*x - run->rows[i].spike * before) - run->rows[i].ahead * carried;
}

static void eliminate_layer(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to) {
    const ptrdiff_t stride = run->step * lines.along;
    for (ptrdiff_t i = from; i < to; i++) {
        if (lines.width == 1 && i > 0 && i < run->length - 1) {
            const ptrdiff_t end = fds_least(to, run->length - 1);
            eliminate_line(run, lines, i, end);
            i = end - 1;
            continue;
        }
        const FdsFactors *row = fds_run_row(run, i);
        double *x = row_of(run, lines, i);
        /* A weight of zero may stand for a neighbour that does not exist. */
        if (i || (!run->follows_unknown && row->back != 0))
            combine(x, row->scale, x - stride, -row->back, lines.width);
        else
            rescale(x, row->scale, lines.width);
        if (i == run->length - 1 && !run->meets_unknown && row->ahead != 0)
            combine(x, 1, x + stride, -row->ahead, lines.width);
        if (i < run->reach && i) combine(lines.side, 1, x, row->share, lines.width);
        if (i < run->reach && !i) memcpy(lines.side, x, sizeof(double) * (size_t)lines.width);
    }
}

static void substitute_layer(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to) {
    const ptrdiff_t stride = run->step * lines.along;
    for (ptrdiff_t i = to - 1; i >= from; i--) {
        if (lines.width == 1 && i < run->length - 1) {
            substitute_line(run, lines, from, i + 1);
            return;
        }
        const FdsFactors *row = fds_run_row(run, i);
        double *x = row_of(run, lines, i);
        const bool has_next = i < run->length - 1 || run->meets_unknown;
        if (has_next && i < run->reach)
            substitute_with_spike(x, x + stride, lines.side, row, lines.width);
        else if (has_next)
            combine(x, 1, x + stride, -row->ahead, lines.width);
        else if (i < run->reach)
            combine(x, 1, lines.side, -row->spike, lines.width);
    }
}

static FdsBundle layer_of(FdsBundle lines, ptrdiff_t layer) {
    lines.x += layer * lines.layer_stride;
    lines.side += layer * lines.layer_stride;
    return lines;
}

void fds_run_eliminate(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to) {
    for (ptrdiff_t layer = 0; layer < lines.layers; layer++)
        eliminate_layer(run, layer_of(lines, layer), from, to);
}

void fds_run_substitute(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to) {
    for (ptrdiff_t layer = 0; layer < lines.layers; layer++)
        substitute_layer(run, layer_of(lines, layer), from, to);
}

void fds_chain_solve(const FdsChain *chain, FdsBundle lines) {
    const FdsRun *run = &chain->run;
    eliminate_layer(run, lines, 0, run->length);
    if (chain->cyclic) {
        double *closing = row_of(run, lines, run->length);
        combine(closing, 1, closing - lines.along, -chain->closing.before, lines.width);
        combine(closing, chain->closing.own, lines.side, -chain->closing.after * chain->closing.own,
                lines.width);
        lines.side = closing;
    }
    substitute_layer(run, lines, 0, run->length);
}

void fds_stream_gather(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                       double *rows, ptrdiff_t pitch) {
    const ptrdiff_t stride = stream->runs[0].step * lines.along;
    for (ptrdiff_t i = 0; i < stream->seam_count; i++) {
        const struct FdsSeamRow *seam = &stream->seams[i];
        double *row = rows + i * pitch, *x = lines.x + seam->index * lines.along;
        memcpy(row, x, sizeof(double) * (size_t)lines.width);
        if (seam->run_before >= 0) combine(row, 1, x - stride, -seam->weights.before, lines.width);
        if (seam->run_after >= 0)
            combine(row, 1, lines.side + seam->run_after * side_stride, -seam->weights.after,
                    lines.width);
    }
}

void fds_stream_scatter(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                        double *rows, ptrdiff_t pitch) {
    const size_t bytes = sizeof(double) * (size_t)lines.width;
    for (ptrdiff_t i = 0; i < stream->seam_count; i++) {
        const struct FdsSeamRow *seam = &stream->seams[i];
        memcpy(lines.x + seam->index * lines.along, rows + i * pitch, bytes);
        if (seam->run_after >= 0)
            memcpy(lines.side + seam->run_after * side_stride, rows + i * pitch, bytes);
    }
}

void fds_stream_join(const FdsStream *stream, FdsBundle lines, ptrdiff_t side_stride,
                     double *scratch) {
    fds_stream_gather(stream, lines, side_stride, scratch, lines.width);
    fds_chain_solve(&stream->reduced,
                    (FdsBundle){scratch, scratch + stream->seam_count * lines.width, lines.width,
                                lines.width, 1, 0});
    fds_stream_scatter(stream, lines, side_stride, scratch, lines.width);
}
