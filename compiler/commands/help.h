/* Help, written from the tables of commands and options. */
#ifndef COMMANDS_HELP_H
#define COMMANDS_HELP_H

#include "commands/command.h"

/* As text and as JSON. Without a command, the list of them all. */
void help_write(Call *call, const Command *command);

#endif
