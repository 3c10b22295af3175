/* The reference line solver: each line on its own, by banded elimination with pivoting. It takes
 * any system whose taps lie along one axis. */
#include <stdio.h>
#include <stdlib.h>

#include "engine/box.h"
#include "engine/threads.h"
#include "lines/floating.h"

enum { POINTS_PER_THREAD = 2048 }; /* fewer are not worth waking a thread for */

/* The worst that a thread has met, and the first line where it did. */
typedef struct {
    FdsLineState state;
    ptrdiff_t line, index;
} Outcome;

typedef struct {
    FdsLine line;
    Outcome outcome;
} Worker;

typedef struct FdsLines {
    FdsBox starts; /* one point of each line */
    bool alike;    /* all lines have one matrix, which the first worker holds */
    bool factored;
    int worker_count;
    Worker workers[];
} FdsLines;

static void release(FdsWork *work) {
    for (int w = 0; work->lines && w < work->lines->worker_count; w++)
        fds_line_release(&work->lines->workers[w].line);
    free(work->lines);
    work->lines = NULL;
}

static ptrdiff_t open_points(const FdsSystem *system, const FdsGrid *grid) {
    ptrdiff_t points = 0;
    for (int g = 0; g < system->component_count; g++)
        points += fds_box_points(fds_own(grid, fds_box_of(grid, system->groups[g].range)));
    return points;
}

static bool create(FdsWork *work, const FdsSystem *system, const FdsGrid *grid, int threads) {
    FdsBox starts = fds_own(grid, fds_box_of(grid, system->groups[0].range));
    starts.hi[system->axis] = starts.lo[system->axis] + 1;
    ptrdiff_t count = fds_least(threads, fds_box_points(starts));
    count = fds_most(1, fds_least(count, open_points(system, grid) / POINTS_PER_THREAD));
    FdsLines *lines = work->lines = calloc(1, sizeof *lines + (size_t)count * sizeof(Worker));
    if (!lines) return false;
    lines->starts = starts;
    lines->alike = fds_box_points(starts) == 1 || fds_lines_are_alike(system);
    while (lines->worker_count < count)
        if (!fds_line_create(&lines->workers[lines->worker_count++].line, system, grid))
            return false;
    return true;
}

static bool factor(const FdsLines *lines, Worker *worker, const FdsFrame *frame, ptrdiff_t number) {
    FdsLineState state =
        fds_line_factor(&worker->line, frame, fds_numbered_point(lines->starts, number));
    if (state > worker->outcome.state)
        worker->outcome = (Outcome){state, number, worker->line.fault};
    return state <= FDS_LINE_STIFF;
}

/* Each worker takes a run of lines, and stops at the first that it cannot solve. */
static void solve_share(FdsLines *lines, int share, const FdsFrame *frame) {
    Worker *worker = &lines->workers[share];
    const FdsLine *line = lines->alike ? &lines->workers[0].line : &worker->line;
    double *x = worker->line.vectors;
    ptrdiff_t count = fds_box_points(lines->starts), shares = lines->worker_count;
    for (ptrdiff_t number = count * share / shares; number < count * (share + 1) / shares;
         number++) {
        if (!lines->alike && !factor(lines, worker, frame, number)) return;
        FdsBox where = fds_numbered_point(lines->starts, number);
        fds_line_read(line, frame, where, x);
        fds_band_solve(&line->factors, x);
        fds_line_write(line, frame, where, x);
    }
}

static FdsStatus solve_only_line(FdsLines *lines, const FdsFrame *frame, FdsLog *log,
                                 FdsError *error) {
    FdsLine *line = &lines->workers[0].line;
    fds_line_read(line, frame, lines->starts, line->vectors);
    FdsStatus status = fds_floating_balance(line, frame, line->vectors, log, error);
    if (status != FDS_OK) return status;
    fds_band_solve(&line->factors, line->vectors);
    fds_floating_settle(line, line->vectors);
    fds_line_write(line, frame, lines->starts, line->vectors);
    return FDS_OK;
}

/* A line, as in "[3, :]", or with an index `along` it a point, as in "[3, 7]". */
typedef struct {
    char text[96];
} Indices;

