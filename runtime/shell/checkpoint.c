/* A checkpoint is a list of little-endian 64-bit words: a head, the params, each level's box, each
 * level's values as a dense array, and a checksum. Nothing in it depends on padding, threads or
 * tuning. */
#include "shell/checkpoint.h"

#include "shell/joint.h"
#include "shell/rows.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { CHECKPOINT_VERSION = 1, BOX_WORDS = 2 * FDS_AXES };
static const uint64_t checkpoint_magic = 0x54504B4843534446; /* "FDSCHKPT" */

typedef struct {
    uint64_t magic, version, words, identity;
    int64_t step;
    double t, dt;
    uint64_t finished, param_count, level_count;
} CheckpointHead;
enum { HEAD_WORDS = sizeof(CheckpointHead) / sizeof(uint64_t) };

typedef struct {
    int64_t first[FDS_AXES], count[FDS_AXES];
} StoredBox;

static StoredBox stored_box(FdsView view) {
    StoredBox box;
    for (int a = 0; a < FDS_AXES; a++) {
        box.first[a] = view.box.lo[a];
        box.count[a] = fds_most(fds_extent(view, a), 0);
    }
    return box;
}

typedef struct {
    FILE *stream;
    uint64_t position, checksum;
} WordStream;

/* At most FDS_LONGEST_RUN words: integers or doubles. */
static void put_words(WordStream *out, const void *words, size_t count) {
    uint64_t block[FDS_LONGEST_RUN];
    memcpy(block, words, count * sizeof *block);
    for (size_t i = 0; i < count; i++) {
        out->checksum += fds_checksum_term(block[i], out->position++);
        block[i] = fds_little_endian(block[i]);
    }
    fwrite(block, sizeof *block, count, out->stream);
}

static bool get_words(FILE *stream, void *words, size_t count) {
    uint64_t block[FDS_LONGEST_RUN];
    if (fread(block, sizeof *block, count, stream) != count) return false;
    for (size_t i = 0; i < count; i++) block[i] = fds_little_endian(block[i]);
    memcpy(words, block, count * sizeof *block);
    return true;
}

/* Each rank's checksum is that of its own words. */
static void put_level_together(WordStream *out, FdsJoint *joint, const FdsGrid *grid,
                               FdsView view) {
    FDS_EACH_RUN (run, grid, view)
        for (ptrdiff_t i = 0, first = fds_run_number(&run); i < run.length; i++) {
            uint64_t word;
            memcpy(&word, run.values + i, sizeof word);
            out->checksum += fds_checksum_term(word, out->position + (uint64_t)(first + i));
        }
    out->position += (uint64_t)fds_box_points(view.box);
    fds_joint_put_level(joint, grid, view, false);
}

FdsStatus fds_checkpoint_save(const char *path, const FdsSolver *solver, const FdsNames *names,
                              FdsError *error) {
    FdsClock clock = fds_clock(solver);
    int levels = fds_state_count(solver);
    uint64_t words = HEAD_WORDS + names->param_count + BOX_WORDS * levels + 1;
    for (int i = 0; i < levels; i++) words += fds_box_points(fds_state(solver, i).box);
    CheckpointHead head = {
        checkpoint_magic, CHECKPOINT_VERSION, words,          names->identity,    clock.step,
        clock.t,          clock.dt,           clock.finished, names->param_count, levels};
    const FdsGrid *grid = fds_grid(solver);
    FdsTeam *team = grid->portion.team;
    FdsJoint file;
    if (fds_joint_open(&file, team, path, error)) return error->status;
    WordStream out = {.stream = file.stream};
    put_words(&out, &head, HEAD_WORDS);
    for (int i = 0; i < names->param_count; i++)
        put_words(&out, &(double){fds_param(solver, i)}, 1);
    for (int i = 0; i < levels; i++) {
        StoredBox box = stored_box(fds_state(solver, i));
        put_words(&out, &box, BOX_WORDS);
    }
    if (!fds_leads(team)) out.checksum = 0;
    for (int i = 0; i < levels; i++) {
        if (team)
            put_level_together(&out, &file, grid, fds_state(solver, i));
        else
            FDS_EACH_RUN (run, grid, fds_state(solver, i)) put_words(&out, run.values, run.length);
    }
    if (team) team->add_words(team, &out.checksum, 1);
    put_words(&out, &(uint64_t){out.checksum}, 1);
    return fds_joint_commit(&file, true, error);
}

static FdsStatus refuse_checkpoint(const FdsCheckpoint *checkpoint, const char *reason,
                                   FdsError *error) {
    if (ferror(checkpoint->stream)) reason = strerror(errno);
    return fds_fail(error, FDS_BAD_SCHEME, NULL, "cannot resume from %.800s: %s", checkpoint->path,
                    reason);
}

/* Of the words from `position` up to `end`; false if the file ends before them. */
static bool sum_words(FILE *stream, uint64_t position, uint64_t end, uint64_t *checksum) {
    uint64_t block[FDS_LONGEST_RUN];
    if (fseeko(stream, (off_t)(position * sizeof *block), SEEK_SET) != 0) return false;
    while (position < end) {
        const size_t count = end - position < FDS_LONGEST_RUN ? end - position : FDS_LONGEST_RUN;
        if (!get_words(stream, block, count)) return false;
        for (size_t i = 0; i < count; i++) *checksum += fds_checksum_term(block[i], position++);
    }
    return true;
}

