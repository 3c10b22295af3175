#include "shell/progress.h"

#include "shell/file.h"
#include "shell/text.h"

#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

FdsBar fds_bar_start(const FdsSolver *solver) {
    const char *terminal = getenv("TERM");
    return (FdsBar){.enabled = isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb")),
                    .started = fds_seconds(),
                    .first_step = fds_clock(solver).step,
                    .first_fraction = fds_progress(solver)};
}

static void append_time_left(FdsPhrase *line, double seconds) {
    if (!(seconds >= 0 && seconds < 1e9)) return;
    long whole = (long)ceil(seconds);
    if (whole >= 3600)
        fds_append(line, "  %ld:%02ld:%02ld left", whole / 3600, whole / 60 % 60, whole % 60);
    else
        fds_append(line, "  %ld:%02ld left", whole / 60, whole % 60);
}

static int terminal_width(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void fds_bar_update(FdsBar *bar, const FdsSolver *solver, const FdsNames *names) {
    static const char full[] = "====================";
    enum { WIDTH = sizeof full - 1 };
    double now = fds_seconds(), elapsed = now - bar->started;
    if (!bar->enabled || !names->time || elapsed < 0.5 || now - bar->drawn < 0.1) return;
    FdsClock clock = fds_clock(solver);
    double fraction = fmin(fmax(fds_progress(solver), 0), 1);
    double rate = (double)(clock.step - bar->first_step) / elapsed;
    FdsPhrase line = {""};
    fds_append(&line, "[%-*.*s] %3d%%", WIDTH, (int)(fraction * WIDTH), full,
               (int)(100 * fraction));
    append_time_left(&line, elapsed * (1 - fraction) / (fraction - bar->first_fraction));
    fds_append(&line, "  %.3g steps/s  step %" PRId64, rate, clock.step);
    /* A line that wraps cannot be drawn over. */
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line.text);
    bar->drawn = now;
    bar->shown = true;
}

void fds_bar_clear(FdsBar *bar) {
    if (bar->shown) fputs("\r\033[K", stderr);
    bar->shown = false;
}

/* Atomic, because any thread may take a signal. */
static atomic_int stop_signal;
static atomic_llong stop_milliseconds;

int fds_stop_signal(void) { return stop_signal; }

void fds_die_of_signal(int number) {
    fds_file_abandon();
    signal(number, SIG_DFL);
    raise(number);
}

/* Tools such as `timeout` send one signal twice, which must not count as impatience. */
static void ask_to_stop(int number) {
    long long now = (long long)(1000 * fds_seconds()), first = 0;
    if (atomic_compare_exchange_strong(&stop_milliseconds, &first, now))
        stop_signal = number;
    else if (number == SIGINT && now - first >= 1000)
        fds_die_of_signal(number);
}

void fds_catch_signals(bool deferred, bool on_ranks) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1};
    struct sigaction action = {.sa_flags = SA_RESTART}, before;
    action.sa_handler = deferred ? ask_to_stop : fds_die_of_signal;
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers - !on_ranks; i++) {
        /* What nohup or a script has turned off stays off, but for a request to save and stop. */
        bool ignored = sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler == SIG_IGN;
        if (!ignored || (deferred && numbers[i] != SIGHUP)) sigaction(numbers[i], &action, NULL);
    }
    /* A file over the size limit then fails to be written, as on a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}
