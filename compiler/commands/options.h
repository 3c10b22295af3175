/* Reads a command's words against its table of options, and writes its help from the same table. */
#ifndef COMMANDS_OPTIONS_H
#define COMMANDS_OPTIONS_H

#include "commands/command.h"

/* Fills the call's options and operands. `words` are those after the command's name. */
Status options_parse(Call *call, int count, char **words);

/* The command's own options, then those that every command takes. NULL past the last. */
const Option *command_option(const Command *command, int which);

/* Whether the word stands before any "--". Decides how to report words that cannot be parsed. */
bool words_hold(int count, char **words, const char *word);

#endif
