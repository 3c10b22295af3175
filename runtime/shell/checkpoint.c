/* A checkpoint is a list of little-endian 64-bit words: a head, the params, each level's box, each
 * level's values as a dense array, and a checksum. Nothing in it depends on padding, threads or
 * tuning. */
#include "shell/checkpoint.h"

#include "shell/file.h"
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

FdsStatus fds_checkpoint_save(const char *path, const FdsSolver *solver, const FdsNames *names,
                              FdsError *error) {
    FdsClock clock = fds_clock(solver);
    int levels = fds_state_count(solver);
    uint64_t words = HEAD_WORDS + names->param_count + BOX_WORDS * levels + 1;
    for (int i = 0; i < levels; i++) words += fds_box_points(fds_state(solver, i).box);
    CheckpointHead head = {
        checkpoint_magic, CHECKPOINT_VERSION, words,          names->identity,    clock.step,
        clock.t,          clock.dt,           clock.finished, names->param_count, levels};
    FdsFile file;
    if (fds_file_open(&file, path, error)) return error->status;
    WordStream out = {.stream = file.stream};
    put_words(&out, &head, HEAD_WORDS);
    for (int i = 0; i < names->param_count; i++)
        put_words(&out, &(double){fds_param(solver, i)}, 1);
    for (int i = 0; i < levels; i++) {
        StoredBox box = stored_box(fds_state(solver, i));
        put_words(&out, &box, BOX_WORDS);
    }
    for (int i = 0; i < levels; i++)
        FDS_EACH_RUN (run, fds_grid(solver), fds_state(solver, i))
            put_words(&out, run.values, run.length);
    put_words(&out, &(uint64_t){out.checksum}, 1);
    return fds_file_commit(&file, true, error);
}

static FdsStatus refuse_checkpoint(const FdsCheckpoint *checkpoint, const char *reason,
                                   FdsError *error) {
    if (ferror(checkpoint->stream)) reason = strerror(errno);
    return fds_fail(error, FDS_BAD_SCHEME, NULL, "cannot resume from %.800s: %s", checkpoint->path,
                    reason);
}

/* NULL if the file has the length that it says, and its checksum. */
static const char *damage_of(FILE *stream, uint64_t words) {
    static const char cut_short[] = "it is damaged: it ends too soon";
    uint64_t block[FDS_LONGEST_RUN], checksum = 0;
    if (fseek(stream, 0, SEEK_SET) != 0) return "it must be a file, not a pipe";
    for (uint64_t position = 0; position + 1 < words;) {
        uint64_t left = words - 1 - position;
        size_t count = left < FDS_LONGEST_RUN ? left : FDS_LONGEST_RUN;
        if (!get_words(stream, block, count)) return cut_short;
        for (size_t i = 0; i < count; i++) checksum += fds_checksum_term(block[i], position++);
    }
    if (!get_words(stream, block, 1)) return cut_short;
    if (block[0] != checksum) return "it is damaged: its checksum is wrong";
    return fgetc(stream) == EOF ? NULL : "it is damaged: it goes on past its end";
}

FdsStatus fds_checkpoint_read_head(FdsCheckpoint *checkpoint, const FdsNames *names, double *params,
                                   FdsError *error) {
    FILE *stream = checkpoint->stream;
    CheckpointHead head;
    if (!get_words(stream, &head.magic, 1) || head.magic != checkpoint_magic)
        return refuse_checkpoint(checkpoint, "it is not a checkpoint", error);
    if (get_words(stream, &head.version, 1) && head.version != CHECKPOINT_VERSION)
        return fds_fail(error, FDS_BAD_SCHEME, NULL,
                        "cannot resume from %.800s: its format has version %" PRIu64
                        ", and this solver reads version %d; it is from a newer fdsc, or damaged",
                        checkpoint->path, head.version, CHECKPOINT_VERSION);
    const char *damage = damage_of(stream, get_words(stream, &head.words, 1) ? head.words : 4);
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

FdsStatus fds_checkpoint_read_levels(FdsCheckpoint *checkpoint, const FdsGrid *grid,
                                     const FdsView *levels, int count, FdsError *error) {
    FILE *stream = checkpoint->stream;
    bool fits = checkpoint->level_count == (uint64_t)count;
    for (int i = 0; fits && i < count; i++) {
        StoredBox stored, wanted = stored_box(levels[i]);
        fits = get_words(stream, &stored, BOX_WORDS) && !memcmp(&stored, &wanted, sizeof stored);
    }
    for (int i = 0; fits && i < count; i++)
        FDS_EACH_RUN (run, grid, levels[i])
            fits = fits && get_words(stream, run.values, run.length);
    uint64_t checksum;
    if (fits && get_words(stream, &checksum, 1) && fgetc(stream) == EOF) return FDS_OK;
    return refuse_checkpoint(checkpoint, "its levels do not fit this scheme's grid", error);
}
