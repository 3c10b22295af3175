#include "commands/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *path_join(Arena *arena, const char *folder, const char *name) {
    return arena_printf(arena, "%s%s%s", folder, path_ends_in(folder, "/") ? "" : "/", name);
}

const char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) return ".";
    return slash == path ? "/" : arena_copy(arena, path, (size_t)(slash - path));
}

const char *path_absolute(Arena *arena, const char *path) {
    char here[PATH_MAX];
    if (path[0] == '/' || !getcwd(here, sizeof here)) return path;
    return strcmp(path, ".") == 0 ? arena_printf(arena, "%s", here) : path_join(arena, here, path);
}

bool path_ends_in(const char *path, const char *ending) {
    size_t length = strlen(path), ending_length = strlen(ending);
    return length >= ending_length && strcmp(path + length - ending_length, ending) == 0;
}

bool path_exists(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0;
}

/* Closes the file, keeping the errno of whatever failed first. */
static bool close_after(int descriptor, bool ok) {
    int reason = errno;
    if (close(descriptor) != 0 && ok) return false;
    errno = reason;
    return ok;
}

bool file_read(const char *path, Text *out) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return false;
    char block[1 << 16];
    ssize_t count;
    while ((count = read(descriptor, block, sizeof block)) > 0)
        text_append(out, block, (size_t)count);
    return close_after(descriptor, count == 0);
}

static bool write_and_close(int descriptor, const char *bytes, size_t length) {
    if (descriptor < 0) return false;
    while (length) {
        ssize_t count = write(descriptor, bytes, length);
        if (count < 0) break;
        bytes += count;
        length -= (size_t)count;
    }
    return close_after(descriptor, length == 0);
}

/* Makes a new file beside `path`, and returns its descriptor. */
static int open_draft(Arena *arena, const char *path, int mode, const char **draft) {
    for (int attempt = 0;; attempt++) {
        *draft = arena_printf(arena, "%s/.fdsc-%d-%d", path_folder(arena, path), getpid(), attempt);
        int descriptor = open(*draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (descriptor >= 0 || errno != EEXIST) return descriptor;
    }
}

bool file_write(Arena *arena, const char *path, const char *bytes, size_t length, int mode) {
    struct stat old;
    char real[PATH_MAX];
    bool replaces = stat(path, &old) == 0;
    if (replaces && !S_ISREG(old.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, length);
    if (replaces && realpath(path, real)) path = real;

    const char *draft;
    int descriptor = open_draft(arena, path, mode, &draft);
    if (descriptor < 0) return false;
    if (replaces) {
        mode_t runnable = mode & S_IXUSR ? (old.st_mode & 0444) >> 2 : 0;
        fchmod(descriptor, (old.st_mode & 0777) | runnable);
    }
    if (write_and_close(descriptor, bytes, length) && rename(draft, path) == 0) return true;
    int reason = errno;
    unlink(draft);
    errno = reason;
    return false;
}

static Status cannot_write(Call *call, const char *path, int reason) {
    const char *folder = path_folder(call->arena, path);
    if (reason == ENOENT && !path_exists(folder))
        return call_fail(call, STATUS_FAILED, "cannot write `%s`: there is no folder `%s`", path,
                         folder);
    return call_fail(call, STATUS_FAILED, "cannot write `%s`: %s", path, strerror(reason));
}

Status file_save(Call *call, const char *path, const Text *text, int mode) {
    if (file_write(call->arena, path, text_string(text), text->length, mode)) return STATUS_DONE;
    return cannot_write(call, path, errno);
}

static bool is_the_scheme(const Call *call, const struct stat *file) {
    struct stat scheme;
    return call->diag.source && stat(call->diag.source->path, &scheme) == 0 &&
           scheme.st_dev == file->st_dev && scheme.st_ino == file->st_ino;
}

Status file_check_writable(Call *call, const char *path) {
    struct stat old;
    if (stat(path, &old) == 0) {
        if (is_the_scheme(call, &old))
            return call_fail(call, STATUS_BAD_USAGE,
                             "`%s` is the scheme itself, which would be lost", path);
        if (S_ISDIR(old.st_mode)) return cannot_write(call, path, EISDIR);
        if (!S_ISREG(old.st_mode)) return STATUS_DONE;
    } else if (errno != ENOENT) {
        return cannot_write(call, path, errno);
    }
    if (access(path_folder(call->arena, path), W_OK | X_OK) == 0) return STATUS_DONE;
    return cannot_write(call, path, errno);
}

static bool make_one_folder(const char *path, int mode) {
    struct stat info;
    if (mkdir(path, (mode_t)mode) == 0) return true;
    if (errno != EEXIST || stat(path, &info) != 0) return false;
    errno = ENOTDIR;
    return S_ISDIR(info.st_mode);
}

bool folder_make(Arena *arena, const char *path, int mode) {
    if (make_one_folder(path, mode)) return true;
    if (errno != ENOENT) return false;
    const char *parent = path_folder(arena, path);
    return strcmp(parent, path) != 0 && folder_make(arena, parent, mode) &&
           make_one_folder(path, mode);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
    (void)info, (void)kind, (void)place;
    remove(path);
    return 0;
}

void folder_remove(const char *path) { nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS); }
