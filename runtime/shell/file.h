/* Files that appear whole or not at all: written under another name, then renamed. */
#ifndef FDS_FILE_H
#define FDS_FILE_H

#include "engine/error.h"

#include <limits.h>
#include <stdio.h>

typedef struct {
    char text[PATH_MAX];
} FdsPath;

typedef struct {
    FILE *stream;
    const char *path;
    FdsPath target; /* with links followed */
    bool direct;
} FdsFile;

/* Only one file is open at a time. */
FdsStatus fds_file_open(FdsFile *file, const char *path, FdsError *error);

/* Closes the file and puts it in place, unless a write has failed. A durable file has reached the
 * disk before it replaces the old one. */
FdsStatus fds_file_commit(FdsFile *file, bool durable, FdsError *error);
void fds_file_discard(FdsFile *file);

/* Removes the file being written, if any. Safe in a signal handler. */
void fds_file_abandon(void);

/* The name that the open file has until it is committed. */
const char *fds_file_partial_name(void);

/* A stream for a rank that has nothing to add to a file. */
FdsStatus fds_file_nowhere(FILE **stream, FdsError *error);

/* Whether the path can be written; nothing there changes. */
FdsStatus fds_file_check(const char *path, FdsError *error);

/* Whether it is a pipe or a device, which cannot be replaced. */
bool fds_file_is_direct(const char *path);

/* Whether two paths name the same regular file, which need not exist yet. */
bool fds_file_same(const char *first, const char *second);

/* A file without a name, to write and read back, on the disk that holds `path`. */
FdsStatus fds_file_scratch(const char *path, FILE **stream, FdsError *error);

/* "cannot write PATH", with errno as the cause. */
FdsStatus fds_cannot_write(const char *path, FdsError *error);

/* Binary formats are little-endian. This turns a word either way. */
static inline uint64_t fds_little_endian(uint64_t word) {
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

#endif
