/* Turns the built-in spellings of a file to Unicode or to ASCII. Comments, layout and the user's
 * own names stay as they are. */
#ifndef SYNTAX_FORMAT_H
#define SYNTAX_FORMAT_H

#include "base/diagnostics.h"

typedef enum { SPELLING_UNICODE, SPELLING_ASCII } Spelling;

/* Reads diag->source. NULL after giving errors. */
const char *format_file(Diagnostics *diag, Spelling spelling);

#endif
