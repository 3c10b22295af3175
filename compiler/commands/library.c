/* Each library carries its own runtime under its own prefix, so that libraries link into one
 * program even if different versions of fdsc wrote them. The sources stay as they are: a header of
 * #defines renames them. */
#include "commands/library.h"
#include "commands/makefile.h"
#include "commands/process.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define API_PREFIX "fds_api_"
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

/* NAME.h, libNAME.a or NAME_create would hide one of the system's. */
static bool is_systems_name(const char *name) {
    static const char *const taken[] = {
        "assert", "c",       "complex",  "ctype",  "dl",     "endian",  "epoll",  "errno",
        "error",  "fcntl",   "features", "fds",    "fenv",   "float",   "gomp",   "inttypes",
        "limits", "locale",  "m",        "malloc", "math",   "memfd",   "memory", "mpi",
        "omp",    "pthread", "rt",       "sched",  "setjmp", "signal",  "stdarg", "stdbool",
        "stddef", "stdint",  "stdio",    "stdlib", "string", "strings", "thrd",   "threads",
        "time",   "timer",   "tss",      "unistd", "wait",   "wchar",   "z"};
    for (int i = 0; i < COUNT_OF(taken); i++)
        if (strcasecmp(name, taken[i]) == 0) return true;
    return strncasecmp(name, "fds_", 4) == 0;
}

static const char *name_of_file(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *stem = slash ? slash + 1 : path;
    const char *dot = strrchr(stem, '.'), *end = dot ? dot : stem + strlen(stem);
    Text name = {.arena = arena};
    for (const char *at = stem; at < end; at++) {
        if (!strchr(NAME_LETTERS, *at)) continue;
        if (name.length > 0 && !strchr(NAME_LETTERS, at[-1])) text_put(&name, "_");
        text_append(&name, at, 1);
    }
    const char *plain = text_string(&name);
    if (isalpha((unsigned char)*plain) && !is_systems_name(plain)) return plain;
    return arena_printf(arena, "scheme%s%s", *plain ? "_" : "", plain);
}

const char *library_name(Call *call) {
    const char *name = option_value(call, "--name");
    if (!name) return name_of_file(call->arena, call->operands.items[0]);
    if (!isalpha((unsigned char)*name) || name[strspn(name, NAME_LETTERS)])
        call_fail(call, STATUS_BAD_USAGE,
                  "`--name` takes a name in C, a letter and then letters, digits or `_`, not `%s`",
                  name);
    else if (is_systems_name(name))
        call_fail(call, STATUS_BAD_USAGE,
                  "the name `%s` would clash with a header or library of the system\n"
                  "help: try `--name scheme_%s`",
                  name, name);
    else
        return name;
    return NULL;
}

static const char *api_declarations(void) {
    const EmbeddedFile *file = embedded_runtime;
    while (strcmp(file->path, "runtime/library/api.h") != 0) file++;
    return strstr(file->text, "#ifndef");
}

static void put_contents(Text *out, const char *name, const Model *model) {
    text_printf(out, "/* The scheme %s as a library, written by `fdsc emit --library`.\n *\n",
                name);
    text_put(out, " * axes:  ");
    for (int a = 0; a < model->dims; a++) text_printf(out, " %s", model->axes[a].name);
    text_printf(out, "\n * params:%s", model->params.count ? "" : " none");
    EACH (i, model->params) text_printf(out, " %s", model->params.items[i].name);
    text_put(out, "\n * fields:");
    EACH (i, model->fields) text_printf(out, " %s", model->fields.items[i].name);
    text_put(out, "\n */\n");
}

void library_write_header(Text *out, const char *name, const Model *model) {
    char *capitals = arena_copy(out->arena, name, strlen(name));
    for (char *at = capitals; *at; at++) *at = (char)toupper((unsigned char)*at);
    put_contents(out, name, model);
    for (const char *at = api_declarations(); *at;) {
        if (strncasecmp(at, API_PREFIX, strlen(API_PREFIX)) == 0) {
            text_printf(out, "%s_", *at == 'F' ? capitals : name);
            at += strlen(API_PREFIX);
        } else {
            text_append(out, at++, 1);
        }
    }
}

/* Every name that the runtime exports starts with fds_. Its macros are left alone. */
static void gather_names(Arena *arena, const char *text, Words *names, Words *macros) {
    for (const char *at = text; (at = strstr(at, "fds_")); at += strspn(at, NAME_LETTERS)) {
        if (at > text && strchr(NAME_LETTERS, at[-1])) continue;
        const char *word = arena_copy(arena, at, strspn(at, NAME_LETTERS));
        bool is_macro = at - text >= 8 && strncmp(at - 8, "#define ", 8) == 0;
        Words *list = is_macro ? macros : names;
        if (!words_contain(*list, word)) PUSH(arena, *list, word);
    }
}

void library_write_renames(Text *out, const char *name, Parts parts) {
    Words names = {0}, macros = {0};
    EmbeddedFiles files = runtime_files(out->arena, parts);
    EACH (i, files) gather_names(out->arena, files.items[i]->text, &names, &macros);
    text_put(out, "/* Gives this copy of the runtime names of its own. Compile every source with\n"
                  " * -include " LIBRARY_RENAMES ". */\n");
    EACH (i, names) {
        const char *word = names.items[i];
        size_t skipped = strncmp(word, API_PREFIX, strlen(API_PREFIX)) ? 0 : strlen(API_PREFIX);
        if (!words_contain(macros, word))
            text_printf(out, "#define %s %s_%s\n", word, name, word + skipped);
    }
}

void library_write_makefile(Text *out, const char *name, Parts parts, const char *cpu_flag) {
    const char *goals = arena_printf(out->arena, "lib%s.a lib%s.so", name, name);
    makefile_write_objects(out, goals, "solver", parts, cpu_flag);
    text_printf(out,
                "\nCOMMON += -fPIC -fvisibility=hidden -include " LIBRARY_RENAMES "\n"
                "\nlib%s.a: $(OBJECTS)\n"
                "\trm -f $@ && $(AR) qcs $@ $(OBJECTS)\n"
                "\nlib%s.so: $(OBJECTS)\n"
                "\t$(CC) $(COMMON) $(CFLAGS) $(LDFLAGS) -shared $(OBJECTS) -lm -o $@\n",
                name, name);
}
