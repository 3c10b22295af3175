#include "shell/start.h"

#include "engine/team.h"
#include "shell/checkpoint.h"
#include "shell/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static FdsStatus prepare_with(FdsSolver *solver, const FdsOptions *options, const double *params,
                              FdsError *error) {
    for (int i = 0; i < options->names->param_count; i++)
        if (!isnan(params[i])) fds_set_param(solver, i, params[i]);
    fds_set_threads(solver, (int)options->threads);
    fds_set_team(solver, options->team);
    if (options->data) fds_set_folder(solver, options->data);
    return fds_prepare(solver, error);
}

/* A new value could change the grid or the step under the saved levels. */
static FdsStatus check_params_kept(const FdsOptions *options, const double *saved,
                                   FdsError *error) {
    for (int i = 0; i < options->names->param_count; i++) {
        double given = options->params[i];
        /* fdsc evaluates --set exactly and a solver in floating point. */
        if (isnan(given) || fabs(given - saved[i]) <= 1e-15 * fabs(given)) continue;
        return fds_fail(error, FDS_BAD_USAGE, NULL,
                        "%s was saved with %s = %s, and a resumed run cannot change that to %s\n"
                        "help: leave out the --set, or start a new run from a file that --out "
                        "wrote: initial %s = load(\"…\")",
                        options->resume, options->names->params[i], fds_number(saved[i]).text,
                        fds_number(given).text, options->names->fields[0]);
    }
    return FDS_OK;
}

static FdsStatus restore_levels(FdsSolver *solver, FdsCheckpoint *checkpoint, FdsError *error) {
    int count = fds_state_count(solver);
    FdsView *levels = calloc(count + 1, sizeof *levels);
    if (fds_anywhere(checkpoint->team, !levels) || !levels) {
        free(levels);
        return fds_out_of_memory(error);
    }
    for (int i = 0; i < count; i++) levels[i] = fds_state(solver, i);
    FdsStatus status =
        fds_checkpoint_read_levels(checkpoint, fds_grid(solver), levels, count, error);
    if (!status) fds_restore(solver, checkpoint->clock);
    free(levels);
    return status;
}

static FdsStatus resume_from(FdsSolver *solver, const FdsOptions *options,
                             FdsCheckpoint *checkpoint, FdsError *error) {
    double *saved = calloc(options->names->param_count + 1, sizeof *saved);
    if (fds_anywhere(checkpoint->team, !saved) || !saved) {
        free(saved);
        return fds_out_of_memory(error);
    }
    FdsStatus status = fds_agree(
        options->team, fds_checkpoint_read_head(checkpoint, options->names, saved, error), error);
    if (!status) status = check_params_kept(options, saved, error);
    if (!status) status = prepare_with(solver, options, saved, error);
    if (!status)
        status = fds_agree(options->team, restore_levels(solver, checkpoint, error), error);
    free(saved);
    return status;
}

FdsStatus fds_start_run(FdsSolver *solver, const FdsOptions *options, FdsError *error) {
    if (!options->resume) return prepare_with(solver, options, options->params, error);
    FdsCheckpoint checkpoint = {options->resume, fopen(options->resume, "rb"),
                                .team = options->team};
    FdsStatus status = checkpoint.stream
                           ? FDS_OK
                           : fds_fail(error, FDS_BAD_SCHEME, NULL, "cannot resume from %.800s: %s",
                                      options->resume, strerror(errno));
    status = fds_agree(options->team, status, error);
    if (!status) status = resume_from(solver, options, &checkpoint, error);
    if (checkpoint.stream) fclose(checkpoint.stream);
    return status;
}
