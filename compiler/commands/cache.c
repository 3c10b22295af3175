#include "commands/cache.h"
#include "commands/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#define SCRATCH_PREFIX "fdsc-scratch-"

enum {
    DEFAULT_MEBIBYTES = 256,
    LEAST_FREE_BYTES = 16 << 20, /* room for one compile */
    LOCKING_SECONDS = 60,        /* a younger scratch folder may be about to be locked */
};

struct Cache {
    const char *folder;  /* NULL if there is none to trust */
    const char *scratch; /* NULL until it is needed */
    bool writable;       /* the scratch folder lies inside the cache's */
    int lock;            /* held while the scratch folder is in use */
};

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static const char *chosen_folder(Arena *arena) {
    const char *own = variable("FDSC_CACHE"), *common = variable("XDG_CACHE_HOME");
    if (own) return path_absolute(arena, own);
    if (common && common[0] == '/') return path_join(arena, common, "fdsc");
    const char *home = variable("HOME");
    return home && home[0] == '/' ? path_join(arena, home, ".cache/fdsc") : NULL;
}

/* No stranger can swap what is in it for something else. */
static bool guards_its_entries(const char *folder) {
    struct stat info;
    return stat(folder, &info) == 0 && (info.st_uid == geteuid() || info.st_uid == 0) &&
           (!(info.st_mode & S_IWOTH) || (info.st_mode & S_ISVTX));
}

static bool is_private(const char *folder) {
    struct stat info;
    return lstat(folder, &info) == 0 && S_ISDIR(info.st_mode) && info.st_uid == geteuid() &&
           !(info.st_mode & (S_IRWXG | S_IRWXO));
}

/* Entries live one level down, so that the chosen folder may be shared or hold other files. */
static const char *private_folder(Arena *arena) {
    const char *outer = chosen_folder(arena);
    if (!outer || !folder_make(arena, outer, MODE_PRIVATE) || !guards_its_entries(outer))
        return NULL;
    const char *inner = arena_printf(arena, "%s/user-%u", outer, (unsigned)geteuid());
    return folder_make(arena, inner, MODE_PRIVATE) && is_private(inner) ? inner : NULL;
}

static Cache *cache_of(Call *call) {
    if (!call->cache) {
        call->cache = NEW(call->arena, Cache);
        *call->cache = (Cache){.folder = private_folder(call->arena), .lock = -1};
    }
    return call->cache;
}

static const char *make_scratch_in(Arena *arena, const char *folder) {
    struct statvfs disk;
    if (!folder || statvfs(folder, &disk) != 0 || (disk.f_flag & ST_NOEXEC)) return NULL;
    if (disk.f_blocks && (double)disk.f_bavail * disk.f_frsize < LEAST_FREE_BYTES) return NULL;
    return mkdtemp(
        arena_printf(arena, "%s/" SCRATCH_PREFIX "XXXXXX", path_absolute(arena, folder)));
}

/* -1 if another process holds it. */
static int lock_scratch(Arena *arena, const char *scratch) {
    int lock = open(path_join(arena, scratch, "lock"), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock < 0 || flock(lock, LOCK_EX | LOCK_NB) == 0) return lock;
    close(lock);
    return -1;
}

const char *scratch_folder(Call *call) {
    Cache *cache = cache_of(call);
    if (cache->scratch) return cache->scratch;
    const char *places[] = {cache->folder, variable("TMPDIR"), "/tmp", "/var/tmp"};
    for (int i = 0; i < COUNT_OF(places); i++) {
        if (!(cache->scratch = make_scratch_in(call->arena, places[i]))) continue;
        cache->writable = i == 0;
        cache->lock = lock_scratch(call->arena, cache->scratch);
        return cache->scratch;
    }
    call_fail(call, STATUS_FAILED,
              "found no folder to compile in\nhelp: set TMPDIR to one that has room, that you can "
              "write to, and from which programs may run");
    return NULL;
}

