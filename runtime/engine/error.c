#include "engine/error.h"

#include <stdarg.h>
#include <stdio.h>

FdsStatus fds_fail(FdsError *error, FdsStatus status, const FdsPlace *place, const char *format,
                   ...) {
    error->status = status;
    error->place = place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    return status;
}

FdsStatus fds_out_of_memory(FdsError *error) {
    return fds_fail(error, FDS_FAILED, NULL, "out of memory");
}
