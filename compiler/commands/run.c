/* `fdsc run`: compile, through the cache, and hand the run options to the solver. */
#include "../../runtime/shell/run_options.h"
#include "commands/mpi.h"
#include "commands/run_plot.h"
#include "commands/solver.h"
#include "commands/table.h"

#include <string.h>

#define RUN_OPTION(tag, name, value, help) {name, value, help, NULL},

static const Option solver_options[] = {FDS_RUN_OPTIONS(RUN_OPTION)};

static bool is_for_the_solver(const char *name) {
    for (int i = 0; i < COUNT_OF(solver_options); i++)
        if (strcmp(solver_options[i].name, name) == 0) return true;
    return false;
}

/* --set goes on as decimals, so that a value may be any constant formula of the language. */
static Words solver_arguments(Call *call, const Scheme *scheme) {
    Arena *arena = call->arena;
    Words words = solver_settings(arena, scheme);
    EACH (i, call->options) {
        const char *name = call->options.items[i].option->name;
        const char *value = call->options.items[i].value;
        if (is_for_the_solver(name) && strcmp(name, "--set") != 0)
            PUSH(arena, words, value ? arena_printf(arena, "%s=%s", name, value) : name);
    }
    return words;
}

/* Adds the keys of an object, which ends in "}\n", to the one that is open. */
static void merge_object(Json *json, const Text *object) {
    if (object->length <= strlen("{}\n")) return;
    if (json->needs_comma) text_put(json->out, ", ");
    text_append(json->out, object->bytes + 1, object->length - strlen("{}\n"));
    json->needs_comma = true;
}

static Status run_scheme(Call *call, const Scheme *scheme) {
    const char *solver;
    RunPlot plot;
    Words arguments = solver_arguments(call, scheme);
    Status status = run_plot_prepare(call, scheme, &plot, &arguments);
    if (status || (status = scheme_vet(call, scheme)) ||
        (status = solver_prepare(call, scheme, &solver)))
        return status;
    Text report = {.arena = call->arena};
    status = solver_run(call, solver, arguments, call->wants_json ? &report : NULL);
    merge_object(&call->json, &report);
    return run_plot_draw(call, &plot, status);
}

static Status run(Call *call) {
    const Status status = mpi_is_wanted(call) ? mpi_launch(call, &(Process){0})
                                              : STATUS_DONE; /* so as not to compile in vain */
    return status ? status : with_scheme(call, run_scheme);
}

const Command run_command = {
    .name = "run",
    .usage = "FILE",
    .summary = "Compile a scheme, run it and print a summary",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){FDS_RUN_OPTIONS(RUN_OPTION) OPTION_RANKS,
                                OPTIONS_TO_PLOT,
                                OPTIONS_TO_COMPILE,
                                OPTION_STRICT,
                                {0}},
    .run = run,
};
