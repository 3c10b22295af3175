/* The separator and the decimal mark are told from the whole file. Where two readings give
 * different numbers and nothing in the file decides, that is an error. */
#include "data/table.h"

#include "data/decimal.h"
#include "data/decode.h"

#include <stdlib.h>
#include <strings.h>

ptrdiff_t fds_point_at(const FdsGrid *grid, int axis, double coordinate) {
    const ptrdiff_t known = fds_block(grid, axis).lo;
    double position =
        (double)known + (coordinate - grid->coordinate[axis][0][known]) / grid->step[axis];
    double index = round(position);
    bool fits = fabs(position - index) <= 0.05 && index >= 0 && index < (double)grid->count[axis];
    return fits ? (ptrdiff_t)index : -1;
}

bool fds_labels_take(FdsLabels *labels, const FdsGrid *grid, int axis, double value) {
    labels->not_coordinates |= fds_point_at(grid, axis, value) != labels->count;
    labels->not_from_0 |= value != (double)labels->count;
    labels->not_from_1 |= value != (double)++labels->count;
    return !labels->not_coordinates || !labels->not_from_0 || !labels->not_from_1;
}

int fds_axis_named(const FdsGrid *grid, const char *name, bool any_case) {
    for (int a = 0; a < grid->dims; a++) {
        size_t length = strlen(grid->name[a]);
        if ((any_case ? strncasecmp : strncmp)(name, grid->name[a], length) != 0) continue;
        if (strchr("([/", name[length + strspn(name + length, " ")])) return a;
    }
    return -1;
}

static bool read_either_way(const char *cell, double *value) {
    return fds_read_decimal(cell, '.', value) || fds_read_decimal(cell, ',', value);
}

/* What programs write where they have no number; such a row is no heading. */
static bool is_missing_value(const char *cell) {
    static const char *const words[] = {"", "nan", "inf", "infinity", "na", "n/a", "null", "none"};
    cell += (*cell == '-' || *cell == '+') && cell[1];
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (strcasecmp(cell, words[i]) == 0) return true;
    return *cell == '#';
}

/* As pandas writes ",0,1,2": a corner that is no number, then a label for each column. */
static bool labels_columns(const FdsRow *row, const FdsGrid *grid) {
    int last = grid->dims - 1;
    if (row->count != 1 + (last ? grid->count[last] : 1) || read_either_way(row->cells, NULL))
        return false;
    if (!last) return !*row->cells && strcmp(fds_cell(row, 1), "0") == 0;
    FdsLabels labels = {0};
    const char *cell = row->cells;
    for (ptrdiff_t i = 1; i < row->count; i++) {
        double value;
        cell = fds_next_cell(cell);
        if (!read_either_way(cell, &value) || !fds_labels_take(&labels, grid, last, value))
            return false;
    }
    return true;
}

static bool is_mostly_words(const FdsRow *row) {
    ptrdiff_t words = 0, numbers = 0;
    const char *cell = row->cells;
    for (ptrdiff_t i = 0; i < row->count; i++, cell = fds_next_cell(cell)) {
        bool is_number = read_either_way(cell, NULL);
        numbers += is_number;
        words += !is_number && !is_missing_value(cell);
    }
    return words > numbers || (words > 0 && words == numbers && !read_either_way(row->cells, NULL));
}

static bool names_an_axis(const FdsRow *row, const FdsGrid *grid) {
    const char *cell = row->cells;
    for (ptrdiff_t i = 0; i < row->count; i++, cell = fds_next_cell(cell))
        if (fds_axis_named(grid, cell, true) >= 0) return true;
    return false;
}

/* The heading is the last row above the numbers, unless that only gives the units of the one
 * before. */
static void find_heading(FdsTextTable *table, const FdsGrid *grid) {
    FdsRow *row = table->sheet.rows, *end = row + table->sheet.count;
    const FdsRow *with_axes = NULL;
    table->heading = NULL;
    for (; row < end && (row->is_comment || is_mostly_words(row)); row++) {
        if (names_an_axis(row, grid)) with_axes = row;
        table->heading = with_axes && with_axes->count >= row->count ? with_axes : row;
    }
    if (end - row == grid->count[0] + 1 && labels_columns(row, grid)) table->heading = row++;
    table->rows = row;
}

