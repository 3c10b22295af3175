#include "relax/progress.h"

/* News crosses n points in about n² sweeps, and until then the largest change may stand still. */
FdsWatch fds_watch_begin(const FdsGrid *grid) {
    double window = 2000;
    for (int a = 0; a < grid->dims; a++) window += (double)grid->count[a] * (double)grid->count[a];
    return (FdsWatch){.window = (long)fmin(window, 1e9), .mark = INFINITY};
}

/* Changes may grow for a while and still converge, but not until no digit is left. */
FdsTrend fds_watch(FdsWatch *watch, FdsChange change) {
    if (isinf(watch->mark)) watch->first = change.largest;
    if (!isfinite(change.total) || change.largest > 1e16 * watch->first) return FDS_DIVERGED;
    if (change.largest <= 0.99 * watch->mark) {
        watch->mark = change.largest;
        watch->waited = 0;
    }
    if (++watch->waited <= watch->window) return FDS_GOING;
    bool above_noise = change.largest > 1e-6 * watch->first;
    return above_noise && change.largest > 2 * watch->mark ? FDS_DIVERGED : FDS_STALLED;
}

FdsEstimate fds_estimate_begin(void) { return (FdsEstimate){.omega = 1, .ceiling = 2}; }

/* Carré's estimate. The ratio λ of successive changes gives Jacobi's rate μ, and that the best
 * factor, which is then lowered a little since too high an estimate could not be told from a right
 * one. Past the best factor λ is ω - 1. */
static double better_factor(double omega, double lambda) {
    lambda = fmax(lambda, omega - 1);
    if (lambda == 0) return 1;
    double mu_squared = (lambda + omega - 1) * (lambda + omega - 1) / (lambda * omega * omega);
    double best = 2 / (1 + sqrt(1 - fmin(mu_squared, 1)));
    return fmax(1, best - (2 - best) / 4);
}

/* A new factor stirs up the changes for about 1/(2 - ω) sweeps, so it is reviewed only after a few
 * times that. Growth by then means that the theory does not fit this matrix, and ω backs off for
 * good. */
double fds_estimate(FdsEstimate *estimate, FdsChange change) {
    long settled = (long)(4 + 3 / (2 - estimate->omega));
    double lambda = change.total / estimate->total;
    estimate->total = change.total;
    if (++estimate->sweeps == settled / 2) estimate->middle = change.total;
    if (estimate->sweeps < settled) return estimate->omega;
    estimate->sweeps = 0;
    if (change.total > estimate->middle && estimate->omega > 1)
        estimate->omega = estimate->ceiling = fmax(1, 2 - 1.25 * (2 - estimate->omega));
    else if (lambda < 1)
        estimate->omega = fmin(better_factor(estimate->omega, lambda), estimate->ceiling);
    return estimate->omega;
}
