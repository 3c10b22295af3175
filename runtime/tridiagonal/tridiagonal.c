/* Factoring. It is done without pivoting, and gives up where that would cost accuracy. */
#include "tridiagonal/tridiagonal.h"

#include "engine/box.h"
#include "tridiagonal/limits.h"

#include <stdlib.h>

/* The condition on the point next to one end of the open points, or NULL. */
static const FdsRows *condition_beside(const FdsSystem *system, int end) {
    const FdsRange open = system->groups[0].range[system->axis];
    for (int g = system->group_count - 1; g > 0; g--)
        if (system->groups[g].range[system->axis].first == (end ? open.last + 1 : open.first - 1))
            return &system->groups[g];
    return NULL;
}

bool fds_is_tridiagonal(const FdsSystem *system, const FdsGrid *grid) {
    const int axis = system->axis;
    const FdsBox open = fds_box_of(grid, system->groups[0].range);
    if (system->component_count > 1 || open.hi[axis] - open.lo[axis] < 8 ||
        (fds_is_cut(grid, axis) && fds_least_block(grid, axis) < 8))
        return false;
    for (const FdsRows *group = system->groups; group < system->groups + system->group_count;
         group++) {
        if (group->is_condition && group != condition_beside(system, group->end)) continue;
        for (int t = 0; t < group->tap_count; t++)
            if (abs(group->taps[t].offset[axis]) > 1 + group->is_condition) return false;
    }
    return true;
}

/* A group's points on one line: all of them, or the first. */
static FdsBox on_line(const FdsGrid *grid, const FdsRows *group, int axis,
                      const ptrdiff_t through[FDS_AXES], bool whole) {
    FdsBox box = fds_own(grid, fds_box_of(grid, group->range));
    for (int a = 0; a < FDS_AXES; a++) {
        if (a != axis) box.lo[a] = through[a];
        if (a != axis || !whole) box.hi[a] = box.lo[a] + 1;
    }
    return box;
}

static void fold_condition(FdsTriple *row, const FdsSystem *system, const FdsFrame *frame,
                           const ptrdiff_t through[FDS_AXES], int end) {
    const FdsRows *condition = condition_beside(system, end);
    double weights[3];
    if (!condition || fds_has_neighbour(frame->grid, system->axis, end)) return;
    condition->weights(frame, on_line(frame->grid, condition, system->axis, through, false),
                       weights);
    const double outer = end ? row->after : row->before;
    for (int t = 1; t < condition->tap_count; t++) {
        double *inner = abs(condition->taps[t].offset[system->axis]) == 1 ? &row->own
                        : end                                             ? &row->before
                                                                          : &row->after;
        *inner -= outer * weights[t];
    }
}

bool fds_triples_create(FdsTriples *triples, const FdsSystem *system, const FdsFrame *frame,
                        const ptrdiff_t through[FDS_AXES]) {
    const FdsRows *equation = &system->groups[0];
    const FdsBox open = fds_own(frame->grid, fds_box_of(frame->grid, equation->range));
    const int axis = system->axis;
    *triples = (FdsTriples){.first = open.lo[axis],
                            .count = open.hi[axis] - open.lo[axis],
                            .cyclic = frame->grid->periodic[axis],
                            .is_uniform = !(equation->varies & 1U << axis)};
    for (int end = 0; end < 2; end++)
        triples->goes_on[end] = triples->cyclic || fds_has_neighbour(frame->grid, axis, end);
    const ptrdiff_t count = triples->is_uniform ? 1 : triples->count;
    double *weights = malloc(sizeof(double) * 3 * (size_t)count);
    triples->rows = weights ? calloc((size_t)count, sizeof(FdsTriple)) : NULL;
    if (triples->rows) {
        equation->weights(
            frame, on_line(frame->grid, equation, axis, through, !triples->is_uniform), weights);
        for (int t = 0; t < equation->tap_count; t++)
            for (ptrdiff_t i = 0; i < count; i++) {
                FdsTriple *row = &triples->rows[i];
                const int offset = equation->taps[t].offset[axis];
                *(offset < 0 ? &row->before
                  : offset   ? &row->after
                             : &row->own) = weights[t * count + i];
            }
        for (int end = 0; end < 2; end++) {
            triples->ends[end] = triples->rows[end ? count - 1 : 0];
            fold_condition(&triples->ends[end], system, frame, through, end);
        }
    }
    free(weights);
    return triples->rows;
}

void fds_triples_release(FdsTriples *triples) { free(triples->rows); }

