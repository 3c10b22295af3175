/* A plan as C. */
#ifndef EMIT_EMIT_H
#define EMIT_EMIT_H

#include "plan/plan.h"

typedef struct {
    const char *file;   /* the .fds file, as messages will name it */
    const char *folder; /* what loaded paths are relative to; unused if the scheme loads nothing */
    /* NULL for a program with a main. Otherwise the file's one external name, a const FdsScheme. */
    const char *symbol;
} EmitOptions;

/* One C file, which includes the runtime's headers by their paths under runtime/. False after
 * errors. */
bool emit_solver(Text *out, const Plan *plan, EmitOptions options);

#endif
