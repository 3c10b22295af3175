/* A file of results that all ranks write together; without ranks, just a file.
 *
 * Every rank writes the headings to its stream, but only the first one's leads anywhere. Values go
 * straight from each rank to their place. */
#ifndef FDS_JOINT_H
#define FDS_JOINT_H

#include "engine/solver.h"
#include "engine/team.h"
#include "shell/file.h"

typedef struct {
    FILE *stream;
    FdsTeam *team;
    FdsFile file; /* the first rank's */
    FdsSharedFile *shared;
    int fault; /* as errno, if there is no room */
} FdsJoint;

/* As fds_file_open, fds_file_commit and fds_file_discard. */
FdsStatus fds_joint_open(FdsJoint *joint, FdsTeam *team, const char *path, FdsError *error);
FdsStatus fds_joint_commit(FdsJoint *joint, bool durable, FdsError *error);
void fds_joint_discard(FdsJoint *joint);

/* On ranks only. The first moves the stream past so many bytes, and tells where they start. */
int64_t fds_joint_reserve(FdsJoint *joint, int64_t bytes);
void fds_joint_put_level(FdsJoint *joint, const FdsGrid *grid, FdsView view, bool first_fastest);

#endif
