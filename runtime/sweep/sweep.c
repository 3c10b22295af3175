/* The vector sweeps as a method: which kernel takes a system, and the way back to the pivoting
 * solver. */
#include "batch/batch.h"
#include "engine/box.h"
#include "engine/memory.h"
#include "engine/scheme.h"
#include "engine/threads.h"
#include "lines/line.h"
#include "sweep/tridiagonal.h"

#include <stdlib.h>

enum { BUNDLE_WIDTH = 256, LONGEST_BATCH = 1 << 22 };

typedef struct {
    double *spare; /* lines of zeros for unused lanes, or rows for a bundle */
    FdsBatchRoom room;
    FdsVector *factors; /* for weights that move */
    FdsLine line;       /* for pivoting; made when first needed */
    bool line_is_factored;
} Helper;

typedef struct FdsSweep {
    const FdsSystem *system;
    FdsBox open;
    int across, outer; /* the axis of the lanes, and the third one */
    bool is_tridiagonal, is_alike;
    bool pivots[2]; /* by direction: all lines go to the pivoting solver */
    FdsChain chain;
    FdsStream streams[2];
    double *sides; /* a layer for each run of each stream */
    FdsPattern pattern;
    FdsVector *factors; /* of one batch if the lines are alike, else of each */
    bool *batch_pivots;
    int helper_count;
    Helper helpers[];
} FdsSweep;

static bool lines_are_alike(const FdsSystem *system) {
    for (int g = 0; g < system->group_count; g++)
        if (system->groups[g].varies & ~(1U << system->axis)) return false;
    return true;
}

static bool streams(const FdsSystem *system, const FdsGrid *grid) {
    return system->axis == 0 && fds_is_tridiagonal(system, grid);
}

static bool takes_boxes(const FdsSystem *system, const FdsGrid *grid) {
    return grid->dims > 1 && grid->count[system->axis] * system->component_count < LONGEST_BATCH;
}

static bool factors_each_step(const FdsSystem *system, const FdsGrid *grid) {
    (void)grid;
    return system->moves && lines_are_alike(system);
}

static void release_sweep(FdsWork *work) {
    FdsSweep *sweep = work->sweep;
    fds_method_lines.release(work);
    if (!sweep) return;
    for (Helper *helper = sweep->helpers; helper < sweep->helpers + sweep->helper_count; helper++) {
        fds_release(helper->spare);
        fds_release((double *)helper->factors);
        fds_batch_room_release(&helper->room);
        if (helper->line.system) fds_line_release(&helper->line);
    }
    fds_chain_release(&sweep->chain);
    for (int direction = 0; direction < 2; direction++)
        fds_stream_release(&sweep->streams[direction]);
    fds_pattern_release(&sweep->pattern);
    fds_release(sweep->sides);
    fds_release((double *)sweep->factors);
    free(sweep->batch_pivots);
    free(sweep);
    work->sweep = NULL;
}

/* A layer of sides is laid out as a layer of an array is. */
static ptrdiff_t side_stride(const FdsGrid *grid) { return fds_most(grid->stride[0], 16); }
static ptrdiff_t side_origin(const FdsGrid *grid) {
    return grid->halo[1] * grid->stride[1] + grid->halo[2] * grid->stride[2];
}

static ptrdiff_t extent(const FdsSweep *sweep, int axis) {
    return sweep->open.hi[axis] - sweep->open.lo[axis];
}
static ptrdiff_t batches_across(const FdsSweep *sweep) {
    return (extent(sweep, sweep->across) + FDS_LANES - 1) / FDS_LANES;
}
static ptrdiff_t batch_count(const FdsSweep *sweep) {
    return sweep->is_alike ? 1 : batches_across(sweep) * extent(sweep, sweep->outer);
}

static bool allocate_batches(FdsSweep *sweep, const FdsGrid *grid) {
    if (!fds_pattern_create(&sweep->pattern, sweep->system, grid)) return false;
    const size_t doubles = FDS_LANES * (size_t)sweep->pattern.entry_count;
    const bool on_the_fly = sweep->system->moves && !sweep->is_alike;
    for (Helper *helper = sweep->helpers; helper < sweep->helpers + sweep->helper_count; helper++) {
        helper->factors = on_the_fly ? (FdsVector *)fds_allocate(doubles) : NULL;
        if (!fds_batch_room_create(&helper->room, &sweep->pattern, sweep->system) ||
            (on_the_fly && !helper->factors))
            return false;
    }
    if (on_the_fly) return true;
    sweep->factors = (FdsVector *)fds_allocate(doubles * (size_t)batch_count(sweep));
    sweep->batch_pivots = calloc((size_t)batch_count(sweep), sizeof(bool));
    return sweep->factors && sweep->batch_pivots;
}

