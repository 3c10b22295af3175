/* Any bytes as a .fds file, through to the solver's C. Each stage must give a result or an error,
 * and respelling the file must keep its meaning. */
#include "../unit/syntax_text.h"
#include "emit/emit.h"
#include "model/binding.h"
#include "scheme_mutator.h"
#include "syntax/format.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "%s\n", what);
    abort();
}

static void respell(const Diagnostics *diag, const Tree *tree, Spelling spelling) {
    Arena *arena = diag->arena;
    Diagnostics own = {.arena = arena, .source = diag->source};
    const char *text = format_file(&own, spelling);
    Diagnostics *again = diagnostics_for(arena, text);
    const Tree *respelt = parse_file(again);
    if (!respelt && strstr(again->all.items[0].message, "the limit")) return;
    require(respelt && strcmp(tree_text(arena, tree, write_meaning),
                              tree_text(arena, respelt, write_meaning)) == 0,
            text);
}

static bool compile(Model *model, bool plain) {
    if (!binding_new(model, (Settings){0})) return false;
    const Plan *plan = plan_build(model, plain);
    if (!plan) return false;
    Text code = {.arena = model->diag->arena};
    emit_solver(&code, plan, (EmitOptions){.file = "fuzz.fds", .folder = "."});
    return true;
}

static bool translate(Diagnostics *diag, bool plain) {
    const Tree *tree = parse_file(diag);
    if (!tree) return false;
    respell(diag, tree, SPELLING_ASCII);
    respell(diag, tree, SPELLING_UNICODE);
    Model *model = model_build(diag, tree);
    if (!model) return false;
    volatile bool compiled = false;
    bool finished;
    DIAG_TRY(diag, finished, compiled = compile(model, plain));
    model_free(model);
    return finished && compiled;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena *arena = arena_new();
    const char *problem = NULL;
    Diagnostics diag = {.arena = arena};
    diag.source = source_decode(arena, "fuzz.fds", (const char *)data, size, &problem);
    if (diag.source) {
        bool translated = translate(&diag, size % 2);
        require(translated == (diag_count(&diag, SEVERITY_ERROR) == 0),
                "a stage failed without an error, or went on after one");
        Text messages = {.arena = arena};
        diag_render(&diag, &messages, size % 2);
    }
    arena_free(arena);
    return 0;
}
