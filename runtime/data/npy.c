/* NumPy's .npy: a magic word, a version, a Python dictionary that gives the type, order and shape,
 * then the values. These are converted block by block, straight into the array. */
#include "data/reader.h"

#include "engine/box.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NPY_HEADER = 1 << 16, NPY_BLOCK = 1 << 14 };

typedef struct {
    char kind; /* f, i, u or b */
    int size;  /* in bytes */
    bool big_endian, fortran_order;
    FdsShape shape;
} NpyLayout;

static uint64_t unsigned_at(const uint8_t *bytes, int size, bool big_endian) {
    uint64_t bits = 0;
    for (int i = 0; i < size; i++) bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
    return bits;
}

static const char *past_spaces(const char *at) { return at + strspn(at, " \t\r\n"); }

/* What follows `'key':`, or "" if there is no such key. */
static const char *entry_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    if (!at || !at[strlen(key)]) return "";
    at = past_spaces(at + strlen(key) + 1);
    return *at == ':' ? past_spaces(at + 1) : "";
}

static bool parse_shape(const char *at, FdsShape *shape) {
    if (*at != '(') return false;
    for (at = past_spaces(at + 1); *at != ')'; at = past_spaces(at + (*at == ','))) {
        size_t digits = strspn(at, "0123456789");
        if (digits == 0 || digits > 18 || shape->dims == FDS_MOST_DIMS) return false;
        shape->count[shape->dims++] = (ptrdiff_t)strtoll(at, NULL, 10);
        /* Python 2 wrote 5L. */
        at = past_spaces(at + digits + (at[digits] == 'L'));
    }
    return true;
}

static const char *unreadable_type(char kind) {
    switch (kind) {
    case 'c': return "complex numbers";
    case 'f': return "floats of extended precision";
    case 'O': return "Python objects";
    case 'S':
    case 'U': return "text";
    case 'M':
    case 'm': return "dates or times";
    default: return "records or raw bytes";
    }
}

