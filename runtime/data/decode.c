/* Only digits, signs and separators matter, and every code page agrees on their bytes. So a file
 * that is not Unicode needs no tables: the letters of its heading become '?'. */
#include "data/decode.h"

#include <stdlib.h>
#include <string.h>

enum { NOT_A_CHARACTER = 0x110000, DOS_END_OF_FILE = 0x1A };

typedef struct {
    const uint8_t *at, *end;
    int unit; /* bytes: 1, 2 or 4 */
    bool big_endian, legacy;
} Encoded;

static uint32_t take_utf8(Encoded *in) {
    uint32_t code = *in->at++;
    if (code < 0x80) return code;
    int more = 1 + (code >= 0xE0) + (code >= 0xF0);
    if (code < 0xC2 || code > 0xF4 || in->end - in->at < more) return NOT_A_CHARACTER;
    for (code &= 0x3F >> more; more > 0; more--) {
        if ((*in->at & 0xC0) != 0x80) return NOT_A_CHARACTER;
        code = code << 6 | (*in->at++ & 0x3F);
    }
    return code < 0x80 ? NOT_A_CHARACTER : code;
}

/* GBK's full-width forms and space, and Windows-1252's no-break space and dash. */
static uint32_t take_legacy(Encoded *in) {
    uint32_t code = *in->at++, next = in->at < in->end ? *in->at : 0;
    if (code < 0x80) return code;
    if (code >= 0xA1 && next >= 0xA1) {
        in->at++;
        return code == 0xA3 ? next - 0x80 : code == 0xA1 && next == 0xA1 ? ' ' : '?';
    }
    return code == 0xA0 ? ' ' : code == 0x96 ? '-' : '?';
}

static uint32_t take_character(Encoded *in) {
    if (in->unit == 1) return in->legacy ? take_legacy(in) : take_utf8(in);
    uint32_t code = 0;
    for (int i = 0; i < in->unit; i++)
        code = code << 8 | in->at[in->big_endian ? i : in->unit - 1 - i];
    in->at += in->unit;
    return code;
}

/* Wide text shows by its mark, or by the zeros in its first character. */
static Encoded detect_encoding(const uint8_t *bytes, size_t length) {
    Encoded in = {bytes, bytes + length, 1, false, false};
    if (length >= 2 && (!bytes[0] || !bytes[1] || bytes[0] + bytes[1] == 0xFE + 0xFF)) {
        in.big_endian = !bytes[0] || bytes[0] == 0xFE;
        const uint8_t *high = bytes + (in.big_endian ? 0 : 2);
        in.unit = length >= 4 && !high[0] && !high[1] ? 4 : 2;
    }
    for (Encoded trial = in; in.unit == 1 && !in.legacy && trial.at < trial.end;)
        in.legacy = take_utf8(&trial) >= NOT_A_CHARACTER;
    return in;
}

static uint32_t plain_form(uint32_t code) {
    if (code < 0x80) return code;
    if (code >= 0xFF01 && code <= 0xFF5E) return code - 0xFF01 + '!';
    if (code == 0x2212 || (code >= 0x2010 && code <= 0x2013)) return '-';
    if (code == 0xA0 || code == 0x202F || code == 0x3000 || (code >= 0x2000 && code <= 0x200A))
        return ' ';
    if (code == 0x2019) return '\'';
    return code > 0xFFFF || code >> 11 == 0xD800 >> 11 ? '?' : code;
}

static bool is_invisible(uint32_t code) {
    return code == 0xFEFF || (code >= 0x200B && code <= 0x200F);
}

static char *put_utf8(char *out, uint32_t code) {
    int more = (code >= 0x80) + (code >= 0x800);
    *out++ = (char)((more == 0 ? 0 : more == 1 ? 0xC0 : 0xE0) | code >> 6 * more);
    while (more-- > 0) *out++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return out;
}

/* False if the bytes are not text. */
static bool decode_into(char *out, Encoded in) {
    uint32_t before = 0;
    while (in.end - in.at >= in.unit) {
        uint32_t code = plain_form(take_character(&in));
        if (code == DOS_END_OF_FILE && in.at == in.end) break;
        if (code < ' ' && code != '\t' && code != '\n' && code != '\r') return false;
        if (!is_invisible(code) && !(code == '\n' && before == '\r'))
            out = put_utf8(out, code == '\r' ? '\n' : code);
        before = code;
    }
    memcpy(out, "\n", 2);
    return in.at == in.end;
}

char *fds_read_text(const FdsReader *reader) {
    long length = fseek(reader->stream, 0, SEEK_END) == 0 ? ftell(reader->stream) : -1;
    rewind(reader->stream);
    uint8_t *bytes = length < 0 ? NULL : malloc(length + 1);
    /* Two bytes of UTF-16 may become three. */
    char *text = bytes ? malloc(length + length / 2 + 2) : NULL;
    FdsStatus status = FDS_OK;
    if (!text)
        status = fds_reject_for_memory(reader);
    else if (fread(bytes, 1, length, reader->stream) != (size_t)length)
        status = fds_reject(reader, "it cannot be read to its end");
    else if (!decode_into(text, detect_encoding(bytes, length)))
        status = fds_reject(reader, "it is neither text nor an .npy file");
    free(bytes);
    if (!status) return text;
    free(text);
    return NULL;
}
