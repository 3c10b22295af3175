/* Places in a source, and its characters. */
#include "base/source.h"

#include "base/text.h"

#include <utf8proc.h>

enum { FULL_WIDTH_HASH = 0xFF03 };

int32_t next_character(const char **text, const char *end) {
    int32_t character;
    utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)*text, end - *text, &character);
    *text += size > 0 ? size : 1;
    return size > 0 ? character : 0xFFFD;
}

Position source_position(const Source *source, int offset) {
    Position position = {1, 1};
    for (int at = 0; at < offset && at < source->length; at++) {
        if (source->text[at] == '\n')
            position = (Position){position.line + 1, 1};
        else
            position.column += (source->text[at] & 0xC0) != 0x80;
    }
    return position;
}

static bool is_blank(int32_t character) {
    return (character >= '\t' && character <= '\r') ||
           utf8proc_category(character) == UTF8PROC_CATEGORY_ZS;
}

static bool is_quote(int32_t character) {
    return character == '"' || character == 0x201C || character == 0x201D || character == 0xFF02;
}

const char *source_quote(const Source *source, Arena *arena, Span span) {
    Text quote = {.arena = arena};
    const char *end = source->text + (span.end < source->length ? span.end : source->length);
    bool in_comment = false, in_string = false, owes_space = false;
    for (const char *at = source->text + span.start; at < end;) {
        const char *start = at;
        int32_t character = next_character(&at, end);
        if (character == '\n') in_comment = in_string = false;
        if (!in_string && (character == '#' || character == FULL_WIDTH_HASH)) in_comment = true;
        if (in_comment || (!in_string && is_blank(character))) {
            owes_space = quote.length > 0;
            continue;
        }
        if (is_quote(character)) in_string = !in_string;
        if (owes_space) text_put(&quote, " ");
        owes_space = false;
        text_append(&quote, start, (size_t)(at - start));
    }
    return text_string(&quote);
}

int display_width(const char *text, size_t length) {
    int width = 0;
    for (const char *end = text + length; text < end;)
        width += utf8proc_charwidth(next_character(&text, end));
    return width;
}
