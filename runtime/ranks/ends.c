/* The short systems that join the ranks' parts of each line. The ranks along the axis share the
 * lines out: each is sent all rows of its share, solves them, and sends the unknowns back. */
#include "ranks/many.h"
#include "ranks/ranks.h"

#include <stdlib.h>
#include <string.h>

struct FdsEnds {
    FdsRanks *ranks;
    FdsEndsShape shape;
    int parts, place;
    bool cyclic;
    int *starts; /* of each rank's rows, and their end */
    int *counts; /* room for MPI: what is sent and where from, what is received and where to */
    FdsBand *bands;
    ptrdiff_t band_count;
    double *out, *in, *sides; /* the two ends of the messages; and right sides in a band's order */
};

static int total_rows(const FdsEnds *ends) { return ends->starts[ends->parts]; }
static int rows_of(const FdsEnds *ends, int part) {
    return ends->starts[part + 1] - ends->starts[part];
}

static FdsInterval share_of_lines(const FdsEnds *ends, ptrdiff_t lines, int part) {
    return (FdsInterval){fds_slab_start(lines, ends->parts, part),
                         fds_slab_start(lines, ends->parts, part + 1)};
}

/* A ring is folded, as a whole line is. -1 beyond the ends of what is no ring. */
static int slot_of(const FdsEnds *ends, int row) {
    const int total = total_rows(ends);
    if (!ends->cyclic) return row < total && row >= 0 ? row : -1;
    row = (row % total + total) % total;
    return 2 * row < total ? 2 * row : 2 * (total - 1 - row) + 1;
}

static void set_counts(FdsEnds *ends, int part, ptrdiff_t sent, ptrdiff_t received) {
    int *counts = ends->counts + part;
    const ptrdiff_t parts = ends->parts;
    counts[0] = fds_message_count(sent);
    counts[parts] = part ? fds_message_count((ptrdiff_t)counts[parts - 1] + counts[-1]) : 0;
    counts[2 * parts] = fds_message_count(received);
    counts[3 * parts] =
        part ? fds_message_count((ptrdiff_t)counts[3 * parts - 1] + counts[2 * parts - 1]) : 0;
    if (part == ends->place || !sent) return;
    ends->ranks->team.traffic.messages++;
    ends->ranks->team.traffic.bytes += (double)sent * sizeof(double);
}

static void trade(const FdsEnds *ends) {
    const int *counts = ends->counts;
    const ptrdiff_t parts = ends->parts;
    MPI_Alltoallv(ends->out, counts, counts + parts, MPI_DOUBLE, ends->in, counts + 2 * parts,
                  counts + 3 * parts, MPI_DOUBLE, ends->ranks->along[ends->shape.axis]);
}

/* Takes [own row][number][line], and leaves [any row][number][line of this rank's share] in `in`.
 * If `to_all`, there is one line, and it is every rank's share. */
static void send_rows(FdsEnds *ends, const double *rows, ptrdiff_t numbers, ptrdiff_t lines,
                      bool to_all) {
    const FdsInterval own = to_all ? (FdsInterval){0, 1} : share_of_lines(ends, lines, ends->place);
    double *out = ends->out;
    for (int part = 0; part < ends->parts; part++) {
        const FdsInterval share = to_all ? own : share_of_lines(ends, lines, part);
        const ptrdiff_t width = share.hi - share.lo, height = ends->shape.rows * numbers;
        for (ptrdiff_t i = 0; i < height; i++, out += width)
            memcpy(out, rows + i * lines + share.lo, sizeof(double) * (size_t)width);
        set_counts(ends, part, height * width, rows_of(ends, part) * numbers * (own.hi - own.lo));
    }
    trade(ends);
}

static bool factor_band(const FdsEnds *ends, ptrdiff_t line) {
    const int reach = ends->shape.reach, total = total_rows(ends);
    const ptrdiff_t half = fds_least(total - 1, (ends->cyclic + 1) * (ptrdiff_t)reach);
    FdsBand *band = &ends->bands[line];
    *band = fds_grab_band(total, half, half);
    const double *entry = ends->in + line;
    for (int row = 0; row < total; row++)
        for (int column = row - reach; column <= row + reach; column++, entry += ends->band_count)
            if (slot_of(ends, column) >= 0)
                fds_band_row(band, slot_of(ends, row))[slot_of(ends, column)] += *entry;
    return fds_band_factor(band, 0);
}