FdsTriple fds_triple_at(const FdsTriples *triples, ptrdiff_t index, ptrdiff_t step) {
    const ptrdiff_t i = index - triples->first;
    const FdsTriple row = !i                        ? triples->ends[0]
                          : i == triples->count - 1 ? triples->ends[1]
                                                    : triples->rows[triples->is_uniform ? 0 : i];
    return step > 0 ? row : (FdsTriple){row.after, row.own, row.before};
}

static double size_of(FdsTriple row) { return fabs(row.before) + fabs(row.own) + fabs(row.after); }

bool fds_triples_dominate(const FdsTriples *triples) {
    for (ptrdiff_t i = 0; i < triples->count;
         i = triples->is_uniform && i == 1 ? triples->count - 1 : i + 1) {
        FdsTriple row = fds_triple_at(triples, triples->first + i, 1);
        if (!triples->goes_on[0] && i == 0) row.before = 0;
        if (!triples->goes_on[1] && i == triples->count - 1) row.after = 0;
        if (!(2 * fabs(row.own) > (1 + 1e-12) * size_of(row))) return false;
    }
    return true;
}

static bool store_row(FdsRun *run, FdsFactors row, ptrdiff_t *capacity) {
    if (run->stored == *capacity) {
        *capacity = fds_least(2 * *capacity + 256, run->length);
        FdsFactors *larger = realloc(run->rows, sizeof *larger * (size_t)*capacity);
        if (!larger) return false;
        run->rows = larger;
    }
    run->rows[run->stored++] = row;
    return true;
}

/* On a uniform line the factors settle to constants, and need not be stored further. */
static FdsFactoring factor_run(FdsRun *run, const FdsTriples *triples) {
    enum { WHOLE_BLOCK = 8 };
    const double negligible = 1e-20;
    ptrdiff_t capacity = 0;
    FdsFactors last = {.spike = -run->follows_unknown, .share = run->follows_unknown};
    for (ptrdiff_t i = 0; i < run->length; i++) {
        const FdsTriple row = fds_triple_at(triples, run->first + i * run->step, run->step);
        const double fill = row.before * last.ahead, pivot = row.own - fill;
        if (!(fabs(pivot) > FDS_LEAST_PIVOT * size_of(row) &&
              fabs(fill) <= FDS_MOST_GROWTH * size_of(row)))
            return FDS_NEEDS_PIVOTING;
        FdsFactors next = {
            .scale = 1 / pivot, .back = row.before / pivot, .ahead = row.after / pivot};
        next.spike = -next.back * last.spike;
        next.share = i ? -last.ahead * last.share : last.share;
        if (!(fabs(next.spike) + fabs(next.share) <= FDS_MOST_GROWTH)) return FDS_NEEDS_PIVOTING;
        if (fabs(next.spike) + fabs(next.share) > negligible)
            run->reach = i + 1;
        else
            next.spike = next.share = 0;
        run->by_before -= next.share * next.spike;
        if (i < run->length - 1 && !store_row(run, next, &capacity)) return FDS_NO_MEMORY;
        if (triples->is_uniform && run->stored % WHOLE_BLOCK == 0 && i > 0 && run->reach <= i &&
            next.ahead == last.ahead && next.scale == last.scale)
            i = fds_most(i, run->length - 2);
        last = next;
    }
    run->final = last;
    run->by_after = run->meets_unknown ? -last.ahead * last.share : 0;
    return FDS_FACTORED;
}

/* A row between runs, once those have been eliminated. Either may be NULL. */
static FdsTriple seam_row(FdsTriple row, const FdsRun *before, const FdsRun *after) {
    if (before) {
        row.own -= row.before * before->final.ahead;
        row.before *= -before->final.spike;
    }
    if (after) {
        row.own += row.after * after->by_before;
        row.after *= after->by_after;
    }
    return row;
}

FdsFactoring fds_chain_factor(FdsChain *chain, const FdsTriples *triples) {
    const bool cyclic = triples->cyclic;
    *chain = (FdsChain){.cyclic = cyclic,
                        .run = {.first = triples->first,
                                .length = triples->count - cyclic,
                                .step = 1,
                                .follows_unknown = cyclic,
                                .meets_unknown = cyclic}};
    FdsFactoring outcome = factor_run(&chain->run, triples);
    if (outcome != FDS_FACTORED || !cyclic) return outcome;
    const FdsTriple closing = triples->ends[1],
                    folded = seam_row(closing, &chain->run, &chain->run);
    const double pivot = folded.before + folded.own + folded.after;
    if (!(fabs(pivot) > FDS_LEAST_PIVOT * size_of(closing))) return FDS_NEEDS_PIVOTING;
    chain->closing = (FdsTriple){closing.before, 1 / pivot, closing.after};
    return FDS_FACTORED;
}

