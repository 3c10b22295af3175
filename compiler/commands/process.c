#include "commands/process.h"
#include "commands/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_AT_ONCE = 16 };

static const int passed_signals[] = {SIGINT, SIGTERM, SIGHUP};

/* All that the signal handler touches. */
static _Atomic pid_t children[MOST_AT_ONCE];
static atomic_int interruption;
static atomic_bool child_starts_ranks;

static bool is_program(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode) && access(path, X_OK) == 0;
}

const char *program_find(Arena *arena, const char *name) {
    if (strchr(name, '/')) return is_program(name) ? path_absolute(arena, name) : NULL;
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/local/bin:/usr/bin:/bin";; at++) {
        size_t length = strcspn(at, ":");
        const char *path = path_join(arena, length ? arena_copy(arena, at, length) : ".", name);
        if (is_program(path)) return path_absolute(arena, path);
        at += length;
        if (!*at) return NULL;
    }
}

static void pass_on(int number, siginfo_t *info, void *context) {
    (void)context;
    int saved = errno;
    const bool is_impatient = atomic_exchange(&interruption, number) == SIGINT && number == SIGINT;
    /* Ctrl-C has reached the children already, and must not count twice. */
    if (number != SIGINT || info->si_code != SI_KERNEL || child_starts_ranks)
        for (int i = 0; i < MOST_AT_ONCE; i++) {
            pid_t child = children[i];
            if (child > 0)
                kill(child, !child_starts_ranks ? number : is_impatient ? SIGTERM : SIGUSR1);
        }
    errno = saved;
}

