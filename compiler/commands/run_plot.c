/* Reads the request for a picture, and tells the solver what to write. */
#include "commands/run_plot.h"

#include "commands/cache.h"
#include "commands/files.h"
#include "commands/outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PANELS = 12, USUAL_FRAMES = 60, MOST_FRAMES_WRITTEN = 20000 };

bool run_plot_reads_exact(const RunPlot *plot, int field) {
    const Model *model = plot->scheme->model;
    return model->fields.items[field].exact &&
           (plot->kind == PLOT_ERROR || (plot->kind == PLOT_SOLUTION && model->dims == 1));
}

/* Whether the text starts with this name and a `=`. */
static bool assigns(const char *text, const char *name) {
    return strncmp(text, name, strlen(name)) == 0 && text[strlen(name)] == '=';
}

static Status read_kind(Call *call, RunPlot *plot) {
    static const char *const kinds[] = {"solution", "error", "surface", "history"};
    const char *kind = option_value(call, "--plot-kind");
    const Model *model = plot->scheme->model;
    int found = kind ? -1 : PLOT_SOLUTION;
    for (int i = 0; kind && i < COUNT_OF(kinds); i++)
        if (strcmp(kind, kinds[i]) == 0) found = i;
    if (found < 0)
        return call_fail(call, STATUS_BAD_USAGE,
                         "`--plot-kind` takes solution, error, surface or history, not `%s`", kind);
    plot->kind = (PlotKind)found;
    if (plot->kind == PLOT_SURFACE && model->dims == 1 && model->steady)
        return call_fail(call, STATUS_BAD_USAGE,
                         "a surface needs two axes, and this problem has one and no time");
    return STATUS_DONE;
}

/* Takes "FIELD=" off the path, if it is there. */
static Status read_fields(Call *call, RunPlot *plot, const char **path) {
    const Model *model = plot->scheme->model;
    int named = -1;
    EACH (f, model->fields)
        if (assigns(*path, model->fields.items[f].name)) named = f;
    size_t length = strcspn(*path, "=/.");
    if (named < 0 && (*path)[length] == '=')
        return call_fail(call, STATUS_BAD_USAGE,
                         "there is no field `%.*s` to plot\nhelp: if that is part of the file's "
                         "name, write `./%s`",
                         (int)length, *path, *path);
    if (named >= 0) *path += length + 1;
    EACH (f, model->fields)
        if ((named < 0 || named == f) && (plot->kind != PLOT_ERROR || model->fields.items[f].exact))
            PUSH(call->arena, plot->fields, f);
    if (plot->fields.count) return STATUS_DONE;
    return call_fail(call, STATUS_BAD_USAGE,
                     "the error cannot be drawn without an `exact` solution");
}

static Status read_slice(Call *call, RunPlot *plot, const char *text) {
    const Binding *binding = plot->scheme->binding;
    for (int a = 0; a < MAX_AXES; a++) {
        const char *name = binding->model->axes[a].name;
        if (!assigns(text, name)) continue;
        char *end;
        double at = strtod(text + strlen(name) + 1, &end);
        if (*end || end[-1] == '=' || !(at >= binding->from[a] && at <= binding->to[a]))
            return call_fail(call, STATUS_BAD_USAGE,
                             "--slice %s: `%s` takes a number from %g to %g", text, name,
                             binding->from[a], binding->to[a]);
        PUSH(call->arena, plot->slices, (Slice){a, at});
        return STATUS_DONE;
    }
    return call_fail(call, STATUS_BAD_USAGE, "--slice %s: name an axis, as in `--slice %s=%g`",
                     text, binding->model->axes[2].name, (binding->from[2] + binding->to[2]) / 2);
}

static Status read_slices(Call *call, RunPlot *plot) {
    const Binding *binding = plot->scheme->binding;
    Words texts = option_values(call, "--slice");
    if (binding->model->dims < MAX_AXES)
        return texts.count
                   ? call_fail(call, STATUS_BAD_USAGE, "`--slice` is for grids of three dimensions")
                   : STATUS_DONE;
    EACH (i, texts)
        if (read_slice(call, plot, texts.items[i])) return STATUS_BAD_USAGE;
    for (int a = MAX_AXES; !texts.count && a-- > 0;)
        PUSH(call->arena, plot->slices, (Slice){a, (binding->from[a] + binding->to[a]) / 2});
    return STATUS_DONE;
}

static bool any_given(const Call *call, const char *const *names) {
    while (*names && !option_given(call, *names)) names++;
    return *names != NULL;
}

