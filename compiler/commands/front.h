/* The front end that commands share: from a path to a model at the values of --set. */
#ifndef COMMANDS_FRONT_H
#define COMMANDS_FRONT_H

#include "commands/command.h"
#include "model/binding.h"

/* Rows for a command's table of options. */
#define OPTION_SET                                                                                 \
    { "--set", "NAME=VALUE", "Change a param; VALUE may be a formula such as 1/3 or 2*pi.", NULL }
#define OPTION_STRICT                                                                              \
    { "--strict", NULL, "Treat warnings as errors.", NULL }
#define OPTION_PLAIN                                                                               \
    { "--plain", NULL, "Use the simple loops, untuned.", NULL }

typedef struct {
    Model *model;
    Settings settings;
    Binding *binding;
} Scheme;

/* Makes the file the source of call->diag. */
Status front_read(Call *call, const char *path);

typedef Status SchemeWork(Call *call, const Scheme *scheme);

/* Reads, parses, builds and binds the file that is the first operand, and prints its diagnostics.
 * If there is no error it calls `work`, which may diag_bail; then it frees the model. */
Status with_scheme(Call *call, SchemeWork *work);

/* What `run` and `check` say of a scheme that is valid but unwise. Prints its warnings, and fails
 * if --strict makes errors of them. */
Status scheme_vet(Call *call, const Scheme *scheme);

#endif
