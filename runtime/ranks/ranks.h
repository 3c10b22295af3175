/* The team of engine/team.h, on MPI. */
#ifndef FDS_RANKS_H
#define FDS_RANKS_H

#include "engine/team.h"

#include <mpi.h>

enum { FDS_DIRECTIONS = 27 }; /* to a neighbour, or to none: −1, 0 or 1 along each axis */

/* An exchange in progress. */
typedef struct {
    const FdsGrid *grid;
    FdsHalo *halos;
    int halo_count, request_count;
    MPI_Request requests[2 * FDS_DIRECTIONS];
    MPI_Status statuses[2 * FDS_DIRECTIONS];
    double *received[FDS_DIRECTIONS]; /* messages that have not been unpacked yet */
    int request_of[FDS_DIRECTIONS];
    double *buffer; /* what is received, then what is sent */
    ptrdiff_t capacity;
} FdsExchange;

typedef struct {
    FdsTeam team;
    MPI_Comm all, along[FDS_AXES]; /* the ranks that share this one's lines */
    FdsExchange exchange;
    FdsPlace place; /* of an error that another rank has met */
    char excerpt[4096];
} FdsRanks;

static inline FdsRanks *fds_ranks(FdsTeam *team) { return (FdsRanks *)team; }

/* For what goes wrong while other ranks may be waiting for this one, so that they cannot be told.
 */
_Noreturn void fds_abort_ranks(const char *reason);

/* Zeroed, to be freed; ends all ranks if there is no memory. */
#define FDS_GRAB(type, count) ((type *)fds_grab(sizeof(type), (size_t)(count)))
void *fds_grab(size_t size, size_t count);

/* A count of values as MPI takes it. */
int fds_message_count(ptrdiff_t count);

/* exchange.c */
void fds_begin_exchange(FdsTeam *team, const FdsGrid *grid, const FdsHalo *halos, int count);
void fds_nudge_exchange(FdsTeam *team);
void fds_end_exchange(FdsTeam *team);

/* ends.c */
FdsEnds *fds_factor_ends(FdsTeam *team, const FdsGrid *grid, FdsEndsShape shape,
                         const double *entries);
void fds_solve_ends(FdsEnds *ends, double *x, ptrdiff_t lines);
void fds_release_ends(FdsEnds *ends);

/* parted.c */
extern const FdsMethod fds_method_parted;

/* files.c */
FdsSharedFile *fds_open_shared(FdsTeam *team, const char *path, bool to_write);
void fds_move_box(FdsSharedFile *file, const FdsGrid *grid, FdsExtract extract);
void fds_write_shared_text(FdsSharedFile *file, int64_t position, const char *text, size_t length);
bool fds_close_shared(FdsSharedFile *file, bool durable);

#endif
