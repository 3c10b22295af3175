#include "shell/results.h"

#include "shell/formats.h"
#include "shell/journal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct FdsResult {
    const FdsOutput *output;
    FdsSnapshot snapshot;
    FdsJournal series;
} FdsResult;

enum { ENDING_LENGTH = 4, UNNUMBERED = -1 };

/* For u.npy that is u.npy, or u_000010.npy at step 10. The data of u.pvd go to u.vti. */
static FdsPath data_path(const FdsOutput *output, int64_t step) {
    int stem = (int)strlen(output->path) - ENDING_LENGTH;
    char number[32] = "";
    if (step != UNNUMBERED) snprintf(number, sizeof number, "_%06" PRId64, step);
    FdsPath path;
    snprintf(path.text, sizeof path.text, "%.*s%s%s", stem, output->path, number,
             output->format == FDS_PVD ? ".vti" : output->path + stem);
    return path;
}

/* Empty if the output has no series. */
static FdsPath series_path(const FdsOptions *options, const FdsOutput *output) {
    FdsPath path = {""};
    if (output->format == FDS_PVD)
        snprintf(path.text, sizeof path.text, "%s", output->path);
    else if (output->format == FDS_VTI && options->every)
        snprintf(path.text, sizeof path.text, "%.*s.pvd", (int)strlen(output->path) - ENDING_LENGTH,
                 output->path);
    return path;
}

enum { OTHER_PATHS = 4, PATHS_PER_OUTPUT = 3 };

/* Lists the files of a run by index; an index may stand for none, and gives an empty path. */
static FdsPath written_path(const FdsOptions *options, int index) {
    const char *others[OTHER_PATHS] = {options->checkpoint, options->history, options->probe_out,
                                       options->reductions};
    FdsPath path = {""};
    if (index < OTHER_PATHS) {
        if (others[index]) snprintf(path.text, sizeof path.text, "%s", others[index]);
        return path;
    }
    const FdsOutput *output = &options->outputs[(index - OTHER_PATHS) / PATHS_PER_OUTPUT];
    switch ((index - OTHER_PATHS) % PATHS_PER_OUTPUT) {
    case 0: return data_path(output, UNNUMBERED);
    case 1: return series_path(options, output);
    default: return options->every ? data_path(output, 0) : path;
    }
}

/* The checkpoint, and the files of --out but for their series. */
static bool holds_levels(int index) {
    return !index || (index >= OTHER_PATHS && (index - OTHER_PATHS) % PATHS_PER_OUTPUT != 1);
}

FdsStatus fds_check_paths(const FdsOptions *options, FdsError *error) {
    for (int i = 0; i < OTHER_PATHS + PATHS_PER_OUTPUT * options->output_count; i++) {
        FdsPath path = written_path(options, i);
        if (!*path.text) continue;
        errno = ENAMETOOLONG;
        if (strlen(path.text) == sizeof path.text - 1) return fds_cannot_write(path.text, error);
        const char *ending = strrchr(path.text, '.');
        if (ending && strcmp(ending, ".fds") == 0)
            return fds_fail(error, FDS_BAD_USAGE, NULL,
                            "%.800s is a scheme's name; a run does not write there", path.text);
        if (options->team && holds_levels(i) && fds_file_is_direct(path.text))
            return fds_fail(
                error, FDS_BAD_USAGE, NULL,
                "%.800s is a pipe or a device, and ranks can write together only to a file",
                path.text);
        if (fds_file_check(path.text, error)) return error->status;
        bool taken = i > 0 && options->resume && fds_file_same(path.text, options->resume);
        for (int j = 0; j < i && !taken; j++)
            taken = fds_file_same(path.text, written_path(options, j).text);
        if (taken)
            return fds_fail(error, FDS_BAD_USAGE, NULL,
                            "%.800s is named for two purposes; give each its own file", path.text);
    }
    return FDS_OK;
}

static void add_array(FdsSnapshot *snapshot, int field, bool exact) {
    FdsArray array = {.field = field, .exact = exact};
    const char *name = snapshot->names->fields[field];
    if (exact)
        array.name = fds_derived_name(snapshot->names, name, "exact");
    else
        fds_append(&array.name, "%s", name);
    snapshot->arrays[snapshot->count++] = array;
}

static FdsStatus choose_arrays(FdsResult *result, const FdsOptions *options, FdsError *error) {
    const FdsOutput *output = result->output;
    FdsSnapshot *snapshot = &result->snapshot;
    bool every_field = output->field == FDS_EVERY_FIELD;
    int first = every_field ? 0 : output->field;
    int end = every_field ? options->names->field_count : first + 1;
    bool wants_exact = output->exact || (options->exact && output->format != FDS_NPY);
    for (int field = first; field < end && !output->exact; field++)
        add_array(snapshot, field, false);
    for (int field = first; field < end && wants_exact; field++)
        if (fds_exact(snapshot->solver, field).data) add_array(snapshot, field, true);
    if (snapshot->count > 0) return FDS_OK;
    return fds_fail(error, FDS_BAD_USAGE, NULL, "cannot write %s: %s gives no exact %s",
                    output->path, options->names->file, options->names->fields[first]);
}

