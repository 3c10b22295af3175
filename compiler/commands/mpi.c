#include "commands/mpi.h"

#include <stdlib.h>

enum { MOST_RANKS = 4096 };

#define MPI_ADVICE                                                                                 \
    "help: install MPI (on Debian or Ubuntu: `sudo apt install mpi-default-dev mpi-default-bin "   \
    "libhypre-dev`), or set %s"

bool mpi_is_wanted(const Call *call) {
    return option_given(call, "--mpi") || option_given(call, "--ranks");
}

/* The program that a variable names, with any words after it; else the usual one. */
static Status find_tool(Call *call, const char *variable, const char *usual, Words *words) {
    const char *named = getenv(variable), *text = named && *named ? named : usual;
    words_add_split(call->arena, words, text);
    if (words->count && (words->items[0] = program_find(call->arena, words->items[0])))
        return STATUS_DONE;
    return call_fail(call, STATUS_FAILED, "cannot find `%s`\n" MPI_ADVICE, text, variable);
}

/* Only its flags are taken from the wrapper, so that the solver has the same compiler as any other.
 */
Status mpi_flags(Call *call, Words *flags) {
    Process wrapper = {.capture = CAPTURE_OUTPUT};
    if (find_tool(call, "MPICC", "mpicc", &wrapper.words)) return STATUS_FAILED;
    PUSH(call->arena, wrapper.words, "-show");
    if (!process_run(call, &wrapper))
        return call_fail(call, STATUS_FAILED, "`%s -show` %s\n" MPI_ADVICE, wrapper.words.items[0],
                         process_ending(call->arena, &wrapper), "MPICC");
    Words shown = {0};
    words_add_split(call->arena, &shown, text_string(&wrapper.output));
    for (int i = 1; i < shown.count; i++)
        if (shown.items[i][0] != '-' || shown.items[i][1] != 'f')
            PUSH(call->arena, *flags, shown.items[i]);
    return STATUS_DONE;
}

Words hypre_flags(Arena *arena) {
    const char *folder = getenv("HYPRE_DIR");
    Words flags = {0};
    if (folder && *folder) {
        PUSH(arena, flags, arena_printf(arena, "-I%s/include", folder));
        PUSH(arena, flags, arena_printf(arena, "-L%s/lib", folder));
        PUSH(arena, flags, arena_printf(arena, "-Wl,-rpath,%s/lib", folder));
    }
    words_add_split(arena, &flags, "-I/usr/include/hypre -lHYPRE -ldl");
    return flags;
}

/* Open MPI's defaults suit a cluster. These let any count of ranks, each with threads, start
 * quickly on one machine or in a container, and keep its reports out of the solver's one message.
 * What the user has set stays. */
static const char *const local_settings[][2] = {
    {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
    {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
    {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
    {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
    {"OMPI_MCA_hwloc_base_binding_policy", "none"},
    {"PRTE_MCA_hwloc_default_binding_policy", "none"},
    {"OMPI_MCA_orte_execute_quiet", "1"},
    {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
    {"EVENT_NOEPOLL", "1"},
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self,vader"},
    {"FDSC_SOLVER_NAME", "fdsc"},
};

Status mpi_launch(Call *call, Process *process) {
    int ranks = 1;
    if (!option_integer(call, "--ranks", 1, MOST_RANKS, &ranks)) return STATUS_BAD_USAGE;
    if (find_tool(call, "MPIEXEC", "mpiexec", &process->words)) return STATUS_FAILED;
    for (int i = 0; i < COUNT_OF(local_settings); i++)
        setenv(local_settings[i][0], local_settings[i][1], false);
    PUSH(call->arena, process->words, "-n");
    PUSH(call->arena, process->words, arena_printf(call->arena, "%d", ranks));
    process->starts_ranks = true;
    return STATUS_DONE;
}
