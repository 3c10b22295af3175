/* The classical iterations: Jacobi, Gauss–Seidel and successive over-relaxation. They are here to
 * be studied, so each takes exactly the sweeps of its textbook loop. */
#include <stdlib.h>

#include "engine/memory.h"
#include "relax/balance.h"
#include "relax/progress.h"
#include "stencil/verdicts.h"

typedef struct FdsRelaxation {
    FdsStencil stencil;
    FdsUpdates updates;
    double *source, *x, *next; /* only Jacobi has `next` */
    double *null_vectors[];    /* by component; NULL unless it is fixed only up to a constant */
} FdsRelaxation;

/* One solve. */
typedef struct {
    const FdsSystem *system;
    const FdsFrame *frame;
    FdsLog *log;
    FdsError *error;
    const char *name;
    bool apart, estimated;
    double omega, tolerance;
    int threads;
} Task;

static void release(FdsWork *work) {
    FdsRelaxation *state = work->relaxation;
    if (!state) return;
    for (int c = 0; c < state->stencil.matrix.block_count; c++) fds_release(state->null_vectors[c]);
    fds_stencil_release(&state->stencil);
    fds_updates_release(&state->updates);
    fds_release(state->source);
    fds_release(state->x);
    fds_release(state->next);
    free(state);
    work->relaxation = NULL;
}

static FdsStatus prepare(const Task *task, FdsWork *work) {
    const FdsSystem *system = task->system;
    const FdsGrid *grid = task->frame->grid;
    FdsRelaxation *state =
        calloc(1, sizeof *state + (size_t)system->component_count * sizeof(double *));
    if (!state) return fds_stencil_no_memory(system, task->error);
    FdsStatus status = fds_stencil_assemble(&state->stencil, system, task->frame, task->error);
    if (status != FDS_OK) {
        free(state);
        return status;
    }
    work->relaxation = state;
    size_t size = (size_t)state->stencil.matrix.size;
    state->source = fds_allocate(size);
    state->x = fds_allocate(size);
    state->next = fds_allocate(task->apart ? size : 0);
    if (!state->source || !state->x || !state->next)
        return fds_stencil_no_memory(system, task->error);
    status = fds_updates_list(&state->updates, &state->stencil, system, grid, task->error);
    for (int c = 0; c < system->component_count && status == FDS_OK; c++) {
        const FdsBlock *block = &state->stencil.matrix.blocks[c];
        if (!fds_balance_floats(&state->updates, block)) continue;
        double *w = state->null_vectors[c] = fds_allocate(size);
        if (!w) return fds_stencil_no_memory(system, task->error);
        status = fds_balance_weigh(&state->updates, block, grid, system, w, task->error);
    }
    return status;
}

static FdsStatus load(const Task *task, FdsRelaxation *state) {
    const FdsSystem *system = task->system;
    double **arrays = task->frame->array;
    fds_stencil_fold(&state->stencil, system, task->frame);
    for (int c = 0; c < system->component_count; c++) {
        const FdsComponent *unknown = &system->components[c];
        fds_stencil_gather(&state->stencil, task->frame->grid, c, arrays[unknown->array],
                           state->source);
        fds_stencil_gather(&state->stencil, task->frame->grid, c,
                           unknown->guess < 0 ? NULL : arrays[unknown->guess], state->x);
    }
    for (ptrdiff_t k = 0; k < state->updates.count; k++) {
        const FdsUpdate *row = &state->updates.items[k];
        state->source[row->place] /= row->diagonal;
        /* A point that `where` has given a value is known, like one on the boundary. */
        if (row->first == row->end && row->diagonal == 1)
            state->x[row->place] = state->source[row->place];
        if (!isfinite(state->source[row->place]) || !isfinite(state->x[row->place]))
            return fds_fail(task->error, FDS_FAILED, &system->place,
                            "the %s of the system for %s is not finite",
                            isfinite(state->source[row->place]) ? "first guess" : "right side",
                            system->components[0].name);
    }
    FdsStatus status = FDS_OK;
    for (int c = 0; c < system->component_count && status == FDS_OK; c++)
        if (state->null_vectors[c])
            status = fds_balance_source(&state->updates, &state->stencil.matrix.blocks[c], c,
                                        system, task->frame, state->null_vectors[c], state->source,
                                        task->log, task->error);
    return status;
}

