/* Numbers as spreadsheets show them, read the same in every locale. */
#ifndef FDS_DECIMAL_H
#define FDS_DECIMAL_H

#include <stdbool.h>

/* Whether the whole text is a number whose decimal mark is `mark`, '.' or ','. The other mark, a
 * space or an apostrophe may group thousands. `value` may be NULL. */
bool fds_read_decimal(const char *text, char mark, double *value);

#endif
