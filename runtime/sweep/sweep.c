/* The vector sweeps as a method: which kernel takes a system, and the way back to the pivoting
 * solver. */
#include "sweep/sweep.h"

#include "engine/box.h"
#include "engine/memory.h"
#include "engine/scheme.h"
#include "engine/team.h"
#include "engine/threads.h"

#include <stdlib.h>

enum { LONGEST_BATCH = 1 << 22 };

static bool takes_as_tridiagonal(const FdsSystem *system, const FdsGrid *grid, bool streaming) {
    return fds_is_tridiagonal(system, grid) &&
           (fds_lines_are_alike(system) ||
            (!system->moves && (streaming || !grid->periodic[system->axis])));
}

static bool streams(const FdsSystem *system, const FdsGrid *grid) {
    return system->axis == 0 && takes_as_tridiagonal(system, grid, true);
}

static bool takes_boxes(const FdsSystem *system, const FdsGrid *grid) {
    return grid->dims > 1 && grid->count[system->axis] * system->component_count < LONGEST_BATCH;
}

static bool factors_each_step(const FdsSystem *system, const FdsGrid *grid) {
    (void)grid;
    return system->moves && fds_lines_are_alike(system);
}

static void release_sweep(FdsWork *work) {
    FdsSweep *sweep = work->sweep;
    fds_method_lines.release(work);
    if (!sweep) return;
    for (FdsHelper *helper = sweep->helpers; helper < sweep->helpers + sweep->helper_count;
         helper++) {
        fds_release(helper->spare);
        fds_release((double *)helper->factors);
        fds_batch_room_release(&helper->room);
        if (helper->line.system) fds_line_release(&helper->line);
    }
    fds_chain_release(&sweep->chain);
    fds_streamed_release(sweep);
    fds_varying_release(&sweep->varying);
    fds_pattern_release(&sweep->pattern);
    fds_release((double *)sweep->factors);
    free(sweep->batch_pivots);
    free(sweep);
    work->sweep = NULL;
}

static ptrdiff_t batches_across(const FdsSweep *sweep) {
    return (fds_sweep_extent(sweep, sweep->across) + FDS_LANES - 1) / FDS_LANES;
}
static ptrdiff_t batch_count(const FdsSweep *sweep) {
    return sweep->is_alike ? 1 : batches_across(sweep) * fds_sweep_extent(sweep, sweep->outer);
}

