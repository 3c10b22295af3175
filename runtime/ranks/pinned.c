#include "ranks/pinned.h"

#include "lines/constant.h"
#include "ranks/levels.h"
#include "ranks/many.h"
#include "ranks/ranks.h"
#include "stencil/verdicts.h"

#include <stdlib.h>

void fds_pinned_create(FdsPinned *pinned) {
    const FdsSystem *system = pinned->system;
    const int count = system->component_count;
    pinned->open = FDS_GRAB(FdsBox, count);
    for (int g = 0; g < count; g++)
        pinned->open[system->groups[g].component] =
            fds_box_of(pinned->grid, system->groups[g].range);
    pinned->floats = FDS_GRAB(bool, count);
    pinned->pins = FDS_GRAB(ptrdiff_t, count);
    pinned->responses = FDS_GRAB(double **, count);
}

void fds_pinned_forget(FdsPinned *pinned) {
    for (int c = 0; c < pinned->system->component_count; c++) {
        fds_release_levels(pinned->responses[c], pinned->grid);
        pinned->responses[c] = NULL;
        pinned->floats[c] = false;
    }
    fds_release_levels(pinned->is_free, pinned->grid);
    pinned->is_free = NULL;
}

void fds_pinned_release(FdsPinned *pinned) {
    fds_pinned_forget(pinned);
    free(pinned->open);
    free(pinned->floats);
    free(pinned->pins);
    free(pinned->responses);
}

static double at_pin(const FdsPinned *pinned, double *const *arrays, int component) {
    const ptrdiff_t pin = pinned->pins[component];
    return fds_combined(pinned->grid->portion.team, FDS_SUM,
                        pin == FDS_ELSEWHERE ? 0 : arrays[component][pin]);
}

static double freedom(const FdsPinned *pinned, int component, ptrdiff_t point) {
    return pinned->is_free ? pinned->is_free[component][point] : 1;
}

static FdsStatus find_response(FdsPinned *pinned, int component, FdsError *error) {
    const FdsBox own = fds_own(pinned->grid, pinned->open[component]);
    double **response = pinned->responses[component] =
        fds_grab_levels(pinned->system, pinned->grid);
    FDS_EACH_POINT(point, pinned->grid, own)
    response[component][point] = freedom(pinned, component, point);
    return pinned->solve(pinned, response, error);
}

/* The multiples of the responses that have the solution's values at the pins. */
static bool find_misses(const FdsPinned *pinned, double *const *solution, double *misses) {
    const int count = pinned->system->component_count;
    FdsBand matrix = fds_grab_band(count, count - 1, count - 1);
    for (int row = 0; row < count; row++) {
        misses[row] = pinned->floats[row] ? at_pin(pinned, solution, row) : 0;
        for (int c = 0; c < count; c++)
            fds_band_row(&matrix, row)[c] = pinned->floats[row] && pinned->floats[c]
                                                ? at_pin(pinned, pinned->responses[c], row)
                                                : row == c;
    }
    const bool is_regular = fds_band_factor(&matrix, 0);
    if (is_regular) fds_band_solve(&matrix, misses);
    fds_band_release(&matrix);
    return is_regular;
}

/* The source's mean size is the miss that its magnitudes would have. That takes a solve, so a plain
 * mean stands in until a miss is more than rounding. */
static FdsStatus judge(FdsPinned *pinned, const FdsFrame *frame, double *const *magnitudes,
                       const double *misses, FdsLog *log, FdsError *error) {
    const int count = pinned->system->component_count;
    double means[count], sizes[count];
    bool is_rounding = true;
    for (int c = 0; c < count; c++) {
        const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
        double sum = 0;
        FDS_EACH_POINT(point, pinned->grid, own) sum += magnitudes[c][point];
        means[c] = fds_combined(pinned->grid->portion.team, FDS_SUM, sum) /
                   (double)fds_most(1, fds_box_points(pinned->open[c]));
        is_rounding &= !(fabs(misses[c]) > fmax(pinned->accuracy, 1e-11) * means[c]);
    }
    if (is_rounding) return FDS_OK;
    if (pinned->solve(pinned, magnitudes, error)) return error->status;
    find_misses(pinned, magnitudes, sizes);
    for (int c = 0; c < count; c++)
        if (pinned->floats[c] && fds_judge_miss(pinned->system, frame, c, misses[c], fabs(sizes[c]),
                                                pinned->accuracy * means[c], log, error))
            return error->status;
    return FDS_OK;
}

static FdsStatus solve_floating(FdsPinned *pinned, const FdsFrame *frame, double *const *arrays,
                                double *const *magnitudes, double *misses, FdsLog *log,
                                FdsError *error) {
    const int count = pinned->system->component_count;
    for (int c = 0; c < count; c++) {
        const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
        FDS_EACH_POINT(point, pinned->grid, own)
        magnitudes[c][point] = fabs(arrays[c][point]) * freedom(pinned, c, point);
        if (pinned->floats[c] && !pinned->responses[c] && find_response(pinned, c, error))
            return error->status;
    }
    if (pinned->solve(pinned, arrays, error)) return error->status;
    if (!find_misses(pinned, arrays, misses)) return fds_call_singular(pinned->system, error);
    for (int source = 0; source < count; source++)
        for (int c = 0; c < count && pinned->floats[source]; c++) {
            const FdsBox own = fds_own(pinned->grid, pinned->open[c]);
            FDS_EACH_POINT(point, pinned->grid, own)
            arrays[c][point] -= misses[source] * pinned->responses[source][c][point];
        }
    return judge(pinned, frame, magnitudes, misses, log, error);
}

bool fds_pinned_floats(const FdsPinned *pinned) {
    for (int c = 0; c < pinned->system->component_count; c++)
        if (pinned->floats[c]) return true;
    return false;
}

FdsStatus fds_pinned_solve(FdsPinned *pinned, const FdsFrame *frame, double *const *arrays,
                           double *misses, FdsLog *log, FdsError *error) {
    if (!fds_pinned_floats(pinned)) return pinned->solve(pinned, arrays, error);
    double **magnitudes = fds_grab_levels(pinned->system, pinned->grid);
    const FdsStatus status = solve_floating(pinned, frame, arrays, magnitudes, misses, log, error);
    fds_release_levels(magnitudes, pinned->grid);
    return status;
}

FdsStatus fds_pinned_settle(const FdsPinned *pinned, const FdsFrame *frame, FdsError *error) {
    for (int c = 0; c < pinned->system->component_count; c++) {
        if (!pinned->floats[c]) continue;
        fds_exchange_unknowns(pinned->system, frame);
        if (fds_stencil_settle(&(FdsStencil){.open = pinned->open}, pinned->system, frame, c,
                               pinned->is_free ? pinned->is_free[c] : NULL, error))
            return error->status;
    }
    return FDS_OK;
}
