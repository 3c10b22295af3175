/* From a scheme to a solver: its C, its program, and a run of it. */
#ifndef COMMANDS_SOLVER_H
#define COMMANDS_SOLVER_H

#include "commands/front.h"
#include "commands/toolchain.h"

/* Rows for every command that compiles. */
#define OPTIONS_TO_COMPILE OPTION_PLAIN, OPTION_CC, OPTION_CFLAGS

typedef struct {
    Text code;
    Parts parts;
} SolverSource;

/* Plans and emits, by --plain. `symbol` is that of EmitOptions: NULL for a program. */
Status solver_generate(Call *call, const Scheme *scheme, const char *symbol, SolverSource *out);

/* The bytes of the program, from the cache if they are there. */
Status solver_build(Call *call, const SolverSource *source, Text *program);

/* Both of those, and puts the program at `*path`, where it stays until the call ends. */
Status solver_prepare(Call *call, const Scheme *scheme, const char **path);

/* The scheme's settings as arguments for its solver. */
Words solver_settings(Arena *arena, const Scheme *scheme);

/* Returns the solver's exit status; it has printed its own errors. Unless `json` is NULL it gets
 * --json too, and its object is kept there instead of being printed. */
Status solver_run(Call *call, const char *path, Words arguments, Text *json);

#endif