void fds_chain_release(FdsChain *chain) {
    free(chain->run.rows);
    *chain = (FdsChain){0};
}

static void add_seam_rows(FdsStream *stream, const FdsTriples *triples, ptrdiff_t from,
                          ptrdiff_t count, ptrdiff_t step, int before, int after) {
    for (ptrdiff_t i = 0; i < count; i++)
        stream->seams[stream->seam_count++] =
            (struct FdsSeamRow){from + i * step, i ? -1 : before, i < count - 1 ? -1 : after,
                                fds_triple_at(triples, from + i * step, step)};
}

static void lay_out_stream(FdsStream *stream, const FdsTriples *triples, const FdsGrid *grid,
                           FdsSplit split, ptrdiff_t step) {
    for (int k = 0; k < split.parts; k++) {
        const int part = step > 0 ? k : split.parts - 1 - k;
        const bool seam[2] = {triples->goes_on[0] || part > 0,
                              triples->goes_on[1] || part < split.parts - 1};
        const ptrdiff_t lo =
            seam[0] ? fds_part_start(grid, 0, split.parts, part) + split.margin : triples->first;
        const ptrdiff_t hi = seam[1] ? fds_part_start(grid, 0, split.parts, part + 1) - split.margin
                                     : triples->first + triples->count;
        FdsRun *run = &stream->runs[part];
        *run = (FdsRun){.first = step > 0 ? lo : hi - 1,
                        .length = hi - lo,
                        .step = step,
                        .follows_unknown = seam[step < 0],
                        .meets_unknown = seam[step > 0]};
        if (run->follows_unknown)
            add_seam_rows(stream, triples, run->first - split.margin * step, split.margin, step, -1,
                          part);
        if (run->meets_unknown)
            add_seam_rows(stream, triples, run->first + run->length * step, split.margin, step,
                          part, -1);
    }
}

FdsTriple fds_stream_seam_row(const FdsStream *stream, ptrdiff_t i) {
    const struct FdsSeamRow *seam = &stream->seams[i];
    return seam_row(seam->weights, seam->run_before < 0 ? NULL : &stream->runs[seam->run_before],
                    seam->run_after < 0 ? NULL : &stream->runs[seam->run_after]);
}

static FdsFactoring factor_seams(FdsStream *stream, bool cyclic) {
    FdsTriples reduced = {.count = stream->seam_count,
                          .cyclic = cyclic,
                          .rows = malloc(sizeof(FdsTriple) * (size_t)stream->seam_count)};
    if (!reduced.rows) return FDS_NO_MEMORY;
    for (ptrdiff_t i = 0; i < reduced.count; i++) reduced.rows[i] = fds_stream_seam_row(stream, i);
    reduced.ends[0] = reduced.rows[0];
    reduced.ends[1] = reduced.rows[reduced.count - 1];
    FdsFactoring outcome = fds_chain_factor(&stream->reduced, &reduced);
    fds_triples_release(&reduced);
    return outcome;
}

FdsFactoring fds_stream_factor(FdsStream *stream, const FdsTriples *triples, const FdsGrid *grid,
                               FdsSplit split, bool descending) {
    *stream = (FdsStream){
        .runs = calloc((size_t)split.parts, sizeof(FdsRun)),
        .seams = calloc(2 * (size_t)(split.parts * split.margin), sizeof *stream->seams)};
    if (!stream->runs || !stream->seams) return FDS_NO_MEMORY;
    stream->run_count = split.parts;
    lay_out_stream(stream, triples, grid, split, descending ? -1 : 1);
    for (int part = 0; part < split.parts; part++) {
        FdsFactoring outcome = stream->runs[part].length < 1
                                   ? FDS_NEEDS_PIVOTING
                                   : factor_run(&stream->runs[part], triples);
        if (outcome != FDS_FACTORED) return outcome;
    }
    return stream->seam_count && !fds_is_cut(grid, 0) ? factor_seams(stream, triples->cyclic)
                                                      : FDS_FACTORED;
}

void fds_stream_release(FdsStream *stream) {
    for (int part = 0; part < stream->run_count; part++) free(stream->runs[part].rows);
    free(stream->runs);
    free(stream->seams);
    fds_chain_release(&stream->reduced);
    *stream = (FdsStream){0};
}
