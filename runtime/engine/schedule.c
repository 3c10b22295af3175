#include "engine/schedule.h"

#include "engine/box.h"
#include "engine/window.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    THREAD_POINTS = 6000, /* with fewer points each, a thread costs more than it gives */
    CHUNK_POINTS = 4096,  /* with fewer at a time, calling the kernels shows */
    LINES_AT_ONCE = 8,
    NARROWEST_TILE = 256,
    WIDEST_TILE = 768, /* in 2-D; beyond that, neighbouring rows leave the L1 cache */

    STRIP = 32, /* columns at a time, where the first axis cannot be cut */
};

static double cache_bytes(void) {
    long bytes = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
    bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
    return bytes > 0 ? (double)bytes : 1 << 20;
}

static ptrdiff_t grid_points(const FdsGrid *grid) {
    return grid->count[0] * grid->count[1] * grid->count[2];
}

static int useful_threads(const FdsSchedule *schedule) {
    ptrdiff_t work = grid_points(&schedule->storage->grid);
    return (int)fds_most(1, fds_least(schedule->threads, work / THREAD_POINTS));
}

/* Slabs of the first axis keep rows whole, unless there are too few of them to go round. */
static int preferred_major(const FdsSchedule *schedule) {
    const FdsGrid *grid = &schedule->storage->grid;
    return grid->count[0] < 16 * schedule->threads && grid->count[1] > 4 * grid->count[0];
}

static FdsOp *add_op(FdsSchedule *schedule, FdsOpKind kind, const FdsAction *action) {
    FdsOp *op = &schedule->ops[schedule->op_count++];
    *op = (FdsOp){.kind = kind, .action = action, .ordinal = schedule->stream_count};
    if (!action) return op;
    op->box = fds_box_of(&schedule->storage->grid, action->range);
    if (kind == FDS_OP_LOOP && !action->kernel) op->box.hi[1] = op->box.lo[1];
    op->work = &schedule->works[action - schedule->program->actions];
    return op;
}

static void add_solve(FdsSchedule *schedule, const FdsAction *action) {
    const FdsGrid *grid = &schedule->storage->grid;
    const FdsSystem *system = action->system;
    const FdsPieces *pieces = system->method->pieces;
    bool streams = pieces && preferred_major(schedule) == 0 && pieces->streams(system, grid);
    if (!streams && !(pieces && pieces->takes_boxes(system, grid))) {
        add_op(schedule, FDS_OP_SOLVE, action);
        return;
    }
    if (pieces->factors_each_step(system, grid)) add_op(schedule, FDS_OP_FACTOR, action);
    if (!streams) {
        add_op(schedule, FDS_OP_LINES, action)->whole = 1U << system->axis;
        return;
    }
    add_op(schedule, FDS_OP_ELIMINATE, action);
    add_op(schedule, FDS_OP_JOIN, action);
    add_op(schedule, FDS_OP_SUBSTITUTE, action);
    schedule->stream_count++;
}

static void add_ops(FdsSchedule *schedule) {
    const FdsProgram *program = schedule->program;
    const FdsScheme *scheme = schedule->storage->scheme;
    for (const FdsAction *action = program->actions;
         action < program->actions + program->action_count; action++) {
        if (action->kind == FDS_SOLVE)
            add_solve(schedule, action);
        else
            add_op(schedule,
                   action->kind == FDS_LOOP   ? FDS_OP_LOOP
                   : action->kind == FDS_WRAP ? FDS_OP_WRAP
                                              : FDS_OP_REDUCE,
                   action);
    }
    for (int f = 0, level = 0; program->outcome && f < scheme->names.field_count;
         level += 1 + scheme->fields[f++].history) {
        FdsOp *check = add_op(schedule, FDS_OP_CHECK, NULL);
        check->field = f;
        check->buffer = program->outcome[level];
        check->box = fds_level_box(&schedule->storage->grid, scheme->fields[f].half);
    }
}

