/* Bytes to text. A byte-order mark decides the encoding; without one, UTF-8, GBK and Windows-1252
 * are tried in turn. */
#include "base/source.h"

#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <utf8proc.h>

typedef struct {
    const char *at;
    size_t length;
} Bytes;

static bool starts_with(Bytes bytes, const char *mark, size_t length) {
    return bytes.length >= length && memcmp(bytes.at, mark, length) == 0;
}

/* The line of the first byte that is not UTF-8, or 0. */
static int first_bad_line(Bytes bytes) {
    int line = 1;
    for (size_t at = 0; at < bytes.length;) {
        int32_t character;
        utf8proc_ssize_t size = utf8proc_iterate((const uint8_t *)bytes.at + at,
                                                 (utf8proc_ssize_t)(bytes.length - at), &character);
        if (size < 0) return line;
        line += character == '\n';
        at += (size_t)size;
    }
    return 0;
}

static bool convert(Arena *arena, const char *encoding, Bytes *bytes) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return false;
    size_t left = bytes->length, room = 3 * left;
    char *in = (char *)bytes->at, *text = arena_alloc(arena, room + 1), *out = text;
    bool converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (converted) *bytes = (Bytes){text, (size_t)(out - text)};
    return converted;
}

/* The next byte beyond ASCII that is code, and in no comment or string; or the length. `at` must
 * be in code. */
static size_t next_high_byte(Bytes bytes, size_t at) {
    bool in_comment = false, in_string = false;
    for (; at < bytes.length; at++) {
        char byte = bytes.at[at];
        if (byte == '\n' || byte == '\r') in_comment = in_string = false;
        if (byte == '"') in_string = !in_string;
        if (byte == '#' && !in_string) in_comment = true;
        if (!in_comment && !in_string && (unsigned char)byte >= 0x80) break;
    }
    return at;
}

/* `½µ` in Windows-1252 is also a Chinese character in GBK, which could not stand outside a
 * comment. So a file whose code holds such signs and no other high bytes is not GBK. */
static bool has_only_western_signs(Bytes bytes) {
    static const char signs[] = "\x96\xA0\xB2\xB3\xB5\xB7\xB9\xBC\xBD\xBE\xD7";
    size_t first = next_high_byte(bytes, 0), at = first;
    while (at < bytes.length && strchr(signs, bytes.at[at])) at = next_high_byte(bytes, at + 1);
    return first < bytes.length && at == bytes.length;
}

/* Whether the code's first sign is Greek or mathematics in UTF-8. In a code page those bytes are
 * nothing that the language has, so the file is UTF-8 with some damage. */
static bool code_is_utf8(Bytes bytes) {
    size_t first = next_high_byte(bytes, 0);
    const char *at = bytes.at + first;
    return first < bytes.length && strchr("\xC2\xCE\xCF\xE2", *at) &&
           next_character(&at, bytes.at + bytes.length) != 0xFFFD;
}

/* Returns the problem, if there is one. */
static const char *to_utf8(Arena *arena, Bytes *bytes, Source *source) {
    if (starts_with(*bytes, "\xFF\xFE\0\0", 4) || starts_with(*bytes, "\0\0\xFE\xFF", 4))
        return "it is UTF-32 text; save it as UTF-8";
    if (starts_with(*bytes, "\xFF\xFE", 2) || starts_with(*bytes, "\xFE\xFF", 2)) {
        if (!convert(arena, bytes->at[0] == '\xFF' ? "UTF-16LE" : "UTF-16BE", bytes))
            return "it is marked as UTF-16, but is damaged or cut short; save it again as UTF-8";
    }
    if (starts_with(*bytes, "PK\3\4", 4) || starts_with(*bytes, "{\\rtf", 5) ||
        starts_with(*bytes, "%PDF-", 5))
        return "it is a document or an archive, not plain text; save it as plain text in UTF-8";
    if (memchr(bytes->at, 0, bytes->length))
        return "it holds zero bytes, so it is not text, or is UTF-16 without a byte-order mark; "
               "save it as UTF-8";
    int bad_line = first_bad_line(*bytes);
    if (!bad_line) return NULL;
    if (starts_with(*bytes, "\xEF\xBB\xBF", 3) || code_is_utf8(*bytes))
        return arena_printf(arena,
                            "it is UTF-8, but line %d holds a byte that is not; type that line "
                            "again and save it as UTF-8",
                            bad_line);
    source->code_page = "GBK";
    if (!has_only_western_signs(*bytes) && convert(arena, "GBK", bytes)) return NULL;
    source->code_page = "Windows-1252";
    if (convert(arena, "CP1252", bytes)) return NULL;
    return arena_printf(arena, "line %d is not UTF-8, GBK or Windows-1252; save the file as UTF-8",
                        bad_line);
}

/* Drops what only marks the file's ends, and makes every line end an LF. */
static void take_lines(Arena *arena, Bytes bytes, Source *source) {
    while (starts_with(bytes, "\xEF\xBB\xBF", 3)) bytes = (Bytes){bytes.at + 3, bytes.length - 3};
    if (bytes.length && bytes.at[bytes.length - 1] == '\x1A') bytes.length--;
    Text text = {.arena = arena};
    for (const char *at = bytes.at, *end = at + bytes.length; at < end;) {
        const char *start = at;
        int32_t character = next_character(&at, end);
        if (character == '\r' && at < end && *at == '\n')
            source->had_crlf = true;
        else if (character == '\r' || character == 0x85 || character == 0x2028 ||
                 character == 0x2029)
            text_put(&text, "\n");
        else
            text_append(&text, start, (size_t)(at - start));
    }
    source->text = text_string(&text);
    source->length = (int)text.length;
}

Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t length,
                      const char **problem) {
    if (length > SOURCE_MAX_BYTES) {
        *problem = arena_printf(arena, "it is larger than %d MiB, the limit for a scheme",
                                SOURCE_MAX_BYTES >> 20);
        return NULL;
    }
    Source *source = NEW(arena, Source);
    source->path = path;
    Bytes text = {length ? bytes : "", length};
    const char *fault = to_utf8(arena, &text, source);
    if (fault) {
        *problem = fault;
        return NULL;
    }
    take_lines(arena, text, source);
    return source;
}

Source *source_read(Arena *arena, const char *path, const char **problem) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        *problem = strerror(errno);
        return NULL;
    }
    Text bytes = {.arena = arena};
    char chunk[1 << 14];
    while (bytes.length <= SOURCE_MAX_BYTES && !feof(file) && !ferror(file))
        text_append(&bytes, chunk, fread(chunk, 1, sizeof chunk, file));
    bool failed = ferror(file);
    if (failed) *problem = strerror(errno);
    fclose(file);
    return failed ? NULL : source_decode(arena, path, bytes.bytes, bytes.length, problem);
}
