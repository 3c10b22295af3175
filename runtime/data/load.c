#include "data/load.h"

#include "data/reader.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static void extend_error(FdsError *error, const char *format, va_list arguments) {
    size_t length = strlen(error->text);
    vsnprintf(error->text + length, sizeof error->text - length, format, arguments);
}

FdsStatus fds_reject(const FdsReader *reader, const char *format, ...) {
    fds_fail(reader->error, FDS_BAD_SCHEME, reader->place, "cannot load %.400s: ", reader->path);
    va_list arguments;
    va_start(arguments, format);
    extend_error(reader->error, format, arguments);
    va_end(arguments);
    return FDS_BAD_SCHEME;
}

void fds_add_note(const FdsReader *reader, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    extend_error(reader->error, format, arguments);
    va_end(arguments);
}

FdsStatus fds_reject_for_memory(const FdsReader *reader) {
    fds_reject(reader, "out of memory");
    return reader->error->status = FDS_FAILED;
}

/* The first of an index's images that this rank has; past its last index if there is none. */
static ptrdiff_t first_image(const FdsGrid *grid, FdsBox kept, int axis, ptrdiff_t index) {
    const ptrdiff_t count = grid->count[axis];
    if (!fds_is_cut(grid, axis) || !grid->periodic[axis])
        return index < kept.lo[axis] ? kept.hi[axis] : index;
    return kept.lo[axis] + ((index - kept.lo[axis]) % count + count) % count;
}

bool fds_keeps_index(const FdsGrid *grid, int axis, ptrdiff_t index) {
    const FdsBox kept = fds_storage_box(grid);
    return first_image(grid, kept, axis, index) < kept.hi[axis];
}

void fds_store_loaded(const FdsReader *reader, const ptrdiff_t at[FDS_AXES], double value) {
    const FdsGrid *grid = reader->grid;
    if (!grid->portion.team) {
        reader->array[fds_offset(grid, at)] = value;
        return;
    }
    const FdsBox kept = fds_storage_box(grid);
    ptrdiff_t first[FDS_AXES], period[FDS_AXES];
    for (int a = 0; a < FDS_AXES; a++) {
        first[a] = first_image(grid, kept, a, at[a]);
        period[a] = grid->periodic[a] ? grid->count[a] : kept.hi[a] - kept.lo[a];
    }
    for (ptrdiff_t i = first[0]; i < kept.hi[0]; i += period[0])
        for (ptrdiff_t j = first[1]; j < kept.hi[1]; j += period[1])
            for (ptrdiff_t k = first[2]; k < kept.hi[2]; k += period[2])
                reader->array[fds_offset(grid, (ptrdiff_t[]){i, j, k})] = value;
}

/* As NumPy prints it: (5,) or (5, 4). */
static void add_shape(const FdsReader *reader, int dims, const ptrdiff_t *count) {
    fds_add_note(reader, "(");
    for (int a = 0; a < dims; a++) fds_add_note(reader, "%s%td", a ? ", " : "", count[a]);
    fds_add_note(reader, "%s)", dims == 1 ? "," : "");
}

FdsStatus fds_reject_shape(const FdsReader *reader, FdsShape shape) {
    const FdsGrid *grid = reader->grid;
    fds_reject(reader, "its shape is ");
    add_shape(reader, shape.dims, shape.count);
    fds_add_note(reader, ", but the grid's is ");
    add_shape(reader, grid->dims, grid->count);
    bool reversed = shape.dims == grid->dims, one_short = reversed;
    for (int a = 0; a < grid->dims && shape.dims == grid->dims; a++) {
        reversed &= shape.count[a] == grid->count[grid->dims - 1 - a];
        one_short &= shape.count[a] == grid->count[a] - 1 && !grid->periodic[a] &&
                     !grid->centred[a][0] && !grid->centred[a][1];
    }
    if (reversed)
        fds_add_note(reader, "\nhelp: transpose it: the first index runs along the first grid");
    if (one_short) fds_add_note(reader, "\nnote: an axis of N cells has N + 1 points");
    return FDS_BAD_SCHEME;
}

static const char *foreign_format(const char *start) {
    static const struct {
        const char *magic, *name;
    } formats[] = {{"PK\3\4", "an archive, such as .npz or .xlsx"},
                   {"\xD0\xCF\x11\xE0", "an Excel workbook"},
                   {"\x89HDF", "an HDF5 file"},
                   {"\x1F\x8B", "compressed"},
                   {"MATLAB 5", "a MATLAB file"},
                   {"<?xml", "an XML file, such as .vti"},
                   {"FDSCHKPT", "a checkpoint, for --resume"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (strncmp(start, formats[i].magic, strlen(formats[i].magic)) == 0) return formats[i].name;
    return NULL;
}

FdsStatus fds_read_array(const FdsReader *reader) {
    char start[9] = "";
    if (fread(start, 1, sizeof start - 1, reader->stream) == 0 && !ferror(reader->stream))
        return fds_reject(reader, "it is empty");
    if (ferror(reader->stream) || fseek(reader->stream, 0, SEEK_SET) != 0)
        return fds_reject(reader, "%s", strerror(errno));
    if (strncmp(start, "\x93NUMPY", 6) == 0) return fds_read_npy(reader);
    const char *foreign = foreign_format(start), *ending = strrchr(reader->path, '.');
    if (foreign)
        return fds_reject(reader, "it is %s\nhelp: save the one array as .npy or .csv", foreign);
    if (ending && strcasecmp(ending, ".npy") == 0)
        return fds_reject(reader, "it is not an .npy file\nhelp: write it with numpy.save");
    return fds_read_csv(reader);
}

FdsStatus fds_load(const char *path, const FdsGrid *grid, double *array, const FdsPlace *place,
                   FdsError *error) {
    FdsReader reader = {NULL, grid, array, path, place, error};
    struct stat node;
    /* A pipe or a device might never end. */
    if (stat(path, &node) == 0 && !S_ISREG(node.st_mode))
        return fds_reject(&reader, S_ISDIR(node.st_mode) ? "it is a folder" : "it is not a file");
    reader.stream = fopen(path, "rb");
    if (!reader.stream)
        return fds_reject(&reader, "%s",
                          errno == ENOENT ? "there is no such file" : strerror(errno));
    FdsStatus status = fds_read_array(&reader);
    fclose(reader.stream);
    return status;
}
