#include "stencil/verdicts.h"

FdsStatus fds_read_tolerance(const FdsSystem *system, const FdsFrame *frame, double *tolerance,
                             FdsError *error) {
    *tolerance = system->tolerance < 0 ? 1e-10 : frame->value[system->tolerance];
    if (*tolerance >= 0) return FDS_OK;
    return fds_fail(error, FDS_BAD_SCHEME, &system->place, "tol must not be negative, and is %g",
                    *tolerance);
}

FdsStatus fds_call_singular(const FdsSystem *system, FdsError *error) {
    return fds_fail(error, FDS_FAILED, &system->place,
                    "the system for %s is singular: to within rounding, the equation and its "
                    "boundary conditions have no solution or many",
                    system->components[0].name);
}

FdsStatus fds_call_unconverged(const FdsSystem *system, long iterations, double residual,
                               double tolerance, FdsError *error) {
    return fds_fail(error, FDS_FAILED, &system->place,
                    "the solve for %s did not converge: after %ld iterations the relative residual "
                    "is %.2g, not %.2g, and the grid is too large for elimination. The system may "
                    "be singular; a coarser grid would tell",
                    system->components[0].name, iterations, residual, tolerance);
}

FdsStatus fds_call_weight_not_finite(const FdsSystem *system, int component, FdsError *error) {
    return fds_fail(error, FDS_FAILED, &system->place,
                    "a coefficient of the equation for %s is not finite",
                    system->components[component].name);
}

FdsStatus fds_call_right_side_not_finite(const FdsSystem *system, const FdsFrame *frame,
                                         FdsError *error) {
    return fds_fail(error, FDS_FAILED, &system->place,
                    frame->dt == 0
                        ? "the right side of the system for %s is not finite"
                        : "the right side of the system for %s is not finite in step %.0f",
                    system->components[0].name, frame->n + 1);
}

void fds_warn_nearly_singular(const FdsSystem *system, FdsLog *log) {
    if (log->warning.text[0]) return;
    fds_fail(
        &log->warning, FDS_OK, &system->place,
        "the system for %s is so near to singular that rounding may spoil all but its first digits",
        system->components[0].name);
}
