#include "commands/solver.h"
#include "commands/cache.h"
#include "commands/files.h"
#include "commands/mpi.h"
#include "emit/emit.h"

#include <signal.h>

Status solver_generate(Call *call, const Scheme *scheme, const char *symbol, SolverSource *out) {
    Arena *arena = call->arena;
    Plan *plan = plan_build(scheme->model, option_given(call, "--plain"));
    if (plan && mpi_is_wanted(call)) plan_for_ranks(plan);
    if (call_print_diagnostics(call) || !plan) return STATUS_BAD_SCHEME;
    const char *file = scheme->model->diag->source->path;
    EmitOptions options = {file, path_absolute(arena, path_folder(arena, file)), symbol};
    out->code = (Text){.arena = arena};
    emit_solver(&out->code, plan, options); /* its errors are among the diagnostics */
    out->parts = runtime_parts(arena, plan,
                               symbol           ? "library"
                               : plan->on_ranks ? "ranks"
                                                : "shell");
    return call_print_diagnostics(call);
}

Status solver_prepare(Call *call, const Scheme *scheme, const char **path) {
    Arena *arena = call->arena;
    SolverSource source;
    Text program;
    Status status = solver_generate(call, scheme, NULL, &source);
    if (status || (status = solver_build(call, &source, &program))) return status;
    const char *folder = scratch_folder(call);
    if (!folder) return STATUS_FAILED;
    /* A folder for each, since one call may hold several solvers. */
    Digest name = digest_string(digest_start(), source.code.bytes);
    *path = arena_printf(arena, "%s/%s/fdsc-solver", folder, digest_hex(arena, name));
    folder_make(arena, path_folder(arena, *path), MODE_PRIVATE);
    return file_save(call, *path, &program, MODE_PROGRAM);
}

Words solver_settings(Arena *arena, const Scheme *scheme) {
    Words words = {0};
    EACH (i, scheme->settings) {
        int param = scheme->settings.items[i].param;
        const char *value = text_number(arena, scheme->binding->params[param]);
        PUSH(arena, words,
             arena_printf(arena, "--set=%s=%s", scheme->model->params.items[param].name, value));
    }
    return words;
}

static Status report_death(Call *call, const Process *solver) {
    const char *note = "";
    if (solver->signal == SIGKILL) note = "\nnote: the system does that when memory runs out";
    if (solver->signal == SIGILL)
        note = "\nnote: it was compiled for instructions that this CPU lacks";
    if (solver->signal == SIGBUS) note = "\nnote: LLVM's OpenMP does that when /dev/shm is full";
    return call_fail(call, STATUS_FAILED, "the solver %s%s", process_ending(call->arena, solver),
                     note);
}

Status solver_run(Call *call, const char *path, Words arguments, Text *json) {
    Arena *arena = call->arena;
    Process solver = {.capture = json ? CAPTURE_OUTPUT : CAPTURE_NOTHING};
    const Status status = mpi_is_wanted(call) ? mpi_launch(call, &solver) : STATUS_DONE;
    if (status) return status;
    if (!solver.starts_ranks) solver.name = "fdsc";
    PUSH(arena, solver.words, path);
    words_add_all(arena, &solver.words, arguments);
    if (json) PUSH(arena, solver.words, "--json");
    process_run(call, &solver);

    /* mpiexec tells of a rank that was killed as a shell would. */
    if (solver.starts_ranks && solver.status > 128) solver.signal = solver.status - 128;
    bool answered = path_ends_in(text_string(&solver.output), "}\n");
    if (json) *json = answered ? solver.output : (Text){.arena = arena};
    if (solver.signal == SIGPIPE) call->signal = SIGPIPE;
    if (call->signal && (solver.signal == call->signal || solver.starts_ranks))
        return STATUS_FAILED;
    if (solver.status < 0 || solver.status > STATUS_FAILED || (json && !answered))
        return report_death(call, &solver);
    return (Status)solver.status;
}
