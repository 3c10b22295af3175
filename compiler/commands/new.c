/* `fdsc new`: a copy of a scheme of the catalogue, to start from. */
#include "commands/embedded.h"
#include "commands/files.h"
#include "commands/table.h"

#include <string.h>

typedef struct {
    const char *kind, *name; /* schemes/KIND/NAME.fds */
    const char *full_name;   /* KIND/NAME */
    const char *title;
    const EmbeddedFile *file;
} Template;

typedef LIST(Template) Templates;

static Template describe(Arena *arena, const EmbeddedFile *file) {
    const char *kind = strchr(file->path, '/') + 1, *name = strchr(kind, '/') + 1;
    const char *title = file->text + strspn(file->text, "# ");
    return (Template){.kind = arena_copy(arena, kind, (size_t)(name - 1 - kind)),
                      .name = arena_copy(arena, name, strlen(name) - strlen(".fds")),
                      .full_name = arena_copy(arena, kind, strlen(kind) - strlen(".fds")),
                      .title = arena_copy(arena, title, strcspn(title, "\n")),
                      .file = file};
}

static Templates catalogue(Arena *arena) {
    Templates all = {0};
    for (const EmbeddedFile *file = embedded_schemes; file->path; file++)
        PUSH(arena, all, describe(arena, file));
    return all;
}

static Status list(Call *call, Templates all) {
    int width = 0;
    EACH (i, all)
        if ((int)strlen(all.items[i].name) > width) width = (int)strlen(all.items[i].name);
    json_open_list(&call->json, "schemes");
    EACH (i, all) {
        const Template *entry = &all.items[i];
        if (i == 0 || strcmp(entry->kind, entry[-1].kind) != 0)
            text_printf(&call->out, "%s%s\n", i ? "\n" : "", entry->kind);
        text_printf(&call->out, "  %-*s  %s\n", width, entry->name, entry->title);
        json_open_object(&call->json, NULL);
        json_string(&call->json, "kind", entry->kind);
        json_string(&call->json, "name", entry->name);
        json_string(&call->json, "title", entry->title);
        json_close_object(&call->json);
    }
    json_close_list(&call->json);
    text_put(&call->out, "\n`fdsc new NAME` copies one to NAME.fds.\n");
    return STATUS_DONE;
}

static void refuse_unknown(Call *call, Templates all, const char *name) {
    Words names = {0};
    EACH (i, all)
        PUSH(call->arena, names, strchr(name, '/') ? all.items[i].full_name : all.items[i].name);
    const char *nearest = diag_nearest(name, names.items, names.count);
    call_fail(call, STATUS_BAD_USAGE, "the catalogue has no scheme `%s`\nhelp: %s", name,
              nearest ? arena_printf(call->arena, "did you mean `%s`?", nearest)
                      : "`fdsc new` lists them");
}

/* NULL after call_fail. */
static const Template *choose(Call *call, Templates all, const char *name) {
    const Template *found = NULL;
    Text choices = {.arena = call->arena};
    int count = 0;
    EACH (i, all) {
        const Template *entry = &all.items[i];
        if (strcmp(entry->name, name) != 0 && strcmp(entry->full_name, name) != 0) continue;
        text_printf(&choices, "%s`%s`", count++ ? " or " : "", entry->full_name);
        found = entry;
    }
    if (count == 0) refuse_unknown(call, all, name);
    if (count > 1)
        call_fail(call, STATUS_BAD_USAGE, "%d schemes are called `%s`\nhelp: write %s", count, name,
                  text_string(&choices));
    return count == 1 ? found : NULL;
}

static Status copy(Call *call, const Template *entry) {
    const char *path = option_value(call, "--output");
    if (!path) path = arena_printf(call->arena, "%s.fds", entry->name);
    if (path_exists(path))
        return call_fail(call, STATUS_FAILED,
                         "`%s` exists already\nhelp: pick another name with `-o FILE`", path);
    Text text = {.arena = call->arena};
    text_put(&text, entry->file->text);
    if (file_save(call, path, &text, MODE_FILE)) return STATUS_FAILED;
    text_printf(&call->out, "wrote %s: %s\n", path, entry->title);
    json_string(&call->json, "output", path);
    return STATUS_DONE;
}

static Status new_scheme(Call *call) {
    Templates all = catalogue(call->arena);
    if (call->operands.count == 0 && option_given(call, "--output"))
        return call_fail(call, STATUS_BAD_USAGE,
                         "`-o` needs a scheme to copy\nhelp: `fdsc new` lists them");
    if (call->operands.count == 0) return list(call, all);
    const char *name = call->operands.items[0];
    if (path_ends_in(name, ".fds"))
        name = arena_copy(call->arena, name, strlen(name) - strlen(".fds"));
    const Template *entry = choose(call, all, name);
    return entry ? copy(call, entry) : STATUS_BAD_USAGE;
}

const Command new_command = {
    .name = "new",
    .usage = "[NAME]",
    .summary = "Copy a scheme of the catalogue to start from, or list them",
    .details = "Where two kinds of equation have a scheme of one name, write KIND/NAME.",
    .most_operands = 1,
    .options =
        (const Option[]){{"--output", "FILE", "The file to make. Default: NAME.fds.", "-o"}, {0}},
    .run = new_scheme,
};
