/* Has gnuplot draw a picture, and delivers it to a file or the terminal. */
#ifndef COMMANDS_PICTURE_H
#define COMMANDS_PICTURE_H

#include "commands/command.h"
#include "report/gnuplot.h"

typedef struct {
    const char *path; /* NULL if none is asked for */
    const char *program;
    Gnuplot plot;
} Picture;

/* Says before the work is done what would keep the picture from being made. `path` may be NULL. */
Status picture_check(Call *call, const char *path, Picture *out);

Gnuplot *picture_begin(Call *call, Picture *picture, int panels);
Status picture_finish(Call *call, Picture *picture);

#endif