/* NULL if the file has the length that it says, and its checksum. Each rank sums a share. */
static const char *damage_of(FILE *stream, FdsTeam *team, uint64_t words) {
    static const char cut_short[] = "it is damaged: it ends too soon";
    if (fds_anywhere(team, fseek(stream, 0, SEEK_SET) != 0)) return "it must be a file, not a pipe";
    const int size = team ? team->size : 1, rank = team ? team->rank : 0;
    const ptrdiff_t summed =
        words > INT64_MAX / 16 ? INT64_MAX / 16 : fds_most(1, (ptrdiff_t)words) - 1;
    uint64_t checksum = 0, stored = 0;
    const bool is_whole = sum_words(stream, fds_slab_start(summed, size, rank),
                                    fds_slab_start(summed, size, rank + 1), &checksum) &&
                          fseeko(stream, (off_t)(summed * sizeof stored), SEEK_SET) == 0 &&
                          get_words(stream, &stored, 1);
    if (fds_anywhere(team, !is_whole)) return cut_short;
    if (team) team->add_words(team, &checksum, 1);
    if (stored != checksum) return "it is damaged: its checksum is wrong";
    return fgetc(stream) == EOF ? NULL : "it is damaged: it goes on past its end";
}

static FdsStatus read_version(const FdsCheckpoint *checkpoint, FdsError *error) {
    uint64_t word;
    if (!get_words(checkpoint->stream, &word, 1) || word != checkpoint_magic)
        return refuse_checkpoint(checkpoint, "it is not a checkpoint", error);
    if (!get_words(checkpoint->stream, &word, 1) || word == CHECKPOINT_VERSION) return FDS_OK;
    return fds_fail(error, FDS_BAD_SCHEME, NULL,
                    "cannot resume from %.800s: its format has version %" PRIu64
                    ", and this solver reads version %d; it is from a newer fdsc, or damaged",
                    checkpoint->path, word, CHECKPOINT_VERSION);
}

FdsStatus fds_checkpoint_read_head(FdsCheckpoint *checkpoint, const FdsNames *names, double *params,
                                   FdsError *error) {
    FILE *stream = checkpoint->stream;
    CheckpointHead head;
    if (fds_agree(checkpoint->team, read_version(checkpoint, error), error)) return error->status;
    const char *damage =
        damage_of(stream, checkpoint->team, get_words(stream, &head.words, 1) ? head.words : 4);
    if (damage) return refuse_checkpoint(checkpoint, damage, error);
    bool sound = fseek(stream, 0, SEEK_SET) == 0 && get_words(stream, &head, HEAD_WORDS);
    if (sound &&
        (head.identity != names->identity || head.param_count != (uint64_t)names->param_count))
        return refuse_checkpoint(checkpoint, "it was saved by another scheme", error);
    for (int i = 0; sound && i < names->param_count; i++)
        sound = get_words(stream, &params[i], 1) && isfinite(params[i]);
    if (!sound || head.step < 0 || head.step > INT64_MAX / 2 || !isfinite(head.t) ||
        !isfinite(head.dt))
        return refuse_checkpoint(checkpoint, "it is damaged: its head makes no sense", error);
    checkpoint->clock = (FdsClock){head.step, head.t, head.dt, head.finished != 0};
    checkpoint->level_count = head.level_count;
    return FDS_OK;
}

/* Leaves the stream after them. */
static bool get_levels_together(const FdsCheckpoint *checkpoint, const FdsGrid *grid,
                                const FdsView *levels, int count) {
    FdsSharedFile *file = checkpoint->team->open_file(checkpoint->team, checkpoint->path, false);
    int64_t position = ftello(checkpoint->stream);
    for (int i = 0; i < count; i++) {
        checkpoint->team->move_box(file, grid,
                                   (FdsExtract){levels[i].data, levels[i].box, false, position});
        position += fds_box_points(levels[i].box) * (int64_t)sizeof(double);
    }
    return checkpoint->team->close_file(file, false) &&
           fseeko(checkpoint->stream, (off_t)position, SEEK_SET) == 0;
}

FdsStatus fds_checkpoint_read_levels(FdsCheckpoint *checkpoint, const FdsGrid *grid,
                                     const FdsView *levels, int count, FdsError *error) {
    FILE *stream = checkpoint->stream;
    bool fits = checkpoint->level_count == (uint64_t)count;
    for (int i = 0; fits && i < count; i++) {
        StoredBox stored, wanted = stored_box(levels[i]);
        fits = get_words(stream, &stored, BOX_WORDS) && !memcmp(&stored, &wanted, sizeof stored);
    }
    fits = !fds_anywhere(checkpoint->team, !fits);
    if (fits && checkpoint->team && !get_levels_together(checkpoint, grid, levels, count))
        return refuse_checkpoint(checkpoint, strerror(errno), error);
    for (int i = 0; fits && !checkpoint->team && i < count; i++)
        FDS_EACH_RUN (run, grid, levels[i])
            fits = fits && get_words(stream, run.values, run.length);
    uint64_t checksum;
    if (fits && get_words(stream, &checksum, 1) && fgetc(stream) == EOF) return FDS_OK;
    return refuse_checkpoint(checkpoint, "its levels do not fit this scheme's grid", error);
}
