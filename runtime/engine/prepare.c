/* A solver's life up to its first step. */
#include "engine/box.h"
#include "engine/float_mode.h"
#include "engine/run.h"
#include "engine/team.h"
#include "engine/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const FdsNames *fds_names(const FdsScheme *scheme) { return &scheme->names; }

FdsSolver *fds_create(const FdsScheme *scheme) {
    fds_clear_openmp_remains();
    FdsSolver *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    solver->scheme = scheme;
    solver->log.iterations = -1;
    solver->given = calloc((size_t)scheme->names.param_count + 1, sizeof(bool));
    solver->values = calloc((size_t)scheme->value_count, sizeof(double));
    solver->tasks = calloc(FDS_MOST_TASKS, sizeof(FdsTask));
    bool ok = solver->given && solver->values && solver->tasks;
    for (FdsStep *step = solver->steps; step < solver->steps + FDS_STEPS_KEPT; step++) {
        step->frame.grid = &solver->storage.grid;
        step->frame.value = calloc((size_t)scheme->value_count, sizeof(double));
        step->frame.array = calloc((size_t)scheme->array_count, sizeof(double *));
        step->buffers = calloc((size_t)scheme->buffer_count, sizeof(double *));
        ok = ok && step->frame.value && step->frame.array && step->buffers;
    }
    if (ok) return solver;
    fds_destroy(solver);
    return NULL;
}

static void release_run(FdsSolver *solver) {
    fds_schedule_release(&solver->clock_schedule);
    fds_schedule_release(&solver->start_schedule);
    fds_schedule_release(&solver->step_schedule);
    fds_storage_release(&solver->storage);
}

void fds_destroy(FdsSolver *solver) {
    if (!solver) return;
    release_run(solver);
    for (FdsStep *step = solver->steps; step < solver->steps + FDS_STEPS_KEPT; step++) {
        free(step->frame.value);
        free(step->frame.array);
        free(step->buffers);
    }
    free(solver->log.history);
    free(solver->tasks);
    free(solver->values);
    free(solver->given);
    free(solver->folder);
    free(solver);
}

void fds_set_param(FdsSolver *solver, int param, double value) {
    solver->values[param] = value;
    solver->given[param] = true;
}

void fds_set_threads(FdsSolver *solver, int threads) { solver->threads = threads; }

void fds_set_team(FdsSolver *solver, FdsTeam *team) { solver->team = team; }

void fds_set_folder(FdsSolver *solver, const char *folder) {
    free(solver->folder);
    solver->folder = malloc(strlen(folder) + 1);
    if (solver->folder) memcpy(solver->folder, folder, strlen(folder) + 1);
}

FdsStatus fds_refuse(FdsError *error, const FdsPlace *place, const char *message, double first,
                     double second) {
    char shown[2][32];
    snprintf(shown[0], sizeof shown[0], "%.15g", first);
    snprintf(shown[1], sizeof shown[1], "%.15g", second);
    return fds_fail(error, FDS_BAD_SCHEME, place, message, shown[0], shown[1]);
}

static FdsStatus define_values(FdsSolver *solver, bool late, FdsError *error) {
    const FdsScheme *scheme = solver->scheme;
    const FdsFrame frame = {.value = solver->values};
    scheme->define(&frame, solver->given);
    for (int i = 0; i < scheme->names.param_count; i++)
        if (!isfinite(solver->values[i]))
            return fds_fail(error, FDS_BAD_SCHEME, scheme->param_places[i],
                            "the param `%s` is %s, but must be finite", scheme->names.params[i],
                            isnan(solver->values[i]) ? "not a number" : "infinite");
    return scheme->check(&frame, late, error);
}

/* The same array in every step's frame. */
static void seat_for_good(FdsSolver *solver, int array, double *data) {
    for (int i = 0; i < FDS_STEPS_KEPT; i++) solver->steps[i].frame.array[array] = data;
}

static FdsStatus load_data(FdsSolver *solver, const FdsData *data, FdsError *error) {
    const FdsGrid *grid = &solver->storage.grid;
    const char *folder = data->path[0] == '/' ? ""
                         : solver->folder     ? solver->folder
                                              : solver->scheme->names.folder;
    const size_t size = strlen(folder) + strlen(data->path) + 2;
    double *array = fds_storage_array(&solver->storage);
    char *path = array ? malloc(size) : NULL;
    if (!path) return fds_out_of_memory(error);
    snprintf(path, size, "%s%s%s", folder, *folder ? "/" : "", data->path);
    FdsStatus status = solver->scheme->load(path, grid, array, data->place, error);
    free(path);
    for (int a = 0; a < grid->dims; a++)
        if (!grid->periodic[a] || fds_wraps(grid, a))
            fds_fill_beyond(grid, array, fds_storage_box(grid), a);
    seat_for_good(solver, data->array, array);
    return status;
}

