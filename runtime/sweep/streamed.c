/* Tridiagonal lines along the first axis, taken as the wavefront passes. */
#include "engine/box.h"
#include "engine/memory.h"
#include "engine/threads.h"
#include "sweep/sweep.h"

#include <stdlib.h>

/* A layer of sides is laid out as a layer of an array is. */
static ptrdiff_t side_stride(const FdsGrid *grid) { return fds_most(grid->stride[0], 16); }

bool fds_streamed_create(FdsSweep *sweep, const FdsGrid *grid, FdsSplit split) {
    sweep->split = split;
    sweep->team = grid->portion.team;
    sweep->sides = fds_allocate((size_t)(2 * split.parts * side_stride(grid)));
    return sweep->sides;
}

static void release_ends(FdsSweep *sweep) {
    for (int direction = 0; direction < 2; direction++) {
        if (sweep->ends[direction]) sweep->team->release_ends(sweep->ends[direction]);
        sweep->ends[direction] = NULL;
    }
    free(sweep->end_rows);
    sweep->end_rows = NULL;
}

void fds_streamed_release(FdsSweep *sweep) {
    release_ends(sweep);
    for (int direction = 0; direction < 2; direction++)
        fds_stream_release(&sweep->streams[direction]);
    fds_release(sweep->sides);
}

bool fds_streamed_factor(FdsSweep *sweep, const FdsGrid *grid, const FdsTriples *triples,
                         FdsSplit split) {
    for (int direction = 0; direction < 2; direction++) {
        fds_stream_release(&sweep->streams[direction]);
        const FdsFactoring outcome =
            fds_stream_factor(&sweep->streams[direction], triples, grid, split, direction);
        if (outcome == FDS_NO_MEMORY) return false;
        sweep->pivots[direction] = outcome != FDS_FACTORED;
    }
    return true;
}

/* A part's layer of sides, at index 0. */
static double *side_of(const FdsSweep *sweep, const FdsGrid *grid, bool descending, int part) {
    return sweep->sides + (descending * sweep->split.parts + part) * side_stride(grid) -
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
                            bool descending, int thread) {
    const FdsSweep *sweep = work->sweep;
    if (sweep->pivots[descending]) return;
    if (sweep->is_alike)
        take_rows(sweep, frame, box, part, descending, fds_run_eliminate);
    else
        fds_varying_eliminate(&sweep->varying, frame, &sweep->varying.runs[descending][part], box,
                              side_of(sweep, frame->grid, descending, part),
                              sweep->helpers[thread].spare);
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

static ptrdiff_t own_lines(const FdsSweep *sweep) {
    return fds_most(0, fds_sweep_extent(sweep, sweep->across)) *
           fds_most(0, fds_sweep_extent(sweep, sweep->outer));
}

static int seam_count(const FdsSweep *sweep, const FdsGrid *grid) {
    return (int)sweep->split.margin * (2 * sweep->split.parts - !fds_has_neighbour(grid, 0, 0) -
                                       !fds_has_neighbour(grid, 0, 1));
}

/* The ends' system runs up the axis, whichever way the elimination goes. */
static void list_end_rows(const FdsSweep *sweep, bool descending, FdsEndsShape shape,
                          double *entries) {
    const ptrdiff_t matrices = shape.alike ? shape.lines > 0 : shape.lines;
    for (ptrdiff_t line = 0; line < matrices; line++) {
        const FdsStream *stream =
            shape.alike ? &sweep->streams[descending] : &sweep->varying.lines[descending][line];
        for (int i = 0; i < shape.rows; i++) {
            const FdsTriple row = fds_stream_seam_row(stream, descending ? shape.rows - 1 - i : i);
            entries[(3 * i + 2 * descending) * matrices + line] = row.before;
            entries[(3 * i + 1) * matrices + line] = row.own;
            entries[(3 * i + 2 * !descending) * matrices + line] = row.after;
        }
    }
}

bool fds_streamed_connect(FdsSweep *sweep, const FdsGrid *grid) {
    FdsTeam *team = sweep->team;
    const FdsEndsShape shape = {0, seam_count(sweep, grid), 1,
                                0, own_lines(sweep),        sweep->is_alike};
    release_ends(sweep);
    bool pivots = fds_anywhere(team, sweep->pivots[0] || sweep->pivots[1]);
    sweep->end_rows =
        calloc((size_t)(shape.rows * (shape.alike ? shape.lines + 3 : 3 * shape.lines) + 3),
               sizeof(double));
    if (fds_anywhere(team, !sweep->end_rows)) return false;
    for (int direction = 0; direction < 2 && !pivots; direction++) {
        list_end_rows(sweep, direction, shape, sweep->end_rows);
        sweep->ends[direction] = team->factor_ends(team, grid, shape, sweep->end_rows);
        pivots = !sweep->ends[direction];
    }
    sweep->pivots[0] = sweep->pivots[1] = pivots;
    return true;
}

typedef enum { SOLVE_HERE, SEND, TAKE_BACK } Joining;

static void join_bundles(const FdsSweep *sweep, const FdsFrame *frame, bool descending,
                         Joining what) {
    const FdsBox open = sweep->open;
    const ptrdiff_t width = sweep->is_alike ? FDS_BUNDLE_WIDTH : 1,
                    layer = side_stride(frame->grid), lines = own_lines(sweep);
    FDS_OMP(parallel for num_threads(sweep->helper_count) if (fds_sweep_extent(sweep, sweep->outer) > 16))
    for (ptrdiff_t outer = open.lo[sweep->outer]; outer < open.hi[sweep->outer]; outer++)
        for (ptrdiff_t first = open.lo[sweep->across]; first < open.hi[sweep->across];
             first += width) {
            const FdsStream *stream = stream_of(sweep, descending, outer, first);
            const FdsBundle bundle =
                streamed_bundle(sweep, frame, descending, 0, outer, first,
                                fds_least(width, open.hi[sweep->across] - first));
            if (what == SOLVE_HERE) {
                fds_stream_join(stream, bundle, layer, sweep->helpers[fds_thread_number()].spare);
                continue;
            }
            double *rows = sweep->end_rows + descending * (stream->seam_count - 1) * lines +
                           fds_varying_line(&sweep->varying, outer, first);
            (what == SEND ? fds_stream_gather : fds_stream_scatter)(stream, bundle, layer, rows,
                                                                    descending ? -lines : lines);
        }
}

FdsStatus fds_streamed_join(FdsWork *work, const FdsFrame *frame, bool descending, FdsLog *log,
                            FdsError *error) {
    FdsSweep *sweep = work->sweep;
    if (sweep->pivots[descending])
        return fds_whole_method(sweep->system, frame->grid)
            ->solve(sweep->system, frame, sweep->helper_count, work, log, error);
    if (fds_is_cut(frame->grid, 0)) {
        join_bundles(sweep, frame, descending, SEND);
        sweep->team->solve_ends(sweep->ends[descending], sweep->end_rows, own_lines(sweep));
        join_bundles(sweep, frame, descending, TAKE_BACK);
    } else if (sweep->split.parts > 1 || frame->grid->periodic[0]) {
        join_bundles(sweep, frame, descending, SOLVE_HERE);
    }
    return FDS_OK;
}
