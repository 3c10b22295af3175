#include "shell/monitor.h"

#include "shell/rows.h"
#include "shell/text.h"

#include <inttypes.h>

/* Two points of a level on one axis, and the weight of the second. */
typedef struct {
    ptrdiff_t index[2];
    double weight;
} Neighbours;

/* Between a side and the outermost point, the line through the last two points is continued. */
static Neighbours neighbours_of(const FdsGrid *grid, FdsView view, int axis, double x) {
    ptrdiff_t lo = view.box.lo[axis], count = fds_extent(view, axis);
    if (axis >= grid->dims || count < 2) return (Neighbours){{lo, lo}, 0};
    double position = (x - fds_coordinate(grid, view, axis, lo)) / grid->step[axis];
    /* A probe on a grid point gives that point's value to the last bit. */
    if (fabs(position - round(position)) < 1e-9) position = round(position);
    ptrdiff_t below = (ptrdiff_t)floor(position);
    if (!grid->periodic[axis]) below = fds_most(0, fds_least(below, count - 2));
    return (Neighbours){{lo + (below + count) % count, lo + (below + 1 + count) % count},
                        position - (double)below};
}

static double interpolate(const FdsGrid *grid, FdsView view, const double point[FDS_AXES]) {
    Neighbours near[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) near[a] = neighbours_of(grid, view, a, point[a]);
    double sum = 0;
    for (int corner = 0; corner < 1 << grid->dims; corner++) {
        ptrdiff_t at[FDS_AXES];
        double weight = 1;
        for (int a = 0; a < FDS_AXES; a++) {
            int side = corner >> a & 1;
            at[a] = near[a].index[side];
            weight *= side ? near[a].weight : 1 - near[a].weight;
        }
        if (fds_box_holds(fds_own(grid, view.box), at))
            sum += weight * view.data[fds_offset(grid, at)];
    }
    return fds_combined(grid->portion.team, FDS_SUM, sum);
}

static FdsStatus check_probe(const FdsMonitor *monitor, const FdsProbe *probe, FdsError *error) {
    const FdsGrid *grid = fds_grid(monitor->solver);
    for (int a = 0; a < grid->dims; a++) {
        double slack = 1e-9 * grid->step[a];
        if (probe->at[a] >= grid->from[a] - slack && probe->at[a] <= grid->to[a] + slack) continue;
        return fds_fail(error, FDS_BAD_USAGE, NULL,
                        "--probe %s lies outside the grid: %s is in [%g, %g]", probe->text,
                        monitor->options->names->axes[a], grid->from[a], grid->to[a]);
    }
    return FDS_OK;
}

static FdsStatus open_table(FdsJournal *table, const char *path, const FdsOptions *options,
                            FdsError *error) {
    const FdsNames *names = options->names;
    if (fds_journal_open(table, options->team, path, "", "", error)) return error->status;
    fprintf(table->lines, "step%s%s", names->time ? "," : "", names->time ? names->time : "");
    return FDS_OK;
}

static FdsStatus end_heading(FdsJournal *table, const FdsSolver *solver, FdsError *error) {
    fputc('\n', table->lines);
    return fds_journal_resume(table, fds_clock(solver).step, error);
}

/* A column is named like "u(0.5 0.25)". */
static FdsStatus open_probes(FdsMonitor *monitor, FdsError *error) {
    const FdsOptions *options = monitor->options;
    const FdsNames *names = options->names;
    if (open_table(&monitor->probes, options->probe_out, options, error)) return error->status;
    for (int p = 0; p < options->probe_count; p++) {
        if (check_probe(monitor, &options->probes[p], error)) return error->status;
        FdsPhrase point = {""};
        for (int a = 0; a < names->dims; a++)
            fds_append(&point, " %s", fds_number(options->probes[p].at[a]).text);
        for (int field = 0; field < names->field_count; field++)
            fprintf(monitor->probes.lines, ",%s(%s)", names->fields[field], point.text + 1);
    }
    return end_heading(&monitor->probes, monitor->solver, error);
}

