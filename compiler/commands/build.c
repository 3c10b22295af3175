/* `fdsc build`: a solver that needs neither fdsc nor the scheme's file. */
#include "commands/files.h"
#include "commands/mpi.h"
#include "commands/solver.h"
#include "commands/table.h"

static Status build_scheme(Call *call, const Scheme *scheme) {
    const char *path = option_value(call, "--output");
    SolverSource source;
    Text program;
    Status status = file_check_writable(call, path);
    if (!status) status = solver_generate(call, scheme, NULL, &source);
    if (!status) status = solver_build(call, &source, &program);
    if (!status) status = file_save(call, path, &program, MODE_PROGRAM);
    if (!status) json_string(&call->json, "output", path);
    return status;
}

static Status build(Call *call) {
    const char *path = option_required(call, "--output");
    if (!path) return STATUS_BAD_USAGE;
    if (path_ends_in(path, ".fds"))
        return call_fail(call, STATUS_BAD_USAGE,
                         "`%s` is a scheme's name, and `-o` names the program to make", path);
    return with_scheme(call, build_scheme);
}

const Command build_command = {
    .name = "build",
    .usage = "FILE -o SOLVER",
    .summary = "Compile a scheme into a standalone solver",
    .details = "The solver takes the run options, such as --set and --out; its --help lists them.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){{"--output", "SOLVER", "The program to make.", "-o"},
                                OPTION_CPU,
                                OPTION_MPI,
                                OPTIONS_TO_COMPILE,
                                OPTION_STRICT,
                                {0}},
    .run = build,
};
