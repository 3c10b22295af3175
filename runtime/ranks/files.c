/* Files that all ranks write or read, through MPI-IO. */
#include "ranks/ranks.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "checkpoints are little-endian, and MPI-IO writes them as they lie in memory");

struct FdsSharedFile {
    FdsRanks *ranks;
    MPI_File handle;
    bool is_open, to_write;
    int fault; /* as errno */
};

static void note_outcome(FdsSharedFile *file, int code) {
    int kind = MPI_SUCCESS;
    MPI_Error_class(code, &kind);
    if (kind == MPI_SUCCESS || file->fault) return;
    file->fault = kind == MPI_ERR_NO_SPACE       ? ENOSPC
                  : kind == MPI_ERR_QUOTA        ? EDQUOT
                  : kind == MPI_ERR_ACCESS       ? EACCES
                  : kind == MPI_ERR_NO_SUCH_FILE ? ENOENT
                                                 : EIO;
}

static void note_count(FdsSharedFile *file, MPI_Status *status, MPI_Datatype type,
                       MPI_Count wanted) {
    MPI_Count done = 0;
    if (!file->fault && wanted) MPI_Get_elements_x(status, type, &done);
    if (!file->fault && done != wanted) file->fault = EIO;
}

FdsSharedFile *fds_open_shared(FdsTeam *team, const char *path, bool to_write) {
    FdsSharedFile *file = FDS_GRAB(FdsSharedFile, 1);
    *file = (FdsSharedFile){fds_ranks(team), .to_write = to_write};
    /* A rank on a machine that lacks the folder might leave the others waiting in MPI. */
    if (access(path, to_write ? W_OK : R_OK) != 0) file->fault = errno;
    if (fds_anywhere(team, file->fault)) return file;
    note_outcome(file,
                 MPI_File_open(file->ranks->all, path, to_write ? MPI_MODE_WRONLY : MPI_MODE_RDONLY,
                               MPI_INFO_NULL, &file->handle));
    file->is_open = !fds_anywhere(team, file->fault);
    return file;
}

/* A box's points in a file's order, where those along each axis are `stride` doubles apart. */
static MPI_Datatype type_of_box(FdsBox box, const ptrdiff_t stride[FDS_AXES], bool first_fastest) {
    MPI_Datatype type;
    MPI_Type_contiguous(1, MPI_DOUBLE, &type);
    for (int i = 0; i < FDS_AXES && fds_box_points(box); i++) {
        const int a = first_fastest ? i : FDS_AXES - 1 - i;
        MPI_Datatype inner = type;
        MPI_Type_create_hvector(fds_message_count(box.hi[a] - box.lo[a]), 1,
                                (MPI_Aint)sizeof(double) * stride[a], inner, &type);
        MPI_Type_free(&inner);
    }
    MPI_Type_commit(&type);
    return type;
}

void fds_move_box(FdsSharedFile *file, const FdsGrid *grid, FdsExtract extract) {
    if (!file->is_open) return;
    const FdsBox own = fds_own(grid, extract.box);
    const int count = fds_box_points(own) > 0;
    ptrdiff_t dense[FDS_AXES], length = 1, start = 0;
    for (int i = 0; i < FDS_AXES; i++) {
        const int a = extract.first_fastest ? i : FDS_AXES - 1 - i;
        dense[a] = length;
        start += count * (own.lo[a] - extract.box.lo[a]) * length;
        length *= extract.box.hi[a] - extract.box.lo[a];
    }
    MPI_Datatype in_file = type_of_box(own, dense, extract.first_fastest),
                 in_memory = type_of_box(own, grid->stride, extract.first_fastest);
    note_outcome(file, MPI_File_set_view(file->handle,
                                         extract.position + start * (MPI_Offset)sizeof(double),
                                         MPI_DOUBLE, in_file, "native", MPI_INFO_NULL));
    double *first = extract.array + fds_offset(grid, count ? own.lo : fds_storage_box(grid).lo);
    MPI_Status status;
    note_outcome(file, file->to_write
                           ? MPI_File_write_all(file->handle, first, count, in_memory, &status)
                           : MPI_File_read_all(file->handle, first, count, in_memory, &status));
    note_count(file, &status, in_memory, fds_box_points(own));
    MPI_Type_free(&in_file);
    MPI_Type_free(&in_memory);
}

void fds_write_shared_text(FdsSharedFile *file, int64_t position, const char *text, size_t length) {
    if (!file->is_open || file->fault) return;
    MPI_Status status;
    note_outcome(file, MPI_File_write_at(file->handle, position, text,
                                         fds_message_count((ptrdiff_t)length), MPI_CHAR, &status));
    note_count(file, &status, MPI_CHAR, (MPI_Count)length);
}

bool fds_close_shared(FdsSharedFile *file, bool durable) {
    if (file->is_open && durable) note_outcome(file, MPI_File_sync(file->handle));
    if (file->is_open) note_outcome(file, MPI_File_close(&file->handle));
    const int fault = (int)fds_combined(&file->ranks->team, FDS_GREATEST, file->fault);
    free(file);
    errno = fault;
    return !fault;
}
