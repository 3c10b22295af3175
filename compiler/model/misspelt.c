/* What to say of a name that means nothing. */
#include "model/scope.h"

#include <string.h>

enum { LONGEST_RUN = 24, MOST_LOOKS = 100000 };

static bool is_known(const Scope *scope, const char *text) {
    return scope_argument(scope, text) || scope_find(scope, text) ||
           builtin_value(scope->model, text);
}

/* "a b" for `ab`, if the word is up to `most` known names run together. */
static const char *spaced(const Scope *scope, const char *text, int most) {
    if (is_known(scope, text)) return text;
    if (most == 1) return NULL;
    Arena *arena = scope->model->arena;
    for (size_t cut = strlen(text) - 1; cut > 0; cut--) {
        const char *head = arena_copy(arena, text, cut);
        const char *tail = is_known(scope, head) ? spaced(scope, text + cut, most - 1) : NULL;
        if (tail) return arena_printf(arena, "%s %s", head, tail);
    }
    return NULL;
}

static const char *nearest(const Scope *scope, const char *text) {
    Arena *arena = scope->model->arena;
    Words words = {0}, builtins = builtin_names(scope->model);
    EACH (i, scope->names) PUSH(arena, words, scope->names.items[i]->node->text);
    if (scope->function)
        EACH (i, scope->function->arguments)
            PUSH(arena, words, scope->function->arguments.items[i]->text);
    EACH (i, builtins) PUSH(arena, words, builtins.items[i]);
    return diag_nearest(text, words.items, words.count);
}

/* `δt` or `D₊t`. */
static bool is_operator_in_time(const Model *model, const char *text) {
    const char *time = model->axes[TIME_AXIS].name;
    const int prefix = time ? (int)strlen(text) - (int)strlen(time) : 0;
    return prefix > 0 && !strcmp(text + prefix, time) &&
           builtin_value(model,
                         arena_printf(model->arena, "%.*s%s", prefix, text, model->axes[0].name));
}

/* Names that a habit leads to. False if the text is none of them. */
static bool explain_habit(const Scope *scope, const char *text) {
    const Model *model = scope->model;
    Diagnostics *diag = model->diag;
    const char *bar = strrchr(text, '_');
    if (model->steady &&
        (!strcmp(text, "t") || !strcmp(text, "n") || !strcmp(text, "Δt") || !strcmp(text, "dt"))) {
        diag_note(diag, "the file has no `time` line, so the problem is steady");
    } else if (scope_index_axis(scope, text) == TIME_AXIS) {
        diag_note(diag, "the `time` line names no index, so `n` stands only inside [ ]");
        diag_fix(diag, "for the step's number write `time %s[n] in …`; else declare `param n = …`",
                 model->axes[TIME_AXIS].name);
    } else if (scope->in_index && model->dims) {
        int axis = 0;
        while (axis < model->dims - 1 && model->axes[axis].index) axis++;
        if (model->axes[axis].index) return false;
        diag_fix(diag, "name the index on its axis's line: `grid %s[%s] in …`",
                 model->axes[axis].name, text);
    } else if (is_operator_in_time(model, text)) {
        diag_note(diag, "operators act along the axes in space only");
        diag_fix(diag, "write a difference of levels, as in `(u[n+1] − u[n])/Δ%s`",
                 model->axes[TIME_AXIS].name);
    } else if (!strcmp(text, "e")) {
        diag_fix(diag, "write `exp(x)` for e^x");
    } else if (bar && scope_find(scope, arena_copy(model->arena, text, (size_t)(bar - text)))) {
        diag_note(diag, "`%s` is not made of this file's axes, so this is no derivative", bar + 1);
        if (scope_index_axis(scope, bar + 1) >= 0)
            diag_fix(diag, "write `%.*s[%s]`", (int)(bar - text), text, bar + 1);
    } else {
        return false;
    }
    return true;
}

void refuse_unknown_name(Scope *scope, const Node *node) {
    Diagnostics *diag = scope->model->diag;
    diag_error(diag, node->span, "`%s` is not declared", node->text);
    /* Each piece of advice costs a look at every name. */
    if ((long)diag->all.count * scope->names.count > MOST_LOOKS || explain_habit(scope, node->text))
        diag_bail(diag);
    const char *apart = strlen(node->text) <= LONGEST_RUN ? spaced(scope, node->text, 4) : NULL;
    const char *near = nearest(scope, node->text);
    if (apart) diag_fix(diag, "for a product, write `%s`", apart);
    if (near) diag_fix(diag, "did you mean `%s`?", near);
    if (!apart && !near) diag_fix(diag, "declare it, as in `param %s = 1`", node->text);
    diag_bail(diag);
}
