#include "commands/makefile.h"
#include "commands/files.h"
#include "commands/mpi.h"
#include "commands/toolchain.h"

#include <string.h>

static const char trial_of_flags[] =
    "# The flag, if the compiler can build a program with it.\n"
    "accepted = $(shell echo 'int main(void) { return 0; }' | \\\n"
    "    $(CC) $(1) -x c - -o .trial >/dev/null 2>&1 && echo $(1); rm -f .trial)\n"
    "\n";

static void put_wishes(Text *out, const char *variable, bool hot_only) {
    for (const Wish *wish = flag_wishes; wish->flag; wish++) {
        if (wish->hot_only != hot_only) continue;
        if (wish->fallback)
            text_printf(out, "%s += $(or $(call accepted,%s),$(call accepted,%s))\n", variable,
                        wish->flag, wish->fallback);
        else
            text_printf(out, "%s += $(call accepted,%s)\n", variable, wish->flag);
    }
}

static void put_flags(Text *out, const char *cpu_flag, bool on_ranks) {
    const char *name = strchr(cpu_flag, '=') + 1;
    int prefix = (int)(name - cpu_flag);
    text_printf(out, "CPU := %s\n\n", name);
    text_printf(out, "ifeq ($(origin CC),default)\nCC := %s\nendif\n\n",
                on_ranks ? "mpicc" : "$(if $(shell command -v clang),clang,cc)");
    text_put(out, trial_of_flags);
    text_put(out, "COMMON := " LANGUAGE_FLAGS "\n");
    put_wishes(out, "COMMON", false);
    text_put(out, "\n# For the loops over the grid. Never add -ffast-math: it deletes the checks "
                  "for NaN.\n");
    text_printf(out,
                "HOT := $(if $(filter native,$(CPU)),$(call accepted,%.*snative),%.*s$(CPU))\n",
                prefix, cpu_flag, prefix, cpu_flag);
    put_wishes(out, "HOT", true);
}

static void put_level(Text *out, const char *objects, const Part *part) {
    text_printf(out, "%s: TUNING := %s%s\n", objects, part->level, part->hot ? " $(HOT)" : "");
}

static void put_object_list(Text *out, const char *stem, Parts parts) {
    text_printf(out, "\nOBJECTS := %s.o", stem);
    EACH (i, parts) {
        EmbeddedFiles sources = runtime_sources(out->arena, &parts.items[i]);
        EACH (j, sources) {
            const char *path = sources.items[j]->path;
            text_printf(out, " \\\n    %.*so", (int)strlen(path) - 1, path);
        }
    }
    text_put(out, "\n");
}

void makefile_write_objects(Text *out, const char *goals, const char *stem, Parts parts,
                            const char *cpu_flag) {
    text_printf(out,
                MAKEFILE_MARK " `make` builds %s.\n"
                              "# It takes CC, CPU, CFLAGS and LDFLAGS, as in `make CC=gcc "
                              "CPU=x86-64`; after changing one,\n# `make clean` first.\n\n",
                goals);
    put_flags(out, cpu_flag, parts_hold(parts, "ranks"));
    put_object_list(out, stem, parts);
    text_printf(out, "\n.PHONY: all clean\nall: %s\n\n", goals);
    put_level(out, arena_printf(out->arena, "%s.o", stem), &generated_part);
    EACH (i, parts)
        put_level(out, arena_printf(out->arena, "runtime/%s/%%.o", parts.items[i].name),
                  &parts.items[i]);
    text_printf(out,
                "\n%%.o: %%.c $(wildcard runtime/*.h runtime/*/*.h) Makefile\n"
                "\t$(CC) $(COMMON) $(TUNING) -Iruntime $(CFLAGS) -c $< -o $@\n"
                "\nclean:\n\trm -f %s $(OBJECTS)\n",
                goals);
}

void makefile_write_program(Text *out, Parts parts) {
    const Words hypre = parts_hold(parts, "hypre") ? hypre_flags(out->arena) : (Words){0};
    EACH (i, hypre)
        text_printf(out, "%s%s += %s\n", i ? "" : "\n",
                    hypre.items[i][1] == 'I' ? "COMMON" : "LDLIBS", hypre.items[i]);
    text_put(out, "\nsolver: $(OBJECTS)\n\t$(CC) $(COMMON) $(CFLAGS) $(LDFLAGS) $(OBJECTS) "
                  "$(LDLIBS) -lm -o $@\n");
}
