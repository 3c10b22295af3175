/* A run from the command line: read the options, start, take steps and write what is due, print
 * the summary. */
#include "shell/main.h"

#include "engine/team.h"
#include "shell/checkpoint.h"
#include "shell/monitor.h"
#include "shell/progress.h"
#include "shell/results.h"
#include "shell/start.h"
#include "shell/summary.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    FdsOptions options;
    FdsSolver *solver;
    FdsResults results;
    FdsMonitor monitor;
    FdsBar bar;
    int64_t first_step;
    double batch;       /* steps for one call of fds_advance */
    double seconds;     /* spent in it */
    double publish_at;  /* when the series are next brought up to date, for whoever watches them */
    int stop_signal;    /* that any rank had got when they last compared */
    FdsTraffic traffic; /* in stepping */
    bool warned;
} Shell;

static const double endless_batch = 1e12, seconds_per_batch = 0.2, seconds_per_edition = 5;

static int64_t step_of(const Shell *shell) { return fds_clock(shell->solver).step; }

static bool is_due(const Shell *shell, int64_t interval) {
    return interval > 0 && step_of(shell) % interval == 0;
}

static int64_t sample_interval(const Shell *shell) {
    return shell->options.probe_out || shell->options.reductions ? shell->options.sample : 0;
}

static bool should_stop(const Shell *shell) {
    return fds_clock(shell->solver).finished || step_of(shell) >= shell->options.max_steps ||
           shell->stop_signal;
}

/* A batch, or fewer if something is due before its end. */
static int64_t steps_to_take(const Shell *shell) {
    const int64_t depth = fds_steps_per_pass(shell->solver);
    int64_t step = step_of(shell), steps = ((int64_t)shell->batch + depth - 1) / depth * depth;
    int64_t intervals[] = {shell->options.every, sample_interval(shell), shell->options.max_steps};
    for (size_t i = 0; i < sizeof intervals / sizeof *intervals; i++) {
        int64_t left = intervals[i] > 0 ? intervals[i] - step % intervals[i] : steps;
        if (left < steps) steps = left;
    }
    return steps;
}

/* Long calls are faster, but the bar and the signals wait for them: the batch follows the rate. */
static FdsStatus take_steps(Shell *shell, FdsError *error) {
    int64_t steps = steps_to_take(shell);
    FdsTeam *team = shell->options.team;
    if (team) team->traffic = shell->traffic;
    double started = fds_seconds();
    FdsStatus status = fds_advance(shell->solver, steps, error);
    if (team) shell->traffic = team->traffic;
    double elapsed = fds_combined(team, FDS_GREATEST, fds_seconds() - started);
    shell->seconds += elapsed;
    if (shell->batch < endless_batch)
        shell->batch = fmax(1, fmin(8 * shell->batch, (double)steps * seconds_per_batch / elapsed));
    return status;
}

static void show_warning(Shell *shell) {
    if (shell->warned) return;
    FdsTeam *team = shell->options.team;
    FdsError warning = fds_log(shell->solver)->warning;
    if (team ? !team->share_error(team, *warning.text, &warning) : !*warning.text) return;
    fds_bar_clear(&shell->bar);
    fds_print_warning(&shell->options, &warning);
    shell->warned = true;
}

/* Each time copies the series whole, so the longer that takes, the later the next. */
static FdsStatus publish_series(Shell *shell, bool final, FdsError *error) {
    double started = fds_seconds();
    if (fds_results_publish(&shell->results, final, error) ||
        fds_monitor_publish(&shell->monitor, final, error))
        return error->status;
    shell->publish_at = started + seconds_per_edition + 100 * (fds_seconds() - started);
    return FDS_OK;
}

static FdsStatus save_state(Shell *shell, FdsError *error) {
    const FdsOptions *options = &shell->options;
    if (!options->checkpoint) return FDS_OK;
    return fds_checkpoint_save(options->checkpoint, shell->solver, options->names, error);
}

static FdsStatus write_what_is_due(Shell *shell, FdsError *error) {
    if (is_due(shell, sample_interval(shell)) && fds_monitor_sample(&shell->monitor, error))
        return error->status;
    if (!is_due(shell, shell->options.every)) return FDS_OK;
    if (fds_results_write_numbered(&shell->results, error)) return error->status;
    if (!shell->options.checkpoint || step_of(shell) == shell->first_step || should_stop(shell))
        return FDS_OK;
    /* The series go first, so that they reach any checkpoint that a kill leaves. */
    return publish_series(shell, false, error) ? error->status : save_state(shell, error);
}

