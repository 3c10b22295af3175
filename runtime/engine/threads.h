/* OpenMP where the compiler has it, and one thread where it has not. */
#ifndef FDS_THREADS_H
#define FDS_THREADS_H

/* Before OpenMP starts. LLVM's registers in a file named after the pid, which stays empty if the
 * process dies just then; the next process with that pid would die of a bus error in reading it. */
void fds_clear_openmp_remains(void);

#ifdef _OPENMP
#include <omp.h>
#define FDS_PRAGMA(...) _Pragma(#__VA_ARGS__)
/* FDS_OMP(parallel for num_threads(threads)) */
#define FDS_OMP(...) FDS_PRAGMA(omp __VA_ARGS__)
static inline int fds_thread_number(void) { return omp_get_thread_num(); }
static inline int fds_team_size(void) { return omp_get_num_threads(); }
static inline int fds_default_threads(void) { return omp_get_max_threads(); }
#else
#define FDS_OMP(...)
static inline int fds_thread_number(void) { return 0; }
static inline int fds_team_size(void) { return 1; }
static inline int fds_default_threads(void) { return 1; }
#endif

#endif
