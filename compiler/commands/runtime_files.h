/* The parts of the runtime, each a folder of runtime/, and how hard each is optimized. */
#ifndef COMMANDS_RUNTIME_FILES_H
#define COMMANDS_RUNTIME_FILES_H

#include "commands/command.h"
#include "commands/embedded.h"
#include "plan/plan.h"

typedef struct {
    const char *name;
    const char *level; /* "-O2" */
    bool hot;          /* compiled for the CPU's own vectors */
} Part;

typedef LIST(Part) Parts;
typedef LIST(const EmbeddedFile *) EmbeddedFiles;

/* The generated file. */
extern const Part generated_part;

/* The engine, `front` ("shell", "ranks" or "library"), what the plan names, and every part that one
 * of these includes. Those that take longest to compile come first. */
Parts runtime_parts(Arena *arena, const Plan *plan, const char *front);

bool parts_hold(Parts parts, const char *name);

/* The .c files of one part. */
EmbeddedFiles runtime_sources(Arena *arena, const Part *part);

/* Every file of these parts, and those that belong to no part. */
EmbeddedFiles runtime_files(Arena *arena, Parts parts);

/* Writes those files under `folder`/runtime. */
Status runtime_save(Call *call, Parts parts, const char *folder);

#endif
