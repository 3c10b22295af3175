/* Constant expressions on the command line: 1/3, 2*pi, sqrt(2). */
#ifndef FDS_CONSTANT_H
#define FDS_CONSTANT_H

/* Reads up to `most` finite values with commas between them, and returns their count. Otherwise
 * returns 0 and says why in `*problem`. */
int fds_read_constants(const char *text, double *values, int most, const char **problem);

#endif
