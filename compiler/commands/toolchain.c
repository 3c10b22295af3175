#include "commands/toolchain.h"
#include "commands/cache.h"
#include "commands/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>

#if defined(__x86_64__) || defined(__i386__)
#define CPU_FLAG "-march="
#else
#define CPU_FLAG "-mcpu="
#endif

#define INSTALL_ADVICE                                                                             \
    "help: install one (on Debian or Ubuntu: `sudo apt install clang libomp-dev`), or name "       \
    "another with `--cc PROGRAM`"

/* Nothing here may let the compiler assume that values are finite. */
const Wish flag_wishes[] = {
    {"-fopenmp", "-fopenmp-simd", false},
    {"-fno-math-errno", NULL, false},
    {"-ffp-contract=fast", NULL, true},
    {"-fno-trapping-math", NULL, true},
#if defined(__x86_64__)
    {"-mprefer-vector-width=512", NULL, true},
#endif
    {0},
};

static const char trial_program[] =
    "#include <math.h>\n"
    "#include <stdio.h>\n"
    "#ifdef _OPENMP\n"
    "#include <omp.h>\n"
    "#else\n"
    "#define omp_get_max_threads() 1\n"
    "#endif\n"
    "int main(int count, char **words) {\n"
    "    return puts(*words) + omp_get_max_threads() < erf(count);\n"
    "}\n";

