#include "shell/file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TEMPORARY_NAMES = 1000 };

/* Global, for the signal handler. */
static FdsPath temporary;
static volatile sig_atomic_t temporary_exists;

FdsStatus fds_cannot_write(const char *path, FdsError *error) {
    const char *cause = errno == ENOENT ? "its folder does not exist" : strerror(errno);
    return fds_fail(error, FDS_FAILED, NULL, "cannot write %.800s: %s", path, cause);
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* `name` in the folder of `path`. */
static bool path_beside(FdsPath *out, const char *path, const char *name) {
    int length = snprintf(out->text, sizeof out->text, "%.*s%s", folder_length(path), path, name);
    errno = ENAMETOOLONG;
    return length < (int)sizeof out->text;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static bool follow_links(FdsPath *target, const char *path) {
    if (!path_beside(target, "", path)) return false;
    for (int links = 0; links < MOST_LINKS; links++) {
        FdsPath link = {""}, from = *target;
        if (readlink(from.text, link.text, sizeof link.text - 1) < 0)
            return errno == EINVAL || errno == ENOENT;
        if (!path_beside(target, link.text[0] == '/' ? "" : from.text, link.text)) return false;
    }
    errno = ELOOP;
    return false;
}

static bool same_node(const struct stat *first, const struct stat *second) {
    return first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

static bool is_standard_output(const char *path) { return strcmp(path, "/dev/stdout") == 0; }

bool fds_file_is_direct(const char *path) {
    struct stat node;
    if (is_standard_output(path)) return true;
    return stat(path, &node) == 0 && !S_ISREG(node.st_mode) && !S_ISDIR(node.st_mode);
}

static int create_temporary(const char *target) {
    for (int attempt = 0; attempt < MOST_TEMPORARY_NAMES; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".fds-%ld-%d.partial", (long)getpid(), attempt);
        if (!path_beside(&temporary, target, name)) return -1;
        int descriptor = open(temporary.text, O_RDWR | O_CREAT | O_EXCL, 0666);
        temporary_exists = descriptor >= 0;
        if (descriptor >= 0 || errno != EEXIST) return descriptor;
    }
    return -1;
}

/* A file that is write-protected is not replaced, and one that is replaced keeps its mode. */
static int open_replacement(FdsFile *file) {
    if (!follow_links(&file->target, file->path)) return -1;
    struct stat old;
    bool exists = stat(file->target.text, &old) == 0;
    errno = EISDIR;
    if (exists && (S_ISDIR(old.st_mode) || access(file->target.text, W_OK) != 0)) return -1;
    int descriptor = create_temporary(file->target.text);
    if (descriptor >= 0 && exists) fchmod(descriptor, old.st_mode & 0777);
    return descriptor;
}

FdsStatus fds_file_open(FdsFile *file, const char *path, FdsError *error) {
    file->path = path;
    file->direct = fds_file_is_direct(path);
    int descriptor = is_standard_output(path) ? dup(STDOUT_FILENO)
                     : file->direct           ? open(path, O_WRONLY)
                                              : open_replacement(file);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, file->direct ? "wb" : "w+b");
    if (file->stream) return FDS_OK;
    fds_cannot_write(path, error);
    if (descriptor >= 0) close(descriptor);
    fds_file_abandon();
    return FDS_FAILED;
}

void fds_file_abandon(void) {
    if (temporary_exists) unlink(temporary.text);
    temporary_exists = false;
}

const char *fds_file_partial_name(void) { return temporary.text; }

FdsStatus fds_file_nowhere(FILE **stream, FdsError *error) {
    *stream = fopen("/dev/null", "wb");
    return *stream ? FDS_OK : fds_cannot_write("/dev/null", error);
}

void fds_file_discard(FdsFile *file) {
    fclose(file->stream);
    fds_file_abandon();
}

FdsStatus fds_file_commit(FdsFile *file, bool durable, FdsError *error) {
    bool whole = fflush(file->stream) == 0 && !ferror(file->stream);
    if (whole && durable && !file->direct) whole = fsync(fileno(file->stream)) == 0;
    if (!whole) {
        fds_cannot_write(file->path, error);
        fds_file_discard(file);
        return FDS_FAILED;
    }
    whole = fclose(file->stream) == 0;
    if (whole && !file->direct) whole = rename(temporary.text, file->target.text) == 0;
    if (!whole) fds_cannot_write(file->path, error);
    fds_file_abandon();
    return whole ? FDS_OK : FDS_FAILED;
}

FdsStatus fds_file_check(const char *path, FdsError *error) {
    if (is_standard_output(path)) return FDS_OK;
    /* Opening a pipe would end its reader's wait. */
    if (fds_file_is_direct(path))
        return access(path, W_OK) == 0 ? FDS_OK : fds_cannot_write(path, error);
    FdsFile file;
    if (fds_file_open(&file, path, error)) return FDS_FAILED;
    /* One byte finds a disk that is full already. */
    bool has_room = fputc('\n', file.stream) != EOF && fflush(file.stream) == 0;
    if (!has_room) fds_cannot_write(path, error);
    fds_file_discard(&file);
    return has_room ? FDS_OK : FDS_FAILED;
}

static bool find_folder(const char *path, FdsPath *target, struct stat *folder) {
    FdsPath dot;
    return !fds_file_is_direct(path) && follow_links(target, path) &&
           path_beside(&dot, target->text, ".") && stat(dot.text, folder) == 0;
}

bool fds_file_same(const char *first, const char *second) {
    FdsPath one, other;
    struct stat one_folder, other_folder;
    return find_folder(first, &one, &one_folder) && find_folder(second, &other, &other_folder) &&
           same_node(&one_folder, &other_folder) &&
           strcmp(one.text + folder_length(one.text), other.text + folder_length(other.text)) == 0;
}

FdsStatus fds_file_scratch(const char *path, FILE **stream, FdsError *error) {
    if (fds_file_is_direct(path)) {
        *stream = tmpfile();
        return *stream ? FDS_OK : fds_cannot_write(path, error);
    }
    FdsFile file;
    if (fds_file_open(&file, path, error)) return FDS_FAILED;
    fds_file_abandon();
    *stream = file.stream;
    return FDS_OK;
}
