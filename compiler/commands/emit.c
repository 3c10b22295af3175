/* `fdsc emit`: a folder of C that builds without fdsc. */
#include "commands/files.h"
#include "commands/makefile.h"
#include "commands/solver.h"
#include "commands/table.h"

#include <errno.h>
#include <string.h>

static bool was_emitted(Arena *arena, const char *folder) {
    Text makefile = {.arena = arena};
    return file_read(path_join(arena, folder, "Makefile"), &makefile) &&
           strncmp(text_string(&makefile), MAKEFILE_MARK, strlen(MAKEFILE_MARK)) == 0;
}

/* Only a folder that an earlier `emit` filled is written over. */
static Status claim_folder(Call *call, const char *folder) {
    static const char *const taken[] = {"Makefile", "makefile", "GNUmakefile",
                                        "solver.c", "solver",   "runtime"};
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
    text_put(&makefile, "\nsolver: $(OBJECTS)\n"
                        "\t$(CC) $(COMMON) $(CFLAGS) $(LDFLAGS) $(OBJECTS) -lm -o $@\n");

    /* The Makefile goes first: it marks the folder as one that may be written again. */
    if (claim_folder(call, folder) || save(call, folder, "Makefile", &makefile) ||
        save(call, folder, "solver.c", &source.code) || runtime_save(call, source.parts, folder))
        return STATUS_FAILED;
    json_string(&call->json, "output", folder);
    return STATUS_DONE;
}

static Status emit(Call *call) {
    return option_required(call, "--output") ? with_scheme(call, emit_scheme) : STATUS_BAD_USAGE;
}

const Command emit_command = {
    .name = "emit",
    .usage = "FILE -o DIR",
    .summary = "Write a solver's C, the runtime that it needs and a Makefile",
    .details = "The scheme's own loops are in DIR/solver.c. `make -C DIR` builds DIR/solver.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){{"--output", "DIR", "The folder to fill.", "-o"},
                                OPTION_CPU,
                                OPTION_PLAIN,
                                OPTION_STRICT,
                                {0}},
    .run = emit,
};
