#include "engine/threads.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void fds_clear_openmp_remains(void) {
    char path[96];
    struct stat info;
    snprintf(path, sizeof path, "/dev/shm/__KMP_REGISTERED_LIB_%ld_%ld", (long)getpid(),
             (long)getuid());
    if (lstat(path, &info) == 0 && info.st_size == 0) unlink(path);
}
