#include "commands/options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static const Option common_options[] = {
    {"--json", NULL, "Print one JSON object, and nothing else, on standard output.", NULL},
    {"--help", NULL, "Print this help.", "-h"},
};

const Option *command_option(const Command *command, int which) {
    int own = 0;
    while (command->options && command->options[own].name) own++;
    if (which < own) return &command->options[which];
    return which - own < COUNT_OF(common_options) ? &common_options[which - own] : NULL;
}

bool words_hold(int count, char **words, const char *word) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (strcmp(words[i], word) == 0) return true;
    return false;
}

static const Option *find_option(const Command *command, const char *name) {
    const Option *option;
    for (int i = 0; (option = command_option(command, i)); i++)
        if (strcmp(option->name, name) == 0 || (option->alias && strcmp(option->alias, name) == 0))
            return option;
    return NULL;
}

static Status refuse_unknown(Call *call, const char *name) {
    Words names = {0};
    const Option *option;
    for (int i = 0; (option = command_option(call->command, i)); i++)
        PUSH(call->arena, names, option->name);
    const char *command = call->command->name;
    const char *nearest = diag_nearest(name, names.items, names.count);
    const char *help = arena_printf(call->arena, "`fdsc %s --help` lists its options", command);
    if (strcmp(name, "--set") == 0 && find_option(call->command, "--cpu"))
        help = "params stay open until the run: give it to the solver";
    else if (nearest)
        help = arena_printf(call->arena, "did you mean `%s`?", nearest);
    else if (strchr(name, '.'))
        help =
            arena_printf(call->arena, "if that is a file, write `./%s`, or `--` before it", name);
    return call_fail(call, STATUS_BAD_USAGE, "`fdsc %s` has no option `%s`\nhelp: %s", command,
                     name, help);
}

/* Reads the option at words[*at], and moves past its value. */
static Status read_option(Call *call, int count, char **words, int *at) {
    const char *word = words[*at];
    size_t length = strcspn(word, "=");
    const char *name = arena_copy(call->arena, word, length);
    const char *value = word[length] ? word + length + 1 : NULL;
    const Option *option = find_option(call->command, name);
    if (!option) return refuse_unknown(call, name);
    if (value && !option->value)
        return call_fail(call, STATUS_BAD_USAGE, "`%s` takes no value", name);
    /* A value may start with a dash, but another option in its place means it was left out. */
    if (option->value && !value && *at + 1 < count && !find_option(call->command, words[*at + 1]))
        value = words[++*at];
    if (option->value && (!value || !*value))
        return call_fail(call, STATUS_BAD_USAGE, "`%s` needs a value\nhelp: write `%s %s`", name,
                         name, option->value);
    PUSH(call->arena, call->options, (GivenOption){option, value});
    return STATUS_DONE;
}

static Status check_operands(Call *call) {
    const Command *command = call->command;
    if (call->operands.count < command->least_operands)
        return call_fail(call, STATUS_BAD_USAGE, "`fdsc %s` needs a %.*s\nhelp: write `fdsc %s %s`",
                         command->name, (int)strcspn(command->usage, " ."), command->usage,
                         command->name, command->usage);
    if (call->operands.count <= command->most_operands) return STATUS_DONE;
    const char *extra = call->operands.items[command->most_operands];
    if (strchr(extra, '=') && find_option(command, "--set"))
        return call_fail(call, STATUS_BAD_USAGE, "unexpected `%s`\nhelp: write `--set %s`", extra,
                         extra);
    return call_fail(call, STATUS_BAD_USAGE, "unexpected `%s`\nhelp: write `fdsc %s %s`", extra,
                     command->name, command->usage);
}

Status options_parse(Call *call, int count, char **words) {
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        if (options_ended || words[at][0] != '-' || !words[at][1])
            PUSH(call->arena, call->operands, words[at]);
        else if (strcmp(words[at], "--") == 0)
            options_ended = true;
        else if (read_option(call, count, words, &at))
            return STATUS_BAD_USAGE;
    }
    return check_operands(call);
}

Words option_values(const Call *call, const char *name) {
    Words values = {0};
    EACH (i, call->options)
        if (strcmp(call->options.items[i].option->name, name) == 0)
            PUSH(call->arena, values, call->options.items[i].value);
    return values;
}

bool option_given(const Call *call, const char *name) {
    return option_values(call, name).count > 0;
}

const char *option_value(const Call *call, const char *name) {
    Words values = option_values(call, name);
    return values.count ? values.items[values.count - 1] : NULL;
}

const char *option_required(Call *call, const char *name) {
    const Command *command = call->command;
    const Option *option = find_option(command, name);
    const char *value = option_value(call, name);
    if (!value)
        call_fail(call, STATUS_BAD_USAGE, "`fdsc %s` needs `%s %s`\nhelp: write `fdsc %s %s`",
                  command->name, option->alias ? option->alias : name, option->value, command->name,
                  command->usage);
    return value;
}

bool option_integer(Call *call, const char *name, int least, int most, int *out) {
    const char *text = option_value(call, name);
    if (!text) return true;
    char *end;
    errno = 0;
    long number = strtol(text, &end, 10);
    if (errno || *end || number < least || number > most) {
        call_fail(call, STATUS_BAD_USAGE, "`%s` takes a whole number from %d to %d, not `%s`", name,
                  least, most, text);
        return false;
    }
    *out = (int)number;
    return true;
}
