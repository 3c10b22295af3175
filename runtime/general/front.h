/* A dense piece of a sparse elimination. */
#ifndef FDS_GENERAL_FRONT_H
#define FDS_GENERAL_FRONT_H

#include <stddef.h>

typedef struct {
    int size;
    int complete;        /* the first rows and columns have all their terms, and may be pivots */
    int pivots;          /* how many of those were */
    int *rows, *columns; /* in the whole matrix */
    double *values;      /* by rows */
} FdsFront;

/* Takes as many pivots as are safe, exchanging rows and columns to bring them first. Their rows and
 * columns then hold U and L, and the rest is what remains to be eliminated. */
void fds_front_eliminate(FdsFront *front, int threads);

#endif