/* The last column, if it has a name, and words but not one digit. */
static bool ends_in_remarks(const FdsTextTable *table) {
    if (table->width < 2 || !*fds_column_name(table, table->width - 1)) return false;
    bool has_words = false;
    for (ptrdiff_t i = 0; i < table->height; i++) {
        const char *cell = fds_cell(&table->rows[i], table->margin + table->width - 1);
        if (strpbrk(cell, "0123456789")) return false;
        has_words |= !is_missing_value(cell);
    }
    return has_words;
}

static ptrdiff_t empty_cells_first(const FdsRow *row) {
    ptrdiff_t count = 0;
    while (!row->cells[count]) count++;
    return count;
}

/* Sets all but the values. */
static void find_block(FdsTextTable *table, const FdsGrid *grid) {
    find_heading(table, grid);
    table->height = table->width = table->margin = 0;
    for (FdsRow *row = table->rows; row < table->sheet.rows + table->sheet.count; row++) {
        if (row->is_comment) continue;
        ptrdiff_t margin = empty_cells_first(row);
        if (table->height == 0 || margin < table->margin) table->margin = margin;
        if (row->count > table->width) table->width = row->count;
        table->rows[table->height++] = *row;
    }
    /* A column that has a name is not margin, however empty it is. */
    if (table->heading && table->heading->count == table->width &&
        empty_cells_first(table->heading) < table->margin)
        table->margin = empty_cells_first(table->heading);
    table->width -= table->margin;
    table->width -= ends_in_remarks(table);
}

const char *fds_column_name(const FdsTextTable *table, ptrdiff_t column) {
    return table->heading ? fds_cell(table->heading, table->margin + column) : "";
}

/* On one axis, "1,5" is two columns or one number. */
typedef enum { TWO_COLUMNS, DECIMAL_COMMAS, EITHER } CommaReading;

static bool is_whole_number(const char *cell) { return !cell[strspn(cell, "0123456789")]; }

static CommaReading reading_of_commas(const FdsTextTable *table, const FdsGrid *grid) {
    if (table->sheet.separator != ',' || grid->dims != 1 || table->width != 2 || table->margin ||
        table->height == 1 || (table->heading && table->heading->count == 2))
        return TWO_COLUMNS;
    bool labelled = true, telltale = table->heading;
    FdsLabels labels = {0};
    for (const FdsRow *row = table->rows; row < table->rows + table->height; row++) {
        const char *whole = row->cells, *fraction = fds_cell(row, 1);
        size_t digits = strspn(fraction, "0123456789");
        if (!*whole || !is_whole_number(whole + (*whole == '-')) || strchr(fraction, '.') ||
            (*fraction && !digits))
            return TWO_COLUMNS;
        labelled = fds_labels_take(&labels, grid, 0, (double)strtoll(whole, NULL, 10));
        telltale |= !*fraction || (*fraction == '0' && digits > 1) || digits > 5 ||
                    fraction[digits] || strcmp(whole, "-0") == 0;
    }
    if (telltale && !labelled) return DECIMAL_COMMAS;
    /* With the wrong count of rows neither reading fits, and the shape is what to report. */
    return table->height == grid->count[0] ? EITHER : TWO_COLUMNS;
}

static FdsStatus split_table(FdsTextTable *table, const char *text, const FdsReader *reader) {
    if (fds_sheet_split(&table->sheet, text, fds_find_separator(text), reader))
        return reader->error->status;
    find_block(table, reader->grid);
    CommaReading reading = reading_of_commas(table, reader->grid);
    if (reading == TWO_COLUMNS) return FDS_OK;
    const FdsRow *row = table->rows;
    while (row->count < 2) row++;
    if (reading == EITHER)
        return fds_reject(
            reader,
            "line %td: `%.30s,%.30s` may be two columns, or one number with a decimal "
            "comma\nhelp: use decimal points, or name two columns in a heading",
            row->line, row->cells, fds_cell(row, 1));
    fds_sheet_release(&table->sheet);
    if (fds_sheet_split(&table->sheet, text, '\n', reader)) return reader->error->status;
    find_block(table, reader->grid);
    return FDS_OK;
}

