#include "engine/memory.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(__x86_64__) && defined(__GNUC__)
#include <cpuid.h>
#endif

enum { LINE = 64, HUGE_PAGE = 2 << 20 };

/* calloc leaves large blocks untouched, so that each thread is the first to touch its own part. */
double *fds_allocate(size_t count) {
    if (count > (SIZE_MAX - 2 * (size_t)HUGE_PAGE) / sizeof(double)) return NULL;
    size_t bytes = count * sizeof(double) + LINE;
    size_t align = bytes >= HUGE_PAGE ? HUGE_PAGE : LINE;
    char *block = calloc(1, bytes + align);
    if (!block) return NULL;
    char *start = block + (align - (uintptr_t)block % align);
#ifdef MADV_HUGEPAGE
    /* Only whole huge pages: a last one, barely used, would count in full. */
    if (align == HUGE_PAGE) madvise(start, bytes / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
    memcpy(start, &block, sizeof block);
    return (double *)(start + LINE);
}

void fds_release(double *array) {
    if (!array) return;
    char *block;
    memcpy(&block, (char *)array - LINE, sizeof block);
    free(block);
}

/* The number after `label` at the start of a line. */
static double number_in(const char *path, const char *label) {
    FILE *file = fopen(path, "r");
    if (!file) return INFINITY;
    char line[256];
    double number = INFINITY;
    size_t length = strlen(label);
    while (isinf(number) && fgets(line, sizeof line, file)) {
        if (strncmp(line, label, length) != 0) continue;
        char *end;
        double found = (double)strtoull(line + length, &end, 10);
        if (end != line + length) number = found;
    }
    fclose(file);
    return number;
}

double fds_memory_available(void) {
    double bytes = 1024 * number_in("/proc/meminfo", "MemAvailable:");
    bytes = fmin(bytes, number_in("/sys/fs/cgroup/memory.max", ""));
    bytes = fmin(bytes, number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur);
    return fmin(bytes, (double)PTRDIFF_MAX / 2);
}

/* AMD's L3 feeds a core nearly as fast as its L2 does, so a core's share of it counts. */
static double fast_l3_bytes(void) {
#ifdef signature_AMD_ebx
    unsigned vendor = 0;
    if (__get_cpuid_max(0, &vendor) && vendor == signature_AMD_ebx) return 2 << 20;
#endif
    return 0;
}

double fds_cache_bytes(void) {
    long bytes = 0;
#ifdef _SC_LEVEL2_CACHE_SIZE
    bytes = sysconf(_SC_LEVEL2_CACHE_SIZE);
#endif
    return fmax(bytes > 0 ? (double)bytes : 1 << 20, fast_l3_bytes());
}
