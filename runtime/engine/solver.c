/* Advancing a prepared solver, and looking at it. */
#include "engine/box.h"
#include "engine/float_mode.h"
#include "engine/reduce.h"
#include "engine/run.h"

/* The last step is cut short, or stretched by a rounding error, to land on the end. */
static FdsStatus find_step(FdsSolver *solver, bool *is_last, FdsError *error) {
    double *time = fds_time_values(solver), step = 0;
    FdsStatus status = fds_run_steps(solver, &solver->clock_schedule, 1, &step, error);
    if (status != FDS_OK) return status;
    if (!(step > 1e-13 * (time[FDS_TO] - time[FDS_FROM])) ||
        solver->clock.t + step == solver->clock.t)
        return fds_fail(error, FDS_FAILED, solver->scheme->time_place,
                        "before step %lld, at %s = %g, the time step is %s (%g)",
                        (long long)solver->clock.step + 1, solver->scheme->names.time,
                        solver->clock.t,
                        isnan(step) ? "not finite"
                        : step > 0  ? "too small ever to reach the end"
                                    : "not positive",
                        step);
    double left = time[FDS_TO] - solver->clock.t;
    *is_last = left <= step * (1 + 1e-9);
    time[FDS_STEP] = *is_last ? left : step;
    return FDS_OK;
}

/* Takes some of the steps, at least one, and counts them off. */
static FdsStatus take_steps(FdsSolver *solver, int64_t *steps, FdsError *error) {
    const FdsScheme *scheme = solver->scheme;
    FdsClock *clock = &solver->clock;
    FdsSchedule *schedule =
        clock->step < solver->start_steps ? &solver->start_schedule : &solver->step_schedule;
    int64_t left = solver->step_count - clock->step, count = !schedule->chains ? 1
                                                             : *steps < left   ? *steps
                                                                               : left;
    bool is_last = count == left;
    double until = 0;
    FdsStatus status = scheme->step_varies ? find_step(solver, &is_last, error) : FDS_OK;
    if (status == FDS_OK) status = fds_run_steps(solver, schedule, count, &until, error);
    if (status != FDS_OK) return status;

    const double *time = fds_time_values(solver);
    *steps -= count;
    clock->step += count;
    clock->dt = time[FDS_STEP];
    clock->t = !scheme->step_varies ? fds_time_of(solver, clock->step)
               : is_last            ? time[FDS_TO]
                                    : clock->t + clock->dt;
    clock->finished = is_last || until != 0;
    return FDS_OK;
}

FdsStatus fds_advance(FdsSolver *solver, int64_t steps, FdsError *error) {
    FdsFloatMode mode = fds_enter_float_mode();
    FdsStatus status = FDS_OK;
    while (steps > 0 && !solver->clock.finished && status == FDS_OK)
        status = take_steps(solver, &steps, error);
    fds_leave_float_mode(mode);
    return status;
}

int fds_steps_per_pass(const FdsSolver *solver) {
    const FdsSchedule *schedule = &solver->step_schedule;
    return (int)fds_most(1, schedule->passes[0].length / schedule->op_count);
}

FdsClock fds_clock(const FdsSolver *solver) { return solver->clock; }
double fds_param(const FdsSolver *solver, int param) { return solver->values[param]; }
const FdsGrid *fds_grid(const FdsSolver *solver) { return &solver->storage.grid; }
const FdsLog *fds_log(const FdsSolver *solver) { return &solver->log; }

double fds_progress(const FdsSolver *solver) {
    const double *time = fds_time_values(solver);
    if (!solver->scheme->names.time) return solver->clock.finished;
    return (solver->clock.t - time[FDS_FROM]) / (time[FDS_TO] - time[FDS_FROM]);
}

/* Where a field's level held stands in the state; for the count of fields, the size of the state.
 */
static int state_index(const FdsScheme *scheme, int field) {
    int index = 0;
    for (int f = 0; f < field; f++) index += 1 + scheme->fields[f].history;
    return index;
}

FdsView fds_field(const FdsSolver *solver, int field) {
    const FdsField *of = &solver->scheme->fields[field];
    return (FdsView){solver->storage.buffers[state_index(solver->scheme, field)],
                     fds_level_box(&solver->storage.grid, of->half),
                     {of->half[0], of->half[1], of->half[2]},
                     solver->clock.t + of->held * solver->clock.dt};
}

FdsView fds_exact(FdsSolver *solver, int field) {
    const FdsProgram *program = solver->scheme->fields[field].exact;
    FdsView view = fds_field(solver, field);
    FdsError error;
    const bool was_cautious = solver->is_cautious;
    FdsFloatMode mode = fds_enter_float_mode();
    view.data = program && fds_run_once(solver, program, &error) == FDS_OK
                    ? solver->storage.buffers[fds_state_count(solver)]
                    : NULL;
    fds_leave_float_mode(mode);
    solver->is_cautious = was_cautious;
    return view;
}

FdsStatus fds_statistics(FdsSolver *solver, int field, FdsStatistics *out, FdsError *error) {
    const FdsGrid *grid = &solver->storage.grid;
    const FdsField *of = &solver->scheme->fields[field];
    const FdsView view = fds_field(solver, field);
    const FdsSummary summary =
        fds_summarize(grid, view.data, NULL, view.box, view.half, solver->threads);
    *out = (FdsStatistics){.min = summary.min, .max = summary.max, .integral = summary.integral};
    if (!of->exact) return FDS_OK;
    double *exact = fds_exact(solver, field).data;
    if (!exact) return fds_out_of_memory(error);
    const FdsSummary difference =
        fds_summarize(grid, view.data, exact, view.box, view.half, solver->threads);
    if (isnan(difference.max)) {
        char where[256];
        fds_locate(grid, exact, view.box, view.half, false, where, sizeof where);
        return fds_fail(error, FDS_FAILED, of->exact_place,
                        "the exact value of `%s` is not finite%s",
                        solver->scheme->names.fields[field], where);
    }
    out->has_exact = true;
    out->error_max = fmax(fabs(difference.max), fabs(difference.min));
    out->error_l2 = fds_root_of_squares(grid, view.data, exact, view.box, view.half, difference);
    return FDS_OK;
}

int fds_state_count(const FdsSolver *solver) {
    return state_index(solver->scheme, solver->scheme->names.field_count);
}

FdsView fds_state(const FdsSolver *solver, int level) {
    int field = 0;
    while (state_index(solver->scheme, field + 1) <= level) field++;
    FdsView view = fds_field(solver, field);
    view.data = solver->storage.buffers[level];
    view.box = fds_box_of(&solver->storage.grid, solver->scheme->fields[field].extent);
    view.t -= (level - state_index(solver->scheme, field)) * solver->clock.dt;
    return view;
}

void fds_restore(FdsSolver *solver, FdsClock clock) {
    const FdsGrid *grid = &solver->storage.grid;
    solver->clock = clock;
    if (solver->scheme->step_varies) fds_time_values(solver)[FDS_STEP] = clock.dt;
    for (int level = 0; level < fds_state_count(solver); level++)
        for (int a = 0; a < grid->dims; a++)
            if (fds_wraps(grid, a))
                fds_fill_beyond(grid, solver->storage.buffers[level], fds_storage_box(grid), a);
}
