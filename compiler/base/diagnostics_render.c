/* Diagnostics as text:
 *
 *     heat.fds:9:13: error: `sin` needs brackets round its argument
 *         9 | initial u = sin x
 *           |             ^^^
 *           = help: write `sin(x)`
 */
#include "base/diagnostics.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum {
    MOST_SHOWN = 20,
    WINDOW = 120,      /* characters of a line that are shown */
    WINDOW_LEAD = 40,  /* of them, before the span */
    LONGEST_TEXT = 900 /* bytes of a message */
};

typedef struct {
    const char *bold, *frame, *mark, *plain;
} Palette;

static const Palette NO_COLOUR = {"", "", "", ""};
static const Palette ERROR_COLOUR = {"\033[1m", "\033[1;34m", "\033[1;31m", "\033[0m"};
static const Palette WARNING_COLOUR = {"\033[1m", "\033[1;34m", "\033[1;33m", "\033[0m"};
static const Palette NOTE_COLOUR = {"\033[1m", "\033[1;34m", "\033[1;36m", "\033[0m"};

/* Writes text so that it cannot steer the terminal or hide anything. Returns its width. */
static int put_visible(Text *out, const char *at, const char *end) {
    size_t before = out->length;
    while (at < end) {
        const char *start = at;
        int32_t character = next_character(&at, end);
        utf8proc_category_t category = utf8proc_category(character);
        if (character == '\t')
            text_put(out, "    ");
        else if (character == 0xFFFD || category == UTF8PROC_CATEGORY_CC ||
                 category == UTF8PROC_CATEGORY_CF)
            text_put(out, "\xEF\xBF\xBD");
        else
            text_append(out, start, (size_t)(at - start));
    }
    return display_width(text_string(out) + before, out->length - before);
}

/* Moves by up to `count` characters, backwards if it is negative, and stays in the line. */
static int move_in_line(const Source *source, int at, int count) {
    const char *text = source->text;
    for (; count < 0 && at > 0 && text[at - 1] != '\n'; count += (text[at] & 0xC0) != 0x80) at--;
    for (; count > 0 && at < source->length && text[at] != '\n'; count -= (text[at] & 0xC0) != 0x80)
        at++;
    return at;
}

