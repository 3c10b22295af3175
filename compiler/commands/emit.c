/* `fdsc emit`: a folder of C that builds without fdsc. */
#include "commands/files.h"
#include "commands/library.h"
#include "commands/makefile.h"
#include "commands/mpi.h"
#include "commands/solver.h"
#include "commands/table.h"

#include <errno.h>
#include <string.h>

static bool was_emitted(Arena *arena, const char *folder) {
    Text makefile = {.arena = arena};
    return file_read(path_join(arena, folder, "Makefile"), &makefile) &&
           strncmp(text_string(&makefile), MAKEFILE_MARK, strlen(MAKEFILE_MARK)) == 0;
}

/* Only a folder that an earlier `emit` filled is written over. `own` is the one file
 * in which a program's folder and a library's differ. */
static Status claim_folder(Call *call, const char *folder, const char *own) {
    const char *const taken[] = {"Makefile", "makefile", "GNUmakefile", "solver.c", own, "runtime"};
    if (!folder_make(call->arena, folder, MODE_FOLDER))
        return call_fail(call, STATUS_FAILED, "cannot make the folder `%s`: %s", folder,
                         strerror(errno));
    if (was_emitted(call->arena, folder)) return STATUS_DONE;
    for (int i = 0; i < COUNT_OF(taken); i++) {
        const char *path = path_join(call->arena, folder, taken[i]);
        if (path_exists(path))
            return call_fail(call, STATUS_FAILED,
                             "`%s` is in the way, and fdsc did not write it\nhelp: give `-o` a new "
                             "or empty folder",
                             path);
    }
    return STATUS_DONE;
}

static Status save(Call *call, const char *folder, const char *name, const Text *text) {
    return file_save(call, path_join(call->arena, folder, name), text, MODE_FILE);
}

static Status emit_scheme(Call *call, const Scheme *scheme) {
    const char *folder = option_value(call, "--output"), *cpu = cpu_flag(call);
    if (!cpu) return STATUS_BAD_USAGE;
    SolverSource source;
    if (solver_generate(call, scheme, NULL, &source)) return STATUS_BAD_SCHEME;

    Text makefile = {.arena = call->arena};
    makefile_write_objects(&makefile, "solver", "solver", source.parts, cpu);
    makefile_write_program(&makefile, source.parts);

    /* The Makefile goes first: it marks the folder as one that may be written again. */
    if (claim_folder(call, folder, "solver") || save(call, folder, "Makefile", &makefile) ||
        save(call, folder, "solver.c", &source.code) || runtime_save(call, source.parts, folder))
        return STATUS_FAILED;
    json_string(&call->json, "output", folder);
    return STATUS_DONE;
}

static Status emit_library(Call *call, const Scheme *scheme) {
    const char *folder = option_value(call, "--output"), *cpu = cpu_flag(call);
    const char *name = cpu ? library_name(call) : NULL;
    if (!name) return STATUS_BAD_USAGE;
    SolverSource source;
    if (solver_generate(call, scheme, LIBRARY_SYMBOL, &source)) return STATUS_BAD_SCHEME;

    Text makefile = {.arena = call->arena}, header = makefile, renames = makefile;
    library_write_makefile(&makefile, name, source.parts, cpu);
    library_write_header(&header, name, scheme->model);
    library_write_renames(&renames, name, source.parts);

    const char *header_name = arena_printf(call->arena, "%s.h", name);
    if (claim_folder(call, folder, header_name) || save(call, folder, "Makefile", &makefile) ||
        save(call, folder, "solver.c", &source.code) || runtime_save(call, source.parts, folder) ||
        save(call, folder, LIBRARY_RENAMES, &renames) || save(call, folder, header_name, &header))
        return STATUS_FAILED;
    json_string(&call->json, "output", folder);
    json_string(&call->json, "name", name);
    return STATUS_DONE;
}

static Status emit(Call *call) {
    bool is_library = option_given(call, "--library");
    if (!option_required(call, "--output")) return STATUS_BAD_USAGE;
    if (!is_library && option_given(call, "--name"))
        return call_fail(call, STATUS_BAD_USAGE, "`--name` needs `--library`");
    if (is_library && mpi_is_wanted(call))
        return call_fail(call, STATUS_BAD_USAGE,
                         "a library runs in one process, so `--library` does not take `--mpi`");
    return with_scheme(call, is_library ? emit_library : emit_scheme);
}

const Command emit_command = {
    .name = "emit",
    .usage = "FILE -o DIR",
    .summary = "Write a solver's C, the runtime that it needs and a Makefile",
    .details = "The scheme's own loops are in DIR/solver.c. `make -C DIR` builds DIR/solver.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        (const Option[]){
            {"--output", "DIR", "The folder to fill.", "-o"},
            {"--library", NULL, "Write a library to embed, with a header.", NULL},
            {"--name", "NAME", "The library's prefix; default: the file's name.", NULL},
            OPTION_CPU,
            OPTION_MPI,
            OPTION_PLAIN,
            OPTION_STRICT,
            {0}},
    .run = emit,
};