const char *cpu_flag(Call *call) {
    const char *name = option_value(call, "--cpu");
    if (!name) return CPU_FLAG "native";
    if (!name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789+-_.")])
        return arena_printf(call->arena, CPU_FLAG "%s", name);
    call_fail(call, STATUS_BAD_USAGE,
              "`%s` is not the name of a CPU\nhelp: write one that the C compiler knows, such as "
              "x86-64, haswell or znver3",
              name);
    return NULL;
}

static Digest digest_file_stamp(Arena *arena, Digest digest, const char *path) {
    struct stat info;
    if (stat(path, &info) != 0) return digest;
    return digest_string(digest, arena_printf(arena, "%s %jd %jd.%ld", path, (intmax_t)info.st_size,
                                              (intmax_t)info.st_mtime, info.st_mtim.tv_nsec));
}

Digest digest_installed_libraries(Arena *arena, Digest digest) {
    return digest_file_stamp(arena, digest, "/etc/ld.so.cache");
}

/* A home folder may be shared by unlike machines, as on a cluster. */
static Digest digest_this_cpu(Digest digest) {
    static const char *const telling[] = {"vendor_id", "cpu family",      "model",    "flags",
                                          "Features",  "CPU implementer", "CPU part", "isa"};
    bool told = false;
    FILE *file = fopen("/proc/cpuinfo", "re");
    for (char line[1 << 14]; file && fgets(line, sizeof line, file) && line[0] != '\n';)
        for (int i = 0; i < COUNT_OF(telling); i++)
            if (strncmp(line, telling[i], strlen(telling[i])) == 0) {
                digest = digest_string(digest, line);
                told = true;
            }
    if (file) fclose(file);
    struct utsname system = {0};
    uname(&system);
    return digest_string(digest_string(digest, system.machine), told ? NULL : system.nodename);
}

static Digest identify(Arena *arena, const Toolchain *toolchain) {
    static const char *const variables[] = {"CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH",
                                            "COMPILER_PATH", "GCC_EXEC_PREFIX"};
    Digest digest = digest_words(digest_start(), toolchain->program);
    /* Every word, since the compiler may stand behind a wrapper: "ccache gcc". */
    EACH (i, toolchain->program) {
        const char *path = program_find(arena, toolchain->program.items[i]);
        if (path) digest = digest_file_stamp(arena, digest, path);
    }
    for (int i = 0; i < COUNT_OF(variables); i++)
        digest = digest_string(digest, getenv(variables[i]));
    digest = digest_words(digest, toolchain->user_flags);
    return digest_this_cpu(digest_string(digest, toolchain->cpu_flag));
}

/* `text` is a program's name or path, which may hold spaces; or else a program and its flags. */
static bool choose_program(Arena *arena, Toolchain *toolchain, const char *text) {
    Words words = {0};
    if (program_find(arena, text))
        PUSH(arena, words, text);
    else
        words_add_split(arena, &words, text);
    if (!words.count || !(words.items[0] = program_find(arena, words.items[0]))) return false;
    toolchain->name = text;
    toolchain->program = words;
    return true;
}

static Status find_program(Call *call, Toolchain *toolchain) {
    Arena *arena = call->arena;
    const char *option = option_value(call, "--cc"), *asked = option ? option : getenv("CC");
    if (asked && *asked) {
        if (choose_program(arena, toolchain, asked)) return STATUS_DONE;
        return call_fail(call, STATUS_FAILED,
                         "cannot find the C compiler `%s`, which %s names\n" INSTALL_ADVICE, asked,
                         option ? "--cc" : "$CC");
    }
    static const char *const usual[] = {"clang", "cc", "gcc"};
    for (int i = 0; i < COUNT_OF(usual); i++)
        if (choose_program(arena, toolchain, usual[i])) return STATUS_DONE;
    return call_fail(call, STATUS_FAILED,
                     "found no C compiler: none of clang, cc and gcc is in PATH\n" INSTALL_ADVICE);
}

static void grant(Arena *arena, Toolchain *toolchain, const char *flag, bool hot_only) {
    Words *flags = hot_only ? &toolchain->hot_flags : &toolchain->common_flags;
    PUSH(arena, *flags, flag);
}

static Digest answers_key(Arena *arena, const Toolchain *toolchain) {
    Digest key = digest_string(toolchain->identity, trial_program);
    for (const Wish *wish = flag_wishes; wish->flag; wish++) key = digest_string(key, wish->flag);
    return digest_installed_libraries(arena, key);
}

/* The answers are two lines: the common flags, and the hot ones. */
static void keep_answers(Call *call, const Toolchain *toolchain) {
    Text answers = {.arena = call->arena};
    EACH (i, toolchain->common_flags)
        text_printf(&answers, "%s ", toolchain->common_flags.items[i]);
    text_put(&answers, "\n");
    EACH (i, toolchain->hot_flags) text_printf(&answers, "%s ", toolchain->hot_flags.items[i]);
    cache_put(call, answers_key(call->arena, toolchain), &answers);
}

static bool recall_answers(Call *call, Toolchain *toolchain) {
    Arena *arena = call->arena;
    Text answers;
    if (!cache_get(call, answers_key(arena, toolchain), &answers)) return false;
    size_t length = strcspn(answers.bytes, "\n");
    words_add_split(arena, &toolchain->common_flags, arena_copy(arena, answers.bytes, length));
    words_add_split(arena, &toolchain->hot_flags, answers.bytes + length);
    return true;
}

static Status read_user_flags(Call *call, Words *flags) {
    static const char *const unsafe[] = {"-ffast-math", "-Ofast", "-ffinite-math-only",
                                         "-fno-honor-nans", "-ffp-model=fast"};
    const char *inherited = getenv("FDSC_CFLAGS");
    if (inherited) words_add_split(call->arena, flags, inherited);
    Words given = option_values(call, "--cflags");
    EACH (i, given) words_add_split(call->arena, flags, given.items[i]);
    for (int i = 0; i < COUNT_OF(unsafe); i++)
        if (words_contain(*flags, unsafe[i]))
            return call_fail(call, STATUS_BAD_USAGE,
                             "`%s` would delete the solver's checks for NaN", unsafe[i]);
    return STATUS_DONE;
}

Status toolchain_find(Call *call, Toolchain *out) {
    Arena *arena = call->arena;
    *out = (Toolchain){.cpu_flag = cpu_flag(call)};
    if (!out->cpu_flag || read_user_flags(call, &out->user_flags)) return STATUS_BAD_USAGE;
    if (find_program(call, out)) return STATUS_FAILED;
    out->identity = identify(arena, out);

    if ((out->was_asked = recall_answers(call, out))) return STATUS_DONE;
    for (const Wish *wish = flag_wishes; wish->flag; wish++)
        grant(arena, out, wish->flag, wish->hot_only);
    grant(arena, out, out->cpu_flag, true);
    return STATUS_DONE;
}

Words toolchain_command(Arena *arena, const Toolchain *toolchain, const Part *part) {
    Words words = {0};
    words_add_all(arena, &words, toolchain->program);
    if (part) {
        words_add_split(arena, &words, LANGUAGE_FLAGS);
        PUSH(arena, words, part->level);
    }
    words_add_all(arena, &words, toolchain->common_flags);
    if (part && part->hot) words_add_all(arena, &words, toolchain->hot_flags);
    words_add_all(arena, &words, toolchain->user_flags);
    return words;
}

Status toolchain_fail(Call *call, const Toolchain *toolchain, const Process *failed,
                      const char *advice) {
    enum { MOST_LINES = 20 };
    if (call->signal) return call_fail(call, STATUS_FAILED, "interrupted while compiling");
    Text said = {.arena = call->arena};
    const char *line = text_string(&failed->output);
    for (int count = 0; *line && count < MOST_LINES; count++) {
        size_t length = strcspn(line, "\n");
        text_printf(&said, "  | %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
    return call_fail(call, STATUS_FAILED, "the C compiler `%s` %s\n%s%s%s", toolchain->name,
                     process_ending(call->arena, failed), text_string(&said),
                     *line ? "  | …\n" : "", advice);
}

typedef struct {
    Call *call;
    Toolchain *toolchain;
    const char *source, *program;
    Process last;
} Trial;

/* Builds the trial program with the flags granted so far, and `flag` unless it is NULL. */
static bool accepts(Trial *trial, const char *flag) {
    Arena *arena = trial->call->arena;
    Words words = toolchain_command(arena, trial->toolchain, &generated_part);
    if (flag) PUSH(arena, words, flag);
    const char *rest[] = {trial->source, "-lm", "-o", trial->program};
    for (int i = 0; i < COUNT_OF(rest); i++) PUSH(arena, words, rest[i]);
    trial->last = (Process){.words = words, .capture = CAPTURE_ALL};
    remove(trial->program);
    return process_run(trial->call, &trial->last) && path_exists(trial->program);
}

static Status explain_broken(Trial *trial) {
    Toolchain *toolchain = trial->toolchain;
    Process failed = trial->last;
    bool had_flags = toolchain->user_flags.count > 0;
    toolchain->user_flags.count = 0;
    if (!had_flags || !accepts(trial, NULL))
        return toolchain_fail(trial->call, toolchain, &failed,
                              "note: it builds no C11 program at all; its C library may be "
                              "missing\n" INSTALL_ADVICE);
    return toolchain_fail(trial->call, toolchain, &failed,
                          "note: it works without the flags of --cflags and $FDSC_CFLAGS");
}

static void try_wish(Trial *trial, Wish wish) {
    Arena *arena = trial->call->arena;
    if (accepts(trial, wish.flag))
        grant(arena, trial->toolchain, wish.flag, wish.hot_only);
    else if (wish.fallback && accepts(trial, wish.fallback))
        grant(arena, trial->toolchain, wish.fallback, wish.hot_only);
}

Status toolchain_ask(Call *call, Toolchain *toolchain) {
    Arena *arena = call->arena;
    const char *folder = scratch_folder(call);
    if (!folder) return STATUS_FAILED;
    Trial trial = {.call = call,
                   .toolchain = toolchain,
                   .source = path_join(arena, folder, "trial.c"),
                   .program = path_join(arena, folder, "trial")};
    Text source = {.arena = arena};
    text_put(&source, trial_program);
    if (file_save(call, trial.source, &source, MODE_FILE)) return STATUS_FAILED;

    toolchain->common_flags = toolchain->hot_flags = (Words){0};
    toolchain->was_asked = true;
    if (!accepts(&trial, NULL)) return explain_broken(&trial);
    try_wish(&trial, (Wish){toolchain->cpu_flag, NULL, true});
    const char *cpu = option_value(call, "--cpu");
    if (cpu && !toolchain->hot_flags.count && !call->signal)
        return call_fail(call, STATUS_BAD_USAGE,
                         "the C compiler `%s` knows no CPU called `%s`\nhelp: `clang "
                         "--print-supported-cpus` and `gcc --help=target` list the names",
                         toolchain->name, cpu);
    for (const Wish *wish = flag_wishes; wish->flag; wish++) try_wish(&trial, *wish);
    if (call->signal) return toolchain_fail(call, toolchain, &trial.last, "");

    keep_answers(call, toolchain);
    if (!words_contain(toolchain->common_flags, "-fopenmp"))
        fprintf(stderr,
                "fdsc: note: `%s` has no OpenMP, so its solvers use one thread\nhelp: for clang on "
                "Debian or Ubuntu: `sudo apt install libomp-dev`\n",
                toolchain->name);
    return STATUS_DONE;
}
