/* What the readers of .npy and .csv files share. */
#ifndef FDS_READER_H
#define FDS_READER_H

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
