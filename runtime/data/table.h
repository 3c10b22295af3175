/* The block of numbers in a CSV file, found among its titles, headings and empty rows. */
#ifndef FDS_TABLE_H
#define FDS_TABLE_H

#include "data/sheet.h"

typedef struct {
    FdsSheet sheet;
    const FdsRow *heading; /* the row that names the columns, or NULL */
    FdsRow *rows;
    ptrdiff_t height, width;
    ptrdiff_t margin; /* empty columns on the left */
    double *values;   /* by rows; all finite */
} FdsTextTable;

/* Release the table after a failure too. */
FdsStatus fds_text_table_read(FdsTextTable *table, const FdsReader *reader);
void fds_text_table_release(FdsTextTable *table);

/* "" if there is no heading. */
const char *fds_column_name(const FdsTextTable *table, ptrdiff_t column);

/* The axis that a column's name stands for, or -1. A unit may follow: "x (m)". */
int fds_axis_named(const FdsGrid *grid, const char *name, bool any_case);

/* The index of the grid point at this coordinate, which may have been rounded; or -1. */
ptrdiff_t fds_point_at(const FdsGrid *grid, int axis, double coordinate);

/* Whether values may label an axis's points: as their coordinates, or counting from 0 or 1. */
typedef struct {
    ptrdiff_t count;
    bool not_coordinates, not_from_0, not_from_1;
} FdsLabels;

/* Takes the next value, and tells of all so far. */
bool fds_labels_take(FdsLabels *labels, const FdsGrid *grid, int axis, double value);

#endif
