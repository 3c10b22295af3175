/* Errors and warnings: a message, a span, notes and fixes. They are collected, then printed at
 * once. */
#ifndef BASE_DIAGNOSTICS_H
#define BASE_DIAGNOSTICS_H

#include "base/source.h"
#include "base/text.h"

#include <setjmp.h>
#include <stdbool.h>

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef struct {
    bool is_fix; /* printed as "help:", and else as "note:" */
    bool has_span;
    Span span;
    const char *text;
} Remark;

typedef struct {
    Severity severity;
    Span span;
    const char *message;
    LIST(Remark) remarks;
} Diagnostic;

typedef struct {
    Arena *arena;
    const Source *source;
    LIST(Diagnostic) all;
    jmp_buf *recovery; /* where diag_bail lands */
} Diagnostics;

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

void diag_error(Diagnostics *diag, Span span, const char *format, ...) PRINTF_LIKE(3);
void diag_warning(Diagnostics *diag, Span span, const char *format, ...) PRINTF_LIKE(3);

/* These add to the latest diagnostic. */
void diag_note(Diagnostics *diag, const char *format, ...) PRINTF_LIKE(2);
void diag_note_at(Diagnostics *diag, Span span, const char *format, ...) PRINTF_LIKE(3);
void diag_fix(Diagnostics *diag, const char *format, ...) PRINTF_LIKE(2);

int diag_count(const Diagnostics *diag, Severity severity);

/* Abandons the work in hand, after an error has been given. */
_Noreturn void diag_bail(Diagnostics *diag);
_Noreturn void diag_fail(Diagnostics *diag, Span span, const char *format, ...) PRINTF_LIKE(3);

/* Runs the statement, and sets `ok` to whether it finished without bailing. */
#define DIAG_TRY(diag, ok, statement)                                                              \
    do {                                                                                           \
        jmp_buf landing_;                                                                          \
        jmp_buf *const outer_ = (diag)->recovery;                                                  \
        (diag)->recovery = &landing_;                                                              \
        if (setjmp(landing_) == 0) {                                                               \
            statement;                                                                             \
            (ok) = true;                                                                           \
        } else {                                                                                   \
            (ok) = false;                                                                          \
        }                                                                                          \
        (diag)->recovery = outer_;                                                                 \
    } while (0)

/* All of them in the order of the file, repeats left out. */
void diag_render(const Diagnostics *diag, Text *out, bool colour);

/* The span's line and the carets under it, as a diagnostic shows them; ends in a line end. */
void diag_render_excerpt(const Source *source, Span span, Text *out);

/* The candidate that `word` is most likely a misspelling of, or NULL. */
const char *diag_nearest(const char *word, const char *const *candidates, int count);

#endif
