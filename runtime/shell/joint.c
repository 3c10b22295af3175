#include "shell/joint.h"

#include <errno.h>
#include <fcntl.h>

static FdsStatus open_stream(FdsJoint *joint, const char *path, FdsError *error) {
    joint->file.path = path;
    if (!fds_leads(joint->team)) return fds_file_nowhere(&joint->stream, error);
    if (fds_file_open(&joint->file, path, error)) return error->status;
    joint->stream = joint->file.stream;
    return FDS_OK;
}

static void close_stream(FdsJoint *joint) {
    if (joint->stream && fds_leads(joint->team))
        fds_file_discard(&joint->file);
    else if (joint->stream)
        fclose(joint->stream);
}

FdsStatus fds_joint_open(FdsJoint *joint, FdsTeam *team, const char *path, FdsError *error) {
    *joint = (FdsJoint){.team = team};
    if (fds_agree(team, open_stream(joint, path, error), error)) {
        close_stream(joint);
        return error->status;
    }
    if (!team) return FDS_OK;
    union {
        FdsPath path;
        uint64_t words[sizeof(FdsPath) / sizeof(uint64_t)];
    } name = {.words = {0}};
    if (fds_leads(team))
        snprintf(name.path.text, sizeof name.path.text, "%s", fds_file_partial_name());
    team->add_words(team, name.words, sizeof name.words / sizeof *name.words);
    joint->shared = team->open_file(team, name.path.text, true);
    return FDS_OK;
}

void fds_joint_discard(FdsJoint *joint) {
    if (joint->shared) joint->team->close_file(joint->shared, false);
    close_stream(joint);
}

FdsStatus fds_joint_commit(FdsJoint *joint, bool durable, FdsError *error) {
    FdsStatus status = FDS_OK;
    if (joint->shared && !joint->team->close_file(joint->shared, durable))
        status = fds_cannot_write(joint->file.path, error);
    if (joint->fault) {
        errno = joint->fault;
        status = fds_cannot_write(joint->file.path, error);
    }
    if (!status && fds_leads(joint->team))
        status = fds_file_commit(&joint->file, durable, error);
    else
        close_stream(joint);
    return fds_agree(joint->team, status, error);
}

int64_t fds_joint_reserve(FdsJoint *joint, int64_t bytes) {
    uint64_t position = 0;
    if (fds_leads(joint->team)) {
        position = (uint64_t)ftello(joint->stream);
        fseeko(joint->stream, (off_t)bytes, SEEK_CUR);
        /* Not every MPI library reports a full disk. */
        const int fault =
            bytes ? posix_fallocate(fileno(joint->stream), (off_t)position, (off_t)bytes) : 0;
        if (fault == ENOSPC || fault == EFBIG || fault == EDQUOT) joint->fault = fault;
    }
    uint64_t words[] = {position, (uint64_t)joint->fault * fds_leads(joint->team)};
    joint->team->add_words(joint->team, words, 2);
    joint->fault = (int)words[1];
    return (int64_t)words[0];
}

void fds_joint_put_level(FdsJoint *joint, const FdsGrid *grid, FdsView view, bool first_fastest) {
    const int64_t position =
        fds_joint_reserve(joint, fds_box_points(view.box) * (int64_t)sizeof(double));
    if (!joint->fault)
        joint->team->move_box(joint->shared, grid,
                              (FdsExtract){view.data, view.box, first_fastest, position});
}
