/* The partitioned method, for any line system whose axis is cut: bands, rings and blocks. Each rank
 * reduces its pieces of the lines to their ends, and only those travel. */
#include "engine/threads.h"
#include "lines/constant.h"
#include "lines/line.h"
#include "ranks/levels.h"
#include "ranks/piece.h"
#include "ranks/pinned.h"
#include "ranks/ranks.h"
#include "stencil/verdicts.h"

#include <stdlib.h>
#include <string.h>

/* Lines at a time: long stretches where they lie side by side in memory, and few where each is
 * contiguous. */
enum { WIDE_SHEAF = 256, NARROW_SHEAF = 32 };

typedef struct FdsParted {
    FdsPinned pinned;
    FdsCut cut;
    FdsBox starts;           /* one point of each of this rank's lines */
    ptrdiff_t lines, length; /* the length is a whole line's */
    int across, threads, width;
    bool is_alike;
    FdsPiece *pieces; /* one if the lines are alike */
    FdsEnds *ends;    /* NULL until they are factored */
    double *end_values, *room;
} FdsParted;

static ptrdiff_t piece_count(const FdsParted *parted) {
    return parted->is_alike ? parted->lines > 0 : parted->lines;
}
static FdsTeam *team_of(const FdsParted *parted) { return parted->cut.grid->portion.team; }

/* As a box of one point, at index 0 of the axis. */
static FdsBox line_numbered(const FdsParted *parted, ptrdiff_t number) {
    return fds_numbered_point(parted->starts, number);
}

/* In points. A condition that is folded into a row reaches from the point before that row. */
static int reach_of_rows(const FdsSystem *system) {
    int reach = 1;
    for (const FdsRows *group = system->groups; group < system->groups + system->group_count;
         group++)
        for (int t = 0; t < group->tap_count; t++)
            reach = (int)fds_most(reach, abs(group->taps[t].offset[system->axis]) -
                                             (group->is_condition && system->component_count == 1));
    return reach;
}

static void lay_out_cut(FdsParted *parted) {
    FdsCut *cut = &parted->cut;
    const int axis = cut->system->axis, components = cut->system->component_count;
    FdsBox all = cut->open[0];
    for (int c = 1; c < components; c++) {
        all.lo[axis] = fds_least(all.lo[axis], cut->open[c].lo[axis]);
        all.hi[axis] = fds_most(all.hi[axis], cut->open[c].hi[axis]);
    }
    parted->length = all.hi[axis] - all.lo[axis];
    parted->starts = fds_own(cut->grid, all);
    cut->points = (FdsInterval){parted->starts.lo[axis],
                                fds_most(parted->starts.lo[axis], parted->starts.hi[axis])};
    cut->size = components * (cut->points.hi - cut->points.lo);
    cut->rim = components * reach_of_rows(cut->system);
    cut->low = fds_has_neighbour(cut->grid, axis, 0) ? (int)fds_least(cut->rim, cut->size) : 0;
    cut->high =
        fds_has_neighbour(cut->grid, axis, 1) ? (int)fds_least(cut->rim, cut->size - cut->low) : 0;
    parted->starts.lo[axis] = 0, parted->starts.hi[axis] = 1;
    parted->lines = fds_box_points(parted->starts);
}

