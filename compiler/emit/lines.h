/* All output goes through here, which indents it and keeps it narrow. */
#ifndef EMIT_LINES_H
#define EMIT_LINES_H

#include "base/diagnostics.h"

enum { LINE_WIDTH = 100 };

/* A line of code. A long one is broken between its outermost terms, or inside a long string. */
void put_line(Text *out, int depth, const char *format, ...) PRINTF_LIKE(3);

/* Any text, as `//` lines. */
void put_comment(Text *out, int depth, const char *format, ...) PRINTF_LIKE(3);

#endif