void cache_close(Call *call) {
    Cache *cache = call->cache;
    if (!cache || !cache->scratch) return;
    if (cache->lock >= 0) close(cache->lock);
    folder_remove(cache->scratch);
    call->cache = NULL;
}

bool cache_get(Call *call, Digest key, Text *out) {
    const Cache *cache = cache_of(call);
    if (!cache->folder) return false;
    const char *path = path_join(call->arena, cache->folder, digest_hex(call->arena, key));
    Text entry = {.arena = call->arena};
    if (!file_read(path, &entry) || entry.length < sizeof(Digest)) return false;
    entry.length -= sizeof(Digest);
    Digest seal = digest_bytes(key, entry.bytes, entry.length);
    if (memcmp(&seal, entry.bytes + entry.length, sizeof seal) != 0) return false;
    entry.bytes[entry.length] = '\0';
    utimensat(AT_FDCWD, path, NULL, 0);
    *out = entry;
    return true;
}

void cache_put(Call *call, Digest key, const Text *value) {
    Arena *arena = call->arena;
    const Cache *cache = cache_of(call);
    if (!cache->folder || !scratch_folder(call) || !cache->writable) return;
    Digest seal = digest_bytes(key, value->bytes, value->length);
    Text entry = {.arena = arena};
    text_append(&entry, value->bytes, value->length);
    text_append(&entry, (const char *)&seal, sizeof seal);
    const char *draft = path_join(arena, cache->scratch, "entry");
    if (file_write(arena, draft, entry.bytes, entry.length, 0600))
        rename(draft, path_join(arena, cache->folder, digest_hex(arena, key)));
}

typedef struct {
    const char *path;
    double bytes, used;
} CachedFile;

typedef LIST(CachedFile) CachedFiles;

static int latest_first(const void *a, const void *b) {
    double first = ((const CachedFile *)a)->used, second = ((const CachedFile *)b)->used;
    return (first < second) - (first > second);
}

static double byte_limit(void) {
    const char *text = variable("FDSC_CACHE_SIZE");
    char *end = NULL;
    double mebibytes = text ? strtod(text, &end) : 0;
    return (text && !*end && mebibytes >= 0 ? mebibytes : DEFAULT_MEBIBYTES) * (1 << 20);
}

static void remove_if_abandoned(Arena *arena, const char *scratch, time_t changed) {
    if (time(NULL) - changed < LOCKING_SECONDS) return;
    int lock = lock_scratch(arena, scratch);
    if (lock < 0) return;
    close(lock);
    folder_remove(scratch);
}

static bool names_an_entry(const char *name) {
    return strspn(name, "0123456789abcdef") == DIGEST_DIGITS && !name[DIGEST_DIGITS];
}

void cache_trim(Call *call) {
    Arena *arena = call->arena;
    const Cache *cache = cache_of(call);
    DIR *folder = cache->folder ? opendir(cache->folder) : NULL;
    if (!folder) return;
    CachedFiles files = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const char *path = path_join(arena, cache->folder, entry->d_name);
        struct stat info;
        if (lstat(path, &info) != 0) continue;
        double used = (double)info.st_mtim.tv_sec + 1e-9 * (double)info.st_mtim.tv_nsec;
        if (names_an_entry(entry->d_name))
            PUSH(arena, files, (CachedFile){path, (double)info.st_size, used});
        else if (strncmp(entry->d_name, SCRATCH_PREFIX, strlen(SCRATCH_PREFIX)) == 0 &&
                 !(cache->scratch && strcmp(path, cache->scratch) == 0))
            remove_if_abandoned(arena, path, info.st_mtime);
    }
    closedir(folder);

    if (files.count) qsort(files.items, (size_t)files.count, sizeof *files.items, latest_first);
    double room = byte_limit();
    EACH (i, files)
        if ((room -= files.items[i].bytes) < 0) unlink(files.items[i].path);
}