static FdsStatus open_reductions(FdsMonitor *monitor, FdsError *error) {
    const FdsNames *names = monitor->options->names;
    FdsJournal *table = &monitor->reductions;
    if (open_table(table, monitor->options->reductions, monitor->options, error))
        return error->status;
    for (int field = 0; field < names->field_count; field++) {
        const char *name = names->fields[field];
        fprintf(table->lines, ",%s_min,%s_max,%s_integral", name, name, name);
        if (fds_exact(monitor->solver, field).data)
            fprintf(table->lines, ",%s_error_max,%s_error_l2", name, name);
    }
    return end_heading(table, monitor->solver, error);
}

FdsStatus fds_monitor_open(FdsMonitor *monitor, const FdsOptions *options, FdsSolver *solver,
                           FdsError *error) {
    *monitor = (FdsMonitor){.options = options, .solver = solver};
    if (options->probe_out && open_probes(monitor, error)) return error->status;
    return options->reductions ? open_reductions(monitor, error) : FDS_OK;
}

void fds_monitor_close(FdsMonitor *monitor) {
    fds_journal_close(&monitor->probes);
    fds_journal_close(&monitor->reductions);
}

/* A value that does not exist leaves its cell empty. */
static void put_cell(FILE *row, double value) {
    fprintf(row, ",%s", isfinite(value) ? fds_number(value).text : "");
}

static FILE *start_row(const FdsMonitor *monitor, FdsJournal *table) {
    FdsClock clock = fds_clock(monitor->solver);
    fprintf(table->lines, "%" PRId64, clock.step);
    if (monitor->options->names->time) put_cell(table->lines, clock.t);
    return table->lines;
}

static FdsStatus end_row(FdsJournal *table, FdsError *error) {
    fputc('\n', table->lines);
    return fds_agree(table->team,
                     ferror(table->lines) ? fds_cannot_write(table->path.text, error) : FDS_OK,
                     error);
}

static FdsStatus sample_probes(FdsMonitor *monitor, FdsError *error) {
    const FdsOptions *options = monitor->options;
    FILE *row = start_row(monitor, &monitor->probes);
    for (int p = 0; p < options->probe_count; p++)
        for (int field = 0; field < options->names->field_count; field++)
            put_cell(row, interpolate(fds_grid(monitor->solver), fds_field(monitor->solver, field),
                                      options->probes[p].at));
    return end_row(&monitor->probes, error);
}

/* An exact solution may have no value at some time, as a similarity solution has none at t = 0.
 * That costs the errors of that row, not the run. */
static FdsStatus sample_reductions(FdsMonitor *monitor, FdsError *error) {
    FILE *row = start_row(monitor, &monitor->reductions);
    for (int field = 0; field < monitor->options->names->field_count; field++) {
        FdsStatistics found = {NAN, NAN, NAN, true, NAN, NAN};
        FdsError ignored;
        bool undefined = fds_statistics(monitor->solver, field, &found, &ignored) != FDS_OK;
        put_cell(row, found.min);
        put_cell(row, found.max);
        put_cell(row, found.integral);
        if (undefined ? !fds_exact(monitor->solver, field).data : !found.has_exact) continue;
        put_cell(row, undefined ? NAN : found.error_max);
        put_cell(row, undefined ? NAN : found.error_l2);
    }
    return end_row(&monitor->reductions, error);
}

FdsStatus fds_monitor_sample(FdsMonitor *monitor, FdsError *error) {
    if (monitor->probes.lines && sample_probes(monitor, error)) return error->status;
    return monitor->reductions.lines ? sample_reductions(monitor, error) : FDS_OK;
}

static FdsStatus write_history(const char *path, const FdsLog *log, FdsError *error) {
    FdsFile file;
    if (fds_file_open(&file, path, error)) return error->status;
    fputs("iteration,change\n", file.stream);
    for (long i = 0; i < log->iterations && i < log->capacity; i++) {
        fprintf(file.stream, "%ld", i + 1);
        put_cell(file.stream, log->history[i]);
        fputc('\n', file.stream);
    }
    return fds_file_commit(&file, false, error);
}

FdsStatus fds_monitor_publish(FdsMonitor *monitor, bool final, FdsError *error) {
    if (fds_journal_publish(&monitor->probes, final, error) ||
        fds_journal_publish(&monitor->reductions, final, error))
        return error->status;
    const char *history = monitor->options->history;
    FdsTeam *team = monitor->options->team;
    if (!history || !final) return FDS_OK;
    return fds_agree(
        team, fds_leads(team) ? write_history(history, fds_log(monitor->solver), error) : FDS_OK,
        error);
}
