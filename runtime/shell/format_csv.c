/* CSV with a heading and a row a point: the coordinates, then the arrays. Names in a scheme hold
 * only letters, digits and '_', so none needs quotes. */
#include "shell/formats.h"

#include <stdlib.h>
#include <string.h>

/* Where a column's values are. The solver holds one exact solution at a time, so all but the last
 * of them are copied. */
typedef struct {
    const double *data;
    double *copy;
} CsvColumn;

static bool find_column(CsvColumn *column, const FdsSnapshot *snapshot, int array) {
    const FdsGrid *grid = fds_grid(snapshot->solver);
    FdsView view = fds_array_view(snapshot, array);
    column->data = view.data;
    if (!view.data) return false;
    if (!snapshot->arrays[array].exact || array == snapshot->count - 1) return true;
    column->copy = malloc((fds_box_points(view.box) + 1) * sizeof(double));
    if (!column->copy) return false;
    double *next = column->copy;
    FDS_EACH_RUN (run, grid, view) {
        memcpy(next, run.values, run.length * sizeof(double));
        next += run.length;
    }
    return true;
}

static void write_csv_rows(FILE *stream, const FdsSnapshot *snapshot, const CsvColumn *columns) {
    const FdsGrid *grid = fds_grid(snapshot->solver);
    FdsView view = fds_field(snapshot->solver, snapshot->arrays[0].field);
    int last = grid->dims - 1;
    ptrdiff_t point = 0;
    FDS_EACH_RUN (run, grid, view) {
        FdsPhrase outer = {""};
        for (int a = 0; a < last; a++)
            fds_append(&outer, "%s,", fds_number(fds_coordinate(grid, view, a, run.at[a])).text);
        for (ptrdiff_t i = 0; i < run.length && !ferror(stream); i++, point++) {
            fputs(outer.text, stream);
            fputs(fds_number(fds_coordinate(grid, view, last, run.at[last] + i)).text, stream);
            for (const CsvColumn *column = columns; column < columns + snapshot->count; column++) {
                double value =
                    column->copy ? column->copy[point] : column->data[run.values - view.data + i];
                fputc(',', stream);
                fputs(fds_number(value).text, stream);
            }
            fputc('\n', stream);
        }
    }
}

bool fds_write_csv(FILE *stream, const FdsSnapshot *snapshot) {
    const FdsNames *names = snapshot->names;
    for (int a = 0; a < names->dims; a++) fprintf(stream, "%s%s", a ? "," : "", names->axes[a]);
    for (int i = 0; i < snapshot->count; i++) fprintf(stream, ",%s", snapshot->arrays[i].name.text);
    fputc('\n', stream);
    CsvColumn *columns = calloc(snapshot->count, sizeof *columns);
    bool found = columns;
    for (int i = 0; found && i < snapshot->count; i++)
        found = find_column(&columns[i], snapshot, i);
    if (found) write_csv_rows(stream, snapshot, columns);
    for (int i = 0; columns && i < snapshot->count; i++) free(columns[i].copy);
    free(columns);
    return found;
}
