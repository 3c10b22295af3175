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
    column->copy = malloc((fds_box_points(fds_own(grid, view.box)) + 1) * sizeof(double));
    if (fds_anywhere(grid->portion.team, !column->copy)) return false;
    double *next = column->copy;
    FDS_EACH_RUN (run, grid, view) {
        memcpy(next, run.values, run.length * sizeof(double));
        next += run.length;
    }
    return true;
}

/* `point` is how many of this rank's points come before the run. */
static void write_csv_run(FILE *stream, const FdsRun *run, ptrdiff_t point,
                          const CsvColumn *columns, int count) {
    const int last = run->grid->dims - 1;
    FdsPhrase outer = {""};
    for (int a = 0; a < last; a++)
        fds_append(&outer, "%s,",
                   fds_number(fds_coordinate(run->grid, run->view, a, run->at[a])).text);
    for (ptrdiff_t i = 0; i < run->length && !ferror(stream); i++) {
        fputs(outer.text, stream);
        fputs(fds_number(fds_coordinate(run->grid, run->view, last, run->at[last] + i)).text,
              stream);
        for (const CsvColumn *column = columns; column < columns + count; column++) {
            fputc(',', stream);
            fputs(fds_number(column->copy ? column->copy[point + i]
                                          : column->data[run->values - run->view.data + i])
                      .text,
                  stream);
        }
        fputc('\n', stream);
    }
}

/* A stretch is one rank's part of a line of points. Adds each run's length to its stretch's entry,
 * and if `writes`, first puts the run where that entry says. False if there is no memory. */
static bool pass_over_stretches(FdsJoint *out, const FdsSnapshot *snapshot,
                                const CsvColumn *columns, uint64_t *entries, bool writes) {
    const FdsGrid *grid = fds_grid(snapshot->solver);
    const FdsView view = fds_field(snapshot->solver, snapshot->arrays[0].field);
    const int last = grid->dims - 1;
    ptrdiff_t point = 0;
    bool whole = true;
    FDS_EACH_RUN (run, grid, view) {
        char *text = NULL;
        size_t length = 0;
        FILE *stream = open_memstream(&text, &length);
        if (stream) write_csv_run(stream, &run, point, columns, snapshot->count);
        whole &= stream && !ferror(stream);
        whole &= stream && fclose(stream) == 0;
        uint64_t *entry =
            entries + fds_run_number(&run) / fds_extent(view, last) * grid->portion.parts[last] +
            grid->portion.place[last];
        if (writes && whole) out->team->write_text(out->shared, (int64_t)*entry, text, length);
        *entry += length;
        point += run.length;
        free(text);
    }
    return !fds_anywhere(out->team, !whole);
}

/* Rows differ in length, so the ranks make them once to measure them and once to write them. */
static bool write_csv_together(FdsJoint *out, const FdsSnapshot *snapshot,
                               const CsvColumn *columns) {
    const FdsGrid *grid = fds_grid(snapshot->solver);
    const FdsView view = fds_field(snapshot->solver, snapshot->arrays[0].field);
    const int last = grid->dims - 1;
    const ptrdiff_t count =
        fds_box_points(view.box) / fds_most(1, fds_extent(view, last)) * grid->portion.parts[last];
    uint64_t *entries = calloc(count + 1, sizeof *entries);
    bool whole = !fds_anywhere(out->team, !entries) && entries &&
                 pass_over_stretches(out, snapshot, columns, entries + 1, false);
    if (whole) {
        out->team->add_words(out->team, entries + 1, count);
        for (ptrdiff_t i = 0; i < count; i++) entries[i + 1] += entries[i];
        const int64_t start = fds_joint_reserve(out, (int64_t)entries[count]);
        for (ptrdiff_t i = 0; i < count; i++) entries[i] += (uint64_t)start;
        whole = out->fault || pass_over_stretches(out, snapshot, columns, entries, true);
    }
    free(entries);
    return whole;
}

static bool write_csv_rows(FdsJoint *out, const FdsSnapshot *snapshot, const CsvColumn *columns) {
    if (out->team) return write_csv_together(out, snapshot, columns);
    ptrdiff_t point = 0;
    FDS_EACH_RUN (run, fds_grid(snapshot->solver),
                  fds_field(snapshot->solver, snapshot->arrays[0].field)) {
        write_csv_run(out->stream, &run, point, columns, snapshot->count);
        point += run.length;
    }
    return true;
}

bool fds_write_csv(FdsJoint *out, const FdsSnapshot *snapshot) {
    const FdsNames *names = snapshot->names;
    for (int a = 0; a < names->dims; a++)
        fprintf(out->stream, "%s%s", a ? "," : "", names->axes[a]);
    for (int i = 0; i < snapshot->count; i++)
        fprintf(out->stream, ",%s", snapshot->arrays[i].name.text);
    fputc('\n', out->stream);
    CsvColumn *columns = calloc(snapshot->count, sizeof *columns);
    bool found = !fds_anywhere(out->team, !columns) && columns;
    for (int i = 0; found && i < snapshot->count; i++)
        found = find_column(&columns[i], snapshot, i);
    found = found && write_csv_rows(out, snapshot, columns);
    for (int i = 0; columns && i < snapshot->count; i++) free(columns[i].copy);
    free(columns);
    return found;
}