/* Such as '<f8'. */
static FdsStatus parse_type(const FdsReader *reader, const char *at, NpyLayout *layout) {
    bool plain = (at[0] == '\'' || at[0] == '"') && at[1] && strchr("<>|=", at[1]) && at[2];
    layout->kind = plain ? at[2] : 'V';
    if (plain && at[3] && strchr("1248", at[3]) && at[4] == at[0]) layout->size = at[3] - '0';
    if (!layout->size || !strchr(layout->size == 1 ? "iub" : "fiu", layout->kind))
        return fds_reject(reader, "it holds %s\nhelp: save real numbers: array.astype(float)",
                          unreadable_type(layout->kind));
    layout->big_endian = at[1] == '>' || (at[1] != '<' && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    return FDS_OK;
}

static FdsStatus parse_npy_header(const FdsReader *reader, const char *header, NpyLayout *layout) {
    const char *type = entry_of(header, "descr"), *order = entry_of(header, "fortran_order");
    layout->fortran_order = strncmp(order, "True", 4) == 0;
    if (*type && parse_type(reader, type, layout)) return FDS_BAD_SCHEME;
    if (!*type || (!layout->fortran_order && strncmp(order, "False", 5) != 0) ||
        !parse_shape(entry_of(header, "shape"), &layout->shape))
        return fds_reject(reader, "its header is damaged");
    return FDS_OK;
}

static FdsStatus read_npy_header(const FdsReader *reader, NpyLayout *layout) {
    uint8_t start[8], length_bytes[4];
    if (fread(start, sizeof start, 1, reader->stream) != 1)
        return fds_reject(reader, "its header is damaged");
    int version = start[6], size = version == 1 ? 2 : 4;
    if (version < 1 || version > 3)
        return fds_reject(reader, "its .npy version is %d, and only 1 to 3 are known", version);
    bool whole = fread(length_bytes, size, 1, reader->stream) == 1;
    size_t length = whole ? unsigned_at(length_bytes, size, false) : 0;
    if (length > LONGEST_NPY_HEADER) return fds_reject(reader, "its header is damaged");
    char *header = calloc(length + 1, 1);
    if (!header) return fds_reject_for_memory(reader);
    FdsStatus status = fread(header, length, 1, reader->stream) == 1
                           ? parse_npy_header(reader, header, layout)
                           : fds_reject(reader, "its header is damaged");
    free(header);
    return status;
}

static double half_precision(uint64_t bits) {
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                  : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                 : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double npy_value(const NpyLayout *layout, const uint8_t *bytes) {
    union {
        uint64_t bits;
        double value;
    } wide;
    if (layout->size == 8 && layout->big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        memcpy(&wide.bits, bytes, 8);
    else
        wide.bits = unsigned_at(bytes, layout->size, layout->big_endian);
    if (layout->kind == 'f' && layout->size == 8) return wide.value;
    if (layout->kind == 'f' && layout->size == 2) return half_precision(wide.bits);
    if (layout->kind == 'f') {
        float narrow;
        memcpy(&narrow, &(uint32_t){wide.bits}, sizeof narrow);
        return narrow;
    }
    uint64_t sign = layout->kind == 'i' ? (uint64_t)1 << (8 * layout->size - 1) : 0;
    return wide.bits & sign ? -(double)(sign - (wide.bits ^ sign)) : (double)wide.bits;
}

static FdsStatus reject_npy_value(const FdsReader *reader, const ptrdiff_t at[FDS_AXES],
                                  double value) {
    fds_reject(reader, "the value at [");
    for (int a = 0; a < reader->grid->dims; a++)
        fds_add_note(reader, "%s%td", a ? ", " : "", at[a]);
    fds_add_note(reader, "] is %s", isnan(value) ? "NaN" : "infinite");
    return FDS_BAD_SCHEME;
}

/* The line of points that starts at `at` and runs along `axis`. */
static FdsStatus read_npy_line(const FdsReader *reader, const NpyLayout *layout, int axis,
                               ptrdiff_t at[FDS_AXES]) {
    const FdsGrid *grid = reader->grid;
    uint8_t block[NPY_BLOCK];
    /* A rank passes over the lines of others. Some rank reads the last, and sees if it is cut
     * short. */
    for (int a = 0; a < grid->dims && grid->portion.team; a++)
        if (a != axis && !fds_keeps_index(grid, a, at[a]))
            return fseeko(reader->stream, (off_t)(grid->count[axis] * layout->size), SEEK_CUR) == 0
                       ? FDS_OK
                       : fds_reject(reader, "%s", strerror(errno));
    for (at[axis] = 0; at[axis] < grid->count[axis];) {
        size_t count = fds_least(grid->count[axis] - at[axis], NPY_BLOCK / layout->size);
        if (fread(block, layout->size, count, reader->stream) != count)
            return fds_reject(reader, "it is cut short: it ends before its last value");

        for (size_t i = 0; i < count; i++, at[axis]++) {
            double value = npy_value(layout, block + i * layout->size);
            if (!isfinite(value)) return reject_npy_value(reader, at, value);
            fds_store_loaded(reader, at, value);
        }
    }
    return FDS_OK;
}

FdsStatus fds_read_npy(const FdsReader *reader) {
    const FdsGrid *grid = reader->grid;
    NpyLayout layout = {.size = 0};
    if (read_npy_header(reader, &layout)) return reader->error->status;
    if (layout.shape.dims != grid->dims ||
        memcmp(layout.shape.count, grid->count, grid->dims * sizeof *grid->count) != 0)
        return fds_reject_shape(reader, layout.shape);
    /* The axes from the fastest in the file to the slowest; those that the grid lacks come last. */
    int axes[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++)
        axes[a] = layout.fortran_order || a >= grid->dims ? a : grid->dims - 1 - a;
    ptrdiff_t at[FDS_AXES];
    for (at[axes[2]] = 0; at[axes[2]] < grid->count[axes[2]]; at[axes[2]]++)
        for (at[axes[1]] = 0; at[axes[1]] < grid->count[axes[1]]; at[axes[1]]++)
            if (read_npy_line(reader, &layout, axes[0], at)) return FDS_BAD_SCHEME;
    if (fgetc(reader->stream) == EOF) return FDS_OK;
    return fds_reject(reader,
                      "it goes on after its last value: it holds several arrays, or is damaged");
}
