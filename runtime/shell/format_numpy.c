/* NumPy's formats. An .npy file is a short header and the values; an .npz file is a ZIP archive of
 * them, here stored without compression and with 64-bit sizes throughout. */
#include "shell/crc.h"
#include "shell/formats.h"

#include <stdlib.h>
#include <string.h>

#define NPY_ORDER (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<')

/* Bytes go to a stream, or into a checksum: ZIP wants that before the data. */
typedef struct {
    FILE *stream;
    FdsJoint *joint; /* that the stream belongs to, if levels go to it */
    const FdsCrcTable *table;
    uint32_t crc;
    uint64_t size;
} Sink;

static void pour(Sink *sink, const void *bytes, size_t length) {
    if (sink->stream)
        fwrite(bytes, 1, length, sink->stream);
    else
        sink->crc = fds_extend_crc(sink->table, sink->crc, bytes, length);
    sink->size += length;
}

/* A level, a list of coordinates or a number. */
typedef struct {
    const char *type;
    int dims;
    const FdsGrid
        *grid; /* a level is `view` on this grid, and a list the view's coordinates on `axis` */
    FdsView view;
    bool is_list;
    int axis;
    const void *number;
} NpyArray;

static void pour_level(Sink *sink, const FdsGrid *grid, FdsView view) {
    if (sink->stream && !sink->joint->team) {
        FDS_EACH_RUN (run, grid, view) pour(sink, run.values, run.length * sizeof(double));
        return;
    }
    if (sink->stream)
        fds_joint_put_level(sink->joint, grid, view, false);
    else
        sink->crc = fds_extend_crc_by_level(sink->table, sink->crc, grid, view);
    sink->size += fds_box_points(view.box) * sizeof(double);
}

static void pour_npy(Sink *sink, const NpyArray *array) {
    enum { HEADER = 128, PREAMBLE = 10 };
    FdsPhrase text = {""};
    fds_append(&text, "{'descr': '%c%s', 'fortran_order': False, 'shape': (", NPY_ORDER,
               array->type);
    for (int a = 0; a < array->dims; a++)
        fds_append(&text, "%s%td", a ? ", " : "", fds_extent(array->view, array->axis + a));
    fds_append(&text, "%s), }%*s", array->dims == 1 ? "," : "", HEADER, "");
    uint8_t header[HEADER] = {0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER - PREAMBLE, 0};
    memcpy(header + PREAMBLE, text.text, HEADER - PREAMBLE);
    header[HEADER - 1] = '\n';
    pour(sink, header, HEADER);
    if (array->number)
        pour(sink, array->number, sizeof(double));
    else if (!array->is_list)
        pour_level(sink, array->grid, array->view);
    for (ptrdiff_t i = array->view.box.lo[array->axis];
         array->is_list && i < array->view.box.hi[array->axis]; i++)
        pour(sink, &(double){fds_coordinate(array->grid, array->view, array->axis, i)},
             sizeof(double));
}

static NpyArray level_array(const FdsSnapshot *snapshot, int array) {
    const FdsGrid *grid = fds_grid(snapshot->solver);
    return (NpyArray){"f8", grid->dims, grid, .view = fds_array_view(snapshot, array)};
}

bool fds_write_npy(FdsJoint *out, const FdsSnapshot *snapshot) {
    NpyArray array = level_array(snapshot, 0);
    if (array.view.data) pour_npy(&(Sink){out->stream, .joint = out}, &array);
    return array.view.data;
}

typedef struct {
    Sink archive, directory;
    FdsCrcTable table;
    uint64_t members;
} Zip;

/* Little-endian numbers, one for each digit of `widths`, of that many bytes. */
static void pour_numbers(Sink *sink, const char *widths, const uint64_t *numbers) {
    for (int i = 0; widths[i]; i++)
        for (int byte = 0; byte < widths[i] - '0'; byte++)
            pour(sink, &(uint8_t){numbers[i] >> 8 * byte}, 1);
}
#define POUR_NUMBERS(sink, widths, ...) pour_numbers(sink, widths, (const uint64_t[]){__VA_ARGS__})

enum { ZIP64 = 45, UTF8_NAMES = 1 << 11, YEAR_1980 = 1 << 5 | 1 };

/* What a member's own header and its entry in the directory share, up to the name's length. */
static void pour_member_facts(Sink *sink, uint32_t crc, size_t name_length) {
    POUR_NUMBERS(sink, "222224442", ZIP64, UTF8_NAMES, 0, 0, YEAR_1980, crc, UINT32_MAX, UINT32_MAX,
                 name_length);
}

