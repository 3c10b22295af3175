/* One scheme on ever finer grids. Its `grid` and `time` lines are rewritten to read params that
 * the file does not have, so that one solver serves every level. */
#ifndef COMMANDS_LADDER_H
#define COMMANDS_LADDER_H

#include "commands/front.h"
#include "report/convergence.h"

/* A param that the scheme reads, and that stands for a step, a count or a ratio of steps. */
typedef struct {
    int param, axis;
    Expr *follows; /* it changes in proportion to this */
} Mirror;

typedef struct {
    const Scheme *original;
    Convergence *study;
    Model *model; /* rewritten; the caller frees it */
    /* By axis: the param for its count, or for the divisor of a Δt that varies; or NULL. */
    const char *knobs[MAX_AXES + 1];
    LIST(Mirror) mirrors;
} Ladder;

/* Takes `original`, and which steps the study refines, and notes there how that is done. */
Status ladder_build(Call *call, Ladder *ladder);

/* Level 0 is the file's own grid. */
Status ladder_level(Call *call, const Ladder *ladder, int level, Scheme *out);

#endif
