/* Every command, in the order of the help. X(name) stands for the `name_command` that
 * commands/name.c defines. */
#ifndef COMMANDS_TABLE_H
#define COMMANDS_TABLE_H

#include "commands/command.h"

// clang-format off
#define COMMANDS(X) \
    X(run) \
    X(build) \
    X(emit) \
    X(check) \
    X(explain) \
    X(analyze) \
    X(stencil) \
    X(converge) \
    X(fmt) \
    X(new) \
    X(help)
// clang-format on

#define DECLARE_COMMAND(name) extern const Command name##_command;
COMMANDS(DECLARE_COMMAND)
#undef DECLARE_COMMAND

#define FDSC_VERSION "0.1.0"

/* Ends in NULL. */
extern const Command *const all_commands[];

/* NULL after call_fail. */
const Command *command_named(Call *call, const char *name);

#endif
