/* Cuts a schedule's operations into passes that fit the cache. Ranks must agree on them, so sizes
 * are those of the least block. */
#include "engine/touches.h"
#include "engine/window.h"

#include <stdlib.h>

enum {
    THREAD_POINTS = 6000, /* with fewer points each, a thread costs more than it gives */
    CHUNK_POINTS = 4096,  /* with fewer at a time, calling the kernels shows */
    LINES_AT_ONCE = 8,
    NARROWEST_TILE = 256,
    WIDEST_TILE = 768, /* in 2-D; beyond that, neighbouring rows leave the L1 cache */
    STRIP = 32,        /* columns at a time, where the first axis cannot be cut */
};

static const double CACHE_SHARE = 0.6; /* that a wavefront may fill */

static ptrdiff_t grid_points(const FdsGrid *grid) {
    return fds_least_block(grid, 0) * fds_least_block(grid, 1) * fds_least_block(grid, 2);
}

static int useful_threads(const FdsSchedule *schedule) {
    ptrdiff_t work = grid_points(&schedule->storage->grid);
    return (int)fds_most(1, fds_least(schedule->threads, work / THREAD_POINTS));
}

/* Whether each thread's slab of every array stays in its cache anyway. */
static bool stays_in_cache(const FdsSchedule *schedule) {
    const FdsStorage *storage = schedule->storage;
    return sizeof(double) * (double)grid_points(&storage->grid) * storage->scheme->buffer_count <=
           CACHE_SHARE * storage->cache_bytes * useful_threads(schedule);
}

/* The axes that an operation cannot have as the major one. A right side goes where its solve will.
 */
static unsigned barred_majors(const FdsSchedule *schedule, int index) {
    while (fds_op_at(schedule, index)->action && fds_op_at(schedule, index)->action->feeds_solve)
        index++;
    const FdsOp *op = fds_op_at(schedule, index);
    return fds_op_streams(op) ? 2 : op->whole;
}

/* As many operations as can share a pass, up to `most`; sets its axes. */
static void gather_ops(const FdsSchedule *schedule, int first, int most, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    unsigned barred = grid->dims == 1 ? 2 : 0, whole = 0;
    pass->length = 0;
    do {
        int index = first + pass->length;
        unsigned more = barred | (barred_majors(schedule, index) & 3);
        if (fds_op_at(schedule, index)->kind >= FDS_OP_FACTOR || (more == 3 && pass->length)) break;
        /* Whole planes do not stay in the cache, so what follows a sweep that needs them goes in
         * tiles of its own. */
        if (whole & 2 && grid->dims == 3 &&
            4 * sizeof(double) * (double)(fds_least_block(grid, 1) * fds_least_block(grid, 2)) >
                schedule->storage->cache_bytes)
            break;
        barred = more;
        whole |= fds_op_at(schedule, index)->whole;
    } while (++pass->length < fds_least(most, FDS_MOST_TASKS));
    pass->major = barred & 1U << fds_preferred_major(schedule) ? !fds_preferred_major(schedule)
                                                               : fds_preferred_major(schedule);
    pass->minor = pass->major == 0 && grid->dims > 1 && !(whole & 2) ? 1 : -1;
}

static bool has_lines(const FdsSchedule *schedule, int first, const FdsPass *pass) {
    for (int i = 0; i < pass->length; i++)
        if (fds_op_at(schedule, first + i)->kind == FDS_OP_LINES) return true;
    return false;
}

