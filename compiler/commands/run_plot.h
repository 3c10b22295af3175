/* `fdsc run --plot`: the solver is asked to write what the picture needs into the scratch folder,
 * and that is drawn when it has ended. */
#ifndef COMMANDS_RUN_PLOT_H
#define COMMANDS_RUN_PLOT_H

#include "commands/front.h"
#include "commands/picture.h"
#include "report/views.h"

// clang-format off
#define OPTIONS_TO_PLOT \
    {"--plot", "[FIELD=]PATH", "Draw the result: .png, .svg, .gif, or - for the terminal.", NULL}, \
    {"--plot-kind", "KIND", "What to draw: solution (the default), error, surface or history.", NULL}, \
    {"--slice", "AXIS=VALUE", "In three dimensions, a plane to draw; may be repeated.", NULL}
// clang-format on

typedef enum { PLOT_SOLUTION, PLOT_ERROR, PLOT_SURFACE, PLOT_HISTORY } PlotKind;

typedef struct {
    const Scheme *scheme;
    Picture picture;
    PlotKind kind;
    LIST(int) fields;
    Slices slices;
    bool over_time;    /* it needs more levels than the last */
    const char *table; /* where the solver lists its steps and times, or its iterations */
} RunPlot;

/* Checks the request, and adds to the solver's arguments. Without --plot both do nothing. */
Status run_plot_prepare(Call *call, const Scheme *scheme, RunPlot *plot, Words *arguments);

/* `status` is the solver's; the call's is returned. */
Status run_plot_draw(Call *call, RunPlot *plot, Status status);

bool run_plot_reads_exact(const RunPlot *plot, int field);

#endif
