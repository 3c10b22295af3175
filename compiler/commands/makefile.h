/* The Makefile that `fdsc emit` writes. It gives each part the flags that `fdsc build` would. */
#ifndef COMMANDS_MAKEFILE_H
#define COMMANDS_MAKEFILE_H

#include "commands/runtime_files.h"

/* How every such Makefile begins. */
#define MAKEFILE_MARK "# Written by `fdsc emit`."

/* Variables, and rules for the objects of `stem`.c and of the parts, which $(OBJECTS) lists.
 * `goals` names what `make` builds and `make clean` removes; the caller adds their rules. */
void makefile_write_objects(Text *out, const char *goals, const char *stem, Parts parts,
                            const char *cpu_flag);

/* After that: the rule that links `solver`. */
void makefile_write_program(Text *out, Parts parts);

#endif