static void add_member(Zip *zip, const char *name, NpyArray array) {
    FdsPhrase file = {""};
    fds_append(&file, "%.500s.npy", name);
    size_t length = strlen(file.text);
    Sink sum = {.table = &zip->table};
    pour_npy(&sum, &array);

    POUR_NUMBERS(&zip->directory, "42", 0x02014b50, ZIP64);
    pour_member_facts(&zip->directory, sum.crc, length);
    POUR_NUMBERS(&zip->directory, "222244", 28, 0, 0, 0, 0, UINT32_MAX);
    pour(&zip->directory, file.text, length);
    POUR_NUMBERS(&zip->directory, "22888", 1, 24, sum.size, sum.size, zip->archive.size);

    POUR_NUMBERS(&zip->archive, "4", 0x04034b50);
    pour_member_facts(&zip->archive, sum.crc, length);
    POUR_NUMBERS(&zip->archive, "2", 20);
    pour(&zip->archive, file.text, length);
    POUR_NUMBERS(&zip->archive, "2288", 1, 16, sum.size, sum.size);
    pour_npy(&zip->archive, &array);
    zip->members++;
}

static void finish_zip(Zip *zip, const char *directory) {
    Sink *archive = &zip->archive;
    uint64_t start = archive->size, size = zip->directory.size;
    pour(archive, directory, size);
    POUR_NUMBERS(archive, "4822448888", 0x06064b50, 44, ZIP64, ZIP64, 0, 0, zip->members,
                 zip->members, size, start);
    POUR_NUMBERS(archive, "4484", 0x07064b50, 0, start + size, 1);
    POUR_NUMBERS(archive, "42222442", 0x06054b50, 0, 0, UINT16_MAX, UINT16_MAX, UINT32_MAX,
                 UINT32_MAX, 0);
}

/* x for the whole points and x_half for the half points, if an array lies on them. */
static void add_coordinates(Zip *zip, const FdsSnapshot *snapshot, int axis, bool half) {
    const char *name = snapshot->names->axes[axis];
    for (int i = 0; i < snapshot->count; i++) {
        FdsView view = fds_field(snapshot->solver, snapshot->arrays[i].field);
        if (view.half[axis] != half) continue;
        const NpyArray list = {"f8",        1, fds_grid(snapshot->solver), view, .is_list = true,
                               .axis = axis};
        add_member(zip, half ? fds_derived_name(snapshot->names, name, "half").text : name, list);
        return;
    }
}

/* step, t, and t_H for a field H that is staggered in time. */
static void add_times(Zip *zip, const FdsSnapshot *snapshot) {
    const FdsNames *names = snapshot->names;
    FdsClock clock = fds_clock(snapshot->solver);
    add_member(zip, names->time, (NpyArray){"f8", .number = &clock.t});
    add_member(zip, "step", (NpyArray){"i8", .number = &clock.step});
    for (int i = 0; i < snapshot->count; i++) {
        const FdsArray *array = &snapshot->arrays[i];
        double t = fds_field(snapshot->solver, array->field).t;
        if (t == clock.t) continue;
        add_member(zip, fds_derived_name(names, names->time, array->name.text).text,
                   (NpyArray){"f8", .number = &t});
    }
}

bool fds_write_npz(FdsJoint *out, const FdsSnapshot *snapshot) {
    char *directory = NULL;
    size_t size;
    Zip zip = {.archive = {out->stream, .joint = out},
               .directory.stream = open_memstream(&directory, &size)};
    if (fds_anywhere(out->team, !zip.directory.stream)) {
        if (zip.directory.stream) fclose(zip.directory.stream);
        free(directory);
        return false;
    }
    fds_fill_crc_table(&zip.table);
    bool found = true;
    for (int i = 0; found && i < snapshot->count; i++) {
        NpyArray array = level_array(snapshot, i);
        found = array.view.data;
        if (found) add_member(&zip, snapshot->arrays[i].name.text, array);
    }
    for (int a = 0; a < snapshot->names->dims; a++) {
        add_coordinates(&zip, snapshot, a, false);
        add_coordinates(&zip, snapshot, a, true);
    }
    if (snapshot->names->time) add_times(&zip, snapshot);
    bool whole = fclose(zip.directory.stream) == 0 && size == zip.directory.size && found;
    if (whole) finish_zip(&zip, directory);
    free(directory);
    return whole;
}