static FdsStatus step_to_the_end(Shell *shell, FdsError *error) {
    FdsStatus status = write_what_is_due(shell, error);
    while (!status && !should_stop(shell)) {
        int64_t before = step_of(shell);
        status = take_steps(shell, error);
        if (!status || !shell->options.team) show_warning(shell);
        shell->stop_signal =
            (int)fds_combined(shell->options.team, FDS_GREATEST, fds_stop_signal());
        if (!status && step_of(shell) > before) status = write_what_is_due(shell, error);
        if (!status && fds_anywhere(shell->options.team, fds_seconds() >= shell->publish_at))
            status = publish_series(shell, false, error);
        fds_bar_update(&shell->bar, shell->solver, shell->options.names);
    }
    fds_bar_clear(&shell->bar);
    return status;
}

/* A run that a signal stopped has no final level. */
static FdsStatus write_last_step(Shell *shell, bool interrupted, FdsError *error) {
    if (!is_due(shell, sample_interval(shell)) && fds_monitor_sample(&shell->monitor, error))
        return error->status;
    return interrupted ? FDS_OK : fds_results_write_final(&shell->results, error);
}

static void report_interruption(const Shell *shell) {
    const char *path = shell->options.checkpoint;
    if (!fds_leads(shell->options.team)) return;
    fprintf(stderr, "stopped by a signal after step %" PRId64 "%s%s\n", step_of(shell),
            path ? "; go on with --resume " : "", path ? path : "");
}

/* One file that cannot be written does not cost the others; the first failure is reported. The
 * series are kept after a failed run too, since they show how it went wrong. */
static FdsStatus step_and_write(Shell *shell, FdsError *error) {
    FdsError later;
    FdsStatus status = step_to_the_end(shell, error);
    bool sound = !status, interrupted = shell->stop_signal && !fds_clock(shell->solver).finished;
    if (sound) status = write_last_step(shell, interrupted, error);
    if (publish_series(shell, true, status ? &later : error)) status = error->status;
    if (sound && save_state(shell, status ? &later : error)) status = error->status;
    if (status) return status;
    if (!interrupted)
        return fds_print_summary(&shell->options, shell->solver,
                                 (FdsEffort){shell->first_step, shell->seconds, shell->traffic},
                                 error);
    report_interruption(shell);
    return FDS_OK;
}

static FdsStatus run_scheme(Shell *shell, const FdsScheme *scheme, FdsError *error) {
    const FdsOptions *options = &shell->options;
    FdsTeam *team = options->team;
    fds_catch_signals(false, team);
    if (fds_agree(team, fds_leads(team) ? fds_check_paths(options, error) : FDS_OK, error))
        return error->status;
    shell->solver = fds_create(scheme);
    if (fds_anywhere(team, !shell->solver)) return fds_out_of_memory(error);
    if (fds_start_run(shell->solver, options, error) ||
        fds_results_open(&shell->results, options, shell->solver, error) ||
        fds_monitor_open(&shell->monitor, options, shell->solver, error))
        return error->status;
    show_warning(shell);
    /* A steady problem is one step, with nothing to save before its end. */
    bool saves = options->checkpoint || options->every || sample_interval(shell);
    if (saves && options->names->time) fds_catch_signals(true, team);
    shell->first_step = step_of(shell);
    shell->bar = fds_bar_start(shell->solver);
    shell->publish_at = fds_seconds() + seconds_per_edition;
    shell->bar.enabled &= fds_leads(team);
    shell->batch = saves || fds_anywhere(team, shell->bar.enabled) ? 1 : endless_batch;
    return step_and_write(shell, error);
}

/* Idle threads of LLVM's OpenMP would else keep their cores busy for 200 ms. */
void fds_spare_idle_cores(void) { setenv("KMP_BLOCKTIME", "2", 0); }

int fds_main_in_team(const FdsScheme *scheme, FdsTeam *team, int argc, char **argv) {
    Shell shell = {.solver = NULL};
    FdsError error = {.status = FDS_OK};
    FdsStatus status = fds_agree(
        team, fds_read_options(&shell.options, fds_names(scheme), team, argc, argv, &error),
        &error);
    if (!status && !shell.options.help)
        status = run_scheme(&shell, scheme, &error);
    else if (!status && fds_leads(team))
        fds_print_help(&shell.options);
    if (!status && (fflush(stdout) != 0 || ferror(stdout)))
        status = fds_cannot_write("the summary", &error);
    if (status) fds_print_error(&shell.options, &error);
    fflush(stdout);
    fds_monitor_close(&shell.monitor);
    fds_results_close(&shell.results);
    if (shell.solver) fds_destroy(shell.solver);
    fds_release_options(&shell.options);
    if (!status && !team && fds_stop_signal()) fds_die_of_signal(fds_stop_signal());
    /* A rank must live to leave MPI, so it gives the status that a shell would have shown. */
    return status || !shell.stop_signal ? (int)status : 128 + shell.stop_signal;
}

int fds_main(const FdsScheme *scheme, int argc, char **argv) {
    fds_spare_idle_cores();
    return fds_main_in_team(scheme, NULL, argc, argv);
}