/* --every is chosen here only if it would change nothing else that the run writes. */
static Status ask_for_frames(Call *call, const RunPlot *plot, Words *arguments) {
    static const char *const affected[] = {"--out", "--checkpoint", "--probe-out", "--reductions",
                                           NULL};
    const char *every = option_value(call, "--every"), *limit = option_value(call, "--max-steps");
    double steps = plot->scheme->binding->count[TIME_AXIS];
    if (limit) steps = fmin(steps, strtod(limit, NULL));
    if (plot->scheme->model->steady)
        return call_fail(call, STATUS_BAD_USAGE,
                         "a steady problem has no steps to animate\nhelp: plot to .png or .svg");
    if (!every && (isnan(steps) || any_given(call, affected)))
        return call_fail(call, STATUS_BAD_USAGE,
                         "this picture needs `--every K`, the steps between its frames");
    if (!every)
        PUSH(call->arena, *arguments,
             arena_printf(call->arena, "--every=%.0f", fmax(1, ceil(steps / USUAL_FRAMES))));
    return STATUS_DONE;
}

static Status ask_for_levels(Call *call, RunPlot *plot, Words *arguments) {
    static const char *const intervals[] = {"--every", "--sample", "--probe-out", "--reductions",
                                            NULL};
    Arena *arena = call->arena;
    const Model *model = plot->scheme->model;
    const char *every = option_value(call, "--every");
    if (plot->over_time && ask_for_frames(call, plot, arguments)) return STATUS_BAD_USAGE;
    if (plot->over_time && every && strtod(every, NULL) >= 1 &&
        plot->scheme->binding->count[TIME_AXIS] / strtod(every, NULL) > MOST_FRAMES_WRITTEN)
        return call_fail(call, STATUS_BAD_USAGE, "`--every %s` would make more than %d frames",
                         every, MOST_FRAMES_WRITTEN);
    if (!plot->over_time && !model->steady && !any_given(call, intervals))
        PUSH(arena, *arguments, "--sample=1000000000");
    EACH (i, plot->fields) {
        int f = plot->fields.items[i];
        const char *name = model->fields.items[f].name;
        PUSH(arena, *arguments,
             arena_printf(arena, "--out=%s=%s", name, outcome_file(call, f, false, -1)));
        if (run_plot_reads_exact(plot, f))
            PUSH(arena, *arguments,
                 arena_printf(arena, "--out=%s_exact=%s", name, outcome_file(call, f, true, -1)));
    }
    return STATUS_DONE;
}

/* The solver writes each table once, so one that the user asked for serves here too. */
static void ask_for_table(Call *call, RunPlot *plot, const char *option, Words *arguments) {
    if ((plot->table = option_value(call, option))) return;
    plot->table = path_join(call->arena, scratch_folder(call), "table.csv");
    PUSH(call->arena, *arguments, arena_printf(call->arena, "%s=%s", option, plot->table));
}

Status run_plot_prepare(Call *call, const Scheme *scheme, RunPlot *plot, Words *arguments) {
    *plot = (RunPlot){.scheme = scheme};
    const char *path = option_value(call, "--plot");
    if (!path && (option_given(call, "--plot-kind") || option_given(call, "--slice")))
        return call_fail(call, STATUS_BAD_USAGE, "`--plot-kind` and `--slice` need `--plot PATH`");
    if (!path) return STATUS_DONE;
    if (option_values(call, "--plot").count > 1)
        return call_fail(call, STATUS_BAD_USAGE,
                         "a run draws one picture, and `--plot` is given more than once");
    if (read_kind(call, plot) || read_fields(call, plot, &path) || read_slices(call, plot))
        return STATUS_BAD_USAGE;
    if (plot->kind != PLOT_HISTORY &&
        plot->fields.count * fmax(1, plot->slices.count) > MOST_PANELS)
        return call_fail(call, STATUS_BAD_USAGE,
                         "the picture would have more than %d panels\nhelp: pick one field, as in "
                         "`--plot %s=%s`",
                         MOST_PANELS, scheme->model->fields.items[0].name, path);
    Status status = picture_check(call, path, &plot->picture);
    if (status) return status;
    if (!scratch_folder(call)) return STATUS_FAILED;
    if (plot->kind == PLOT_HISTORY) {
        ask_for_table(call, plot, "--history", arguments);
        return STATUS_DONE;
    }
    plot->over_time = plot->picture.plot.medium == MEDIUM_GIF ||
                      (plot->kind == PLOT_SURFACE && scheme->model->dims == 1);
    if (!scheme->model->steady) ask_for_table(call, plot, "--reductions", arguments);
    return ask_for_levels(call, plot, arguments);
}
