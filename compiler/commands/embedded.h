/* Files that fdsc carries inside itself, so that it works from wherever it is copied. The tables
 * are made by tools/embed.sh, sorted by path, and end in {0}. */
#ifndef COMMANDS_EMBEDDED_H
#define COMMANDS_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const char *path; /* from the project's root: "runtime/engine/box.h" */
    const char *text;
    size_t length;
} EmbeddedFile;

extern const EmbeddedFile embedded_runtime[], embedded_schemes[], embedded_objects[];

/* A hash of all the runtime's sources. */
extern const char runtime_hash[];

#endif