/* A signal that is ignored, as under nohup, stays so. */
static void handle_signals(bool pass) {
    struct sigaction action = {.sa_handler = SIG_DFL}, old;
    if (pass) action = (struct sigaction){.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO};
    for (int i = 0; i < COUNT_OF(passed_signals); i++)
        if (sigaction(passed_signals[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(passed_signals[i], &action, NULL);
}

static _Noreturn void become(const Process *process, char **arguments, int output, int report) {
    handle_signals(false);
    prctl(PR_SET_PDEATHSIG, process->starts_ranks ? SIGTERM : SIGKILL);
    /* On Ctrl-C mpiexec would kill its ranks before they have saved, so it is kept from the
     * terminal. It passes SIGUSR1 on, and waits. */
    if (process->starts_ranks) {
        setsid();
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    }
    if (process->capture != CAPTURE_NOTHING) dup2(output, STDOUT_FILENO);
    if (process->capture == CAPTURE_ALL) dup2(output, STDERR_FILENO);
    if (!process->folder || chdir(process->folder) == 0) execv(process->words.items[0], arguments);
    int reason = errno;
    _exit(write(report, &reason, sizeof reason) < 0 ? 126 : 127);
}

static void close_pipe(const int ends[2]) {
    for (int i = 0; i < 2; i++)
        if (ends[i] >= 0) close(ends[i]);
}

/* Returns the pipe that its output comes through, or -1 if it has not started. */
static int start(Arena *arena, Process *process, int slot) {
    char **arguments = NEW_ARRAY(arena, char *, process->words.count + 1);
    EACH (i, process->words) arguments[i] = (char *)process->words.items[i];
    if (process->name) arguments[0] = (char *)process->name;

    /* `report` closes without a word if exec succeeds. */
    int output[2] = {-1, -1}, report[2] = {-1, -1};
    pid_t child = pipe2(output, O_CLOEXEC) || pipe2(report, O_CLOEXEC) ? -1 : fork();
    if (child == 0) become(process, arguments, output[1], report[1]);
    if (child < 0) {
        process->error = errno;
        close_pipe(output);
        close_pipe(report);
        return -1;
    }
    close(output[1]);
    close(report[1]);
    while (read(report[0], &process->error, sizeof process->error) < 0 && errno == EINTR) continue;
    close(report[0]);
    child_starts_ranks = process->starts_ranks;
    children[slot] = child;
    if (interruption) kill(child, interruption);
    return output[0];
}

static void reap(Process *process, int slot) {
    int status = 0;
    while (waitpid(children[slot], &status, 0) < 0 && errno == EINTR) continue;
    children[slot] = 0;
    if (WIFSIGNALED(status))
        process->signal = WTERMSIG(status);
    else if (!process->error)
        process->status = WEXITSTATUS(status);
}

/* False at the end of its output. */
static bool take_output(Process *process, int pipe) {
    char block[1 << 14];
    ssize_t count = read(pipe, block, sizeof block);
    if (count > 0) text_append(&process->output, block, (size_t)count);
    return count > 0 || (count < 0 && errno == EINTR);
}

typedef struct {
    int slots, running;
    Process *in[MOST_AT_ONCE];
    struct pollfd pipes[MOST_AT_ONCE];
    Process *failed;
} Pool;

static int usable_cores(void) {
    cpu_set_t cores;
    int count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : MOST_AT_ONCE;
    return count < MOST_AT_ONCE ? count : MOST_AT_ONCE;
}

static void pool_add(Arena *arena, Pool *pool, Process *process) {
    int slot = 0;
    while (pool->in[slot]) slot++;
    int pipe = start(arena, process, slot);
    if (pipe < 0) {
        pool->failed = process;
        return;
    }
    pool->in[slot] = process;
    pool->pipes[slot] = (struct pollfd){.fd = pipe, .events = POLLIN};
    pool->running++;
}

static void pool_wait(Pool *pool) {
    if (poll(pool->pipes, (nfds_t)pool->slots, -1) <= 0) return;
    for (int slot = 0; slot < pool->slots; slot++) {
        Process *process = pool->in[slot];
        struct pollfd *pipe = &pool->pipes[slot];
        if (!process || !pipe->revents || take_output(process, pipe->fd)) continue;
        close(pipe->fd);
        pipe->fd = -1;
        reap(process, slot);
        pool->in[slot] = NULL;
        pool->running--;
        if (process->status != 0 && !pool->failed) pool->failed = process;
    }
}

Process *process_run_all(Call *call, Process *all, int count) {
    Pool pool = {.slots = usable_cores()};
    for (int slot = 0; slot < pool.slots; slot++) pool.pipes[slot].fd = -1;
    for (int i = 0; i < count; i++) {
        all[i].output = (Text){.arena = call->arena};
        all[i].error = all[i].signal = 0;
        all[i].status = -1;
    }
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, exit statuses would be lost */
    handle_signals(true);
    for (int next = 0; pool.running || (next < count && !pool.failed);) {
        if (next < count && !pool.failed && pool.running < pool.slots)
            pool_add(call->arena, &pool, &all[next++]);
        else
            pool_wait(&pool);
    }
    handle_signals(false);
    if (pool.failed && (pool.failed->signal == interruption || pool.failed->starts_ranks))
        call->signal = interruption;
    return pool.failed;
}

const char *process_ending(Arena *arena, const Process *process) {
    if (process->error)
        return arena_printf(arena, "could not be started: %s", strerror(process->error));
    if (process->signal)
        return arena_printf(arena, "was killed by signal %d (%s)", process->signal,
                            strsignal(process->signal));
    return arena_printf(arena, "exited with status %d", process->status);
}

bool words_contain(Words words, const char *word) {
    EACH (i, words)
        if (strcmp(words.items[i], word) == 0) return true;
    return false;
}

void words_add_all(Arena *arena, Words *words, Words more) {
    EACH (i, more) PUSH(arena, *words, more.items[i]);
}

void words_add_split(Arena *arena, Words *words, const char *text) {
    const char *blanks = " \t\n";
    while (*(text += strspn(text, blanks))) {
        Text word = {.arena = arena};
        for (char quote = 0; *text && (quote || !strchr(blanks, *text)); text++) {
            if (*text == quote)
                quote = 0;
            else if (!quote && (*text == '"' || *text == '\''))
                quote = *text;
            else
                text_append(&word, text, 1);
        }
        PUSH(arena, *words, text_string(&word));
    }
}