/* The first `lines` of them. */
static void solve_lines_of(const FdsParted *parted, double *const *arrays, ptrdiff_t lines,
                           bool is_scaled) {
    const FdsCut *cut = &parted->cut;
    const ptrdiff_t row =
        fds_most(1, parted->starts.hi[parted->across] - parted->starts.lo[parted->across]);
    const ptrdiff_t width = fds_least(parted->width, lines),
                    in_row = lines ? (row + width - 1) / width : 1;
    const ptrdiff_t sheaves = lines < row ? lines : lines / row * in_row;
    for (int phase = 0; phase < 2; phase++) {
        FDS_OMP(parallel for num_threads(parted->threads) if (lines * cut->size > 8192))
        for (ptrdiff_t i = 0; i < sheaves; i++) {
            const ptrdiff_t first = i / in_row * row + i % in_row * width;
            const FdsSheaf sheaf = {arrays,
                                    fds_offset(cut->grid, line_numbered(parted, first).lo),
                                    cut->grid->stride[parted->across],
                                    fds_least(width, row - i % in_row * width),
                                    is_scaled,
                                    parted->room + fds_thread_number() * width * fds_cut_room(cut),
                                    parted->end_values + first,
                                    lines};
            (phase ? fds_piece_finish
                   : fds_piece_reduce)(&parted->pieces[parted->is_alike ? 0 : first], cut, sheaf);
        }
        if (!phase) fds_solve_ends(parted->ends, parted->end_values, lines);
    }
}

static FdsStatus solve_pinned_lines(FdsPinned *pinned, double *const *arrays, FdsError *error) {
    const FdsParted *parted = (FdsParted *)pinned;
    (void)error;
    solve_lines_of(parted, arrays, parted->lines, false);
    return FDS_OK;
}

static FdsParted *create_parted(const FdsSystem *system, const FdsGrid *grid, int threads) {
    FdsParted *parted = FDS_GRAB(FdsParted, 1);
    parted->pinned = (FdsPinned){solve_pinned_lines, system, grid,
                                 .accuracy = DBL_EPSILON * pow((double)grid->count[0], 1.5)};
    fds_pinned_create(&parted->pinned);
    FdsCut *cut = &parted->cut;
    *cut = (FdsCut){system, grid, parted->pinned.open, .is_pinned = parted->pinned.floats};
    lay_out_cut(parted);
    parted->across = fds_lane_axis(system, grid);
    parted->threads = (int)fds_most(1, fds_least(threads, parted->lines));
    parted->is_alike = fds_lines_are_alike(system);
    parted->width =
        !parted->is_alike
            ? 1
            : (int)fds_least(parted->lines,
                             grid->stride[parted->across] == 1 ? WIDE_SHEAF : NARROW_SHEAF);
    parted->pieces = FDS_GRAB(FdsPiece, piece_count(parted));
    parted->end_values = FDS_GRAB(double, (cut->low + cut->high + 2 * cut->rim) * parted->lines);
    parted->room = FDS_GRAB(double, fds_cut_room(cut) * parted->width * parted->threads);
    return parted;
}

static void forget_factors(FdsParted *parted) {
    for (ptrdiff_t i = 0; i < piece_count(parted); i++) fds_piece_release(&parted->pieces[i]);
    fds_release_ends(parted->ends);
    parted->ends = NULL;
}

static void release_parted(FdsWork *work) {
    FdsParted *parted = work->parted;
    if (!parted) return;
    forget_factors(parted);
    fds_pinned_release(&parted->pinned);
    free(parted->pieces);
    free(parted->end_values);
    free(parted->room);
    free(parted);
    work->parted = NULL;
}

static FdsStatus refuse_line(const FdsParted *parted, ptrdiff_t number, FdsError *error) {
    return fds_line_refuse(&(FdsLine){parted->cut.system, parted->cut.grid, .fault = 0},
                           line_numbered(parted, number), FDS_LINE_SINGULAR, error);
}

/* Only a grid that is one line can float. */
static FdsStatus find_pins(FdsParted *parted, const FdsFrame *frame, FdsError *error) {
    const FdsCut *cut = &parted->cut;
    bool floats[cut->system->component_count];
    memset(floats, true, sizeof floats);
    FdsPiece piece;
    const FdsStatus status =
        fds_piece_assemble(&piece, cut, frame, parted->starts.lo, floats, error);
    fds_piece_release(&piece);
    for (int c = 0; c < cut->system->component_count; c++) {
        const ptrdiff_t pin = cut->open[c].lo[0];
        parted->pinned.floats[c] =
            !fds_anywhere(team_of(parted), !floats[c]) && fds_box_points(cut->open[c]);
        parted->pinned.pins[c] =
            pin >= cut->points.lo && pin < cut->points.hi ? pin : FDS_ELSEWHERE;
    }
    return fds_agree(team_of(parted), status, error);
}

