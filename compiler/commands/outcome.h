/* Reads back what fdsc's own solver wrote: its JSON, its .npy files and its tables. */
#ifndef COMMANDS_OUTCOME_H
#define COMMANDS_OUTCOME_H

#include "analysis/samples.h"
#include "commands/command.h"

/* The scratch file for a field, or its exact values, at a step; −1 means the last. */
const char *outcome_file(Call *call, int field, bool exact, long step);

/* A number of the summary, or of one field in it if `field` is not NULL. NaN if there is none. */
double outcome_number(Arena *arena, const Text *summary, const char *field, const char *key);

/* The values go into `arena`. */
Status outcome_samples(Call *call, Arena *arena, const char *path, const Binding *binding,
                       int field, Samples *out);

/* The first two columns of a CSV file. An empty cell is NaN. */
typedef struct {
    LIST(double) first, second;
} Columns;

Status outcome_columns(Call *call, const char *path, Columns *out);

#endif
