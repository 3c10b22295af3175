/* A solver's insides, shared by the files that prepare it, step it and look at it. */
#ifndef FDS_RUN_H
#define FDS_RUN_H

#include "engine/pass.h"

/* A step in progress. A pass may hold several. */
typedef struct {
    FdsFrame frame;
    double **buffers; /* in their order at the start of the step */
} FdsStep;

enum { FDS_STEPS_KEPT = FDS_MOST_DEPTH + 2 };

struct FdsSolver {
    const FdsScheme *scheme;
    FdsTeam *team;
    int threads;
    char *folder;
    bool *given;
    double *values; /* the params and the axes' values; the steps copy them */
    FdsStorage storage;
    FdsSchedule clock_schedule, start_schedule, step_schedule;
    FdsStep steps[FDS_STEPS_KEPT];
    FdsTask *tasks;
    FdsClock clock;
    int64_t start_steps, step_count; /* the count is INT64_MAX if the step varies */
    bool is_cautious;                /* a flag has been raised, so every level is checked */
    FdsLog log;
    FdsCrowding crowding;
};

static inline double *fds_time_values(const FdsSolver *solver) {
    return solver->values + solver->scheme->names.param_count + FDS_AXIS_VALUES * FDS_AXES;
}

/* The time at which a step starts. */
double fds_time_of(const FdsSolver *solver, int64_t step);

/* Sets up the frame of a step: its time, its arrays, its constants and, if asked, its moving
 * tables. */
FdsStep *fds_begin_step(FdsSolver *solver, const FdsProgram *program, int64_t step,
                        bool fills_tables);

/* Takes a schedule's program through `count` steps from the clock's, and leaves the clock alone.
 * Sets `result` to the program's, if it has one. */
FdsStatus fds_run_steps(FdsSolver *solver, FdsSchedule *schedule, int64_t count, double *result,
                        FdsError *error);

/* The same for a program that runs once. */
FdsStatus fds_run_once(FdsSolver *solver, const FdsProgram *program, FdsError *error);

#endif
