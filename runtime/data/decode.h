/* A text file as a spreadsheet saved it, made plain. */
#ifndef FDS_DECODE_H
#define FDS_DECODE_H

#include "data/reader.h"

/* The reader's whole file as UTF-8 with LF line ends, the last line included, and look-alikes of
 * digits, signs and spaces made ASCII. The caller frees it. NULL after an error. */
char *fds_read_text(const FdsReader *reader);

#endif
