/* A scheme as a library. `fdsc emit --library` copies what follows this comment into the header
 * that a host includes, with the scheme's name for the prefix. */
#ifndef FDS_API_H
#define FDS_API_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* One run. Runs share nothing, so each may have a thread of its own. No call prints or exits. */
typedef struct fds_api_solver fds_api_solver;

/* What the calls that can fail return. */
enum {
    FDS_API_OK,
    FDS_API_BAD_SCHEME, /* the params or the loaded data do not suit the scheme */
    FDS_API_BAD_CALL,   /* an unknown name, a bad value, a call out of turn */
    FDS_API_FAILED      /* not finite, singular, no convergence, out of memory */
};

/* NULL if there is no memory. */
fds_api_solver *fds_api_create(void);
void fds_api_destroy(fds_api_solver *solver);

/* Why the last call that failed did so, and the run's first warning; "" if there is none. */
const char *fds_api_error(const fds_api_solver *solver);
const char *fds_api_warning(const fds_api_solver *solver);

/* Before the run starts. Names are UTF-8, as in the scheme. 0 threads is the default. */
int fds_api_set(fds_api_solver *solver, const char *param, double value);
int fds_api_set_threads(fds_api_solver *solver, int threads);
int fds_api_set_data_folder(fds_api_solver *solver, const char *folder);

/* Lays out the grid and sets the initial values. The next four calls do so if it has not been done.
 * If it fails, the params may be set again. */
int fds_api_start(fds_api_solver *solver);

/* Takes that many steps, or as many as are left. One long call is faster than many short ones. */
int fds_api_step(fds_api_solver *solver, int64_t steps);
int fds_api_run(fds_api_solver *solver);

int fds_api_get(fds_api_solver *solver, const char *param, double *value);

/* Point (i, j, k) is data[i*stride[0] + j*stride[1] + k*stride[2]]. An axis that the grid lacks has
 * shape 1, stride 0 and no coordinates. */
typedef struct {
    double *data;
    int dims;
    ptrdiff_t shape[3], stride[3];
    const double *coordinate[3];
    double t;
} fds_api_array;

/* The field's own memory, to read or write until the next step. Ask again after each step. */
int fds_api_field(fds_api_solver *solver, const char *name, fds_api_array *array);

/* All 0 before the run starts. */
double fds_api_time(const fds_api_solver *solver);
int64_t fds_api_steps_taken(const fds_api_solver *solver);
int fds_api_finished(const fds_api_solver *solver);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif
