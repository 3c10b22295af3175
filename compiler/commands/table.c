#include "commands/table.h"

#include <string.h>

#define COMMAND_ADDRESS(name) &name##_command,
const Command *const all_commands[] = {COMMANDS(COMMAND_ADDRESS) NULL};

static const char *advice_on(Arena *arena, const char *word) {
    Words names = {0};
    for (int i = 0; all_commands[i]; i++) PUSH(arena, names, all_commands[i]->name);
    if (word[0] == '-') return "the command comes first, as in `fdsc run FILE --json`";
    if (strchr(word, '.'))
        return arena_printf(arena, "to run that file, write `fdsc run %s`", word);
    const char *nearest = diag_nearest(word, names.items, names.count);
    return nearest ? arena_printf(arena, "did you mean `%s`?", nearest)
                   : "`fdsc --help` lists the commands";
}

const Command *command_named(Call *call, const char *name) {
    for (int i = 0; all_commands[i]; i++)
        if (strcmp(all_commands[i]->name, name) == 0) return all_commands[i];
    call_fail(call, STATUS_BAD_USAGE, "there is no command `%s`\nhelp: %s", name,
              advice_on(call->arena, name));
    return NULL;
}
