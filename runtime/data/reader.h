/* What the readers of .npy and .csv files share. */
#ifndef FDS_READER_H
#define FDS_READER_H

#include "engine/box.h"
#include "engine/error.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    const FdsGrid *grid;
    double *array;
    const char *path; /* for messages, like `place` */
    const FdsPlace *place;
    FdsError *error;
} FdsReader;

/* Tells the format by the first bytes, and fills the array's whole points with finite values. */
FdsStatus fds_read_array(const FdsReader *reader);
FdsStatus fds_read_npy(const FdsReader *reader);
FdsStatus fds_read_csv(const FdsReader *reader);

/* Where a point of the whole grid lies in this rank's array; NULL if it does not. */
static inline double *fds_loaded_point(const FdsReader *reader, const ptrdiff_t at[FDS_AXES]) {
    const FdsGrid *grid = reader->grid;
    return !grid->portion.team || fds_box_holds(fds_storage_box(grid), at)
               ? reader->array + fds_offset(grid, at)
               : NULL;
}

/* Stores a point's value, and on ranks its images beyond the ends of periodic axes that are cut. */
void fds_store_loaded(const FdsReader *reader, const ptrdiff_t at[FDS_AXES], double value);

/* Whether this rank has that index, or an image of it. */
bool fds_keeps_index(const FdsGrid *grid, int axis, ptrdiff_t index);

/* "cannot load PATH: …" */
FdsStatus fds_reject(const FdsReader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
FdsStatus fds_reject_for_memory(const FdsReader *reader);

enum { FDS_MOST_DIMS = 8 };
typedef struct {
    int dims;
    ptrdiff_t count[FDS_MOST_DIMS];
} FdsShape;

/* Gives both shapes, and the likely cause. */
FdsStatus fds_reject_shape(const FdsReader *reader, FdsShape shape);

/* Adds a line to the error. */
void fds_add_note(const FdsReader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
