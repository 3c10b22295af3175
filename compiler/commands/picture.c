#include "commands/picture.h"

#include "commands/cache.h"
#include "commands/files.h"
#include "commands/process.h"
#include "commands/publish.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

static bool medium_of(const char *path, Medium *out) {
    static const char *const endings[] = {
        [MEDIUM_PNG] = ".png", [MEDIUM_SVG] = ".svg", [MEDIUM_GIF] = ".gif"};
    const char *ending = strrchr(path, '.');
    *out = MEDIUM_TERMINAL;
    for (int i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcasecmp(ending, endings[i]) == 0) *out = (Medium)i;
    return *out != MEDIUM_TERMINAL || strcmp(path, "-") == 0;
}

Status picture_check(Call *call, const char *path, Picture *out) {
    *out = (Picture){.path = path, .plot = {.script = {.arena = call->arena}}};
    if (!path) return STATUS_DONE;
    if (!medium_of(path, &out->plot.medium))
        return call_fail(call, STATUS_BAD_USAGE,
                         "cannot tell what kind of picture `%s` is\n"
                         "help: end it in .png, .svg or .gif, or write `--plot -` for the terminal",
                         path);
    bool in_terminal = out->plot.medium == MEDIUM_TERMINAL;
    if (in_terminal && (call->wants_json || option_given(call, "--latex")))
        return call_fail(call, STATUS_BAD_USAGE,
                         "`--plot -` and `%s` both take standard output\nhelp: plot to a file",
                         call->wants_json ? "--json" : "--latex");
    if (!(out->program = program_find(call->arena, "gnuplot")))
        return call_fail(call, STATUS_FAILED,
                         "`--plot` needs gnuplot, which is not on the PATH\n"
                         "help: install it; on Debian and Ubuntu the package is gnuplot-nox");
    return in_terminal ? STATUS_DONE : file_check_writable(call, path);
}

Gnuplot *picture_begin(Call *call, Picture *picture, int panels) {
    const char *file = call->operands.items[0], *slash = strrchr(file, '/');
    picture->plot.title = slash ? slash + 1 : file;
    picture->plot.panels = panels;
    picture->plot.columns = output_width();
    picture->plot.colour = wants_colour(STDOUT_FILENO);
    gnuplot_begin(&picture->plot);
    return &picture->plot;
}

/* Gnuplot pads every line, and does not end the last. */
static void put_trimmed(Text *out, const char *lines) {
    while (*lines) {
        size_t length = strcspn(lines, "\n"), kept = length;
        while (kept && lines[kept - 1] == ' ') kept--;
        if (kept) text_printf(out, "%.*s\n", (int)kept, lines);
        lines += length + (lines[length] != '\0');
    }
}

/* Gnuplot works in the scratch folder, so it never sees a path of the user's. */
Status picture_finish(Call *call, Picture *picture) {
    Arena *arena = call->arena;
    const char *folder = scratch_folder(call);
    if (!folder ||
        file_save(call, path_join(arena, folder, "script.gp"), &picture->plot.script, MODE_FILE))
        return STATUS_FAILED;
    Process gnuplot = {.folder = folder, .capture = CAPTURE_ALL};
    PUSH(arena, gnuplot.words, picture->program);
    PUSH(arena, gnuplot.words, "--default-settings");
    PUSH(arena, gnuplot.words, "script.gp");
    Text drawn = {.arena = arena};
    if (!process_run(call, &gnuplot) ||
        !file_read(path_join(arena, folder, GNUPLOT_OUTPUT), &drawn) || !drawn.length)
        return call->signal
                   ? STATUS_FAILED
                   : call_fail(call, STATUS_FAILED, "gnuplot drew no picture: it %s\n%.2000s",
                               process_ending(arena, &gnuplot), text_string(&gnuplot.output));
    if (picture->plot.medium != MEDIUM_TERMINAL)
        return file_save(call, picture->path, &drawn, MODE_FILE);
    put_trimmed(&call->out, drawn.bytes);
    return STATUS_DONE;
}