typedef struct {
    const char *text; /* NULL if none was seen */
    ptrdiff_t line;
} Witness;

/* One cell such as 0,5 settles the file. Cells such as 1,234 settle nothing: then commas are
 * decimal between semicolons, and points anywhere else. */
static FdsStatus find_mark(const FdsTextTable *table, const FdsReader *reader, char *mark) {
    Witness point = {0}, comma = {0}, doubt = {0};
    char usual = strchr(";\n", table->sheet.separator) ? ',' : '.', unusual = ',' + '.' - usual;
    for (const FdsRow *row = table->rows; row < table->rows + table->height; row++) {
        const char *cell = row->cells;
        for (ptrdiff_t i = 0; i < row->count; i++, cell = fds_next_cell(cell)) {
            bool by_point = fds_read_decimal(cell, '.', NULL);
            bool by_comma = fds_read_decimal(cell, ',', NULL);
            Witness *witness = by_point != by_comma                ? (by_point ? &point : &comma)
                               : by_point && strchr(cell, unusual) ? &doubt
                                                                   : NULL;
            if (witness && !witness->text) *witness = (Witness){cell, row->line};
        }
    }
    *mark = point.text ? '.' : comma.text ? ',' : usual;
    if (point.text && comma.text)
        return fds_reject(reader,
                          "line %td has a decimal point (`%.30s`), but line %td a decimal comma "
                          "(`%.30s`)\nhelp: use one of them throughout",
                          point.line, point.text, comma.line, comma.text);
    if (point.text || comma.text || !doubt.text) return FDS_OK;
    return fds_reject(reader,
                      "line %td: the `%c` in `%.30s` may be a decimal mark, or group thousands\n"
                      "help: save it with commas between cells, decimal points and no grouping",
                      doubt.line, unusual, doubt.text);
}

/* As much as a message shows: one short line of whole characters. */
static int shown_length(const char *cell) {
    int length = 0;
    while (cell[length] && cell[length] != '\n' && (length < 40 || (cell[length] & 0xC0) == 0x80))
        length++;
    return length;
}

static FdsStatus convert_row(const FdsTextTable *table, const FdsRow *row, char mark,
                             double *values, const FdsReader *reader) {
    const char *cell = fds_cell(row, table->margin);
    for (ptrdiff_t i = 0; i < table->width; i++, cell = fds_next_cell(cell)) {
        ptrdiff_t column = table->margin + i + 1;
        double value;
        if (column > row->count || !*cell)
            return fds_reject(reader, "line %td, column %td is empty; every point needs a value",
                              row->line, column);
        bool is_number = fds_read_decimal(cell, mark, &value);
        if (!is_number || !isfinite(value))
            return fds_reject(reader, "line %td, column %td: `%.*s` is %s", row->line, column,
                              shown_length(cell), cell, is_number ? "too large" : "not a number");
        values[i] = value;
    }
    return FDS_OK;
}

static FdsStatus convert_table(FdsTextTable *table, const FdsReader *reader) {
    char mark;
    if (table->height == 0) return fds_reject(reader, "it holds no row of numbers");
    if (find_mark(table, reader, &mark)) return FDS_BAD_SCHEME;
    /* Counted, because one wide row among many short ones must not claim their product. */
    size_t cells = 0;
    for (ptrdiff_t i = 0; i < table->height; i++) cells += table->rows[i].count;
    table->values = calloc(cells, sizeof *table->values);
    if (!table->values) return fds_reject_for_memory(reader);
    for (ptrdiff_t i = 0; i < table->height; i++)
        if (convert_row(table, &table->rows[i], mark, table->values + i * table->width, reader))
            return FDS_BAD_SCHEME;
    return FDS_OK;
}

FdsStatus fds_text_table_read(FdsTextTable *table, const FdsReader *reader) {
    *table = (FdsTextTable){.height = 0};
    char *text = fds_read_text(reader);
    if (!text) return reader->error->status;
    FdsStatus status = split_table(table, text, reader);
    free(text);
    return status ? status : convert_table(table, reader);
}

void fds_text_table_release(FdsTextTable *table) {
    fds_sheet_release(&table->sheet);
    free(table->values);
}