/* The state moves to the first buffers; the others keep their order. */
static void set_rotation(FdsSchedule *schedule) {
    const FdsScheme *scheme = schedule->storage->scheme;
    int state = 0;
    for (int f = 0; schedule->program->outcome && f < scheme->names.field_count; f++)
        state += 1 + scheme->fields[f].history;
    schedule->state_count = state;
    for (int level = 0; level < state; level++)
        schedule->rotation[level] = schedule->program->outcome[level];
    for (int b = 0, next = state; b < scheme->buffer_count; b++) {
        bool is_state = false;
        for (int level = 0; level < state; level++) is_state |= schedule->rotation[level] == b;
        if (!is_state) schedule->rotation[next++] = b;
    }
}

static const FdsOp *op_at(const FdsSchedule *schedule, int index) {
    return &schedule->ops[index % schedule->op_count];
}

/* The axes that an operation cannot have as the major one. A right side goes where its solve will.
 */
static unsigned barred_majors(const FdsSchedule *schedule, int index) {
    while (op_at(schedule, index)->action && op_at(schedule, index)->action->feeds_solve) index++;
    const FdsOp *op = op_at(schedule, index);
    return op->kind == FDS_OP_ELIMINATE || op->kind == FDS_OP_SUBSTITUTE ? 2 : op->whole;
}

/* As many operations as can share a pass of up to `depth` steps; sets its axes. */
static void gather_ops(const FdsSchedule *schedule, int first, int depth, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    const int most = schedule->storage->scheme->is_plain ? 1
                     : schedule->chains                  ? depth * schedule->op_count
                                                         : schedule->op_count - first;
    unsigned barred = grid->dims == 1 ? 2 : 0, whole = 0;
    pass->length = 0;
    do {
        int index = first + pass->length;
        unsigned more = barred | (barred_majors(schedule, index) & 3);
        if (op_at(schedule, index)->kind >= FDS_OP_FACTOR || (more == 3 && pass->length)) break;
        /* Whole planes do not stay in the cache, so what follows a sweep that needs them goes in
         * tiles of its own. */
        if (whole & 2 && grid->dims == 3 &&
            4 * sizeof(double) * (double)grid->stride[0] > cache_bytes())
            break;
        barred = more;
        whole |= op_at(schedule, index)->whole;
    } while (++pass->length < fds_least(most, FDS_MOST_TASKS));
    pass->major = barred & 1U << preferred_major(schedule) ? !preferred_major(schedule)
                                                           : preferred_major(schedule);
    pass->minor = pass->major == 0 && grid->dims > 1 && !(whole & 2) ? 1 : -1;
}

static ptrdiff_t lag_width(const FdsPass *pass, int axis) {
    return pass->most.above[axis] + pass->most.below[axis];
}

static bool has_lines(const FdsSchedule *schedule, int first, const FdsPass *pass) {
    for (int i = 0; i < pass->length; i++)
        if (op_at(schedule, first + i)->kind == FDS_OP_LINES) return true;
    return false;
}

/* Sets the chunk and the tile. Returns the bytes that the wavefront keeps in use. */
static double cut_to_cache(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    const bool takes_lines = has_lines(schedule, first, pass);
    const ptrdiff_t across = grid_points(grid) / grid->count[pass->major];
    ptrdiff_t points = across, kept = across;
    pass->tile = 0;
    for (;;) {
        pass->chunk = fds_most(1, CHUNK_POINTS / points);
        if (pass->major == grid->dims - 1)
            pass->chunk = fds_most(STRIP, pass->chunk / STRIP * STRIP);
        else if (takes_lines && pass->major == grid->dims - 2)
            pass->chunk = fds_most(1, pass->chunk / LINES_AT_ONCE) * LINES_AT_ONCE;
        double bytes = sizeof(double) * (double)kept *
                       (double)(pass->arrays_in_use * pass->chunk + pass->layers_in_use);
        const bool is_wide =
            grid->dims == 2 && points > (pass->tile ? WIDEST_TILE : 2 * WIDEST_TILE);
        if ((bytes <= cache_bytes() * 0.6 && !is_wide) || pass->minor < 0) return bytes;
        /* Short rows cost more than they save, and so do tiles no wider than their skew. */
        const ptrdiff_t unit = grid->dims == 2 ? STRIP : 4, count = grid->count[1];
        const ptrdiff_t tile = (pass->tile ? pass->tile : count) * 3 / 4 / unit * unit;
        if (tile < fds_most(grid->dims == 2 ? NARROWEST_TILE : LINES_AT_ONCE, lag_width(pass, 1)))
            return bytes;
        pass->tile = tile;
        points = across / count * tile;
        kept = across / count * (tile + pass->rim);
    }
}