static double largest_value(const FdsRelaxation *state) {
    double size = 0;
    for (ptrdiff_t p = 0; p < state->updates.count; p++) size = fmax(size, fabs(state->x[p]));
    return size;
}

static FdsChange sweep(const Task *task, FdsRelaxation *state, double omega) {
    if (!task->apart) return fds_relax_in_place(&state->updates, state->source, omega, state->x);
    double *old = state->x;
    state->x = state->next;
    state->next = old;
    return fds_relax_apart(&state->updates, state->source, old, state->x, task->threads);
}

static FdsStatus iterate(const Task *task, FdsRelaxation *state) {
    FdsWatch watch = fds_watch_begin(task->frame->grid);
    FdsEstimate estimate = fds_estimate_begin();
    task->log->iterations = 0;
    for (double omega = task->omega;;) {
        FdsChange change = sweep(task, state, omega);
        fds_log_iteration(task->log, change.largest);
        if (change.largest <= task->tolerance && isfinite(change.total)) return FDS_OK;
        FdsTrend trend = fds_watch(&watch, change);
        if (trend != FDS_GOING)
            return fds_give_up(task->system, task->name, &watch, trend,
                               (FdsStanding){task->log->iterations, change.largest,
                                             largest_value(state), task->tolerance},
                               task->error);
        if (task->estimated) omega = fds_estimate(&estimate, change);
    }
}

static FdsStatus store(const Task *task, const FdsRelaxation *state) {
    const FdsSystem *system = task->system;
    for (int c = 0; c < system->component_count; c++)
        fds_stencil_scatter(&state->stencil, task->frame->grid, c, state->x,
                            task->frame->array[system->components[c].array]);
    FdsStatus status = FDS_OK;
    for (int c = 0; c < system->component_count && status == FDS_OK; c++)
        if (state->null_vectors[c])
            status = fds_stencil_settle(&state->stencil, system, task->frame, c, NULL, task->error);
    return status;
}

static FdsStatus read_settings(Task *task) {
    const FdsSystem *system = task->system;
    bool over = system->method == &fds_method_sor;
    task->apart = system->method == &fds_method_jacobi;
    task->name = task->apart ? "Jacobi's iteration" : over ? "SOR" : "Gauss–Seidel";
    task->estimated = over && system->relaxation < 0;
    task->omega = over && !task->estimated ? task->frame->value[system->relaxation] : 1;
    if (!(task->omega > 0 && task->omega < 2))
        return fds_fail(task->error, FDS_BAD_SCHEME, &system->place,
                        "SOR converges only for a factor between 0 and 2, and this one is %g",
                        task->omega);
    return fds_read_tolerance(system, task->frame, &task->tolerance, task->error);
}

static FdsStatus solve(const FdsSystem *system, const FdsFrame *frame, int threads, FdsWork *work,
                       FdsLog *log, FdsError *error) {
    Task task = {.system = system, .frame = frame, .log = log, .error = error, .threads = threads};
    FdsStatus status = read_settings(&task);
    if (status == FDS_OK && !work->relaxation) status = prepare(&task, work);
    if (status == FDS_OK) status = load(&task, work->relaxation);
    if (status == FDS_OK) status = iterate(&task, work->relaxation);
    if (status == FDS_OK) status = store(&task, work->relaxation);
    if (status != FDS_OK || system->moves) release(work);
    return status;
}

/* For each tap a weight and a neighbour, and for each point its update and the vectors. */
static double doubles_per_point(const FdsSystem *system) {
    return 3.0 * system->groups[0].tap_count + 6;
}

const FdsMethod fds_method_jacobi = {solve, release, doubles_per_point, NULL, false};
const FdsMethod fds_method_gauss_seidel = {solve, release, doubles_per_point, NULL, false};
const FdsMethod fds_method_sor = {solve, release, doubles_per_point, NULL, false};
