/* Runs other programs. No shell is involved, so every word arrives as it is. */
#ifndef COMMANDS_PROCESS_H
#define COMMANDS_PROCESS_H

#include "commands/command.h"

typedef enum {
    CAPTURE_NOTHING,
    CAPTURE_OUTPUT, /* standard output */
    CAPTURE_ALL,    /* standard error too */
} Capture;

typedef struct {
    Words words;        /* the first is the program's path, as from program_find */
    const char *name;   /* what it is told that it is called, or NULL */
    const char *folder; /* where it runs, or NULL for here */
    Capture capture;
    bool starts_ranks; /* it is mpiexec */

    /* How it went. */
    Text output;
    int error;  /* the errno if it could not be started */
    int signal; /* that killed it, or 0 */
    int status; /* its exit status, or -1 */
} Process;

/* The absolute path of a program, looked up in PATH unless it holds a slash; or NULL. */
const char *program_find(Arena *arena, const char *name);

/* Runs them in order, one a core, and starts no more once one has failed. Returns the first that
 * did not exit with 0, or NULL.
 *
 * Meanwhile SIGINT, SIGTERM and SIGHUP are passed on to them. If that kills one, call->signal is
 * set, and fdsc ends by the same signal once it has tidied up. */
Process *process_run_all(Call *call, Process *all, int count);

static inline bool process_run(Call *call, Process *process) {
    return !process_run_all(call, process, 1);
}

/* "exited with status 1", "was killed by …" or "could not be started: …" */
const char *process_ending(Arena *arena, const Process *process);

bool words_contain(Words words, const char *word);
void words_add_all(Arena *arena, Words *words, Words more);
/* Splits at white space. Quotes, single or double, keep a word together and are dropped. */
void words_add_split(Arena *arena, Words *words, const char *text);

#endif