static Indices indices_of(const FdsLine *line, FdsBox where, const ptrdiff_t *along) {
    Indices out;
    char *end = out.text;
    for (int a = 0; a < line->grid->dims; a++) {
        bool across = a != line->system->axis;
        end += snprintf(end, 28, across || along ? "%s%td" : "%s:", a ? ", " : "[",
                        across || !along ? where.lo[a] : *along);
    }
    snprintf(end, 2, "]");
    return out;
}

FdsStatus fds_line_refuse(const FdsLine *line, FdsBox where, FdsLineState state, FdsError *error) {
    const FdsSystem *system = line->system;
    const char *name = system->components[0].name;
    if (state == FDS_LINE_NOT_FINITE)
        return fds_fail(error, FDS_FAILED, &system->place,
                        "a coefficient in the system for %s is not finite at the point %s", name,
                        indices_of(line, where, &line->fault).text);
    bool several = line->grid->dims > 1;
    return fds_fail(error, FDS_FAILED, &system->place,
                    "the system for %s is singular%s%s: to within rounding, the equation and "
                    "its boundary conditions have no solution or many",
                    name, several ? " on the line " : "",
                    several ? indices_of(line, where, NULL).text : "");
}

void fds_line_warn(const FdsSystem *system, FdsLog *log) {
    if (log->warning.text[0]) return;
    fds_fail(&log->warning, FDS_OK, &system->place,
             "the system for %s is so stiff that rounding may leave few correct digits; "
             "fewer points may give a better answer",
             system->components[0].name);
}

static FdsStatus report(const FdsLines *lines, FdsLog *log, FdsError *error) {
    Outcome worst = lines->workers[0].outcome;
    for (int w = 1; w < lines->worker_count && worst.state <= FDS_LINE_STIFF; w++)
        if (lines->workers[w].outcome.state > worst.state) worst = lines->workers[w].outcome;
    FdsLine line = lines->workers[0].line;

    line.fault = worst.index;
    if (worst.state > FDS_LINE_STIFF)
        return fds_line_refuse(&line, fds_numbered_point(lines->starts, worst.line), worst.state,
                               error);
    if (worst.state == FDS_LINE_STIFF) fds_line_warn(line.system, log);
    return FDS_OK;
}

static FdsStatus solve(const FdsSystem *system, const FdsFrame *frame, int threads, FdsWork *work,
                       FdsLog *log, FdsError *error) {
    if (open_points(system, frame->grid) == 0) return FDS_OK;
    if (!work->lines && !create(work, system, frame->grid, threads)) {
        release(work);
        return fds_fail(error, FDS_FAILED, &system->place, "out of memory for the system for %s",
                        system->components[0].name);
    }
    FdsLines *lines = work->lines;
    int shares = lines->worker_count;
    for (int w = 0; w < shares; w++) {
        /* The caller's copies of these need not outlive a call. */
        lines->workers[w].line.system = system;
        lines->workers[w].line.grid = frame->grid;
        lines->workers[w].outcome = (Outcome){0};
    }
    if (lines->alike && (system->moves || !lines->factored)) {
        lines->factored = factor(lines, &lines->workers[0], frame, 0);
        if (!lines->factored) return report(lines, log, error);
    }
    if (frame->grid->dims == 1) {
        FdsStatus status = solve_only_line(lines, frame, log, error);
        if (status != FDS_OK) return status;
    } else {
        FDS_OMP(parallel for num_threads((int)fds_most(1, fds_least(shares, threads))))
        for (int share = 0; share < shares; share++) solve_share(lines, share, frame);
    }
    return report(lines, log, error);
}

/* That of a grid with one line. With many lines it is next to nothing. */
static double doubles_per_point(const FdsSystem *system) {
    for (int a = 0; a < FDS_AXES; a++)
        if (a != system->axis && system->groups[0].range[a].last > FDS_LAST / 2) return 0;
    return fds_line_doubles_per_point(system);
}

const FdsMethod fds_method_lines = {solve, release, doubles_per_point, NULL, true};
