#include "commands/runtime_files.h"
#include "commands/files.h"
#include "commands/process.h"

#include <errno.h>
#include <string.h>

#define ROOT "runtime/"

/* A first run compiles all that it needs, so only loops over the grid get the optimizer's time.
 * The slowest to compile stand first, so that the cores finish together. */
static const Part part_table[] = {
    {"general", "-O2", true}, {"ranks", "-O2", true},        {"hypre", "-O1", false},
    {"engine", "-O1", false}, {"sweep", "-O1", true},        {"batch", "-O2", true},
    {"varying", "-O1", true}, {"relax", "-O2", true},        {"stencil", "-O2", true},
    {"lines", "-O1", false},  {"tridiagonal", "-O1", false}, {"shell", "-O0", false},
    {"data", "-O0", false},   {"library", "-O0", false},
};

const Part generated_part = {"solver", "-O3", true};

static bool lies_in(const EmbeddedFile *file, const char *part) {
    const char *path = file->path + strlen(ROOT);
    size_t length = strlen(part);
    return strncmp(path, part, length) == 0 && path[length] == '/';
}

static void need(Arena *arena, Words *names, const char *name) {
    if (!words_contain(*names, name)) PUSH(arena, *names, name);
}

static void need_included(Arena *arena, Words *names, const EmbeddedFile *file) {
    const char *directive = "\n#include \"";
    for (const char *at = file->text; (at = strstr(at, directive));) {
        at += strlen(directive);
        size_t length = strcspn(at, "/\"");
        if (at[length] == '/') need(arena, names, arena_copy(arena, at, length));
    }
}

static Part part_for(const Plan *plan, Part part) {
    for (const char *const *name = plan_runtime_parts(plan); *name; name++)
        if (strcmp(*name, part.name) == 0) return part;
    /* Where the plan does not name these, they take only lines of a few points, or none. */
    if (strcmp(part.name, "batch") == 0 || strcmp(part.name, "varying") == 0) part.level = "-O0";
    return part;
}

Parts runtime_parts(Arena *arena, const Plan *plan, const char *front) {
    Words names = {0};
    need(arena, &names, "engine");
    need(arena, &names, front);
    for (const char *const *name = plan_runtime_parts(plan); *name; name++)
        need(arena, &names, *name);
    EACH (i, names)
        for (const EmbeddedFile *file = embedded_runtime; file->path; file++)
            if (lies_in(file, names.items[i])) need_included(arena, &names, file);

    Parts parts = {0};
    Words listed = {0};
    for (int i = 0; i < COUNT_OF(part_table); i++) {
        PUSH(arena, listed, part_table[i].name);
        if (words_contain(names, part_table[i].name))
            PUSH(arena, parts, part_for(plan, part_table[i]));
    }
    EACH (i, names)
        if (!words_contain(listed, names.items[i]))
            PUSH(arena, parts, (Part){names.items[i], "-O2", true});
    return parts;
}

bool parts_hold(Parts parts, const char *name) {
    EACH (i, parts)
        if (strcmp(parts.items[i].name, name) == 0) return true;
    return false;
}

EmbeddedFiles runtime_sources(Arena *arena, const Part *part) {
    EmbeddedFiles sources = {0};
    for (const EmbeddedFile *file = embedded_runtime; file->path; file++)
        if (lies_in(file, part->name) && path_ends_in(file->path, ".c")) PUSH(arena, sources, file);
    return sources;
}

EmbeddedFiles runtime_files(Arena *arena, Parts parts) {
    EmbeddedFiles files = {0};
    for (const EmbeddedFile *file = embedded_runtime; file->path; file++) {
        bool needed = !strchr(file->path + strlen(ROOT), '/');
        EACH (i, parts) needed = needed || lies_in(file, parts.items[i].name);
        if (needed) PUSH(arena, files, file);
    }
    return files;
}

Status runtime_save(Call *call, Parts parts, const char *folder) {
    Arena *arena = call->arena;
    EmbeddedFiles files = runtime_files(arena, parts);
    EACH (i, files) {
        const EmbeddedFile *file = files.items[i];
        const char *path = path_join(arena, folder, file->path);
        if (!folder_make(arena, path_folder(arena, path), MODE_FOLDER) ||
            !file_write(arena, path, file->text, file->length, MODE_FILE))
            return call_fail(call, STATUS_FAILED, "cannot write `%s`: %s", path, strerror(errno));
    }
    return STATUS_DONE;
}
