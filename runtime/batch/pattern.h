/* Which entries a line's matrix has, and which more its elimination fills in.
 *
 * Taken as a sparse matrix, a line needs no cases: bands of any width, rings, coupled components
 * and the conditions' rows are all just entries. */
#ifndef FDS_PATTERN_H
#define FDS_PATTERN_H

#include "engine/method.h"

/* Rows are in the order of elimination. A slot is a place in the vector of unknowns: the components
 * one after another, each with `span` points from index `first`. */
typedef struct {
    int slot;
    int group, point; /* where its weights come from */
    int begin, diagonal,
        end; /* its entries; those before the diagonal are in the order of elimination */
} FdsPatternRow;

typedef struct {
    ptrdiff_t first, span;
    bool cyclic;
    int row_count, entry_count, capacity;
    FdsPatternRow *rows;
    int *row_of_slot;           /* -1 for a slot with no row */
    int plain_begin, plain_end; /* rows with only the slots before and after their own, in a row */
    int *columns;               /* the slot of each entry */
} FdsPattern;

/* False if there is no memory; the pattern may be released either way. */
bool fds_pattern_create(FdsPattern *pattern, const FdsSystem *system, const FdsGrid *grid);
void fds_pattern_release(FdsPattern *pattern);

/* The slot that a tap of the row at `slot` reaches. */
static inline int fds_tap_slot(const FdsPattern *pattern, int slot, int component,
                               const FdsTap *tap, int axis) {
    ptrdiff_t point = slot - component * pattern->span + tap->offset[axis];
    if (pattern->cyclic && (point < 0 || point >= pattern->span))
        point = (point % pattern->span + pattern->span) % pattern->span;
    return (int)(tap->component * pattern->span + point);
}

#endif
