/* Lays a table of numbers on the grid. It is either a matrix, with a row for each line of points
 * along the last axis, or a list with a row for each point: its coordinates and its value. */
#include "data/table.h"

#include "engine/box.h"

enum { WIDEST_LIST = 256 };

static ptrdiff_t grid_points(const FdsGrid *grid) {
    return grid->count[0] * grid->count[1] * grid->count[2];
}

/* Points are numbered in the order of a NumPy array. */
static void store_numbered(const FdsReader *reader, ptrdiff_t number, double value) {
    const ptrdiff_t *count = reader->grid->count;
    fds_store_loaded(reader,
                     (ptrdiff_t[]){number / count[2] / count[1], number / count[2] % count[1],
                                   number % count[2]},
                     value);
}

static bool starts_with_labels(const FdsTextTable *table, const FdsGrid *grid, FdsLabels *labels) {
    for (ptrdiff_t i = 0; i < table->height; i++)
        if (!fds_labels_take(labels, grid, 0, table->values[i * table->width])) return false;
    return true;
}

/* A list whose column of values is empty or missing, which would pass for a matrix. */
static bool lacks_values(const FdsTextTable *table, const FdsGrid *grid) {
    if (table->width != 1) return false;
    return fds_axis_named(grid, fds_column_name(table, 0), false) >= 0 ||
           (*fds_column_name(table, 1) && starts_with_labels(table, grid, &(FdsLabels){0}));
}

static bool is_matrix(const FdsTextTable *table, const FdsGrid *grid) {
    if (table->height * table->width != grid_points(grid)) return false;
    if (fds_axis_named(grid, fds_column_name(table, 0), false) >= 0) return false;
    return table->width == grid->count[grid->dims - 1] || (grid->dims == 1 && table->width == 1);
}

/* A matrix under a heading, with a first column that labels its rows. */
static bool is_labelled_matrix(const FdsTextTable *table, const FdsGrid *grid) {
    if (!table->heading || table->height != grid->count[0] || grid->dims == 3 ||
        table->width != 1 + grid->count[1] || table->heading->count != table->margin + table->width)
        return false;
    const char *corner = fds_column_name(table, 0);
    FdsLabels labels = {0};
    if (!starts_with_labels(table, grid, &labels)) return false;
    /* Under a name, counting numbers may be data, or the coordinates of another grid. */
    return !*corner || (grid->dims == 2 && !labels.not_coordinates);
}

static FdsStatus place_matrix(const FdsTextTable *table, ptrdiff_t first, const FdsReader *reader) {
    ptrdiff_t number = 0;
    for (ptrdiff_t row = 0; row < table->height; row++)
        for (ptrdiff_t column = first; column < table->width; column++)
            store_numbered(reader, number++, table->values[row * table->width + column]);
    return FDS_OK;
}

typedef struct {
    ptrdiff_t of_axis[FDS_AXES], of_value;
} ListColumns;

/* By name where the heading has it, and else the first that is free. */
static void choose_axis_columns(const FdsTextTable *table, const FdsGrid *grid,
                                bool taken[WIDEST_LIST], ListColumns *columns) {
    for (int a = 0; a < FDS_AXES; a++) columns->of_axis[a] = -1;
    for (int any_case = 0; any_case < 2; any_case++)
        for (ptrdiff_t i = 0; i < table->width; i++) {
            int axis = fds_axis_named(grid, fds_column_name(table, i), any_case);
            if (taken[i] || axis < 0 || columns->of_axis[axis] >= 0) continue;
            columns->of_axis[axis] = i;
            taken[i] = true;
        }
    for (int a = 0; a < grid->dims; a++)
        for (ptrdiff_t i = 0; columns->of_axis[a] < 0; i++) {
            if (!taken[i]) columns->of_axis[a] = i;
            taken[i] = true;
        }
}

/* The unnamed index that pandas puts first, and what --exact adds. */
static bool is_side_column(const FdsTextTable *table, ptrdiff_t column) {
    const char *name = fds_column_name(table, column), *suffix = strrchr(name, '_');
    if (!*name) return column == 0 && *fds_column_name(table, 1);
    return suffix && strcmp(suffix, "_exact") == 0;
}