/* Sets the chunk and the tile. Returns the bytes that the wavefront keeps in use. */
static double cut_to_cache(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    const bool takes_lines = has_lines(schedule, first, pass);
    const ptrdiff_t across = grid_points(grid) / fds_least_block(grid, pass->major);
    ptrdiff_t points = across, kept = across;
    /* Larger chunks spare calls and rows read twice, where the cache has room for them. */
    const int chunks =
        takes_lines ? 1 + 3 * stays_in_cache(schedule) : 1 + (pass->arrays_in_use <= 2);
    pass->tile = 0;
    for (;;) {
        pass->chunk = fds_most(1, chunks * CHUNK_POINTS / points);
        if (pass->major == grid->dims - 1)
            pass->chunk = fds_most(STRIP, pass->chunk / STRIP * STRIP);
        else if (takes_lines && pass->major == grid->dims - 2)
            pass->chunk = fds_most(1, pass->chunk / LINES_AT_ONCE) * LINES_AT_ONCE;
        double bytes = sizeof(double) * (double)kept *
                       (double)(pass->arrays_in_use * pass->chunk + pass->layers_in_use);
        const bool is_wide = grid->dims == 2 && points > WIDEST_TILE;
        if ((bytes <= schedule->storage->cache_bytes * CACHE_SHARE && !is_wide) || pass->minor < 0)
            return bytes;
        /* Short rows cost more than they save, and so do tiles no wider than their skew. */
        const ptrdiff_t unit = grid->dims == 2 ? STRIP : 4, count = fds_least_block(grid, 1);
        const ptrdiff_t tile = (pass->tile ? pass->tile : count) * 3 / 4 / unit * unit;
        if (tile <
            fds_most(grid->dims == 2 ? NARROWEST_TILE : LINES_AT_ONCE, fds_lag_width(pass, 1)))
            return bytes;
        pass->tile = tile;
        points = across / count * tile;
        kept = across / count * (tile + pass->rim);
    }
}

static int parts_for(const FdsSchedule *schedule, const FdsPass *pass) {
    ptrdiff_t count = fds_least_block(&schedule->storage->grid, pass->major);
    return (int)fds_least(useful_threads(schedule), count / fds_thinnest_slab(pass));
}

typedef enum { FITS, TOO_LONG, NO_MEMORY } Trial;

static Trial try_length(const FdsSchedule *schedule, int first, int most, FdsPass *pass) {
    gather_ops(schedule, first, most, pass);
    free(pass->lags);
    pass->lags = calloc(2 * (size_t)pass->length + (size_t)schedule->storage->scheme->buffer_count,
                        sizeof(FdsLag));
    if (!pass->lags) return NO_MEMORY;
    pass->needs = pass->lags + pass->length;
    pass->incoming = pass->needs + pass->length;
    const FdsTouches touches = fds_list_touches(schedule, first, pass->length);
    if (!touches.items) return NO_MEMORY;
    const bool fits =
        !schedule->storage->grid.portion.team || fds_find_needs(schedule, first, touches, pass);
    if (fits) fds_find_lags(schedule->storage, touches, pass);
    free(touches.items);
    return fits ? FITS : TOO_LONG;
}

static bool find_boxes(const FdsSchedule *schedule, int first, FdsPass *pass) {
    pass->boxes = malloc(sizeof(FdsBox) * (size_t)pass->length);
    for (int i = 0; pass->boxes && i < pass->length; i++) {
        FdsLag inward;
        for (int a = 0; a < FDS_AXES; a++) {
            const bool waits = fds_cuts_rows(&schedule->storage->grid, a);
            inward.below[a] = waits ? pass->needs[i].below[a] : -pass->lags[i].below[a];
            inward.above[a] = waits ? pass->needs[i].above[a] : -pass->lags[i].above[a];
        }
        pass->boxes[i] =
            fds_near(&schedule->storage->grid, fds_op_at(schedule, first + i)->box, inward);
    }
    return pass->boxes;
}

/* As deep a pass as fits in the cache and the overlap, and leaves every thread a slab. */
static bool lay_out_pass(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    for (int depth = schedule->chains && !schedule->storage->scheme->is_plain ? FDS_MOST_DEPTH : 1;;
         depth = depth * 3 / 4) {
        Trial trial = try_length(schedule, first,
                                 schedule->storage->scheme->is_plain ? 1
                                 : schedule->chains                  ? depth * schedule->op_count
                                                                     : schedule->op_count - first,
                                 pass);
        while (trial == TOO_LONG && depth == 1)
            trial = try_length(schedule, first, pass->length - 1, pass);
        if (trial == NO_MEMORY) return false;
        if (trial == TOO_LONG) continue;
        bool fits =
            cut_to_cache(schedule, first, pass) <= schedule->storage->cache_bytes * CACHE_SHARE;
        pass->parts = parts_for(schedule, pass);
        bool has_thin_seams = 4 * fds_lag_width(pass, pass->major) * useful_threads(schedule) <=
                              fds_least_block(grid, pass->major);
        if (depth == 1 || (fits && has_thin_seams)) break;
    }
    if (!pass->tile) pass->minor = -1;
    if (schedule->storage->scheme->is_plain) {
        pass->minor = -1;
        pass->chunk = fds_least_block(grid, pass->major);
    }
    return find_boxes(schedule, first, pass);
}

