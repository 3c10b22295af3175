/* Large arrays. */
#ifndef FDS_MEMORY_H
#define FDS_MEMORY_H

#include <stddef.h>

/* Zeroed, aligned to a cache line, on huge pages where they help. NULL if there is no memory. */
double *fds_allocate(size_t count);
void fds_release(double *array);

/* Bytes that this process may still take; a huge number if the system does not say. */
double fds_memory_available(void);

/* Of the fast cache that a core can count on. */
double fds_cache_bytes(void);

#endif
