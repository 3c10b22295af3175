/* The grid and its arrays. */
#ifndef FDS_STORAGE_H
#define FDS_STORAGE_H

#include "engine/scheme.h"

enum { FDS_LINE_POINTS = 8 }; /* doubles in a cache line */

typedef struct {
    const FdsScheme *scheme;
    FdsGrid grid;
    size_t length;      /* of one array, in doubles */
    double cache_bytes; /* of a core; the least of any rank */
    ptrdiff_t origin;   /* of index 0 in it */
    double **buffers;   /* in their present order; each points at index 0 */
    double **blocks;    /* all that has been allocated */
    int block_count;
} FdsStorage;

/* From the axes' values. Fails, before anything is touched, if the arrays would not fit in memory.
 */
FdsStatus fds_storage_create(FdsStorage *storage, const FdsScheme *scheme,
                             const double *axis_values, FdsTeam *team, FdsError *error);
void fds_storage_release(FdsStorage *storage);

/* Each points at index 0, is zeroed, and goes with the storage. NULL if there is no memory. */
double *fds_storage_array(FdsStorage *storage);
double *fds_storage_table(FdsStorage *storage, const FdsTable *table);

static inline bool fds_table_is_full(const FdsScheme *scheme, const FdsTable *table) {
    return table->axes == (1U << scheme->names.dims) - 1;
}

/* The points of a table that this rank fills. */
FdsBox fds_table_box(const FdsStorage *storage, const FdsTable *table);

/* Fills the part of the box beyond the whole points of one axis: from the other end if the axis is
 * periodic, and else with the nearest value. */
void fds_fill_beyond(const FdsGrid *grid, double *array, FdsBox box, int axis);

#endif
