/* The C compiler, and the flags that it gets.
 *
 * Asking a compiler what it accepts takes as long as a small compile, so it is first given every
 * wish. Only if a build then fails is it asked, and its answers are cached. */
#ifndef COMMANDS_TOOLCHAIN_H
#define COMMANDS_TOOLCHAIN_H

#include "commands/digest.h"
#include "commands/process.h"
#include "commands/runtime_files.h"

#define OPTION_CC                                                                                  \
    { "--cc", "PROGRAM", "The C compiler. Default: $CC, else clang, else cc.", NULL }
#define OPTION_CFLAGS                                                                              \
    { "--cflags", "FLAGS", "More flags for the C compiler, after those of $FDSC_CFLAGS.", NULL }
#define OPTION_CPU                                                                                 \
    {                                                                                              \
        "--cpu", "NAME", "The CPU to compile for, such as x86-64 or haswell. Default: this one.",  \
            NULL                                                                                   \
    }

#define LANGUAGE_FLAGS "-std=c11 -D_GNU_SOURCE"

/* A flag that is used where the compiler accepts it. */
typedef struct {
    const char *flag;
    const char *fallback; /* or NULL */
    bool hot_only;
} Wish;

/* Ends in {0}. The choice of CPU is not among them. */
extern const Wish flag_wishes[];

/* The flag that picks the CPU of --cpu, or else this machine's. NULL after call_fail. */
const char *cpu_flag(Call *call);

typedef struct {
    const char *name; /* as the user knows it */
    Words program;
    Words user_flags;
    const char *cpu_flag;
    Words common_flags, hot_flags; /* the wishes in force */
    bool was_asked;
    Digest identity; /* of the compiler, the user's flags and the CPU */
} Toolchain;

/* Starts no program. */
Status toolchain_find(Call *call, Toolchain *out);

/* Tries small programs, and keeps the wishes that work. Fails if none can be built. */
Status toolchain_ask(Call *call, Toolchain *toolchain);

/* The start of a command that compiles the part, or that links if it is NULL. */
Words toolchain_command(Arena *arena, const Toolchain *toolchain, const Part *part);

/* Changes whenever a shared library is installed or removed. */
Digest digest_installed_libraries(Arena *arena, Digest digest);

/* Shows how the compiler failed, then `advice`. */
Status toolchain_fail(Call *call, const Toolchain *toolchain, const Process *failed,
                      const char *advice);

#endif
