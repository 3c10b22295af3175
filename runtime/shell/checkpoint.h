/* The state of a run in a file; docs/results.md gives the format. It is read in two parts, because
 * the params decide the grid that the levels go into. */
#ifndef FDS_CHECKPOINT_H
#define FDS_CHECKPOINT_H

#include "engine/solver.h"

#include <stdio.h>

FdsStatus fds_checkpoint_save(const char *path, const FdsSolver *solver, const FdsNames *names,
                              FdsError *error);

typedef struct {
    const char *path; /* for messages */
    FILE *stream;
    FdsTeam *team;
    FdsClock clock;
    uint64_t level_count;
} FdsCheckpoint;

/* Given `path`, `stream` and `team`: checks the whole file, and reads its clock and its params. */
FdsStatus fds_checkpoint_read_head(FdsCheckpoint *checkpoint, const FdsNames *names, double *params,
                                   FdsError *error);

/* Then reads the state's levels. */
FdsStatus fds_checkpoint_read_levels(FdsCheckpoint *checkpoint, const FdsGrid *grid,
                                     const FdsView *levels, int count, FdsError *error);

/* The checksum is the sum of this over the words, in any order, so that many processes can each
 * write a part. The mixing is SplitMix64's: one to one, so that no change of a word goes unseen. */
static inline uint64_t fds_checksum_term(uint64_t word, uint64_t position) {
    word += (position + 1) * 0x9E3779B97F4A7C15;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

#endif
