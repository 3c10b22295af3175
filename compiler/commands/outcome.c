#include "commands/outcome.h"

#include "commands/cache.h"
#include "commands/files.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *outcome_file(Call *call, int field, bool exact, long step) {
    const char *number = step < 0 ? "" : arena_printf(call->arena, "_%06ld", step);
    return arena_printf(call->arena, "%s/%s%d%s.npy", scratch_folder(call),
                        exact ? "exact" : "field", field, number);
}

static double number_at(const char *text) {
    char *end;
    double value = *text == '\n' ? NAN : strtod(text, &end);
    return *text == '\n' || end == text ? NAN : value;
}

double outcome_number(Arena *arena, const Text *summary, const char *field, const char *key) {
    const char *at = text_string(summary);
    if (field && (at = strstr(at, "\"fields\": {")))
        at = strstr(at + 1, arena_printf(arena, "\"%s\": {", field));
    const char *label = arena_printf(arena, "\"%s\": ", key);
    const char *found = at ? strstr(at + 1, label) : NULL;
    return found && found < strchr(at, '}') ? number_at(found + strlen(label)) : NAN;
}

static Status unreadable(Call *call, const char *path) {
    return call_fail(call, STATUS_FAILED, "cannot read back `%s`: %s", path,
                     errno ? strerror(errno) : "it is not what a solver writes");
}

static bool read_npy(FILE *file, Arena *arena, const Binding *binding, int field, Samples *out) {
    enum { PREAMBLE = 10 };
    unsigned char preamble[PREAMBLE];
    if (fread(preamble, 1, PREAMBLE, file) != PREAMBLE) return false;
    size_t length = preamble[8] + 256 * preamble[9];
    char *header = arena_alloc(arena, length + 1);
    char *shape = fread(header, 1, length, file) == length ? strchr(header, '(') : NULL;
    if (!shape || !strstr(header, "f8', 'fortran_order': False")) return false;
    long counts[MAX_AXES] = {0};
    for (int a = 0; a < binding->model->dims; a++) counts[a] = strtol(shape + 1, &shape, 10);
    *out = samples_on_grid(binding, field, counts);
    size_t count = (size_t)samples_count(out);
    double *values = NEW_ARRAY(arena, double, count);
    out->values = values;
    return count > 0 && fread(values, sizeof *values, count, file) == count;
}

Status outcome_samples(Call *call, Arena *arena, const char *path, const Binding *binding,
                       int field, Samples *out) {
    errno = 0;
    FILE *file = fopen(path, "rb");
    Status status =
        file && read_npy(file, arena, binding, field, out) ? STATUS_DONE : unreadable(call, path);
    if (file) fclose(file);
    return status;
}

Status outcome_columns(Call *call, const char *path, Columns *out) {
    Text text = {.arena = call->arena};
    struct stat facts;
    errno = 0;
    if (stat(path, &facts) != 0 || !S_ISREG(facts.st_mode) || !file_read(path, &text))
        return unreadable(call, path);
    *out = (Columns){0};
    for (const char *row = strchr(text_string(&text), '\n'); row && *++row;
         row = strchr(row, '\n')) {
        const char *comma = row + strcspn(row, ",\n");
        PUSH(call->arena, out->first, number_at(row));
        PUSH(call->arena, out->second, *comma == ',' ? number_at(comma + 1) : NAN);
    }
    return STATUS_DONE;
}
