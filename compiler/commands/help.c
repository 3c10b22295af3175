/* `fdsc help`, and each command's --help. */
#include "commands/help.h"
#include "commands/options.h"
#include "commands/table.h"

#include <ctype.h>
#include <string.h>

enum { WIDTH = 80, OPTION_COLUMN = 24 };

/* Folds the words into lines, of which the first has reached column `at` already. */
static void put_folded(Text *out, const char *words, int at, int indent) {
    for (bool first = true; *words; first = false) {
        size_t length = strcspn(words, " \n");
        int width = display_width(words, length);
        if (!first && (words[-1] == '\n' || at + 1 + width > WIDTH)) {
            text_printf(out, "\n%*s", indent, "");
            at = indent;
        } else if (!first) {
            text_put(out, " ");
            at++;
        }
        text_append(out, words, length);
        at += width;
        words += length + (words[length] != '\0');
    }
    text_put(out, "\n");
}

static void put_row(Text *out, const char *label, const char *help, int column) {
    int at = 2 + display_width(label, strlen(label));
    text_printf(out, "  %s", label);
    if (at + 2 > column) {
        text_put(out, "\n");
        at = 0;
    }
    text_printf(out, "%*s", column - at, "");
    put_folded(out, help, column, column);
}

/* A solver's own help has phrases, where fdsc's has sentences. */
static const char *as_sentence(Arena *arena, const char *help) {
    bool has_stop = help[strlen(help) - 1] == '.';
    return arena_printf(arena, "%c%s%s", toupper((unsigned char)*help), help + 1,
                        has_stop ? "" : ".");
}

static void put_option(Text *out, const Option *option) {
    Text label = {.arena = out->arena};
    if (option->alias) text_printf(&label, "%s, ", option->alias);
    text_put(&label, option->name);
    if (option->value) text_printf(&label, " %s", option->value);
    put_row(out, text_string(&label), as_sentence(out->arena, option->help), OPTION_COLUMN);
}

static void put_command(Text *out, const Command *command) {
    text_printf(out, "usage: fdsc %s %s [OPTIONS]\n\n%s.\n", command->name, command->usage,
                command->summary);
    if (command->details) {
        text_put(out, "\n");
        put_folded(out, command->details, 0, 0);
    }
    text_put(out, "\noptions:\n");
    const Option *option;
    for (int i = 0; (option = command_option(command, i)); i++) put_option(out, option);
}

static void put_overview(Text *out) {
    text_put(out, "usage: fdsc COMMAND [OPTIONS]\n\n"
                  "A compiler for finite-difference schemes.\n\ncommands:\n");
    for (int i = 0; all_commands[i]; i++)
        put_row(out, all_commands[i]->name, all_commands[i]->summary, 12);
    text_put(out, "\n`fdsc COMMAND --help` lists a command's options; `fdsc --version` gives the "
                  "version.\n");
}

static void add_command(Json *json, const Command *command) {
    json_open_object(json, NULL);
    json_string(json, "name", command->name);
    json_string(json, "usage", command->usage);
    json_string(json, "summary", command->summary);
    json_string(json, "details", command->details);
    json_open_list(json, "options");
    const Option *option;
    for (int i = 0; (option = command_option(command, i)); i++) {
        json_open_object(json, NULL);
        json_string(json, "name", option->name);
        json_string(json, "alias", option->alias);
        json_string(json, "value", option->value);
        json_string(json, "help", option->help);
        json_close_object(json);
    }
    json_close_list(json);
    json_close_object(json);
}

void help_write(Call *call, const Command *command) {
    if (command)
        put_command(&call->out, command);
    else
        put_overview(&call->out);
    json_open_list(&call->json, "commands");
    for (int i = 0; all_commands[i]; i++)
        if (!command || all_commands[i] == command) add_command(&call->json, all_commands[i]);
    json_close_list(&call->json);
}

static Status help(Call *call) {
    const Command *command = NULL;
    if (call->operands.count && !(command = command_named(call, call->operands.items[0])))
        return STATUS_BAD_USAGE;
    help_write(call, command);
    return STATUS_DONE;
}

const Command help_command = {
    .name = "help",
    .usage = "[COMMAND]",
    .summary = "List the commands, or the options of one",
    .most_operands = 1,
    .run = help,
};