static bool create_sweep(FdsWork *work, const FdsSystem *system, const FdsGrid *grid,
                         const FdsSplit *split, int threads) {
    FdsSweep *sweep = work->sweep = calloc(1, sizeof *sweep + sizeof(Helper) * (size_t)threads);
    if (!sweep) return false;
    const int last = grid->dims - 1, across = grid->dims == 1        ? 1
                                              : system->axis == last ? last - 1
                                                                     : last;
    *sweep = (FdsSweep){.system = system,
                        .open = fds_box_of(grid, system->groups[0].range),
                        .across = across,
                        .outer = 3 - across - system->axis,
                        .is_tridiagonal = fds_is_tridiagonal(system, grid),
                        .is_alike = lines_are_alike(system),
                        .helper_count = threads};
    if (!sweep->is_tridiagonal)
        return !(extent(sweep, across) > 0 && extent(sweep, sweep->outer) > 0) ||
               allocate_batches(sweep, grid);
    const ptrdiff_t spare =
        split ? BUNDLE_WIDTH * (2 * split->parts * split->margin + 1)
              : fds_most(BUNDLE_WIDTH, FDS_LANES * fds_table_row(grid, system->axis));
    for (int i = 0; i < threads; i++) {
        sweep->helpers[i].spare = fds_allocate((size_t)spare);
        if (!sweep->helpers[i].spare) return false;
    }
    sweep->sides = split ? fds_allocate((size_t)(2 * split->parts * side_stride(grid))) : NULL;
    return !split || sweep->sides;
}

static FdsBox line_through(const FdsSweep *sweep, ptrdiff_t outer, ptrdiff_t across,
                           ptrdiff_t lanes) {
    FdsBox box = sweep->open;
    box.hi[sweep->system->axis] = box.lo[sweep->system->axis] + 1;
    box.lo[sweep->outer] = outer, box.hi[sweep->outer] = outer + 1;
    box.lo[sweep->across] = across, box.hi[sweep->across] = across + lanes;
    return box;
}

/* The pivoting solver's verdict on one line, which is then ready to be solved. */
static FdsStatus factor_with_pivots(const FdsSweep *sweep, Helper *helper, const FdsFrame *frame,
                                    FdsBox line, FdsLineState *state, FdsError *error) {
    if (!helper->line.system && !fds_line_create(&helper->line, sweep->system, frame->grid))
        return fds_out_of_memory(error);
    *state = fds_line_factor(&helper->line, frame, line);
    helper->line_is_factored = sweep->is_alike && *state <= FDS_LINE_STIFF;
    return FDS_OK;
}

static FdsStatus solve_with_pivots(const FdsSweep *sweep, Helper *helper, const FdsFrame *frame,
                                   FdsBox lines, FdsError *error) {
    for (ptrdiff_t k = lines.lo[sweep->across]; k < lines.hi[sweep->across]; k++) {
        const FdsBox line = line_through(sweep, lines.lo[sweep->outer], k, 1);
        FdsLineState state = FDS_LINE_SOUND;
        if (!helper->line_is_factored &&
            factor_with_pivots(sweep, helper, frame, line, &state, error))
            return error->status;
        if (state > FDS_LINE_STIFF) return fds_line_refuse(&helper->line, line, state, error);
        fds_line_read(&helper->line, frame, line, helper->line.vectors);
        fds_band_solve(&helper->line.factors, helper->line.vectors);
        fds_line_write(&helper->line, frame, line, helper->line.vectors);
    }
    return FDS_OK;
}

/* Sound pivots do not rule out a resonance, so a matrix that is not dominant gets a second opinion.
 */
static FdsStatus ask_for_verdict(FdsSweep *sweep, const FdsFrame *frame, FdsError *error) {
    FdsLineState state = FDS_LINE_SOUND;
    const FdsBox line =
        line_through(sweep, sweep->open.lo[sweep->outer], sweep->open.lo[sweep->across], 1);
    FdsStatus status = factor_with_pivots(sweep, &sweep->helpers[0], frame, line, &state, error);
    if (state != FDS_LINE_SOUND) sweep->pivots[0] = sweep->pivots[1] = true;
    return status;
}

static FdsStatus factor_tridiagonal(FdsSweep *sweep, const FdsFrame *frame, const FdsSplit *split,
                                    FdsError *error) {
    FdsTriples triples;
    bool ok = fds_triples_create(&triples, sweep->system, frame);
    for (int direction = 0; ok && direction <= (split != NULL); direction++) {
        fds_chain_release(&sweep->chain);
        fds_stream_release(&sweep->streams[direction]);
        FdsFactoring outcome = split ? fds_stream_factor(&sweep->streams[direction], &triples,
                                                         frame->grid->count[0], *split, direction)
                                     : fds_chain_factor(&sweep->chain, &triples);
        sweep->pivots[direction] = outcome != FDS_FACTORED;
        ok = outcome != FDS_NO_MEMORY;
    }
    const bool is_safe = ok && fds_triples_dominate(&triples);
    fds_triples_release(&triples);
    return !ok ? fds_out_of_memory(error) : is_safe ? FDS_OK : ask_for_verdict(sweep, frame, error);
}

