/* What the operations of a pass read and write. */
#ifndef FDS_TOUCHES_H
#define FDS_TOUCHES_H

#include "engine/schedule.h"

typedef struct {
    int op;     /* its place in the pass */
    int buffer; /* as numbered when the pass starts */
    bool writes;
    bool is_first;    /* nothing in its program has touched the array before */
    bool is_own_rows; /* a sweep that streams reads its last row; that is never another rank's */
    FdsBox box;
    FdsRange offsets[FDS_AXES];
    FdsLag sources; /* of a wrap: the rows at each end that it copies, and that must wait for it */
} FdsTouch;

/* In the order of the operations, each one's writes first. */
typedef struct {
    FdsTouch *items; /* to be freed; NULL if there is no memory */
    int count;
} FdsTouches;

FdsTouches fds_list_touches(const FdsSchedule *schedule, int first, int length);

/* lags.c: sets the pass's lags, and what its wavefront keeps in use. */
void fds_find_lags(const FdsStorage *storage, FdsTouches touches, FdsPass *pass);

/* overlap.c: sets what it needs of other ranks. False if that is more than the overlap holds. */
bool fds_find_needs(const FdsSchedule *schedule, int first, FdsTouches touches, FdsPass *pass);

#endif
