/* The general solver tries preconditioners from the cheapest to the surest, until the true residual
 * meets the tolerance. Each is built when first needed and kept while the matrix stays. Every solve
 * starts from the first, so its result does not depend on earlier ones. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "general/floating.h"
#include "general/residual.h"
#include "lines/constant.h"
#include "stencil/verdicts.h"

typedef enum { BY_ELIMINATION, BY_MULTIGRID, BY_ALGEBRAIC, BY_ITSELF, WAY_COUNT } Way;

typedef struct {
    Way way;
    long patience; /* 0 for as long as a part of an elimination would take */
    /* Elimination is tried only up to so many operations: for a benign problem, and for another. */
    double benign_work, work;
} Attempt;

static const Attempt ATTEMPTS[] = {
    {BY_ELIMINATION, 10, FDS_SMALL_WORK, 5e8},
    {.way = BY_MULTIGRID, 16},
    {BY_ELIMINATION, 10, 5e8, 2e10},
    {.way = BY_ALGEBRAIC, 50},
    {.way = BY_ITSELF},
    {BY_ELIMINATION, 10, FDS_MOST_WORK, FDS_MOST_WORK},
    {.way = BY_ITSELF, 10000},
};

/* Boundary data over Δx² can so swell the right side that a small residual says little of the
 * error. So the last step must be small too: this many times the tolerance. */
static const double STEP_PER_TOLERANCE = 100;
/* Where rounding leaves a larger residual than this, as in a very stiff inclusion, the solution may
 * be wrong however well it fits. */
static const double COARSE_ROUNDING = 1e-8;
/* Relative changes of the solution by rounding: for a warning, and for calling it singular. */
static const double STIFF_DOUBT = 1e-3, HOPELESS_DOUBT = 0.1;

typedef struct FdsGeneral {
    FdsProblem problem;
    FdsVectors vectors;
    bool assembled, built[WAY_COUNT];
    FdsPreconditioner preconditioners[WAY_COUNT];
    FdsFactoring factoring;
    double per_component[]; /* the misses, then the sizes of the sources */
} FdsGeneral;

typedef struct {
    FdsGeneral *general;
    FdsSides sides;
    FdsLog *log;
    double tolerance;
    double residual, best; /* true and relative: the last, and the least so far */
    double doubt;
} Task;

static void forget_way(FdsGeneral *general, Way way) {
    FdsPreconditioner *preconditioner = &general->preconditioners[way];
    fds_direct_destroy(preconditioner->direct);
    fds_multigrid_destroy(preconditioner->multigrid);
    fds_algebraic_destroy(preconditioner->algebraic);
    *preconditioner = (FdsPreconditioner){0};
    general->built[way] = false;
}

static void forget_matrix(FdsGeneral *general) {
    for (Way way = 0; way < WAY_COUNT; way++) forget_way(general, way);
    fds_problem_release(&general->problem);
    general->assembled = false;
}

static void release_general(FdsWork *work) {
    if (!work->general) return;
    forget_matrix(work->general);
    fds_vectors_release(&work->general->vectors);
    free(work->general);
    work->general = NULL;
}

/* False if that way is closed to this matrix. */
static bool build_way(FdsGeneral *general, Way way, int threads) {
    const FdsProblem *problem = &general->problem;
    FdsPreconditioner *made = &general->preconditioners[way];
    if (!general->built[way]) {
        if (way == BY_MULTIGRID) made->multigrid = fds_multigrid_create(problem, threads);
        if (way == BY_ALGEBRAIC) made->algebraic = fds_algebraic_create(problem);
        if (way == BY_ELIMINATION)
            general->factoring = fds_direct_of_matrix(&problem->stencil.matrix, problem->parts,
                                                      threads, &made->direct);
    }
    general->built[way] = true;
    return way == BY_ITSELF || made->direct || made->multigrid || made->algebraic;
}

/* The recurrence drifts from the true residual, so it is started again for as long as that helps.
 */
static bool converge(Task *task, Way way, long patience) {
    const FdsSides *sides = &task->sides;
    FdsKrylov krylov = {sides->problem, sides->vectors, task->general->preconditioners[way],
                        sides->threads, task->log,      .patience = patience};
    krylov.largest_step =
        way == BY_ELIMINATION ? INFINITY : fmax(STEP_PER_TOLERANCE * task->tolerance, 1e-13);
    task->doubt = 0;
    task->residual = fds_start_from_guess(sides);
    for (double before = INFINITY; task->residual != 0; before = task->residual) {
        krylov.residual = task->residual;
        krylov.goal = fmax(fmin(task->tolerance, 0.1 * before), 16 * DBL_EPSILON * task->residual);
        bool arrived = fds_iterate(&krylov);
        task->residual = fds_true_residual(sides);
        task->best = fmin(task->best, task->residual);
        if (!arrived && way != BY_ELIMINATION) return false;
        if (task->residual <= task->tolerance) break;
        FdsRounding rounding = fds_rounding_level(sides);
        if (task->residual <= 2 * rounding.residual) {
            task->doubt = rounding.doubt;
            if (rounding.residual > COARSE_ROUNDING)
                task->doubt = fmax(task->doubt, fds_sensitivity(&krylov));
            return task->doubt < HOPELESS_DOUBT;
        }
        if (!(task->residual < 0.5 * before)) return false;
    }
    return true;
}