static FdsStatus choose_columns(const FdsTextTable *table, const FdsReader *reader,
                                ListColumns *columns) {
    bool taken[WIDEST_LIST] = {false};
    ptrdiff_t spare = table->width - reader->grid->dims - 1;
    for (ptrdiff_t i = 0; i < table->width && spare > 0; i++) {
        taken[i] = is_side_column(table, i);
        spare -= taken[i];
    }
    choose_axis_columns(table, reader->grid, taken, columns);
    for (columns->of_value = 0; taken[columns->of_value];) columns->of_value++;
    if (spare == 0) return FDS_OK;
    fds_reject_shape(reader, (FdsShape){2, {table->height, table->width}});
    fds_add_note(reader,
                 "\nnote: as a list of points it has %td columns of values, not one"
                 "\nhelp: --out FIELD=PATH writes one field to a file",
                 spare + 1);
    return FDS_BAD_SCHEME;
}

static FdsStatus place_list(const FdsTextTable *table, const FdsReader *reader) {
    const FdsGrid *grid = reader->grid;
    ListColumns columns;
    if (choose_columns(table, reader, &columns)) return FDS_BAD_SCHEME;
    for (ptrdiff_t i = 0; i < table->height; i++) store_numbered(reader, i, NAN);
    for (ptrdiff_t i = 0; i < table->height; i++) {
        const double *row = table->values + i * table->width;
        ptrdiff_t at[FDS_AXES] = {0};
        for (int a = 0; a < grid->dims; a++) {
            at[a] = fds_point_at(grid, a, row[columns.of_axis[a]]);
            if (at[a] >= 0) continue;
            fds_reject_shape(reader, (FdsShape){2, {table->height, table->width}});
            fds_add_note(reader,
                         "\nnote: as a list of points it has %s = %s in line %td, "
                         "where the grid has no point",
                         grid->name[a],
                         fds_cell(&table->rows[i], table->margin + columns.of_axis[a]),
                         table->rows[i].line);
            return FDS_BAD_SCHEME;
        }
        const double *point = fds_loaded_point(reader, at);
        if (point && !isnan(*point))
            return fds_reject(reader, "line %td gives a point for the second time",
                              table->rows[i].line);
        fds_store_loaded(reader, at, row[columns.of_value]);
    }
    return FDS_OK;
}

/* A list whose coordinates are named has the shape that they span. */
static bool shape_of_list(const FdsTextTable *table, const FdsGrid *grid, FdsShape *shape) {
    *shape = (FdsShape){.dims = grid->dims};
    ptrdiff_t run = 1;
    for (int a = grid->dims - 1; a >= 0; a--) {
        if (a >= table->width - 1 || fds_axis_named(grid, fds_column_name(table, a), true) != a)
            return false;
        ptrdiff_t count = 1;
        while (count * run < table->height &&
               table->values[count * run * table->width + a] != table->values[a])
            count++;
        shape->count[a] = count;
        run *= count;
    }
    return run == table->height;
}

static FdsStatus reject_table(const FdsTextTable *table, const FdsReader *reader) {
    FdsShape shape;
    if (!shape_of_list(table, reader->grid, &shape)) {
        shape = (FdsShape){2, {table->height, table->width}};
        if (reader->grid->dims == 1 && (table->height == 1 || table->width == 1))
            shape = (FdsShape){1, {table->height * table->width}};
    }
    fds_reject_shape(reader, shape);
    if (reader->grid->dims == 3)
        fds_add_note(reader, "\nnote: a matrix for this grid has %td rows of %td values",
                     reader->grid->count[0] * reader->grid->count[1], reader->grid->count[2]);
    if (table->heading)
        fds_add_note(reader, "\nnote: line %td was taken as a heading", table->heading->line);
    for (const FdsRow *row = table->rows + 1; row < table->rows + table->height; row++) {
        if (row->line == row[-1].line + 1) continue;
        fds_add_note(reader, "\nnote: line %td is empty, and was passed over", row[-1].line + 1);
        break;
    }
    return FDS_BAD_SCHEME;
}

static FdsStatus place_table(const FdsTextTable *table, const FdsReader *reader) {
    const FdsGrid *grid = reader->grid;
    if (lacks_values(table, grid))
        return fds_reject(reader, "it has the column `%.40s`, but no values beside it",
                          fds_column_name(table, 0));
    if (is_matrix(table, grid)) return place_matrix(table, 0, reader);
    if (is_labelled_matrix(table, grid)) return place_matrix(table, 1, reader);
    if (table->height == grid_points(grid) && table->width > grid->dims &&
        table->width <= WIDEST_LIST)
        return place_list(table, reader);
    return reject_table(table, reader);
}

FdsStatus fds_read_csv(const FdsReader *reader) {
    FdsTextTable table;
    FdsStatus status = fds_text_table_read(&table, reader);
    if (!status) status = place_table(&table, reader);
    fds_text_table_release(&table);
    return status;
}
