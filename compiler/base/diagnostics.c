#include "base/diagnostics.h"

#include <stdlib.h>

#define FORMATTED(diag, text, format)                                                              \
    Text text = {.arena = (diag)->arena};                                                          \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    text_vprintf(&text, format, arguments);                                                        \
    va_end(arguments)

static void add(Diagnostics *diag, Severity severity, Span span, const Text *message) {
    PUSH(diag->arena, diag->all,
         (Diagnostic){.severity = severity, .span = span, .message = text_string(message)});
}

static void remark(Diagnostics *diag, Remark addition) {
    PUSH(diag->arena, diag->all.items[diag->all.count - 1].remarks, addition);
}

void diag_error(Diagnostics *diag, Span span, const char *format, ...) {
    FORMATTED(diag, message, format);
    add(diag, SEVERITY_ERROR, span, &message);
}

void diag_warning(Diagnostics *diag, Span span, const char *format, ...) {
    FORMATTED(diag, message, format);
    add(diag, SEVERITY_WARNING, span, &message);
}

void diag_note(Diagnostics *diag, const char *format, ...) {
    FORMATTED(diag, note, format);
    remark(diag, (Remark){.text = text_string(&note)});
}

void diag_note_at(Diagnostics *diag, Span span, const char *format, ...) {
    FORMATTED(diag, note, format);
    remark(diag, (Remark){.has_span = true, .span = span, .text = text_string(&note)});
}

void diag_fix(Diagnostics *diag, const char *format, ...) {
    FORMATTED(diag, fix, format);
    remark(diag, (Remark){.is_fix = true, .text = text_string(&fix)});
}

int diag_count(const Diagnostics *diag, Severity severity) {
    int count = 0;
    EACH (i, diag->all) count += diag->all.items[i].severity == severity;
    return count;
}

void diag_bail(Diagnostics *diag) {
    if (!diag->recovery) abort();
    longjmp(*diag->recovery, 1);
}

void diag_fail(Diagnostics *diag, Span span, const char *format, ...) {
    FORMATTED(diag, message, format);
    add(diag, SEVERITY_ERROR, span, &message);
    diag_bail(diag);
}