static FdsStatus fill_tables(FdsSolver *solver, FdsError *error) {
    const FdsScheme *scheme = solver->scheme;
    const FdsFrame *frame = &fds_begin_step(solver, NULL, 0, false)->frame;
    for (int i = 0; i < scheme->table_count; i++) {
        const FdsTable *table = &scheme->tables[i];
        for (int step = 0; step < (table->moves ? FDS_STEPS_KEPT : 1); step++) {
            double *data = fds_storage_table(&solver->storage, table);
            if (!data) return fds_out_of_memory(error);
            if (table->moves)
                solver->steps[step].frame.array[table->array] = data;
            else
                seat_for_good(solver, table->array, data);
        }
        const FdsBox box = fds_table_box(&solver->storage, table);
        if (table->moves || !fds_box_points(box)) continue;
        const ptrdiff_t rows = box.hi[0] - box.lo[0];
        const int parts =
            fds_box_points(box) > 1 << 16 && rows >= solver->threads ? solver->threads : 1;
        FDS_OMP(parallel for num_threads(parts))
        for (int part = 0; part < parts; part++)
            table->kernel(frame, fds_box_cut(box, 0, box.lo[0] + fds_slab_start(rows, parts, part),
                                             box.lo[0] + fds_slab_start(rows, parts, part + 1)));
    }
    return FDS_OK;
}

/* A fixed time step may come from values on the grid, such as the largest of a loaded speed. */
static FdsStatus set_clock(FdsSolver *solver, FdsError *error) {
    const FdsScheme *scheme = solver->scheme;
    FdsStatus status = FDS_OK;
    if (scheme->clock && !scheme->step_varies) {
        status = fds_run_once(solver, scheme->clock, error);
        memcpy(solver->values, solver->steps[0].frame.value,
               sizeof(double) * (size_t)scheme->value_count);
        if (status == FDS_OK) status = define_values(solver, true, error);
    }
    if (status != FDS_OK) return status;
    const double *time = fds_time_values(solver);
    solver->step_count = !scheme->names.time   ? 1
                         : scheme->step_varies ? INT64_MAX
                                               : (int64_t)time[FDS_CELLS];
    solver->clock.dt = time[FDS_STEP];
    if (scheme->start)
        solver->start_steps = (int64_t)fmin(
            scheme->start_steps(&fds_begin_step(solver, NULL, 0, false)->frame), 1e18);
    return FDS_OK;
}

static bool make_schedules(FdsSolver *solver) {
    const FdsScheme *scheme = solver->scheme;
    const bool chains = !scheme->step_varies && !scheme->step->result && scheme->names.time;
    return fds_schedule_create(&solver->step_schedule, scheme->step, &solver->storage,
                               solver->threads, chains) &&
           (!scheme->start || fds_schedule_create(&solver->start_schedule, scheme->start,
                                                  &solver->storage, solver->threads, false)) &&
           (!scheme->step_varies || fds_schedule_create(&solver->clock_schedule, scheme->clock,
                                                        &solver->storage, solver->threads, false));
}

/* The system gives a page to whichever thread touches it first, and only then. */
static void touch_buffers(const FdsSolver *solver) {
    const FdsStorage *storage = &solver->storage;
    const FdsProgram *step = solver->scheme->step;
    for (int i = 0; i < step->seat_count; i++) {
        double *first = storage->buffers[step->seats[i].buffer] - storage->origin;
        FDS_OMP(parallel for num_threads(solver->threads) if (storage->length > 1 << 18))
        for (size_t at = 0; at < storage->length; at += 512) first[at] = 0;
    }
}

static FdsStatus prepare(FdsSolver *solver, FdsError *error) {
    const FdsScheme *scheme = solver->scheme;
    FdsStatus status = define_values(solver, false, error);
    solver->clock = (FdsClock){.t = fds_time_values(solver)[FDS_FROM]};
    solver->step_count = INT64_MAX;
    if (status == FDS_OK)
        status = fds_agree(solver->team,
                           fds_storage_create(&solver->storage, scheme,
                                              solver->values + scheme->names.param_count,
                                              solver->team, error),
                           error);
    for (int i = 0; i < scheme->data_count && status == FDS_OK; i++)
        status = fds_agree(solver->team, load_data(solver, &scheme->data[i], error), error);
    if (status == FDS_OK) status = set_clock(solver, error);
    if (status == FDS_OK) touch_buffers(solver);
    if (status == FDS_OK) status = fds_agree(solver->team, fill_tables(solver, error), error);
    if (status == FDS_OK) status = fds_run_once(solver, scheme->initial, error);
    if (status == FDS_OK && fds_anywhere(solver->team, !make_schedules(solver)))
        status = fds_out_of_memory(error);
    solver->is_cautious = false;
    return status;
}

FdsStatus fds_prepare(FdsSolver *solver, FdsError *error) {
    if (solver->threads < 1)
        solver->threads = solver->team ? solver->team->threads : fds_default_threads();
    /* The ranks must lay their passes out alike. */
    solver->threads = (int)fds_combined(solver->team, FDS_LEAST, solver->threads);
    release_run(solver);
    FdsFloatMode mode = fds_enter_float_mode();
    FdsStatus status = prepare(solver, error);
    fds_leave_float_mode(mode);
    return status;
}
