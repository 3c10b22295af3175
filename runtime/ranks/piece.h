/* One rank's piece of one line of a system.
 *
 * Its *ends* are the points that other ranks' rows reach. The unknowns between them appear in this
 * rank's rows alone, so elimination with pivoting among those rows cannot break down unless the
 * whole system is singular. It leaves as many rows as there are ends, in the ends of this rank and
 * of its neighbours. The components of a point are neighbours, as in lines/line.h. */
#ifndef FDS_PIECE_H
#define FDS_PIECE_H

#include "lines/band.h"
#include "stencil/stencil.h"

/* What all of a rank's lines have in common. Counts are of unknowns. */
typedef struct {
    const FdsSystem *system;
    const FdsGrid *grid;
    FdsBox *open;       /* by component, on the whole grid */
    FdsInterval points; /* this rank's, on the axis */
    ptrdiff_t size;
    int rim;         /* what a row may reach on another rank */
    int low, high;   /* the ends */
    bool *is_pinned; /* by component: its first row has more on the diagonal */
} FdsCut;

static inline ptrdiff_t fds_cut_inner(const FdsCut *cut) {
    return cut->size - cut->low - cut->high;
}
/* In rows of right sides. */
static inline ptrdiff_t fds_cut_room(const FdsCut *cut) { return cut->size + cut->rim; }

typedef struct {
    FdsBand band;         /* the columns from the first inner one on */
    double *spikes;       /* by row, the columns before that: a rim, and the low ends */
    ptrdiff_t spike_rows; /* after these, the inner rows' spikes are too small to count */
    double *scale;
    FdsStencil conditions; /* only its links */
    ptrdiff_t origin;      /* of its line in an array */
    bool is_dominant;
} FdsPiece;

/* `through` is a point of the line. Clears `floats` for each component whose weights do not sum to
 * 0. Release the piece after a failure too. */
FdsStatus fds_piece_assemble(FdsPiece *piece, const FdsCut *cut, const FdsFrame *frame,
                             const ptrdiff_t through[FDS_AXES], bool *floats, FdsError *error);
/* False if the system is singular. */
bool fds_piece_factor(FdsPiece *piece, const FdsCut *cut);
void fds_piece_release(FdsPiece *piece);

/* An entry of the rows that are left; `column` counts from this rank's first end. */
double fds_piece_entry(const FdsPiece *piece, const FdsCut *cut, int row, int column);

/* Lines that lie side by side, and share a piece's matrix. */
typedef struct {
    double *const *arrays; /* by component */
    ptrdiff_t origin, across, width;
    bool is_scaled; /* the right sides are those of the scaled rows */
    double *room;   /* fds_cut_room rows of that width */
    double *ends;   /* as FdsTeam's solve_ends takes them, at the first of these lines */
    ptrdiff_t ends_pitch;
} FdsSheaf;

/* Gives the ends their right sides. Once those are solved, the second puts the solution in the
 * arrays. */
void fds_piece_reduce(const FdsPiece *piece, const FdsCut *cut, FdsSheaf sheaf);
void fds_piece_finish(const FdsPiece *piece, const FdsCut *cut, FdsSheaf sheaf);

#endif