static bool allocate_batches(FdsSweep *sweep, const FdsGrid *grid) {
    if (!fds_pattern_create(&sweep->pattern, sweep->system, grid)) return false;
    const size_t doubles = FDS_LANES * (size_t)sweep->pattern.entry_count;
    const bool on_the_fly = sweep->system->moves && !sweep->is_alike;
    for (FdsHelper *helper = sweep->helpers; helper < sweep->helpers + sweep->helper_count;
         helper++) {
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
    FdsSweep *sweep = work->sweep = calloc(1, sizeof *sweep + sizeof(FdsHelper) * (size_t)threads);
    if (!sweep) return false;
    const int across = fds_lane_axis(system, grid);
    *sweep = (FdsSweep){
        .system = system,
        .open = fds_near(grid, fds_box_of(grid, system->groups[0].range),
                         fds_both_ways(split ? (int[FDS_AXES]){0} : grid->portion.overlap)),
        .across = across,
        .outer = 3 - across - system->axis,
        .is_tridiagonal = takes_as_tridiagonal(system, grid, split),
        .is_alike = fds_lines_are_alike(system),
        .helper_count = threads};
    if (!sweep->is_tridiagonal)
        return !(fds_sweep_extent(sweep, across) > 0 &&
                 fds_sweep_extent(sweep, sweep->outer) > 0) ||
               allocate_batches(sweep, grid);
    sweep->varying = (FdsVarying){system, grid, sweep->open, sweep->across, .outer = sweep->outer};
    const ptrdiff_t length = fds_table_row(grid, system->axis);
    const ptrdiff_t spare =
        split ? FDS_BUNDLE_WIDTH * (2 * split->parts * split->margin + 1) + fds_varying_room(0)
        : sweep->is_alike ? fds_most(FDS_BUNDLE_WIDTH, FDS_LANES * length)
                          : fds_varying_room(length);
    for (int i = 0; i < threads; i++) {
        sweep->helpers[i].spare = fds_allocate((size_t)spare);
        if (!sweep->helpers[i].spare) return false;
    }
    return !split || fds_streamed_create(sweep, grid, *split);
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
static FdsStatus factor_with_pivots(const FdsSweep *sweep, FdsHelper *helper, const FdsFrame *frame,
                                    FdsBox line, FdsLineState *state, FdsError *error) {
    if (!helper->line.system && !fds_line_create(&helper->line, sweep->system, frame->grid))
        return fds_out_of_memory(error);
    *state = fds_line_factor(&helper->line, frame, line);
    helper->line_is_factored = sweep->is_alike && *state <= FDS_LINE_STIFF;
    return FDS_OK;
}

static FdsStatus solve_with_pivots(const FdsSweep *sweep, FdsHelper *helper, const FdsFrame *frame,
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
    if (!sweep->is_alike) {
        const FdsFactoring outcome =
            fds_varying_prepare(&sweep->varying, frame, split, sweep->helper_count);
        sweep->pivots[0] = sweep->pivots[1] = outcome != FDS_FACTORED;
        return outcome == FDS_NO_MEMORY ? fds_out_of_memory(error) : FDS_OK;
    }
    FdsTriples triples;
    bool ok = fds_triples_create(&triples, sweep->system, frame, sweep->open.lo);
    if (ok && split) {
        ok = fds_streamed_factor(sweep, frame->grid, &triples, *split);
    } else if (ok) {
        fds_chain_release(&sweep->chain);
        const FdsFactoring outcome = fds_chain_factor(&sweep->chain, &triples);
        sweep->pivots[0] = outcome != FDS_FACTORED;
        ok = outcome != FDS_NO_MEMORY;
    }
    const bool is_safe = ok && fds_triples_dominate(&triples);
    /* Only the method that takes cut lines whole can give a second opinion on them. */
    const bool is_cut = fds_is_cut(frame->grid, sweep->system->axis);
    if (is_cut && !is_safe) sweep->pivots[0] = sweep->pivots[1] = true;
    fds_triples_release(&triples);
    return !ok                 ? fds_out_of_memory(error)
           : is_safe || is_cut ? FDS_OK
                               : ask_for_verdict(sweep, frame, error);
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

static FdsStatus factor_own_lines(const FdsSystem *system, const FdsFrame *frame,
                                  const FdsSplit *split, int threads, FdsWork *work,
                                  FdsError *error) {
    if (!work->sweep && !create_sweep(work, system, frame->grid, split, threads))
        return fds_out_of_memory(error);
    FdsSweep *sweep = work->sweep;
    if (fds_sweep_extent(sweep, sweep->across) < 1 || fds_sweep_extent(sweep, sweep->outer) < 1)
        return FDS_OK;
    sweep->pivots[0] = sweep->pivots[1] = false;
    for (int i = 0; i < threads; i++) sweep->helpers[i].line_is_factored = false;
    if (sweep->is_tridiagonal) return factor_tridiagonal(sweep, frame, split, error);
    if (sweep->factors) factor_batches(sweep, frame);
    return sweep->is_alike ? ask_for_verdict(sweep, frame, error) : FDS_OK;
}

static FdsStatus factor_sweep(const FdsSystem *system, const FdsFrame *frame, const FdsSplit *split,
                              int threads, FdsWork *work, FdsError *error) {
    const FdsStatus status = factor_own_lines(system, frame, split, threads, work, error);
    if (!fds_is_cut(frame->grid, system->axis)) return status;
    if (fds_agree(frame->grid->portion.team, status, error)) return error->status;
    return fds_streamed_connect(work->sweep, frame->grid) ? FDS_OK : fds_out_of_memory(error);
}

static void solve_tridiagonal(const FdsSweep *sweep, FdsHelper *helper, const FdsFrame *frame,
                              FdsBox lines, const FdsUpcoming *upcoming) {
    const ptrdiff_t first = lines.lo[sweep->across], count = lines.hi[sweep->across] - first;
    FdsBundle bundle = fds_bundle_at(sweep, frame, lines.lo[sweep->outer], first, count);
    if (!sweep->is_alike) {
        if (bundle.along == 1)
            fds_varying_solve_across(&sweep->varying, frame, lines, upcoming, helper->spare);
        else
            fds_varying_solve(&sweep->varying, frame, lines, helper->spare);
        return;
    }
    if (bundle.along != 1) {
        bundle.side = helper->spare;
        fds_chain_solve(&sweep->chain, bundle);
        return;
    }
    const ptrdiff_t length = fds_table_row(frame->grid, sweep->system->axis);
    const ptrdiff_t stride = frame->grid->stride[sweep->across];
    double *rows[FDS_LANES];
    for (int lane = 0; lane < FDS_LANES; lane++)
        rows[lane] = lane < count
                         ? bundle.x + lane * stride
                         : helper->spare + lane * length + frame->grid->halo[sweep->system->axis];
    fds_chain_solve_across(&sweep->chain, rows, count < FDS_LANES ? 0 : stride, upcoming,
                           bundle.x - fds_sweep_unknown(sweep, frame));
}

static bool solve_batch(const FdsSweep *sweep, FdsHelper *helper, const FdsFrame *frame,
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
                             const FdsUpcoming *upcoming, int thread, FdsError *error) {
    FdsSweep *sweep = work->sweep;
    FdsHelper *helper = &sweep->helpers[thread];
    const bool in_bundles = sweep->is_tridiagonal && frame->grid->stride[sweep->system->axis] != 1;
    for (ptrdiff_t outer = box.lo[sweep->outer]; outer < box.hi[sweep->outer]; outer++)
        for (ptrdiff_t first = box.lo[sweep->across], count; first < box.hi[sweep->across];
             first += count) {
            count = in_bundles ? (sweep->is_alike ? FDS_BUNDLE_WIDTH : 8 * FDS_LANES)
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

/* What the pieces cannot take: a single line that is not tridiagonal. */
static FdsStatus solve_whole(const FdsSystem *system, const FdsFrame *frame, int threads,
                             FdsWork *work, FdsLog *log, FdsError *error) {
    return fds_method_lines.solve(system, frame, threads, work, log, error);
}

static double sweep_doubles_per_point(const FdsSystem *system) {
    return fds_lines_are_alike(system) || system->moves
               ? 0
               : system->groups[0].tap_count * system->component_count;
}

static const FdsPieces pieces = {streams,           takes_boxes,
                                 factors_each_step, factor_sweep,
                                 solve_lines,       fds_streamed_eliminate,
                                 fds_streamed_join, fds_streamed_substitute};

const FdsMethod fds_method_sweep = {solve_whole, release_sweep, sweep_doubles_per_point, &pieces,
                                    true};