static int parts_for(const FdsSchedule *schedule, const FdsPass *pass) {
    ptrdiff_t count = schedule->storage->grid.count[pass->major];
    return (int)fds_least(useful_threads(schedule), count / (2 * lag_width(pass, pass->major) + 2));
}

/* As deep a pass as fits in the cache and leaves every thread a slab. */
static bool lay_out_pass(const FdsSchedule *schedule, int first, FdsPass *pass) {
    const FdsGrid *grid = &schedule->storage->grid;
    for (int depth = schedule->chains ? FDS_MOST_DEPTH : 1;; depth = depth * 3 / 4) {
        gather_ops(schedule, first, depth, pass);
        if (!fds_find_lags(schedule, first, pass)) return false;
        bool fits = cut_to_cache(schedule, first, pass) <= cache_bytes() * 0.6;
        pass->parts = parts_for(schedule, pass);
        bool has_thin_seams =
            4 * lag_width(pass, pass->major) * useful_threads(schedule) <= grid->count[pass->major];
        if (depth == 1 || (fits && has_thin_seams)) break;
    }
    if (!pass->tile) pass->minor = -1;
    if (schedule->storage->scheme->is_plain) {
        pass->minor = -1;
        pass->chunk = grid->count[pass->major];
    }
    return true;
}

static bool streams_in(const FdsSchedule *schedule, int first, const FdsPass *pass,
                       ptrdiff_t *margin) {
    bool streams = false;
    for (int i = 0; i < pass->length; i++) {
        FdsOpKind kind = op_at(schedule, first + i)->kind;
        if (kind != FDS_OP_ELIMINATE && kind != FDS_OP_SUBSTITUTE) continue;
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
    split->parts =
        (int)fds_least(split->parts, schedule->storage->grid.count[0] / (2 * split->margin + 6));
    for (int first = 0; first < schedule->op_count; first++)
        if (streams_in(schedule, first, &schedule->passes[first], &split->margin))
            schedule->passes[first].parts = split->parts;
    if (split->parts < 1) *split = (FdsSplit){1, 1};
}

static bool lay_out_passes(FdsSchedule *schedule) {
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
        if (pass->parts < 1 || (pass->parts == 1 && bytes < cache_bytes() * 0.5)) pass->major = -1;
        if (pass->length) fds_find_transient(schedule, first, pass);
    }
    return true;
}

bool fds_schedule_create(FdsSchedule *schedule, const FdsProgram *program,
                         const FdsStorage *storage, int threads, bool chains) {
    const size_t most =
        4 * (size_t)program->action_count + (size_t)storage->scheme->names.field_count;
    *schedule =
        (FdsSchedule){.program = program, .storage = storage, .threads = threads, .chains = chains};
    schedule->ops = calloc(most, sizeof(FdsOp));
    schedule->passes = calloc(most, sizeof(FdsPass));
    schedule->works = calloc((size_t)program->action_count + 1, sizeof(FdsWork));
    schedule->rotation = calloc((size_t)storage->scheme->buffer_count, sizeof(int));
    if (!schedule->ops || !schedule->passes || !schedule->works || !schedule->rotation)
        return false;
    add_ops(schedule);
    set_rotation(schedule);
    bool has_pass = false;
    for (int i = 0; i < schedule->op_count; i++) has_pass |= schedule->ops[i].kind < FDS_OP_FACTOR;
    return !has_pass || lay_out_passes(schedule);
}

void fds_schedule_release(FdsSchedule *schedule) {
    for (int i = 0; schedule->works && i < schedule->program->action_count; i++) {
        const FdsSystem *system = schedule->program->actions[i].system;
        if (system) system->method->release(&schedule->works[i]);
    }
    for (int i = 0; schedule->passes && i < schedule->op_count; i++) free(schedule->passes[i].lags);
    free(schedule->ops);
    free(schedule->passes);
    free(schedule->works);
    free(schedule->rotation);
    *schedule = (FdsSchedule){0};
}
