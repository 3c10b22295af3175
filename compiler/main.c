/* Picks a command, and runs it on a stack that is deep enough for any expression. */
#include "algebra/expr.h"
#include "commands/cache.h"
#include "commands/help.h"
#include "commands/options.h"
#include "commands/table.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Address space only: a page costs memory when it is first touched. */
enum { STACK_BYTES = 512 << 20, LEAST_STACK_BYTES = 32 << 20 };

typedef struct {
    int count;
    char **words; /* those after the program's name */
    Status status;
} CommandLine;

static bool owes_json;

/* Only the lack of memory exits in the middle of a call. */
static void answer_early_exit(void) {
    if (owes_json) printf("{\"error\": \"out of memory\", \"status\": %d}\n", STATUS_FAILED);
}

static bool asks_for_help(int count, char **words) {
    return words_hold(count, words, "--help") || words_hold(count, words, "-h");
}

static Status print_version(Call *call) {
    text_put(&call->out, "fdsc " FDSC_VERSION "\n");
    json_string(&call->json, "version", FDSC_VERSION);
    return STATUS_DONE;
}

static Status dispatch(Call *call, int count, char **words) {
    if (count == 0) {
        help_write(call, NULL);
        return call_fail(call, STATUS_BAD_USAGE, "a command is needed");
    }
    bool has_command = words[0][0] != '-';
    if (!has_command && words_hold(count, words, "--version")) return print_version(call);
    if (has_command || !asks_for_help(count, words)) {
        call->command = command_named(call, words[0]);
        if (!call->command) return STATUS_BAD_USAGE;
    }
    if (asks_for_help(count, words)) {
        help_write(call, call->command);
        return STATUS_DONE;
    }
    if (options_parse(call, count - 1, words + 1)) return STATUS_BAD_USAGE;
    return call->command->run(call);
}

static void *carry_out(void *command_line) {
    CommandLine *line = command_line;
    owes_json = words_hold(line->count, line->words, "--json");
    atexit(answer_early_exit);
    Arena *arena = arena_new();
    Call *call = call_new(arena);
    call->wants_json = owes_json;
    Status status = dispatch(call, line->count, line->words);
    cache_close(call);
    line->status = call_finish(call, status);
    owes_json = false;
    if (call->signal) raise(call->signal);
    arena_free(arena);
    algebra_end_thread();
    return NULL;
}

static bool carry_out_on_stack(CommandLine *line, size_t bytes) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    bool started = pthread_attr_setstacksize(&attributes, bytes) == 0 &&
                   pthread_create(&thread, &attributes, carry_out, line) == 0;
    pthread_attr_destroy(&attributes);
    if (started) pthread_join(thread, NULL);
    return started;
}

int main(int argc, char **argv) {
    CommandLine line = {.count = argc - 1, .words = argv + 1};
    /* Under `ulimit -v`, or where no thread may be made, ordinary files still work. */
    for (size_t bytes = STACK_BYTES; bytes >= LEAST_STACK_BYTES; bytes /= 4)
        if (carry_out_on_stack(&line, bytes)) return (int)line.status;
    carry_out(&line);
    return (int)line.status;
}
