/* One run of a scheme: set its params, prepare it, advance it, look at its fields. */
#ifndef FDS_SOLVER_H
#define FDS_SOLVER_H

#include "engine/method.h"

typedef struct FdsSolver FdsSolver;

/* The names in a scheme. */
typedef struct {
    const char *file;   /* the .fds file as it was named to fdsc; for messages */
    const char *folder; /* absolute; a loaded path that is not absolute is relative to it */
    /* A hash of what the file means. Comments, spelling, params' defaults and tuning do not change
     * it. */
    uint64_t identity;
    int dims;
    const char *axes[FDS_AXES];
    const char *time; /* NULL in a steady problem */
    int param_count, field_count;
    const char *const *params, *const *fields;
} FdsNames;

const FdsNames *fds_names(const FdsScheme *scheme);

/* NULL if there is no memory. */
FdsSolver *fds_create(const FdsScheme *scheme);
void fds_destroy(FdsSolver *solver);

/* These four count only before fds_prepare. Threads: 0 for the default. */
void fds_set_param(FdsSolver *solver, int param, double value);
void fds_set_threads(FdsSolver *solver, int threads);
void fds_set_folder(FdsSolver *solver, const char *folder);
/* Every rank of the team must then make the same calls, and a view has values only at the rank's
 * own points. */
void fds_set_team(FdsSolver *solver, FdsTeam *team);

/* Checks the params, lays out the grid, loads data and sets the initial values. */
FdsStatus fds_prepare(FdsSolver *solver, FdsError *error);

/* Takes up to `steps` steps; fewer if the run ends. A steady problem is one step. On success the
 * fields are finite. How a run is cut into calls does not change its result, but long calls are
 * faster. */
FdsStatus fds_advance(FdsSolver *solver, int64_t steps, FdsError *error);

/* How many steps share a pass over memory. Advancing by a multiple of it is fastest. */
int fds_steps_per_pass(const FdsSolver *solver);

typedef struct {
    int64_t step; /* steps taken */
    double t, dt; /* dt is that of the last step */
    bool finished;
} FdsClock;

FdsClock fds_clock(const FdsSolver *solver);
/* From 0 to 1, by the time span. */
double fds_progress(const FdsSolver *solver);
double fds_param(const FdsSolver *solver, int param);
const FdsGrid *fds_grid(const FdsSolver *solver);
const FdsLog *fds_log(const FdsSolver *solver);

/* Point `at` of the box is data[fds_offset(grid, at)], at fds_coordinate_at(grid, a, half[a],
 * at[a]). A view holds until the next advance. */
typedef struct {
    double *data;
    FdsBox box;
    bool half[FDS_AXES];
    double t; /* a field staggered in time differs from the clock */
} FdsView;

/* Of any index, whichever rank has it. */
double fds_coordinate_at(const FdsGrid *grid, int axis, bool half, ptrdiff_t index);

/* The level held, without ghosts. */
FdsView fds_field(const FdsSolver *solver, int field);

/* The exact solution on the same points; data is NULL if the file gives none. It holds until the
 * next call of this, of fds_statistics or of fds_advance. */
FdsView fds_exact(FdsSolver *solver, int field);

typedef struct {
    double min, max, integral;
    bool has_exact;
    double error_max, error_l2;
} FdsStatistics;

/* Fails if the exact solution is not finite. */
FdsStatus fds_statistics(FdsSolver *solver, int field, FdsStatistics *out, FdsError *error);

/* The state of a run is its params, its clock and these levels: for each field the one held, then
 * older ones, with the ghosts that conditions give. Tuning does not change them. */
int fds_state_count(const FdsSolver *solver);
FdsView fds_state(const FdsSolver *solver, int level);

/* Goes on from this clock, after the state's levels or a field have been written to. */
void fds_restore(FdsSolver *solver, FdsClock clock);

#endif