static int clamp(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static Span window_round(const Source *source, int offset) {
    Span line = {move_in_line(source, offset, -source->length),
                 move_in_line(source, offset, source->length)};
    int start = move_in_line(source, offset, -WINDOW_LEAD);
    int last_start = move_in_line(source, line.end, -WINDOW);
    if (last_start < start) start = last_start;
    return (Span){start, move_in_line(source, start, WINDOW)};
}

static int gutter_width(int line) {
    int digits = 1;
    while (line /= 10) digits++;
    return digits < 5 ? 5 : digits;
}

static void put_excerpt(const Source *source, Span span, const Palette *palette, Text *out) {
    const char *text = source->text;
    int start = clamp(span.start, 0, source->length);
    int line = source_position(source, start).line, gutter = gutter_width(line);
    Span shown = window_round(source, start);
    int end = clamp(span.end, start, shown.end);

    text_printf(out, "%s%*d |%s ", palette->frame, gutter, line, palette->plain);
    bool is_cut = shown.start > 0 && text[shown.start - 1] != '\n';
    if (is_cut) text_put(out, "…");
    int indent = is_cut + put_visible(out, text + shown.start, text + start);
    int carets = put_visible(out, text + start, text + end);
    put_visible(out, text + end, text + shown.end);
    if (shown.end < source->length && text[shown.end] != '\n') text_put(out, "…");

    text_printf(out, "\n%s%*s |%s %*s%s^", palette->frame, gutter, "", palette->plain, indent, "",
                palette->mark);
    while (--carets > 0) text_put(out, "^");
    text_printf(out, "%s\n", palette->plain);
}

void diag_render_excerpt(const Source *source, Span span, Text *out) {
    put_excerpt(source, span, &NO_COLOUR, out);
}

/* A message that quotes a huge expression loses its middle; its further lines are indented. */
static void put_message(Text *out, const char *message, int indent) {
    const char *end = message + strlen(message);
    if (end - message > LONGEST_TEXT) {
        const char *cut = message + LONGEST_TEXT / 3, *rest = end - LONGEST_TEXT / 3;
        while ((*cut & 0xC0) == 0x80) cut++;
        while ((*rest & 0xC0) == 0x80) rest++;
        put_visible(out, message, cut);
        text_put(out, " … ");
        message = rest;
    }
    for (const char *stop; (stop = strchr(message, '\n')); message = stop + 1) {
        put_visible(out, message, stop);
        text_printf(out, "\n%*s", indent, "");
    }
    put_visible(out, message, end);
}

static void put_located(const Source *source, Span span, const char *label, const char *message,
                        const Palette *palette, Text *out) {
    Position at = source_position(source, span.start);
    text_put(out, palette->bold);
    put_visible(out, source->path, source->path + strlen(source->path));
    text_printf(out, ":%d:%d: %s%s:%s %s", at.line, at.column, palette->mark, label, palette->plain,
                palette->bold);
    put_message(out, message, 2);
    text_printf(out, "%s\n", palette->plain);
    put_excerpt(source, span, palette, out);
}

static void put_diagnostic(const Source *source, const Diagnostic *it, bool colour, Text *out) {
    bool is_error = it->severity == SEVERITY_ERROR;
    const Palette *palette = !colour ? &NO_COLOUR : is_error ? &ERROR_COLOUR : &WARNING_COLOUR;
    const Palette *aside = colour ? &NOTE_COLOUR : &NO_COLOUR;
    put_located(source, it->span, is_error ? "error" : "warning", it->message, palette, out);
    int gutter = gutter_width(source_position(source, it->span.start).line);
    for (int i = 0; i < it->remarks.count && i < MOST_SHOWN; i++) {
        const Remark *remark = &it->remarks.items[i];
        const char *label = remark->is_fix ? "help" : "note";
        if (remark->has_span) {
            put_located(source, remark->span, label, remark->text, aside, out);
            continue;
        }
        text_printf(out, "%s%*s = %s%s:%s ", aside->frame, gutter, "", aside->mark, label,
                    aside->plain);
        put_message(out, remark->text, gutter + (int)strlen(" = note: "));
        text_put(out, "\n");
    }
}

static int by_place(const void *first, const void *second) {
    const Diagnostic *a = *(const Diagnostic *const *)first;
    const Diagnostic *b = *(const Diagnostic *const *)second;
    if (a->span.start != b->span.start) return a->span.start < b->span.start ? -1 : 1;
    return (a > b) - (a < b);
}

static bool is_among(const Diagnostic *it, const Diagnostic *const *others, int count) {
    for (int i = 0; i < count; i++)
        if (others[i]->span.start == it->span.start && others[i]->severity == it->severity &&
            strcmp(others[i]->message, it->message) == 0)
            return true;
    return false;
}

void diag_render(const Diagnostics *diag, Text *out, bool colour) {
    const Diagnostic **sorted = NEW_ARRAY(diag->arena, const Diagnostic *, diag->all.count + 1);
    EACH (i, diag->all) sorted[i] = &diag->all.items[i];
    qsort(sorted, (size_t)diag->all.count, sizeof *sorted, by_place);

    /* Each severity has its own cap, so that warnings cannot crowd out an error. */
    const Diagnostic *shown[2 * MOST_SHOWN];
    int count = 0, of_severity[2] = {0, 0};
    EACH (i, diag->all) {
        if (is_among(sorted[i], shown, count)) continue;
        if (++of_severity[sorted[i]->severity] > MOST_SHOWN) continue;
        shown[count++] = sorted[i];
        put_diagnostic(diag->source, sorted[i], colour, out);
    }
    if (of_severity[SEVERITY_ERROR] > MOST_SHOWN)
        text_printf(out, "note: only the first %d errors are shown\n", MOST_SHOWN);
    if (of_severity[SEVERITY_WARNING] > MOST_SHOWN)
        text_printf(out, "note: only the first %d warnings are shown\n", MOST_SHOWN);
}
