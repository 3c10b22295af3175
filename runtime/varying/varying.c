/* What is found out once: whether every line is sound, its end rows, and how the seams couple. */
#include "varying/varying.h"

#include "engine/box.h"
#include "engine/memory.h"
#include "engine/threads.h"

#include <stdlib.h>

static ptrdiff_t line_count(const FdsVarying *varying) {
    return fds_varying_line(varying, varying->open.hi[varying->outer],
                            varying->open.lo[varying->across]);
}

/* Spikes and shares fade, and the pages that they do not reach are never touched. */
static bool allocate_streams(FdsVarying *varying, int parts) {
    const FdsBox open = varying->open;
    const ptrdiff_t length = (open.hi[0] - open.lo[0]) * varying->grid->stride[0];
    varying->block = fds_allocate(5 * (size_t)length);
    if (!varying->block) return false;
    varying->ahead = varying->block - fds_offset(varying->grid, open.lo);
    for (int direction = 0; direction < 2; direction++) {
        varying->spike[direction] = varying->ahead + (1 + direction) * length;
        varying->share[direction] = varying->ahead + (3 + direction) * length;
        varying->lines[direction] = calloc((size_t)line_count(varying), sizeof(FdsStream));
        varying->runs[direction] = calloc((size_t)parts, sizeof(FdsRun));
        if (!varying->lines[direction] || !varying->runs[direction]) return false;
    }
    return true;
}

static void keep_spikes(const FdsVarying *varying, FdsRun *run, ptrdiff_t at) {
    for (ptrdiff_t i = 0; i < run->reach; i++) {
        const ptrdiff_t point = at + (run->first + i * run->step) * varying->grid->stride[0];
        varying->spike[run->step < 0][point] = fds_run_row(run, i)->spike;
        varying->share[run->step < 0][point] = fds_run_row(run, i)->share;
    }
    free(run->rows);
    run->rows = NULL;
}

static FdsFactoring try_whole_line(const FdsTriples *triples) {
    if (fds_triples_dominate(triples)) return FDS_FACTORED;
    FdsChain chain;
    const FdsFactoring outcome = fds_chain_factor(&chain, triples);
    fds_chain_release(&chain);
    return outcome;
}

static FdsFactoring prepare_line(const FdsVarying *varying, const FdsFrame *frame,
                                 const FdsSplit *split, ptrdiff_t number) {
    const FdsBox open = varying->open;
    const ptrdiff_t width = open.hi[varying->across] - open.lo[varying->across];
    ptrdiff_t through[FDS_AXES] = {0};
    through[varying->outer] = open.lo[varying->outer] + number / width;
    through[varying->across] = open.lo[varying->across] + number % width;
    FdsTriples triples;
    FdsFactoring outcome = !fds_triples_create(&triples, varying->system, frame, through)
                               ? FDS_NO_MEMORY
                           : split ? FDS_FACTORED
                                   : try_whole_line(&triples);
    if (outcome == FDS_FACTORED && fds_is_cut(frame->grid, varying->system->axis) &&
        !fds_triples_dominate(&triples))
        outcome = FDS_NEEDS_PIVOTING;
    memcpy(varying->ends[number], triples.ends, sizeof triples.ends);
    for (int direction = 0; split && outcome == FDS_FACTORED && direction < 2; direction++) {
        FdsStream *line = &varying->lines[direction][number];
        outcome = fds_stream_factor(line, &triples, frame->grid, *split, direction);
        for (int part = 0; outcome == FDS_FACTORED && part < split->parts; part++)
            keep_spikes(varying, &line->runs[part], fds_offset(frame->grid, through));
    }
    fds_triples_release(&triples);
    return outcome;
}

static void survey_lines(FdsVarying *varying) {
    for (ptrdiff_t number = 0; number < line_count(varying); number++) {
        varying->has_data[0] |= varying->ends[number][0].before != 0;
        varying->has_data[1] |= varying->ends[number][1].after != 0;
        for (int direction = 0; varying->block && direction < 2; direction++) {
            const FdsStream *line = &varying->lines[direction][number];
            for (int part = 0; part < line->run_count; part++)
                if (line->runs[part].reach >= varying->runs[direction][part].reach)
                    varying->runs[direction][part] = line->runs[part];
        }
    }
}

FdsFactoring fds_varying_prepare(FdsVarying *varying, const FdsFrame *frame, const FdsSplit *split,
                                 int threads) {
    varying->ends = calloc((size_t)line_count(varying), sizeof *varying->ends);
    if (!varying->ends || (split && !allocate_streams(varying, split->parts))) return FDS_NO_MEMORY;
    int worst = FDS_FACTORED;
    (void)threads;
    FDS_OMP(parallel for num_threads(threads) reduction(max : worst))
    for (ptrdiff_t number = 0; number < line_count(varying); number++)
        if (worst <= FDS_FACTORED) worst = (int)prepare_line(varying, frame, split, number);
    if (worst == FDS_FACTORED) survey_lines(varying);
    return (FdsFactoring)worst;
}

void fds_varying_release(FdsVarying *varying) {
    for (int direction = 0; direction < 2; direction++) {
        for (ptrdiff_t i = 0; varying->lines[direction] && i < line_count(varying); i++)
            fds_stream_release(&varying->lines[direction][i]);
        free(varying->lines[direction]);
        free(varying->runs[direction]);
    }
    free(varying->ends);
    fds_release(varying->block);
}

FdsDiagonals fds_varying_rows(const FdsVarying *varying, const FdsFrame *frame, FdsBox box,
                              double *room) {
    const FdsRows *equation = &varying->system->groups[0];
    const int axis = varying->system->axis, across = varying->across;
    const ptrdiff_t points = fds_box_points(box), length = box.hi[axis] - box.lo[axis];
    double *zeros = room + equation->tap_count * points, *by_offset[3] = {zeros, zeros, zeros};
    equation->weights(frame, box, room);
    for (int t = 0; t < equation->tap_count; t++)
        by_offset[1 + equation->taps[t].offset[axis]] = room + t * points;
    for (int offset = 0, next = 0; offset < 3; offset++)
        if (by_offset[offset] == zeros)
            by_offset[offset] = memset(zeros + points * next++, 0, sizeof(double) * (size_t)points);
    const FdsDiagonals rows = {by_offset[0], by_offset[1], by_offset[2]};
    const ptrdiff_t first_line = fds_varying_line(varying, box.lo[varying->outer], box.lo[across]);
    for (int end = 0; end < 2; end++) {
        if (end ? box.hi[axis] < varying->open.hi[axis] : box.lo[axis] > varying->open.lo[axis])
            continue;
        for (ptrdiff_t line = 0, at = end * (length - 1); at < points; line++, at += length) {
            const FdsTriple row = varying->ends[first_line + line][end];
            rows.before[at] = row.before, rows.own[at] = row.own, rows.after[at] = row.after;
        }
    }
    return rows;
}
