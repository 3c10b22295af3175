/* Tridiagonal lines along the first axis, taken as the wavefront passes. */
#include "engine/box.h"
#include "engine/memory.h"
#include "engine/threads.h"
#include "sweep/sweep.h"

/* A layer of sides is laid out as a layer of an array is. */
static ptrdiff_t side_stride(const FdsGrid *grid) { return fds_most(grid->stride[0], 16); }

bool fds_streamed_create(FdsSweep *sweep, const FdsGrid *grid, FdsSplit split) {
    sweep->parts = split.parts;
    sweep->sides = fds_allocate((size_t)(2 * split.parts * side_stride(grid)));
    return sweep->sides;
}

void fds_streamed_release(FdsSweep *sweep) {
    for (int direction = 0; direction < 2; direction++)
        fds_stream_release(&sweep->streams[direction]);

    fds_release(sweep->sides);
}

bool fds_streamed_factor(FdsSweep *sweep, const FdsGrid *grid, const FdsTriples *triples,
                         FdsSplit split) {
    for (int direction = 0; direction < 2; direction++) {
        fds_stream_release(&sweep->streams[direction]);
        const FdsFactoring outcome = fds_stream_factor(&sweep->streams[direction], triples,
                                                       grid->count[0], split, direction);
        if (outcome == FDS_NO_MEMORY) return false;
        sweep->pivots[direction] = outcome != FDS_FACTORED;
    }
    return true;
}

/* A part's layer of sides, at index 0. */
static double *side_of(const FdsSweep *sweep, const FdsGrid *grid, bool descending, int part) {
    return sweep->sides + (descending * sweep->parts + part) * side_stride(grid) -
           (sweep->open.lo[1] * grid->stride[1] + sweep->open.lo[2] * grid->stride[2]);
}

static FdsBundle streamed_bundle(const FdsSweep *sweep, const FdsFrame *frame, bool descending,
                                 int part, ptrdiff_t outer, ptrdiff_t across, ptrdiff_t width) {
    FdsBundle lines = fds_bundle_at(sweep, frame, outer, across, width);
    lines.side =
        side_of(sweep, frame->grid, descending, part) + (lines.x - fds_sweep_unknown(sweep, frame));
    return lines;
}

typedef void RunStage(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to);

static void take_rows(const FdsSweep *sweep, const FdsFrame *frame, FdsBox box, int part,
                      bool descending, RunStage *stage) {
    const FdsRun *run = &sweep->streams[descending].runs[part];
    const FdsInterval rows = fds_run_rows(run, box);
    FdsBundle lines =
        streamed_bundle(sweep, frame, descending, part, box.lo[sweep->outer], box.lo[sweep->across],
                        box.hi[sweep->across] - box.lo[sweep->across]);
    lines.layers = box.hi[sweep->outer] - box.lo[sweep->outer];
    if (rows.lo < rows.hi) stage(run, lines, rows.lo, rows.hi);
}

void fds_streamed_eliminate(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                            bool descending) {
    const FdsSweep *sweep = work->sweep;
    if (sweep->pivots[descending]) return;
    if (sweep->is_alike)
        take_rows(sweep, frame, box, part, descending, fds_run_eliminate);
    else
        fds_varying_eliminate(&sweep->varying, frame, &sweep->varying.runs[descending][part], box,
                              side_of(sweep, frame->grid, descending, part),
                              sweep->helpers[part].spare);
}

void fds_streamed_substitute(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                             bool descending) {
    const FdsSweep *sweep = work->sweep;
    if (sweep->pivots[descending]) return;
    if (sweep->is_alike)
        take_rows(sweep, frame, box, part, descending, fds_run_substitute);
    else
        fds_varying_substitute(&sweep->varying, frame, &sweep->varying.runs[descending][part], box,
                               side_of(sweep, frame->grid, descending, part));
}

static const FdsStream *stream_of(const FdsSweep *sweep, bool descending, ptrdiff_t outer,
                                  ptrdiff_t across) {
    return sweep->is_alike
               ? &sweep->streams[descending]
               : &sweep->varying
                      .lines[descending][fds_varying_line(&sweep->varying, outer, across)];
}

FdsStatus fds_streamed_join(FdsWork *work, const FdsFrame *frame, bool descending, FdsLog *log,
                            FdsError *error) {
    FdsSweep *sweep = work->sweep;
    const FdsBox open = sweep->open;
    if (sweep->pivots[descending])
        return fds_method_lines.solve(sweep->system, frame, sweep->helper_count, work, log, error);
    if (!fds_box_points(open) || (sweep->parts == 1 && !frame->grid->periodic[0])) return FDS_OK;
    const ptrdiff_t width = sweep->is_alike ? FDS_BUNDLE_WIDTH : 1;
    FDS_OMP(parallel for num_threads(sweep->helper_count) if (fds_sweep_extent(sweep, sweep->outer) > 16))
    for (ptrdiff_t outer = open.lo[sweep->outer]; outer < open.hi[sweep->outer]; outer++)
        for (ptrdiff_t first = open.lo[sweep->across]; first < open.hi[sweep->across];
             first += width)
            fds_stream_join(stream_of(sweep, descending, outer, first),
                            streamed_bundle(sweep, frame, descending, 0, outer, first,
                                            fds_least(width, open.hi[sweep->across] - first)),
                            side_stride(frame->grid), sweep->helpers[fds_thread_number()].spare);
    return FDS_OK;
}
