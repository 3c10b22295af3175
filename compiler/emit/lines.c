#include "emit/lines.h"

#include <string.h>

enum { INDENT = 4 };

/* How bad it is to break at the space before `next`; brackets count far more. */
static int badness(char before, const char *next) {
    if (before == ',' || before == '=') return before == '=' ? 30 : 0;
    if (next[0] == '?' || next[0] == ':' || !strncmp(next, "&&", 2) || !strncmp(next, "||", 2))
        return 1;
    if ((next[0] == '+' || next[0] == '-') && next[1] == ' ') return 2;
    return (next[0] == '*' || next[0] == '/') && next[1] == ' ' ? 3 : 1000;
}

/* Where to end the first line of `code`, given `room` columns; NULL if it fits. Within a string,
 * `*in_string`. */
static const char *best_break(const char *code, int room, bool *in_string) {
    const char *best = NULL, *in_text = NULL;
    int least = 0, brackets = 0, column = 0;
    bool quoted = false;
    for (const char *c = code; *c; c++) {
        column += (*c & 0xc0) != 0x80;
        if (column > room && (best || in_text)) {
            *in_string = !best || (in_text && best - code < room / 3 && in_text > best);
            return *in_string ? in_text : best;
        }
        if (quoted && *c == '\\')
            c++, column++;
        else if (*c == '"')
            quoted = !quoted;
        else if (quoted && column > room / 2 && column < room && (c[-1] == ' ' || *c == '^') &&
                 c[1] != '"')
            in_text = c;
        if (quoted) continue;
        brackets += !!strchr("([{", *c) - !!strchr(")]}", *c);
        if (*c != ' ' || c == code) continue;
        int cost = badness(c[-1], c + 1) + 4 * brackets + (column < room / 3 ? 40 : 0);
        if (!best || cost <= least) best = c, least = cost;
    }
    return NULL;
}

static const char *formatted(Arena *arena, const char *format, va_list arguments) {
    Text text = {.arena = arena};
    text_vprintf(&text, format, arguments);
    return text_string(&text);
}

void put_line(Text *out, int depth, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *code = formatted(out->arena, format, arguments);
    va_end(arguments);
    for (int indent = INDENT * depth;; indent = INDENT * (depth + 1)) {
        bool in_string = false;
        const char *end = *code == '#' ? NULL : best_break(code, LINE_WIDTH - indent, &in_string);
        text_printf(out, "%*s%.*s%s\n", *code ? indent : 0, "",
                    (int)(end ? (size_t)(end - code) : strlen(code)), code, in_string ? "\"" : "");
        if (!end) return;
        code = in_string ? arena_printf(out->arena, "\"%s", end) : end + 1;
    }
}

void put_comment(Text *out, int depth, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = (char *)formatted(out->arena, format, arguments);
    va_end(arguments);
    /* A line end would close the comment, and a backslash or a trigraph could carry it on. */
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '\\' || (*c == '?' && c[1] == '?')) *c = ' ';
    for (const char *at = text; *at;) {
        const char *end = at + strcspn(at, " ");
        while (*end) {
            const char *further = end + 1 + strcspn(end + 1, " ");
            if (INDENT * depth + 3 + display_width(at, (size_t)(further - at)) > LINE_WIDTH) break;
            end = further;
        }
        text_printf(out, "%*s// %.*s\n", INDENT * depth, "", (int)(end - at), at);
        at = end + (*end == ' ');
    }
}
