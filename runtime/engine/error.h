/* The runtime never prints or exits: failures travel up as values. */
#ifndef FDS_ERROR_H
#define FDS_ERROR_H

#include "fds.h"

/* Also the exit statuses. */
typedef enum { FDS_OK, FDS_BAD_SCHEME, FDS_BAD_USAGE, FDS_FAILED } FdsStatus;

typedef struct {
    FdsStatus status;
    const FdsPlace *place; /* NULL if the file is not at fault in any one place */
    char text[1024];       /* with no "error:" before it and no line end after it */
} FdsError;

/* Fills in the error and returns `status`. */
FdsStatus fds_fail(FdsError *error, FdsStatus status, const FdsPlace *place, const char *format,
                   ...) __attribute__((format(printf, 4, 5)));

FdsStatus fds_out_of_memory(FdsError *error);

#endif
