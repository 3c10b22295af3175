/* Compiles a solver: each part of the runtime as one unit, the generated file as another, all at
 * once. The parts' objects are cached apart from the programs, so a new scheme costs one unit. */
#include "commands/cache.h"
#include "commands/files.h"
#include "commands/mpi.h"
#include "commands/solver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Part *part;
    Digest key;
    const char *object;
} Unit;

typedef struct {
    Call *call;
    const SolverSource *source;
    Toolchain toolchain;
    Digest runtime;     /* of all its sources */
    const char *folder; /* the scratch folder */
    Words mpi, hypre;   /* their flags, if they are needed */
    Words objects;
    LIST(Unit) missing; /* those not in the cache */
    Process failed;     /* the compiler's run, if that is what went wrong */
} Build;

static Words command_for(const Build *build, const Part *part) {
    Words words = toolchain_command(build->call->arena, &build->toolchain, part);
    const bool is_hypre = strcmp(part->name, "hypre") == 0;
    if (is_hypre || strcmp(part->name, "ranks") == 0)
        words_add_all(build->call->arena, &words, build->mpi);
    if (is_hypre) words_add_all(build->call->arena, &words, build->hypre);
    return words;
}

static Digest add_part_to_key(const Build *build, Digest key, const Part *part) {
    return digest_words(digest_string(key, part->name), command_for(build, part));
}

static Digest program_key(const Build *build) {
    Digest key = add_part_to_key(build, build->runtime, &generated_part);
    EACH (i, build->source->parts)
        key = add_part_to_key(build, key, &build->source->parts.items[i]);
    key = digest_installed_libraries(build->call->arena, key);
    return digest_string(key, build->source->code.bytes);
}

static const char *unit_path(const Build *build, const Part *part, const char *ending) {
    return arena_printf(build->call->arena, "%s/%s%s", build->folder, part->name, ending);
}

static Text unit_text(const Build *build, const Part *part) {
    if (part == &generated_part) return build->source->code;
    Text text = {.arena = build->call->arena};
    EmbeddedFiles sources = runtime_sources(build->call->arena, part);
    EACH (i, sources) text_printf(&text, "#include \"%s\"\n", sources.items[i]->path);
    return text;
}

/* The parts that do not depend on the CPU come compiled, which halves a first run. They are not
 * used with flags of the user's, nor once a build has failed: the compiler may lack OpenMP, or be
 * for another machine. */
static bool take_prebuilt(const Build *build, const Part *part, Text *object) {
    if (build->toolchain.was_asked || build->toolchain.user_flags.count ||
        build->toolchain.program.count > 1)
        return false;
    const char *name = arena_printf(build->call->arena, "/%s.o", part->name);
    for (const EmbeddedFile *file = embedded_objects; file->path; file++) {
        if (!file->length || strcmp(strrchr(file->path, '/'), name) != 0) continue;
        *object = (Text){.arena = build->call->arena};
        text_append(object, file->text, file->length);
        return true;
    }
    return false;
}

/* Puts the part's object in the scratch folder if there is one, and else its source. */
static Status lay_out(Build *build, const Part *part) {
    Call *call = build->call;
    Unit unit = {part, add_part_to_key(build, build->runtime, part), unit_path(build, part, ".o")};
    PUSH(call->arena, build->objects, unit.object);
    Text text;
    if (part != &generated_part &&
        (take_prebuilt(build, part, &text) || cache_get(call, unit.key, &text)))
        return file_save(call, unit.object, &text, MODE_FILE);
    PUSH(call->arena, build->missing, unit);
    remove(unit.object);
    text = unit_text(build, part);
    return file_save(call, unit_path(build, part, ".c"), &text, MODE_FILE);
}

static Process compilation(const Build *build, const Unit *unit) {
    Arena *arena = build->call->arena;
    Words words = command_for(build, unit->part);
    const char *rest[] = {"-I", path_join(arena, build->folder, "runtime"),
                          "-c", unit_path(build, unit->part, ".c"),
                          "-o", unit->object};
    for (int i = 0; i < COUNT_OF(rest); i++) PUSH(arena, words, rest[i]);
    return (Process){.words = words, .capture = CAPTURE_ALL};
}

