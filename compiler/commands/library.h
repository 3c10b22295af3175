/* What `fdsc emit --library` writes besides the solver's C and the runtime. */
#ifndef COMMANDS_LIBRARY_H
#define COMMANDS_LIBRARY_H

#include "commands/solver.h"

/* The name under which runtime/library looks for its scheme. */
#define LIBRARY_SYMBOL "fds_embedded_scheme"
#define LIBRARY_RENAMES "runtime/renames.h"

/* From --name, or else from the file's name. NULL after call_fail. */
const char *library_name(Call *call);

/* NAME.h, for the host. */
void library_write_header(Text *out, const char *name, const Model *model);

/* LIBRARY_RENAMES, which every source is compiled with. */
void library_write_renames(Text *out, const char *name, Parts parts);

void library_write_makefile(Text *out, const char *name, Parts parts, const char *cpu_flag);

#endif
