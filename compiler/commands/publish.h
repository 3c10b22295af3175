/* How the commands that write a document deliver it: as text, as LaTeX, or as a page. */
#ifndef COMMANDS_PUBLISH_H
#define COMMANDS_PUBLISH_H

#include "commands/command.h"
#include "report/document.h"

#define OPTION_SHOW_WORK                                                                           \
    { "--show-work", NULL, "Show how each result is derived.", NULL }
#define OPTION_LATEX                                                                               \
    { "--latex", NULL, "Print a LaTeX document instead of text.", NULL }
#define OPTION_HTML                                                                                \
    { "--html", "PATH", "Also write a page, with its formulas and figures.", NULL }

/* Says before the work is done what would keep `publish` from delivering. */
Status publish_check(Call *call);

Status publish(Call *call, const Document *doc);

/* Columns for text on standard output. */
int output_width(void);

#endif