static FdsStatus factor_piece(FdsParted *parted, const FdsFrame *frame, ptrdiff_t number,
                              FdsError *error) {
    bool floats[parted->cut.system->component_count];
    memset(floats, false, sizeof floats);
    if (fds_piece_assemble(&parted->pieces[number], &parted->cut, frame,
                           line_numbered(parted, number).lo, floats, error))
        return error->status;
    return fds_piece_factor(&parted->pieces[number], &parted->cut)
               ? FDS_OK
               : refuse_line(parted, number, error);
}

static FdsStatus factor_pieces(FdsParted *parted, const FdsFrame *frame, FdsError *error) {
    ptrdiff_t first_failed = PTRDIFF_MAX;
    FDS_OMP(parallel for num_threads(parted->threads) if (piece_count(parted) > 16))
    for (ptrdiff_t number = 0; number < piece_count(parted); number++) {
        FdsError own;
        if (!factor_piece(parted, frame, number, &own)) continue;
        FDS_OMP(critical(fds_parted))
        if (number < first_failed) first_failed = number, *error = own;
    }
    return fds_agree(team_of(parted), first_failed < PTRDIFF_MAX ? error->status : FDS_OK, error);
}

static FdsEnds *factor_ends_of(const FdsParted *parted) {
    const FdsCut *cut = &parted->cut;
    const FdsEndsShape shape = {cut->system->axis, cut->low + cut->high, 3 * cut->rim - 1,
                                cut->rim,          parted->lines,        parted->is_alike};
    double *entries = FDS_GRAB(double, piece_count(parted) * shape.rows * (2 * shape.reach + 1)),
           *entry = entries;
    for (int row = 0; row < shape.rows; row++)
        for (int column = row - shape.reach; column <= row + shape.reach; column++)
            for (ptrdiff_t i = 0; i < piece_count(parted); i++)
                *entry++ = fds_piece_entry(&parted->pieces[i], cut, row, column);
    FdsEnds *ends = fds_factor_ends(team_of(parted), cut->grid, shape, entries);
    free(entries);
    return ends;
}

static FdsBox own_line(const FdsParted *parted, ptrdiff_t number, int component) {
    const int axis = parted->cut.system->axis;
    const FdsBox own = fds_own(parted->cut.grid, parted->cut.open[component]);
    FdsBox line = line_numbered(parted, number);
    line.lo[axis] = own.lo[axis], line.hi[axis] = own.hi[axis];
    return line;
}

/* Solves, and gives the largest value of each line, which it then brings to 1. */
static void magnify(const FdsParted *parted, double *const *vectors, double *largest) {
    const FdsCut *cut = &parted->cut;
    solve_lines_of(parted, vectors, piece_count(parted), true);
    for (int pass = 0; pass < 2; pass++) {
        for (ptrdiff_t number = 0; number < piece_count(parted); number++) {
            if (!pass) largest[number] = 0;
            for (int c = 0; c < cut->system->component_count; c++) {
                const FdsBox line = own_line(parted, number, c);
                FDS_EACH_POINT(point, cut->grid, line) {
                    if (pass)
                        vectors[c][point] /= largest[number];
                    else
                        largest[number] = isnan(vectors[c][point])
                                              ? INFINITY
                                              : fmax(largest[number], fabs(vectors[c][point]));
                }
            }
        }
        if (!pass)
            MPI_Allreduce(MPI_IN_PLACE, largest, fds_message_count(piece_count(parted)), MPI_DOUBLE,
                          MPI_MAX, fds_ranks(team_of(parted))->along[cut->system->axis]);
    }
}

/* Sound pivots do not rule out a resonance. Two steps of inverse iteration find the least
 * eigenvalue, which unlike a norm is not misled by solutions that merely grow along the line. */
