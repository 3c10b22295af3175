/* The text of a file, decoded to UTF-8 with LF line ends, and places in it. */
#ifndef BASE_SOURCE_H
#define BASE_SOURCE_H

#include "base/arena.h"

#include <stdbool.h>
#include <stdint.h>

enum { SOURCE_MAX_BYTES = 1 << 20 };

/* Bytes [start, end) of a source's text. */
typedef struct {
    int start, end;
} Span;

typedef struct {
    const char *path; /* as the user gave it */
    const char *text;
    int length;
    const char *code_page; /* "GBK" or "Windows-1252" if one had to be guessed, and else NULL */
    bool had_crlf;
} Source;

typedef struct {
    int line, column; /* from 1; the column counts characters */
} Position;

/* Both return NULL and say why in `*problem` if there is no text to be had. */
Source *source_read(Arena *arena, const char *path, const char **problem);
Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t length,
                      const char **problem);

Position source_position(const Source *source, int offset);

/* What the span says, on one line: comments dropped and white space folded. */
const char *source_quote(const Source *source, Arena *arena, Span span);

/* Terminal columns that UTF-8 text takes, whatever the locale. */
int display_width(const char *text, size_t length);

/* The character at `*text`, which moves past it. A byte that is not UTF-8 gives U+FFFD. */
int32_t next_character(const char **text, const char *end);

static inline Span span_join(Span first, Span last) { return (Span){first.start, last.end}; }

#endif
