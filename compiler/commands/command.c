/* How a call ends: its errors on standard error, and its text or its one JSON object. */
#include "commands/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Call *call_new(Arena *arena) {
    Call *call = NEW(arena, Call);
    call->arena = call->out.arena = call->diag.arena = arena;
    call->json.out = NEW(arena, Text);
    call->json.out->arena = arena;
    json_open_object(&call->json, NULL);
    return call;
}

bool wants_colour(int descriptor) {
    const char *refused = getenv("NO_COLOR"), *terminal = getenv("TERM");
    return isatty(descriptor) && !(refused && *refused) && terminal &&
           strcmp(terminal, "dumb") != 0;
}

Status call_fail(Call *call, Status status, const char *format, ...) {
    Text message = {.arena = call->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    const char *label = wants_colour(STDERR_FILENO) ? "\033[1;31merror:\033[0m" : "error:";
    fprintf(stderr, "fdsc: %s %s\n", label, text_string(&message));
    if (!call->failure) call->failure = text_string(&message);
    return status;
}

Status call_print_diagnostics(Call *call) {
    Diagnostics fresh = call->diag;
    fresh.all.count -= call->diagnostics_printed;
    if (fresh.all.count > 0) {
        fresh.all.items += call->diagnostics_printed;
        if (option_given(call, "--strict"))
            EACH (i, fresh.all) fresh.all.items[i].severity = SEVERITY_ERROR;
        Text text = {.arena = call->arena};
        diag_render(&fresh, &text, wants_colour(STDERR_FILENO));
        fputs(text_string(&text), stderr);
        call->diagnostics_printed = call->diag.all.count;
    }
    return diag_count(&call->diag, SEVERITY_ERROR) ? STATUS_BAD_SCHEME : STATUS_DONE;
}

static void add_remarks(Json *json, const char *key, const Diagnostic *diagnostic, bool fixes) {
    json_open_list(json, key);
    EACH (i, diagnostic->remarks) {
        const Remark *remark = &diagnostic->remarks.items[i];
        if (remark->is_fix == fixes) json_string(json, NULL, remark->text);
    }
    json_close_list(json);
}

static void add_diagnostic(Json *json, const Source *source, const Diagnostic *diagnostic) {
    Position start = source_position(source, diagnostic->span.start);
    json_open_object(json, NULL);
    json_string(json, "severity", diagnostic->severity == SEVERITY_ERROR ? "error" : "warning");
    json_string(json, "file", source->path);
    json_number(json, "line", start.line);
    json_number(json, "column", start.column);
    json_string(json, "message", diagnostic->message);
    add_remarks(json, "notes", diagnostic, false);
    add_remarks(json, "help", diagnostic, true);
    json_close_object(json);
}

static bool repeats_earlier(const Diagnostics *diag, int which) {
    const Diagnostic *all = diag->all.items;
    for (int i = 0; i < which; i++)
        if (all[i].span.start == all[which].span.start &&
            strcmp(all[i].message, all[which].message) == 0)
            return true;
    return false;
}

static void add_diagnostics(Json *json, const Diagnostics *diag) {
    enum { MOST = 100 };
    json_open_list(json, "diagnostics");
    for (int i = 0; i < diag->all.count && i < MOST; i++)
        if (!repeats_earlier(diag, i)) add_diagnostic(json, diag->source, &diag->all.items[i]);
    json_close_list(json);
}

static const char *first_error(const Call *call) {
    if (call->failure) return call->failure;
    EACH (i, call->diag.all)
        if (call->diag.all.items[i].severity == SEVERITY_ERROR)
            return call->diag.all.items[i].message;
    return NULL;
}

static void close_json(Call *call, Status status) {
    const char *error = first_error(call);
    if (error) {
        json_string(&call->json, "error", error);
        json_number(&call->json, "status", status);
    }
    if (call->diag.source) add_diagnostics(&call->json, &call->diag);
    json_close_object(&call->json);
    text_put(call->json.out, "\n");
}

Status call_finish(Call *call, Status status) {
    Status verdict = call_print_diagnostics(call);
    if (status == STATUS_DONE) status = verdict;
    if (call->wants_json) close_json(call, status);
    const Text *result = call->wants_json ? call->json.out : &call->out;
    if (fwrite(text_string(result), 1, result->length, stdout) != result->length || fflush(stdout))
        return call_fail(call, STATUS_FAILED, "cannot write to standard output: %s",
                         strerror(errno));
    return status;
}