static FdsStatus climb(Task *task, FdsError *error) {
    FdsGeneral *general = task->general;
    const FdsSystem *system = task->sides.system;
    const FdsMatrix *matrix = &general->problem.stencil.matrix;
    if (general->problem.has_empty_row && matrix->size > 1) return fds_call_singular(system, error);
    double work = fds_direct_work(matrix);
    long worth = (long)fmin(3000, 100 + work / (500 * (double)matrix->size));
    for (size_t i = 0; i < sizeof ATTEMPTS / sizeof *ATTEMPTS; i++) {
        const Attempt *attempt = &ATTEMPTS[i];
        bool eliminates = attempt->way == BY_ELIMINATION;
        /* Factors that serve one step are not worth more than a try at multigrid. */
        bool thrifty = general->problem.benign || (i == 0 && system->moves);
        if (eliminates && work > (thrifty ? attempt->benign_work : attempt->work)) continue;
        if (build_way(general, attempt->way, task->sides.threads)) {
            if (converge(task, attempt->way, attempt->patience ? attempt->patience : worth))
                return FDS_OK;
            /* Where no later solve could use it, its memory may be what the next attempt needs. */
            if (system->moves || task->sides.frame->dt == 0) forget_way(general, attempt->way);
        }
        if (eliminates && general->factoring != FDS_TOO_LARGE)
            return fds_call_singular(system, error);
    }
    return fds_call_unconverged(system, task->log->iterations, task->best, task->tolerance, error);
}

static FdsStatus judge_misses(const Task *task, const double *sizes, FdsError *error) {
    const FdsSides *sides = &task->sides;
    const FdsMatrix *matrix = &sides->problem->stencil.matrix;
    /* Unless the matrix is symmetric, a miss is known no better than the residual that is left. */
    double left = sides->problem->symmetric ? fmin(task->residual, 1e-8) : task->residual;
    double doubt = 4 * left * sides->norm / sqrt((double)matrix->size) / sides->unit;
    FdsStatus status = FDS_OK;
    for (int c = 0; c < matrix->block_count && status == FDS_OK; c++)
        if (sides->problem->parts[c].floats)
            status = fds_judge_miss(sides->system, sides->frame, c, sides->misses[c] / sides->unit,
                                    sizes[c], doubt, task->log, error);
    return status;
}

static FdsStatus solve_assembled(Task *task, FdsError *error) {
    FdsSides *sides = &task->sides;
    const FdsProblem *problem = sides->problem;
    const FdsSystem *system = sides->system;

    double *sizes = sides->misses + system->component_count;
    for (int c = 0; c < system->component_count; c++)
        if (problem->parts[c].floats) sizes[c] = fds_source_size(problem, system, sides->frame, c);
    fds_stencil_fold(&problem->stencil, system, sides->frame);
    if (!fds_measure_right_side(sides))
        return fds_call_right_side_not_finite(system, sides->frame, error);
    if (sides->norm == 0) {
        memset(sides->vectors.x, 0, sizeof(double) * (size_t)problem->stencil.matrix.size);
    } else {
        FdsStatus status = climb(task, error);
        if (status == FDS_OK) status = judge_misses(task, sizes, error);
        if (status != FDS_OK) return status;
    }
    if (task->doubt > STIFF_DOUBT) fds_warn_nearly_singular(system, task->log);
    fds_write_solution(sides);
    for (int c = 0; c < system->component_count; c++)
        if (problem->parts[c].floats) fds_settle_constant(problem, system, sides->frame, c);
    return FDS_OK;
}

static FdsStatus solve_general(const FdsSystem *system, const FdsFrame *frame, int threads,
                               FdsWork *work, FdsLog *log, FdsError *error) {
    double tolerance;
    if (fds_read_tolerance(system, frame, &tolerance, error)) return error->status;
    if (!work->general)
        work->general =
            calloc(1, sizeof(FdsGeneral) + 2 * sizeof(double) * (size_t)system->component_count);
    FdsGeneral *general = work->general;
    if (!general) return fds_stencil_no_memory(system, error);
    if (system->moves || !general->assembled) {
        forget_matrix(general);
        FdsStatus status = fds_problem_create(&general->problem, system, frame, error);
        if (status != FDS_OK) return status;
        general->assembled = true;
    }
    if (!fds_vectors_create(&general->vectors, &general->problem))
        return fds_stencil_no_memory(system, error);
    log->iterations = 0;
    FdsSides sides = {&general->problem, system,  frame,
                      general->vectors,  threads, .misses = general->per_component};
    return solve_assembled(&(Task){general, sides, log, tolerance, .best = 1}, error);
}

/* The vectors, and where weights vary along every axis, the matrix and its coarser ones. */
static double general_doubles_per_point(const FdsSystem *system) {
    bool varies = false;
    int taps = 0;
    for (const FdsRows *rows = system->groups; rows < system->groups + system->component_count;
         rows++) {
        unsigned axes = 0;
        for (int t = 0; t < rows->tap_count; t++)
            for (int a = 0; a < FDS_AXES; a++) axes |= rows->taps[t].offset[a] ? 1U << a : 0;
        varies |= (rows->varies & axes) == axes;
        taps = (int)fds_most(taps, rows->tap_count);
    }
    return varies ? 12 + 2.5 * taps : 7;
}

const FdsMethod fds_method_general = {solve_general, release_general, general_doubles_per_point,
                                      NULL, false};