static bool streams_in(const FdsSchedule *schedule, int first, const FdsPass *pass,
                       ptrdiff_t *margin) {
    bool streams = false;
    for (int i = 0; i < pass->length; i++) {
        if (!fds_op_streams(fds_op_at(schedule, first + i))) continue;
        *margin = fds_most(*margin, pass->seam_rows);
        *margin = fds_most(*margin, fds_most(pass->lags[i].above[0], pass->lags[i].below[0]));
        streams = true;
    }
    return streams;
}

/* Every pass of a sweep that streams has the same slabs, with room at the seams for the largest
 * lag. */
static void share_split(FdsSchedule *schedule) {
    FdsSplit *split = &schedule->split;
    *split = (FdsSplit){useful_threads(schedule), 1};
    for (int first = 0; first < schedule->op_count; first++)
        if (streams_in(schedule, first, &schedule->passes[first], &split->margin))
            split->parts = (int)fds_least(split->parts, schedule->passes[first].parts);
    split->parts = (int)fds_least(split->parts, fds_least_block(&schedule->storage->grid, 0) /
                                                    (2 * split->margin + 6));
    for (int first = 0; first < schedule->op_count; first++)
        if (streams_in(schedule, first, &schedule->passes[first], &split->margin))
            schedule->passes[first].parts = split->parts;
    if (split->parts < 1 && !fds_is_cut(&schedule->storage->grid, 0)) *split = (FdsSplit){1, 1};
}

/* Seams may move only between whole rows of loops, so that the bits do not depend on timing. */
static FdsSharing sharing_for(const FdsSchedule *schedule, int first, const FdsPass *pass) {
    if (pass->parts < 2 || pass->major == schedule->storage->grid.dims - 1 ||
        schedule->storage->scheme->is_plain)
        return FDS_EQUAL_SLABS;
    for (int i = 0; i < pass->length; i++) {
        const FdsOp *op = fds_op_at(schedule, first + i);
        if (op->kind == FDS_OP_LINES || fds_op_streams(op)) return FDS_EQUAL_SLABS;
    }
    return pass->minor < 0 ? FDS_DRIFTING : FDS_MEETING;
}

static bool share_out(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    pass->sharing = sharing_for(schedule, first, pass);
    pass->tile_count =
        pass->minor < 0
            ? 1
            : (int)((fds_least_block(grid, 1) + pass->tile - 1) / pass->tile) + fds_wraps(grid, 1);
    pass->slabs = calloc((size_t)pass->parts, sizeof(FdsSlab));
    pass->seams = calloc((size_t)pass->parts * (size_t)pass->tile_count, sizeof(FdsSeam));
    return pass->slabs && pass->seams;
}

bool fds_lay_out_passes(FdsSchedule *schedule) {
    const FdsStorage *storage = schedule->storage;
    for (int first = 0; first < schedule->op_count && !schedule->passes[first].length;) {
        FdsPass *pass = &schedule->passes[first];
        if (schedule->ops[first].kind >= FDS_OP_FACTOR) {
            first = (first + 1) % schedule->op_count;
            continue;
        }
        if (!lay_out_pass(schedule, first, pass)) return false;
        first = (first + pass->length) % schedule->op_count;
    }
    share_split(schedule);
    double bytes = sizeof(double) * (double)storage->length * storage->scheme->buffer_count;
    for (int first = 0; first < schedule->op_count; first++) {
        FdsPass *pass = &schedule->passes[first];
        if (pass->parts < 1 || (pass->parts == 1 && bytes < schedule->storage->cache_bytes * 0.5))
            pass->major = -1;
        if (pass->length) fds_find_transient(schedule, first, pass);
        if (pass->major >= 0 && !share_out(schedule, first, pass)) return false;
    }
    return true;
}
