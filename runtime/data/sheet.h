/* Text split into rows and cells. */
#ifndef FDS_SHEET_H
#define FDS_SHEET_H

#include "data/reader.h"

#include <string.h>

typedef struct {
    const char *cells; /* one string after another, without quotes or spaces round them */
    ptrdiff_t count;   /* up to the last cell that is not empty */
    ptrdiff_t line;
    bool is_comment;
} FdsRow;

/* Empty rows are left out. */
typedef struct {
    char separator; /* ' ' for any run of spaces; '\n' if a row is one cell */
    char *cells;
    FdsRow *rows;
    ptrdiff_t count;
} FdsSheet;

/* What stands between the numbers. A comma may yet turn out to be the decimal mark. */
char fds_find_separator(const char *text);

/* Release the sheet after a failure too. */
FdsStatus fds_sheet_split(FdsSheet *sheet, const char *text, char separator,
                          const FdsReader *reader);
void fds_sheet_release(FdsSheet *sheet);

static inline const char *fds_next_cell(const char *cell) { return cell + strlen(cell) + 1; }

/* "" beyond the row's end. */
const char *fds_cell(const FdsRow *row, ptrdiff_t column);

#endif
