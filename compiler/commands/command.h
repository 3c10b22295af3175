/* What a command is, and one call of it.
 *
 * A command is a row of data and a function. The function never prints its result: it writes text
 * to `call->out`, or with --json adds keys to `call->json`, and main prints that when it returns.
 */
#ifndef COMMANDS_COMMAND_H
#define COMMANDS_COMMAND_H

#include "base/diagnostics.h"
#include "base/json.h"

/* The exit status. */
typedef enum {
    STATUS_DONE,
    STATUS_BAD_SCHEME, /* the scheme or its data is at fault */
    STATUS_BAD_USAGE,  /* the command line is at fault */
    STATUS_FAILED,     /* the work failed: cannot write, no C compiler, not finite, … */
} Status;

typedef struct {
    const char *name;  /* "--set" */
    const char *value; /* "NAME=VALUE", or NULL if it takes none */
    const char *help;
    const char *alias; /* "-o", or NULL */
} Option;

typedef struct Call Call;
typedef struct Cache Cache;

typedef struct {
    const char *name;
    const char *usage;   /* what follows the name, options aside: "FILE -o DIR" */
    const char *summary; /* one short line, without a full stop */
    const char *details; /* a paragraph for its own help, or NULL */
    int least_operands, most_operands;
    const Option *options; /* ends in {0}; every command also takes --json and --help */
    Status (*run)(Call *call);
} Command;

typedef struct {
    const Option *option;
    const char *value;
} GivenOption;

typedef LIST(const char *) Words;

struct Call {
    Arena *arena;
    const Command *command;
    Words operands;
    LIST(GivenOption) options;

    bool wants_json;
    Text out;  /* standard output without --json */
    Json json; /* an open object: standard output with --json */

    const char *failure; /* what call_fail said first */
    Diagnostics diag;    /* printed by call_print_diagnostics, and at the end */
    int diagnostics_printed;

    Cache *cache; /* NULL until it is used */
    int signal;   /* by which fdsc is to end, since it ended a program that fdsc started */
};

/* The options that were given, by their long names. Of several values, the last counts. */
bool option_given(const Call *call, const char *name);
const char *option_value(const Call *call, const char *name); /* NULL if not given */
const char *option_required(Call *call, const char *name);    /* NULL after call_fail */
Words option_values(const Call *call, const char *name);
/* Leaves `*out` alone if the option is not given. False after call_fail. */
bool option_integer(Call *call, const char *name, int least, int most, int *out);

/* Prints "fdsc: error: …" on standard error, keeps it for the JSON, and returns `status`. Lines
 * after the first are for "note: …" and "help: …". */
Status call_fail(Call *call, Status status, const char *format, ...) PRINTF_LIKE(3);

/* Prints those not printed yet, on standard error. With --strict, warnings become errors first.
 * Returns STATUS_BAD_SCHEME if there has been an error. */
Status call_print_diagnostics(Call *call);

/* Whether that file descriptor is a terminal that wants colour. */
bool wants_colour(int descriptor);

/* For main: the start and the end of a call. */
Call *call_new(Arena *arena);
Status call_finish(Call *call, Status status);

#endif
