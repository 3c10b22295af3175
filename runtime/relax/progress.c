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

FdsStatus fds_give_up(const FdsSystem *system, const char *name, const FdsWatch *watch,
                      FdsTrend trend, FdsStanding standing, FdsError *error) {
    if (trend == FDS_DIVERGED)
        return fds_fail(
            error, FDS_FAILED, &system->place,
            "%s does not converge for %s: it diverges, and in %ld sweeps the largest "
            "change grew from %.3g to %.3g; leave out the 'by' to let the solver choose",
            name, system->components[0].name, standing.sweeps, watch->mark, standing.change);
    return fds_fail(error, FDS_FAILED, &system->place,
                    "%s does not converge for %s: it stalls, and after %ld sweeps the largest "
                    "change stays near %.3g, above the tol of %g; %s",
                    name, system->components[0].name, standing.sweeps, standing.change,
                    standing.tolerance,
                    standing.change < 1e-12 * standing.size
                        ? "that is rounding error in values of this size, so raise 'tol'"
                        : "leave out the 'by' to let the solver choose");
}

FdsEstimate fds_estimate_begin(void) { return (FdsEstimate){.omega = 1, .ceiling = 2, .safe = 1}; }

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

static double back_off(FdsEstimate *estimate, double omega) {
    estimate->sweeps = 0;
    estimate->omega = estimate->ceiling = fmax(1, omega);
    estimate->safe = fmin(estimate->safe, (1 + estimate->omega) / 2);
    return estimate->omega;
}

/* A new factor stirs up the changes for about 1/(2 - ω) sweeps, so it is reviewed only after a few
 * times that. Growth means that the theory does not fit this matrix, as with flow round a ring, and
 * ω backs off for good: a little if the growth is slow, and else at once to a factor that worked.
 */
double fds_estimate(FdsEstimate *estimate, FdsChange change) {
    double omega = estimate->omega, lambda = change.total / estimate->total;
    long settled = (long)(4 + 3 / (2 - omega));
    estimate->total = change.total;
    if (++estimate->sweeps == 1) estimate->start = change.total;
    if (estimate->sweeps == settled / 2) estimate->middle = change.total;
    if (omega > 1 && change.total > 100 * estimate->start)
        return back_off(estimate, estimate->safe);
    if (estimate->sweeps < settled) return omega;
    if (omega > 1 && change.total > estimate->middle)
        return back_off(estimate, 2 - 1.25 * (2 - omega));
    estimate->sweeps = 0;
    if (lambda < 1) {
        estimate->omega = fmin(better_factor(omega, lambda), estimate->ceiling);
        if (estimate->omega > omega) estimate->safe = omega;
    }
    return estimate->omega;
}