static bool compile_missing(Build *build) {
    Call *call = build->call;
    Process *runs = NEW_ARRAY(call->arena, Process, build->missing.count);
    EACH (i, build->missing) runs[i] = compilation(build, &build->missing.items[i]);
    const Process *failed = process_run_all(call, runs, build->missing.count);
    EACH (i, build->missing) {
        const Unit *unit = &build->missing.items[i];
        Text object = {.arena = call->arena};
        if (unit->part != &generated_part && runs[i].status == 0 &&
            file_read(unit->object, &object))
            cache_put(call, unit->key, &object);
    }
    if (failed) build->failed = *failed;
    return !failed;
}

static bool link_objects(Build *build, Text *program) {
    Arena *arena = build->call->arena;
    const char *path = path_join(arena, build->folder, "linked");
    Process link = {.words = toolchain_command(arena, &build->toolchain, NULL),
                    .capture = CAPTURE_ALL};
    words_add_all(arena, &link.words, build->objects);
    words_add_all(arena, &link.words, build->hypre);
    words_add_all(arena, &link.words, build->mpi);
    words_add_split(arena, &link.words, "-lm -o");
    PUSH(arena, link.words, path);
    remove(path);
    *program = (Text){.arena = arena};
    if (process_run(build->call, &link) && file_read(path, program)) return true;
    build->failed = link;
    return false;
}

static Status lay_out_all(Build *build) {
    const Parts *parts = &build->source->parts;
    build->objects.count = build->missing.count = 0;
    if (lay_out(build, &generated_part)) return STATUS_FAILED;
    EACH (i, *parts)
        if (lay_out(build, &parts->items[i])) return STATUS_FAILED;
    return STATUS_DONE;
}

static Status compile_program(Build *build, Text *program) {
    Call *call = build->call;
    for (;;) {
        if (lay_out_all(build)) return STATUS_FAILED;
        if (compile_missing(build) && link_objects(build, program)) break;
        if (build->hypre.count && strstr(text_string(&build->failed.output), "HYPRE"))
            return toolchain_fail(
                call, &build->toolchain, &build->failed,
                "note: on ranks, a system that is not solved along lines needs hypre\n"
                "help: install it (on Debian or Ubuntu: `sudo apt install libhypre-dev`), or set "
                "HYPRE_DIR");
        if (build->toolchain.was_asked || call->signal)
            return toolchain_fail(call, &build->toolchain, &build->failed,
                                  "note: it builds small programs, so this may be a fault in fdsc\n"
                                  "help: try `--plain`, or another compiler with `--cc PROGRAM`; "
                                  "`fdsc emit` writes the C");
        Status status = toolchain_ask(call, &build->toolchain);
        if (status) return status;
    }
    cache_put(call, program_key(build), program);
    return STATUS_DONE;
}

Status solver_build(Call *call, const SolverSource *source, Text *program) {
    Build build = {.call = call, .source = source};
    Status status = toolchain_find(call, &build.toolchain);
    if (!status && parts_hold(source->parts, "ranks")) status = mpi_flags(call, &build.mpi);
    if (status) return status;
    if (parts_hold(source->parts, "hypre")) build.hypre = hypre_flags(call->arena);
    build.runtime = digest_string(build.toolchain.identity, runtime_hash);
    if (cache_get(call, program_key(&build), program)) return STATUS_DONE;

    if (!(build.folder = scratch_folder(call))) return STATUS_FAILED;
    if (runtime_save(call, source->parts, build.folder)) return STATUS_FAILED;
    /* The compiler's own temporary files then go when the scratch folder goes. */
    setenv("TMPDIR", build.folder, true);
    status = compile_program(&build, program);
    cache_trim(call);
    return status;
}