static void factor_batches(FdsSweep *sweep, const FdsFrame *frame) {
    const ptrdiff_t count = batch_count(sweep), per_layer = batches_across(sweep);
    FDS_OMP(parallel for num_threads(sweep->helper_count) if (count > 64))
    for (ptrdiff_t number = 0; number < count; number++) {
        const ptrdiff_t first = sweep->open.lo[sweep->across] + number % per_layer * FDS_LANES;
        const ptrdiff_t lanes =
            sweep->is_alike ? 1 : fds_least(FDS_LANES, sweep->open.hi[sweep->across] - first);
        const FdsBatch batch = {
            sweep->system, frame,
            line_through(sweep, sweep->open.lo[sweep->outer] + number / per_layer, first, lanes),
            sweep->across, 0};
        sweep->batch_pivots[number] =
            !fds_batch_factor(&sweep->pattern, batch, &sweep->helpers[fds_thread_number()].room,
                              sweep->factors + number * sweep->pattern.entry_count);
    }
}

static FdsStatus factor_sweep(const FdsSystem *system, const FdsFrame *frame, const FdsSplit *split,
                              int threads, FdsWork *work, FdsError *error) {
    if (!work->sweep && !create_sweep(work, system, frame->grid, split, threads))
        return fds_out_of_memory(error);
    FdsSweep *sweep = work->sweep;
    if (extent(sweep, sweep->across) < 1 || extent(sweep, sweep->outer) < 1) return FDS_OK;
    sweep->pivots[0] = sweep->pivots[1] = false;
    for (int i = 0; i < threads; i++) sweep->helpers[i].line_is_factored = false;
    if (sweep->is_tridiagonal) return factor_tridiagonal(sweep, frame, split, error);
    if (sweep->factors) factor_batches(sweep, frame);
    return sweep->is_alike ? ask_for_verdict(sweep, frame, error) : FDS_OK;
}

static double *unknown_of(const FdsSweep *sweep, const FdsFrame *frame) {
    return frame->array[sweep->system->components[0].array];
}

static FdsBundle bundle_at(const FdsSweep *sweep, const FdsFrame *frame, ptrdiff_t outer,
                           ptrdiff_t across, ptrdiff_t width) {
    const ptrdiff_t *stride = frame->grid->stride;
    const ptrdiff_t at = outer * stride[sweep->outer] + across * stride[sweep->across];
    double *side = sweep->sides ? sweep->sides + side_origin(frame->grid) + at : NULL;
    return (FdsBundle){unknown_of(sweep, frame) + at, side, stride[sweep->system->axis], width, 1,
                       stride[sweep->outer]};
}

static void solve_tridiagonal(const FdsSweep *sweep, Helper *helper, const FdsFrame *frame,
                              FdsBox lines, const double *upcoming) {
    const ptrdiff_t first = lines.lo[sweep->across], count = lines.hi[sweep->across] - first;
    FdsBundle bundle = bundle_at(sweep, frame, lines.lo[sweep->outer], first, count);
    if (bundle.along != 1) {
        bundle.side = helper->spare;
        fds_chain_solve(&sweep->chain, bundle);
        return;
    }
    const ptrdiff_t length = fds_table_row(frame->grid, sweep->system->axis);
    double *rows[FDS_LANES];
    for (int lane = 0; lane < FDS_LANES; lane++)
        rows[lane] = lane < count
                         ? bundle.x + lane * frame->grid->stride[sweep->across]
                         : helper->spare + lane * length + frame->grid->halo[sweep->system->axis];
    fds_chain_solve_across(&sweep->chain, rows, upcoming + (bundle.x - unknown_of(sweep, frame)));
}

static bool solve_batch(const FdsSweep *sweep, Helper *helper, const FdsFrame *frame,
                        FdsBox lines) {
    const ptrdiff_t place = lines.lo[sweep->across] - sweep->open.lo[sweep->across];
    const ptrdiff_t number =
        sweep->is_alike
            ? 0
            : (lines.lo[sweep->outer] - sweep->open.lo[sweep->outer]) * batches_across(sweep) +
                  place / FDS_LANES;
    const FdsBatch batch = {sweep->system, frame, lines, sweep->across, (int)(place % FDS_LANES)};
    if (sweep->factors ? sweep->batch_pivots[number]
                       : !fds_batch_factor(&sweep->pattern, batch, &helper->room, helper->factors))
        return false;
    fds_batch_solve(&sweep->pattern, batch, &helper->room,
                    sweep->factors ? sweep->factors + number * sweep->pattern.entry_count
                                   : helper->factors);
    return true;
}