static FdsEnds *create_ends(FdsTeam *team, const FdsGrid *grid, FdsEndsShape shape) {
    FdsEnds *ends = FDS_GRAB(FdsEnds, 1);
    const int parts = grid->portion.parts[shape.axis];
    *ends = (FdsEnds){fds_ranks(team),
                      shape,
                      parts,
                      grid->portion.place[shape.axis],
                      grid->periodic[shape.axis],
                      .starts = FDS_GRAB(int, parts + 1),
                      .counts = FDS_GRAB(int, 4 * parts)};
    MPI_Allgather(&shape.rows, 1, MPI_INT, ends->starts + 1, 1, MPI_INT,
                  ends->ranks->along[shape.axis]);
    for (int part = 0; part < parts; part++) ends->starts[part + 1] += ends->starts[part];
    const FdsInterval own = share_of_lines(ends, shape.lines, ends->place);
    ends->band_count = !total_rows(ends) || !shape.lines ? 0 : shape.alike ? 1 : own.hi - own.lo;
    ends->bands = FDS_GRAB(FdsBand, ends->band_count);

    const ptrdiff_t share = shape.lines / parts + 1, numbers = 2 * shape.reach + 1;
    const ptrdiff_t height = fds_most(total_rows(ends), (ptrdiff_t)shape.rows * parts) +
                             (ptrdiff_t)2 * shape.rim * parts;
    const ptrdiff_t room = height * (shape.alike ? fds_most(share, numbers) : share * numbers);
    ends->out = FDS_GRAB(double, room);
    ends->in = FDS_GRAB(double, room);
    ends->sides = FDS_GRAB(double, total_rows(ends) * share);
    return ends;
}

FdsEnds *fds_factor_ends(FdsTeam *team, const FdsGrid *grid, FdsEndsShape shape,
                         const double *entries) {
    FdsEnds *ends = create_ends(team, grid, shape);
    if (shape.lines)
        send_rows(ends, entries, 2 * shape.reach + 1, shape.alike ? 1 : shape.lines, shape.alike);
    bool is_sound = true;
    for (ptrdiff_t line = 0; line < ends->band_count; line++) is_sound &= factor_band(ends, line);
    if (!fds_anywhere(team, !is_sound)) return ends;
    fds_release_ends(ends);
    return NULL;
}

/* From `in` into `sides`: as [slot][line] if the lines are alike, and else as [line][slot]. */
static void solve_share_of_ends(const FdsEnds *ends, ptrdiff_t width, ptrdiff_t by_slot,
                                ptrdiff_t by_line) {
    const int total = total_rows(ends);
    for (int row = 0; row < total; row++) {
        double *side = ends->sides + slot_of(ends, row) * by_slot;
        for (ptrdiff_t line = 0; line < width; line++)
            side[line * by_line] = ends->in[row * width + line];
    }
    for (ptrdiff_t band = 0; band < ends->band_count && width; band++) {
        fds_eliminate_many(&ends->bands[band], total, ends->sides + band * by_line, by_slot);
        fds_substitute_many(&ends->bands[band], total, ends->sides + band * by_line, by_slot);
    }
}

void fds_solve_ends(FdsEnds *ends, double *x, ptrdiff_t lines) {
    if (!total_rows(ends) || !lines) return;
    const FdsEndsShape shape = ends->shape;
    const FdsInterval own = share_of_lines(ends, lines, ends->place);
    const ptrdiff_t width = own.hi - own.lo, height = shape.rows + 2 * shape.rim;
    const ptrdiff_t by_slot = shape.alike ? width : 1, by_line = shape.alike ? 1 : total_rows(ends);
    send_rows(ends, x + shape.rim * lines, 1, lines, false);
    solve_share_of_ends(ends, width, by_slot, by_line);

    double *out = ends->out;
    for (int part = 0; part < ends->parts; part++) {
        for (int row = ends->starts[part] - shape.rim; row < ends->starts[part + 1] + shape.rim;
             row++) {
            const int slot = slot_of(ends, row);
            for (ptrdiff_t line = 0; line < width; line++)
                *out++ = slot < 0 ? 0 : ends->sides[slot * by_slot + line * by_line];
        }
        const FdsInterval share = share_of_lines(ends, lines, part);
        set_counts(ends, part, (rows_of(ends, part) + 2 * shape.rim) * width,
                   height * (share.hi - share.lo));
    }
    trade(ends);
    const double *in = ends->in;
    for (int part = 0; part < ends->parts; part++) {
        const FdsInterval share = share_of_lines(ends, lines, part);
        for (ptrdiff_t i = 0; i < height; i++, in += share.hi - share.lo)
            memcpy(x + i * lines + share.lo, in, sizeof(double) * (size_t)(share.hi - share.lo));
    }
}

void fds_release_ends(FdsEnds *ends) {
    if (!ends) return;
    for (ptrdiff_t line = 0; line < ends->band_count; line++) fds_band_release(&ends->bands[line]);
    free(ends->bands);
    free(ends->starts);
    free(ends->counts);
    free(ends->out);
    free(ends->in);
    free(ends->sides);
    free(ends);
}
