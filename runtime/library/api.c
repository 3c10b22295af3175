/* The engine behind calls that check their arguments and their order. Settings are kept here until
 * the start, so that a start that fails can be tried again with others. */
#include "library/api.h"

#include "engine/box.h"
#include "engine/solver.h"
#include "library/ghosts.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

extern const FdsScheme fds_embedded_scheme;

enum { LONGEST_MESSAGE = 2048, MOST_HOST_THREADS = 4096 };

struct fds_api_solver {
    const FdsNames *names;
    FdsSolver *engine; /* NULL until the start */
    locale_t plain;    /* the engine runs in it, whatever the host has set */
    double *params;    /* NaN where not set */
    int threads;
    char *folder;
    bool field_lent;        /* the host may have written to a field since the last step */
    uint64_t ghost_sources; /* when it was lent */
    FdsError breakdown;     /* of a step; the run cannot go on after one */
    char error[LONGEST_MESSAGE], warning[LONGEST_MESSAGE];
};

fds_api_solver *fds_api_create(void) {
    fds_api_solver *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    solver->names = fds_names(&fds_embedded_scheme);
    solver->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    solver->params = calloc(solver->names->param_count + 1, sizeof *solver->params);
    if (!solver->plain || !solver->params) {
        fds_api_destroy(solver);
        return NULL;
    }
    for (int i = 0; i < solver->names->param_count; i++) solver->params[i] = NAN;
    return solver;
}

void fds_api_destroy(fds_api_solver *solver) {
    if (!solver) return;
    if (solver->engine) fds_destroy(solver->engine);
    if (solver->plain) freelocale(solver->plain);
    free(solver->params);
    free(solver->folder);
    free(solver);
}

const char *fds_api_error(const fds_api_solver *solver) {
    return solver ? solver->error : "there is no solver";
}

const char *fds_api_warning(const fds_api_solver *solver) { return solver ? solver->warning : ""; }

static void describe(char out[LONGEST_MESSAGE], const FdsNames *names, const FdsError *error) {
    if (error->place)
        snprintf(out, LONGEST_MESSAGE, "%.900s:%d:%d: %s", names->file, error->place->line,
                 error->place->column, error->text);
    else
        snprintf(out, LONGEST_MESSAGE, "%s", error->text);
}

static int keep_error(fds_api_solver *solver, const FdsError *error) {
    describe(solver->error, solver->names, error);
    return (int)error->status;
}

static int refuse_call(fds_api_solver *solver, const char *why) {
    if (solver) snprintf(solver->error, sizeof solver->error, "%s", why);
    return FDS_API_BAD_CALL;
}

static int lack_memory(fds_api_solver *solver) {
    return keep_error(solver, &(FdsError){FDS_FAILED, NULL, "out of memory"});
}

/* The index, or -1 after an error that lists the names. */
static int find_name(fds_api_solver *solver, const char *kind, const char *name,
                     const char *const *names, int count) {
    for (int i = 0; name && i < count; i++)
        if (strcmp(name, names[i]) == 0) return i;
    char *out = solver->error;
    int length = snprintf(out, LONGEST_MESSAGE, "there is no %s `%.200s`; the scheme has%s", kind,
                          name ? name : "", count ? "" : " none");
    for (int i = 0; i < count && length < LONGEST_MESSAGE; i++)
        length += snprintf(out + length, LONGEST_MESSAGE - length, "%s %s", i ? "," : "", names[i]);
    return -1;
}

static int find_param(fds_api_solver *solver, const char *name) {
    return find_name(solver, "param", name, solver->names->params, solver->names->param_count);
}

static int check_not_started(fds_api_solver *solver) {
    if (solver && !solver->engine) return FDS_API_OK;
    return refuse_call(solver, "the run has started; create another solver for other settings");
}

int fds_api_set(fds_api_solver *solver, const char *param, double value) {
    if (check_not_started(solver)) return FDS_API_BAD_CALL;
    int index = find_param(solver, param);
    if (index < 0) return FDS_API_BAD_CALL;
    if (!isfinite(value)) return refuse_call(solver, "a param must be finite");
    solver->params[index] = value;
    return FDS_API_OK;
}

int fds_api_set_threads(fds_api_solver *solver, int threads) {
    if (check_not_started(solver)) return FDS_API_BAD_CALL;
    if (threads < 0 || threads > MOST_HOST_THREADS)
        return refuse_call(solver, "the count of threads must be from 0 to 4096");
    solver->threads = threads;
    return FDS_API_OK;
}