static FdsStatus solve_lines(FdsWork *work, const FdsFrame *frame, FdsBox box,
                             const double *upcoming, int thread, FdsError *error) {
    FdsSweep *sweep = work->sweep;
    Helper *helper = &sweep->helpers[thread];
    const bool in_bundles = sweep->is_tridiagonal && frame->grid->stride[sweep->system->axis] != 1;
    for (ptrdiff_t outer = box.lo[sweep->outer]; outer < box.hi[sweep->outer]; outer++)
        for (ptrdiff_t first = box.lo[sweep->across], count; first < box.hi[sweep->across];
             first += count) {
            count = in_bundles ? BUNDLE_WIDTH
                    : sweep->is_tridiagonal
                        ? FDS_LANES
                        : FDS_LANES - (first - sweep->open.lo[sweep->across]) % FDS_LANES;
            count = fds_least(count, box.hi[sweep->across] - first);
            const FdsBox lines = line_through(sweep, outer, first, count);
            if (sweep->is_tridiagonal && !sweep->pivots[0])
                solve_tridiagonal(sweep, helper, frame, lines, upcoming);
            else if ((sweep->pivots[0] || !solve_batch(sweep, helper, frame, lines)) &&
                     solve_with_pivots(sweep, helper, frame, lines, error))
                return error->status;
        }
    return FDS_OK;
}

typedef void RunStage(const FdsRun *run, FdsBundle lines, ptrdiff_t from, ptrdiff_t to);

static void take_rows(const FdsSweep *sweep, const FdsFrame *frame, FdsBox box, int part,
                      bool descending, RunStage *stage) {
    if (sweep->pivots[descending]) return;
    const FdsRun *run = &sweep->streams[descending].runs[part];
    const ptrdiff_t from =
        fds_most(0, descending ? run->first + 1 - box.hi[0] : box.lo[0] - run->first);
    const ptrdiff_t to =
        fds_least(run->length, descending ? run->first + 1 - box.lo[0] : box.hi[0] - run->first);
    FdsBundle lines = bundle_at(sweep, frame, box.lo[sweep->outer], box.lo[sweep->across],
                                box.hi[sweep->across] - box.lo[sweep->across]);
    lines.side += (descending * sweep->streams[0].run_count + part) * side_stride(frame->grid);
    lines.layers = box.hi[sweep->outer] - box.lo[sweep->outer];
    if (from < to) stage(run, lines, from, to);
}

static void eliminate_rows(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                           bool descending) {
    take_rows(work->sweep, frame, box, part, descending, fds_run_eliminate);
}

static void substitute_rows(FdsWork *work, const FdsFrame *frame, FdsBox box, int part,
                            bool descending) {
    take_rows(work->sweep, frame, box, part, descending, fds_run_substitute);
}

static FdsStatus join_rows(FdsWork *work, const FdsFrame *frame, bool descending, FdsLog *log,
                           FdsError *error) {
    FdsSweep *sweep = work->sweep;
    const FdsStream *stream = &sweep->streams[descending];
    if (sweep->pivots[descending])
        return fds_method_lines.solve(sweep->system, frame, sweep->helper_count, work, log, error);
    if (!stream->seam_count) return FDS_OK;
    const FdsBox open = sweep->open;
    FDS_OMP(parallel for num_threads(sweep->helper_count) if (extent(sweep, sweep->outer) > 16))
    for (ptrdiff_t outer = open.lo[sweep->outer]; outer < open.hi[sweep->outer]; outer++)
        for (ptrdiff_t first = open.lo[sweep->across]; first < open.hi[sweep->across];
             first += BUNDLE_WIDTH) {
            FdsBundle lines = bundle_at(sweep, frame, outer, first,
                                        fds_least(BUNDLE_WIDTH, open.hi[sweep->across] - first));
            lines.side += descending * stream->run_count * side_stride(frame->grid);
            fds_stream_join(stream, lines, side_stride(frame->grid),
                            sweep->helpers[fds_thread_number()].spare);
        }
    return FDS_OK;
}

/* What the pieces cannot take: a single line that is not tridiagonal. */
static FdsStatus solve_whole(const FdsSystem *system, const FdsFrame *frame, int threads,
                             FdsWork *work, FdsLog *log, FdsError *error) {
    return fds_method_lines.solve(system, frame, threads, work, log, error);
}

static double sweep_doubles_per_point(const FdsSystem *system) {
    return lines_are_alike(system) || system->moves
               ? 0
               : system->groups[0].tap_count * system->component_count;
}

static const FdsPieces pieces = {streams,     takes_boxes,    factors_each_step, factor_sweep,
                                 solve_lines, eliminate_rows, join_rows,         substitute_rows};

const FdsMethod fds_method_sweep = {solve_whole, release_sweep, sweep_doubles_per_point, &pieces};