static FdsStatus judge_lines(const FdsParted *parted, FdsLog *log, FdsError *error) {
    const FdsCut *cut = &parted->cut;
    double **vectors = fds_grab_levels(cut->system, cut->grid),
           *growth = FDS_GRAB(double, piece_count(parted));
    uint32_t random = 1 + (uint32_t)team_of(parted)->rank;
    for (int c = 0; c < cut->system->component_count; c++)
        for (ptrdiff_t number = 0; number < piece_count(parted); number++) {
            const FdsBox line = own_line(parted, number, c);
            FDS_EACH_POINT(point, cut->grid, line) vectors[c][point] = fds_irregular(&random);
        }
    magnify(parted, vectors, growth);
    magnify(parted, vectors, growth);
    FdsStatus status = FDS_OK;
    bool is_stiff = false;
    for (ptrdiff_t number = 0; number < piece_count(parted) && !status; number++) {
        const FdsLineState state = fds_line_verdict(growth[number], parted->length, 2 * cut->rim);
        if (state == FDS_LINE_SINGULAR) status = refuse_line(parted, number, error);
        is_stiff |= state == FDS_LINE_STIFF;
    }
    if (is_stiff) fds_line_warn(cut->system, log);
    fds_release_levels(vectors, cut->grid);
    free(growth);
    return fds_agree(team_of(parted), status, error);
}

static FdsStatus factor_parted(FdsParted *parted, const FdsFrame *frame, FdsLog *log,
                               FdsError *error) {
    forget_factors(parted);
    fds_pinned_forget(&parted->pinned);
    if ((frame->grid->dims == 1 && find_pins(parted, frame, error)) ||
        factor_pieces(parted, frame, error))
        return error->status;
    parted->ends = factor_ends_of(parted);
    if (!parted->ends) return fds_call_singular(parted->cut.system, error);
    bool is_dominant = true;
    for (ptrdiff_t i = 0; i < piece_count(parted); i++)
        is_dominant &= parted->pieces[i].is_dominant;
    return fds_anywhere(team_of(parted), !is_dominant) ? judge_lines(parted, log, error) : FDS_OK;
}

static void fold_conditions(const FdsParted *parted, double *const *arrays) {
    for (ptrdiff_t number = 0; number < parted->lines; number++) {
        const FdsPiece *piece = &parted->pieces[parted->is_alike ? 0 : number];
        const FdsStencil *conditions = &piece->conditions;
        const ptrdiff_t shift =
            conditions->link_count
                ? fds_offset(parted->cut.grid, line_numbered(parted, number).lo) - piece->origin
                : 0;
        for (const FdsLink *link = conditions->links;
             link && link < conditions->links + conditions->link_count; link++)
            arrays[link->component][link->offset + shift] +=
                link->weight * arrays[link->source_component][link->source_offset + shift];
    }
}

static FdsStatus solve_parted(const FdsSystem *system, const FdsFrame *frame, int threads,
                              FdsWork *work, FdsLog *log, FdsError *error) {
    if (!work->parted) work->parted = create_parted(system, frame->grid, threads);
    FdsParted *parted = work->parted;
    if (parted->length < 1) return FDS_OK;
    if ((system->moves || !parted->ends) && factor_parted(parted, frame, log, error))
        return error->status;
    /* On so short a piece, a row may read a condition that is another rank's. */
    if (fds_least_block(frame->grid, system->axis) <= 4 * reach_of_rows(system) + 2)
        fds_exchange_unknowns(system, frame);
    double **arrays = fds_unknowns_of(system, frame), misses[system->component_count];
    fold_conditions(parted, arrays);
    FdsStatus status = fds_pinned_solve(&parted->pinned, frame, arrays, misses, log, error);
    free(arrays);
    return status ? status : fds_pinned_settle(&parted->pinned, frame, error);
}

const FdsMethod fds_method_parted = {solve_parted, release_parted, NULL, NULL, true};
