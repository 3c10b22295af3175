/* `fdsc fmt`: the same file in the other spelling. */
#include "commands/files.h"
#include "commands/front.h"
#include "commands/table.h"
#include "syntax/format.h"
#include "syntax/parse.h"

#include <string.h>

static Text with_line_ends_of(Arena *arena, const Source *source, const char *lines) {
    Text text = {.arena = arena};
    for (const char *end; source->had_crlf && (end = strchr(lines, '\n')); lines = end + 1) {
        text_append(&text, lines, (size_t)(end - lines));
        text_put(&text, "\r\n");
    }
    text_put(&text, lines);
    return text;
}

/* A file that was just inside a limit may be past it in the longer spelling. */
static Status check_readable(Call *call, const Text *text) {
    const char *path = call->diag.source->path, *problem = NULL;
    Diagnostics again = {.arena = call->arena};
    again.source = source_decode(call->arena, path, text_string(text), text->length, &problem);
    if (again.source && parse_file(&again)) return STATUS_DONE;
    return call_fail(call, STATUS_BAD_SCHEME, "`%s` would be refused in that spelling: %s", path,
                     problem ? problem : again.all.items[0].message);
}

static Status fmt(Call *call) {
    bool wants_ascii = option_given(call, "--ascii");
    if (wants_ascii == option_given(call, "--unicode"))
        return call_fail(call, STATUS_BAD_USAGE, "`fmt` needs one of `--unicode` and `--ascii`");
    if (front_read(call, call->operands.items[0])) return STATUS_BAD_SCHEME;
    const Source *source = call->diag.source;
    const char *lines = format_file(&call->diag, wants_ascii ? SPELLING_ASCII : SPELLING_UNICODE);
    if (!lines) return STATUS_BAD_SCHEME;
    Text text = with_line_ends_of(call->arena, source, lines);
    if (check_readable(call, &text)) return STATUS_BAD_SCHEME;

    bool changed = strcmp(lines, source->text) != 0;
    if (!option_given(call, "--write")) {
        text_put(&call->out, text_string(&text));
    } else if (changed) {
        if (file_save(call, source->path, &text, MODE_FILE)) return STATUS_FAILED;
        if (source->code_page)
            diag_warning(&call->diag, (Span){0, 0}, "the file was read as %s, and is now UTF-8",
                         source->code_page);
    }
    json_bool(&call->json, "changed", changed);
    json_string(&call->json, "text", text_string(&text));
    return STATUS_DONE;
}

const Command fmt_command = {
    .name = "fmt",
    .usage = "FILE --unicode|--ascii",
    .summary = "Turn the built-in spellings to Unicode or to ASCII",
    .details = "Prints the file as UTF-8. Comments, layout and the names that the file declares "
               "stay as they are.",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const Option[]){{"--unicode", NULL, "Write δx², Δt, π, ½, − and so on.", NULL},
                                {"--ascii", NULL, "Write d2x, dt, pi, 1/2, - and so on.", NULL},
                                {"--write", NULL, "Replace the file instead of printing.", "-w"},
                                {0}},
    .run = fmt,
};
