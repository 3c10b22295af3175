/* Reads back what the solver wrote for a picture, and draws it. */
#include "commands/run_plot.h"

#include "commands/files.h"
#include "commands/outcome.h"

#include <math.h>

enum { MOST_FRAMES = 150, STILL_RESOLUTION = 513, MOVING_RESOLUTION = 129 };

typedef struct {
    LIST(long) steps; /* −1 for the last */
    LIST(double) times;
} Frames;

static Status find_frames(Call *call, const RunPlot *plot, Frames *frames) {
    Columns rows = {0};
    if (plot->table && outcome_columns(call, plot->table, &rows)) return STATUS_FAILED;
    Frames all = {0};
    for (int i = 0; plot->over_time && i + 1 < rows.first.count; i++) {
        long step = (long)rows.first.items[i];
        if (!path_exists(outcome_file(call, plot->fields.items[0], false, step))) continue;
        PUSH(call->arena, all.steps, step);
        PUSH(call->arena, all.times, rows.second.items[i]);
    }
    for (int i = 0; i < all.steps.count; i += 1 + all.steps.count / MOST_FRAMES) {
        PUSH(call->arena, frames->steps, all.steps.items[i]);
        PUSH(call->arena, frames->times, all.times.items[i]);
    }
    PUSH(call->arena, frames->steps, -1);
    PUSH(call->arena, frames->times,
         rows.second.count ? rows.second.items[rows.second.count - 1] : NAN);
    return STATUS_DONE;
}

/* What is drawn of one field at one step. */
typedef struct {
    Samples values, exact;
} Shot;

static Status read_shot(Call *call, const RunPlot *plot, Arena *arena, int field, long step,
                        Shot *shot) {
    const Binding *binding = plot->scheme->binding;
    *shot = (Shot){0};
    if (outcome_samples(call, arena, outcome_file(call, field, false, step), binding, field,
                        &shot->values) ||
        (run_plot_reads_exact(plot, field) &&
         outcome_samples(call, arena, outcome_file(call, field, true, step), binding, field,
                         &shot->exact)))
        return STATUS_FAILED;
    if (plot->kind != PLOT_ERROR) return STATUS_DONE;
    double *error = NEW_ARRAY(arena, double, samples_count(&shot->values));
    for (long i = 0; i < samples_count(&shot->values); i++)
        error[i] = shot->values.values[i] - shot->exact.values[i];
    shot->values.values = error;
    shot->exact.values = NULL;
    return STATUS_DONE;
}

static View new_view(Call *call, const RunPlot *plot, int field) {
    const char *name = plot->scheme->model->fields.items[field].name;
    Medium medium = plot->picture.plot.medium;
    return (View){
        .binding = plot->scheme->binding,
        .value = {plot->kind == PLOT_ERROR ? arena_printf(call->arena, "%s - exact", name) : name,
                  INFINITY, -INFINITY, false},
        .as_surface = plot->kind == PLOT_SURFACE,
        .slices = plot->slices,
        .resolution = medium == MEDIUM_GIF ? MOVING_RESOLUTION : STILL_RESOLUTION,
    };
}

/* Measures the shot if `script` is NULL, and else draws it. Only one is in memory at a time. */
static Status visit_shot(Call *call, const RunPlot *plot, int field, long step, View *view,
                         Gnuplot *script) {
    Arena *arena = arena_new();
    Shot shot;
    Status status = read_shot(call, plot, arena, field, step, &shot);
    if (!status && script)
        view_field(script, view, &shot.values, shot.exact.values ? &shot.exact : NULL);
    if (!status && !script) scale_include(&view->value, &shot.values);
    if (!status && !script && shot.exact.values) scale_include(&view->value, &shot.exact);
    arena_free(arena);
    return status;
}

static Status draw_frames(Call *call, RunPlot *plot, const Frames *frames) {
    const Model *model = plot->scheme->model;
    View *views = NEW_ARRAY(call->arena, View, plot->fields.count);
    EACH (i, plot->fields) {
        views[i] = new_view(call, plot, plot->fields.items[i]);
        EACH (k, frames->steps)
            if (visit_shot(call, plot, plot->fields.items[i], frames->steps.items[k], &views[i],
                           NULL))
                return STATUS_FAILED;
    }
    Gnuplot *script = picture_begin(
        call, &plot->picture, plot->fields.count * (plot->slices.count ? plot->slices.count : 1));
    EACH (k, frames->steps) {
        gnuplot_open_frame(script, model->steady ? ""
                                                 : arena_printf(call->arena, "%s = %g",
                                                                model->axes[TIME_AXIS].name,
                                                                frames->times.items[k]));
        EACH (i, plot->fields)
            if (visit_shot(call, plot, plot->fields.items[i], frames->steps.items[k], &views[i],
                           script))
                return STATUS_FAILED;
        gnuplot_close_frame(script);
    }
    return STATUS_DONE;
}

static Status draw_over_time(Call *call, RunPlot *plot, const Frames *frames) {
    if (frames->steps.count < 2)
        return call_fail(
            call, STATUS_FAILED,
            "a surface needs two levels, and the run wrote one\nhelp: give a smaller `--every`");
    Gnuplot *script = picture_begin(call, &plot->picture, plot->fields.count);
    gnuplot_open_frame(script, "");
    EACH (i, plot->fields) {
        int field = plot->fields.items[i];
        View view = new_view(call, plot, field);
        Samples *levels = NEW_ARRAY(call->arena, Samples, frames->steps.count);
        EACH (k, frames->steps) {
            Shot shot;
            if (read_shot(call, plot, call->arena, field, frames->steps.items[k], &shot))
                return STATUS_FAILED;
            levels[k] = shot.values;
            scale_include(&view.value, &levels[k]);
        }
        view_history(script, &view, levels, frames->times.items, frames->steps.count);
    }
    gnuplot_close_frame(script);
    return STATUS_DONE;
}

static Status draw_history(Call *call, RunPlot *plot) {
    Columns rows;
    if (outcome_columns(call, plot->table, &rows)) return STATUS_FAILED;
    bool moved = false;
    EACH (i, rows.second) moved |= rows.second.items[i] > 0;
    if (!moved)
        return call_fail(
            call, STATUS_BAD_USAGE,
            "there is no history to draw: nothing in this run was solved by iteration");
    Series series = {"change", SERIES_MARKED, rows.first.count, rows.first.items,
                     rows.second.items};
    Gnuplot *script = picture_begin(call, &plot->picture, 1);
    gnuplot_open_frame(script, "the last iterative solve");
    gnuplot_curves(script, (Scale){"iteration", 0, rows.first.count + 1, false},
                   (Scale){.label = "change or residual", .logarithmic = true}, &series, 1);
    gnuplot_close_frame(script);
    return STATUS_DONE;
}

/* The history of an iteration that failed is worth seeing. */
Status run_plot_draw(Call *call, RunPlot *plot, Status status) {
    if (!plot->picture.path || call->signal) return status;
    bool has_history =
        plot->kind == PLOT_HISTORY && status == STATUS_FAILED && path_exists(plot->table);
    if (status && !has_history) return status;
    Frames frames = {0};
    Status drawn =
        plot->kind == PLOT_HISTORY ? draw_history(call, plot) : find_frames(call, plot, &frames);
    if (!drawn && plot->kind != PLOT_HISTORY)
        drawn = (plot->kind == PLOT_SURFACE && plot->scheme->model->dims == 1
                     ? draw_over_time
                     : draw_frames)(call, plot, &frames);
    if (!drawn) drawn = picture_finish(call, &plot->picture);
    return status ? status : drawn;
}