static FdsStatus check_same_points(const FdsResult *result, FdsError *error) {
    const FdsSnapshot *snapshot = &result->snapshot;
    const FdsArray *arrays = snapshot->arrays;
    FdsView first = fds_field(snapshot->solver, arrays[0].field);
    for (int i = 1; i < snapshot->count && result->output->format != FDS_NPZ; i++) {
        FdsView other = fds_field(snapshot->solver, arrays[i].field);
        if (memcmp(first.half, other.half, snapshot->names->dims * sizeof(bool)) == 0) continue;
        return fds_fail(error, FDS_BAD_USAGE, NULL,
                        "%s and %s lie on different points, so %s cannot hold both\n"
                        "help: give each its own file, as in --out %s=%s, or use .npz",
                        arrays[0].name.text, arrays[i].name.text, result->output->path,
                        arrays[0].name.text, result->output->path);
    }
    return FDS_OK;
}

static FdsStatus open_result(FdsResult *result, const FdsOptions *options, FdsSolver *solver,
                             FdsError *error) {
    FdsArray *arrays = calloc(options->names->field_count, 2 * sizeof *arrays);
    result->snapshot = (FdsSnapshot){solver, options->names, 0, arrays};
    if (fds_anywhere(options->team, !arrays) || !arrays) return fds_out_of_memory(error);
    if (choose_arrays(result, options, error) || check_same_points(result, error))
        return error->status;
    FdsPath path = series_path(options, result->output);
    if (!*path.text) return FDS_OK;
    if (fds_journal_open(&result->series, options->team, path.text, fds_pvd_prefix, fds_pvd_footer,
                         error))
        return error->status;
    fputs(fds_pvd_heading, result->series.lines);
    return fds_journal_resume(&result->series, fds_clock(solver).step, error);
}

FdsStatus fds_results_open(FdsResults *results, const FdsOptions *options, FdsSolver *solver,
                           FdsError *error) {
    *results = (FdsResults){options, solver, calloc(options->output_count + 1, sizeof(FdsResult))};
    if (fds_anywhere(options->team, !results->files) || !results->files)
        return fds_out_of_memory(error);
    for (int i = 0; i < options->output_count; i++) {
        results->files[i].output = &options->outputs[i];
        if (open_result(&results->files[i], options, solver, error)) return error->status;
    }
    return FDS_OK;
}

void fds_results_close(FdsResults *results) {
    for (int i = 0; results->files && i < results->options->output_count; i++) {
        fds_journal_close(&results->files[i].series);
        free(results->files[i].snapshot.arrays);
    }
    free(results->files);
}

static FdsStatus write_result(FdsResult *result, int64_t step, bool listed, FdsError *error) {
    static bool (*const writers[FDS_FORMAT_COUNT])(FdsJoint *, const FdsSnapshot *) = {
        fds_write_npy, fds_write_npz, fds_write_csv, fds_write_vti, fds_write_vti};
    FdsPath path = data_path(result->output, step);
    FdsTeam *team = fds_grid(result->snapshot.solver)->portion.team;
    FdsJoint file;
    if (fds_joint_open(&file, team, path.text, error)) return error->status;
    if (fds_anywhere(team, !writers[result->output->format](&file, &result->snapshot))) {
        fds_joint_discard(&file);
        errno = ENOMEM;
        return fds_cannot_write(path.text, error);
    }
    if (fds_joint_commit(&file, false, error)) return error->status;
    if (listed && result->series.lines)
        fds_write_pvd_line(result->series.lines, fds_clock(result->snapshot.solver), path.text);
    return FDS_OK;
}

static FdsStatus write_results(FdsResults *results, int64_t step, bool listed, FdsError *error) {
    for (int i = 0; i < results->options->output_count; i++)
        if (write_result(&results->files[i], step, listed, error)) return error->status;
    return FDS_OK;
}

FdsStatus fds_results_write_numbered(FdsResults *results, FdsError *error) {
    return write_results(results, fds_clock(results->solver).step, true, error);
}

FdsStatus fds_results_write_final(FdsResults *results, FdsError *error) {
    int64_t every = results->options->every;
    bool listed_already = every && fds_clock(results->solver).step % every == 0;
    return write_results(results, UNNUMBERED, !listed_already, error);
}

FdsStatus fds_results_publish(FdsResults *results, bool final, FdsError *error) {
    for (int i = 0; i < results->options->output_count; i++)
        if (fds_journal_publish(&results->files[i].series, final, error)) return error->status;
    return FDS_OK;
}