int fds_api_set_data_folder(fds_api_solver *solver, const char *folder) {
    if (check_not_started(solver)) return FDS_API_BAD_CALL;
    if (!folder || !*folder) return refuse_call(solver, "the data folder has no name");
    char *copy = strdup(folder);
    if (!copy) return lack_memory(solver);
    free(solver->folder);
    solver->folder = copy;
    return FDS_API_OK;
}

int fds_api_start(fds_api_solver *solver) {
    if (!solver) return FDS_API_BAD_CALL;
    if (solver->engine) return FDS_API_OK;
    FdsSolver *engine = fds_create(&fds_embedded_scheme);
    if (!engine) return lack_memory(solver);
    for (int i = 0; i < solver->names->param_count; i++)
        if (!isnan(solver->params[i])) fds_set_param(engine, i, solver->params[i]);
    fds_set_threads(engine, solver->threads);
    if (solver->folder) fds_set_folder(engine, solver->folder);
    FdsError error;
    locale_t hosts = uselocale(solver->plain);
    int status = fds_prepare(engine, &error) ? keep_error(solver, &error) : FDS_API_OK;
    uselocale(hosts);
    if (status)
        fds_destroy(engine);
    else
        solver->engine = engine;
    return status;
}

/* A host that only reads must not change the result, so ghosts are renewed only after a write. */
static FdsStatus take_fields_back(fds_api_solver *solver, FdsError *error) {
    if (!solver->field_lent) return FDS_OK;
    solver->field_lent = false;
    bool written = fds_ghost_sources(solver->engine) != solver->ghost_sources;
    fds_restore(solver->engine, fds_clock(solver->engine));
    return written ? fds_renew_ghosts(solver->engine, error) : FDS_OK;
}

int fds_api_step(fds_api_solver *solver, int64_t steps) {
    if (steps < 0) return refuse_call(solver, "the count of steps is negative");
    int status = fds_api_start(solver);
    if (status) return status;
    if (solver->breakdown.status) return keep_error(solver, &solver->breakdown);
    if (steps == 0 || fds_clock(solver->engine).finished) return FDS_API_OK;
    locale_t hosts = uselocale(solver->plain);
    FdsStatus failed = take_fields_back(solver, &solver->breakdown);
    if (!failed) failed = fds_advance(solver->engine, steps, &solver->breakdown);
    uselocale(hosts);
    solver->breakdown.status = failed;
    describe(solver->warning, solver->names, &fds_log(solver->engine)->warning);
    return failed ? keep_error(solver, &solver->breakdown) : FDS_API_OK;
}

int fds_api_run(fds_api_solver *solver) { return fds_api_step(solver, INT64_MAX); }

int fds_api_get(fds_api_solver *solver, const char *param, double *value) {
    if (!solver || !value) return refuse_call(solver, "there is no place for the value");
    int index = find_param(solver, param);
    int status = index < 0 ? FDS_API_BAD_CALL : fds_api_start(solver);
    if (!status) *value = fds_param(solver->engine, index);
    return status;
}

int fds_api_field(fds_api_solver *solver, const char *name, fds_api_array *array) {
    if (!solver || !array) return refuse_call(solver, "there is no place for the array");
    int field = find_name(solver, "field", name, solver->names->fields, solver->names->field_count);
    int status = field < 0 ? FDS_API_BAD_CALL : fds_api_start(solver);
    if (status) return status;
    const FdsGrid *grid = fds_grid(solver->engine);
    FdsView view = fds_field(solver->engine, field);
    *array = (fds_api_array){.data = view.data + fds_offset(grid, view.box.lo),
                             .dims = grid->dims,
                             .shape = {1, 1, 1},
                             .t = view.t};
    for (int a = 0; a < grid->dims; a++) {
        array->shape[a] = view.box.hi[a] - view.box.lo[a];
        array->stride[a] = grid->stride[a];
        array->coordinate[a] = grid->coordinate[a][view.half[a]] + view.box.lo[a];
    }
    if (!solver->field_lent) solver->ghost_sources = fds_ghost_sources(solver->engine);
    solver->field_lent = true;
    return FDS_API_OK;
}

static FdsClock clock_of(const fds_api_solver *solver) {
    return solver && solver->engine ? fds_clock(solver->engine) : (FdsClock){.step = 0};
}

double fds_api_time(const fds_api_solver *solver) { return clock_of(solver).t; }
int64_t fds_api_steps_taken(const fds_api_solver *solver) { return clock_of(solver).step; }
int fds_api_finished(const fds_api_solver *solver) { return clock_of(solver).finished; }
