/* `f(x)` is a call if f is a function, and else a product. Names are file-wide, so the
 * declarations are gathered from the tokens first, and then each function's name is marked. */
#include "syntax/names.h"

#include "base/functions.h"
#include "syntax/parser.h"

#include <stdlib.h>
#include <string.h>

enum { FILE_WIDE = -1, MOST_CANDIDATES = 1000 };

typedef enum { MEANS_VALUE, MEANS_FIELD, MEANS_INDEX, MEANS_FUNCTION } Meaning;

typedef struct {
    const char *name;
    int scope; /* FILE_WIDE, or for an argument the place of its `let`'s name */
    Meaning meaning;
} Entry;

typedef struct {
    Arena *arena;
    Token *tokens;
    int *scopes; /* of each token */
    LIST(Entry) entries;
} Names;

#define NAME_AND_COUNT(tag, name, count, ...) {name, count},
#define FORM_AND_COUNT(tag, name, count) {name, count},
#define ALIAS_AND_COUNT(name, tag) {name, 1},
static const struct {
    const char *name;
    int arguments;
} BUILT_INS[] = {FUNCTIONS(NAME_AND_COUNT) FUNCTION_ALIASES(ALIAS_AND_COUNT) FORMS(FORM_AND_COUNT)};

int names_built_in_arguments(const char *name) {
    for (int i = 0; i < COUNT_OF(BUILT_INS); i++)
        if (name[0] == BUILT_INS[i].name[0] && strcmp(name, BUILT_INS[i].name) == 0)
            return BUILT_INS[i].arguments;
    return 0;
}

const char *names_nearest_function(Arena *arena, const Tokens *tokens, const char *word) {
    LIST(const char *) known = {0};
    for (int i = 0; i < COUNT_OF(BUILT_INS); i++) PUSH(arena, known, BUILT_INS[i].name);
    EACH (i, *tokens) {
        const Token *token = &tokens->items[i];
        if (token->declares && token[1].kind == '(' && known.count < MOST_CANDIDATES)
            PUSH(arena, known, token->text);
    }
    return diag_nearest(word, known.items, known.count);
}

static int by_name(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    return a->scope != b->scope ? (a->scope > b->scope) - (a->scope < b->scope)
                                : strcmp(a->name, b->name);
}

static int by_name_and_meaning(const void *first, const void *second) {
    int order = by_name(first, second);
    return order ? order
                 : (int)((const Entry *)first)->meaning - (int)((const Entry *)second)->meaning;
}

static void declare(Names *names, Token *token, int scope, Meaning meaning) {
    if (token->kind != TOKEN_NAME) return;
    token->declares = true;
    PUSH(names->arena, names->entries, (Entry){token->text, scope, meaning});
}

/* One entry of a `param`, `let` or `field` line. Returns the comma or separator after it. */
static int gather_entry(Names *names, int first, int keyword) {
    Token *tokens = names->tokens;
    if (token_separates(&tokens[first])) return first;
    bool has_arguments = keyword == TOKEN_LET && tokens[first + 1].kind == '(';
    Meaning meaning = keyword == TOKEN_FIELD ? MEANS_FIELD : MEANS_VALUE;
    declare(names, &tokens[first], FILE_WIDE, has_arguments ? MEANS_FUNCTION : meaning);
    int end = first;
    for (; !token_separates(&tokens[end]) && tokens[end].kind != ','; end++)
        if (tokens[end].partner > end) end = tokens[end].partner;
    if (!has_arguments) return end;
    for (int i = first + 2; i < tokens[first + 1].partner; i++)
        declare(names, &tokens[i], first, MEANS_VALUE);
    for (int i = first; i < end; i++) names->scopes[i] = first;
    return end;
}

static void gather_axis(Names *names, Token *name) {
    if (name->kind != TOKEN_NAME) return;
    declare(names, name, FILE_WIDE, MEANS_VALUE);
    if (token_is_opener(name + 1)) declare(names, name + 2, FILE_WIDE, MEANS_INDEX);
}

static void gather(Names *names, int count) {
    for (int i = 0; i < count; i++) {
        int kind = names->tokens[i].kind;
        if (kind == TOKEN_GRID || kind == TOKEN_TIME) gather_axis(names, &names->tokens[i + 1]);
        if (kind != TOKEN_PARAM && kind != TOKEN_LET && kind != TOKEN_FIELD) continue;
        do i = gather_entry(names, i + 1, kind);
        while (names->tokens[i].kind == ',');
    }
}

/* Of a name declared twice, a value is kept: the model, which refuses it, must get to see it. */
static void sort_entries(Names *names) {
    if (!names->entries.count) return;
    Entry *entries = names->entries.items;
    qsort(entries, (size_t)names->entries.count, sizeof *entries, by_name_and_meaning);
    int kept = 1;
    for (int i = 1; i < names->entries.count; i++) {
        if (by_name(&entries[kept - 1], &entries[i])) entries[kept++] = entries[i];
    }
    names->entries.count = kept;
}

static const Entry *find(const Names *names, const char *name, int scope) {
    if (!names->entries.count) return NULL;
    Entry key = {.name = name, .scope = scope};
    const Entry *entry =
        bsearch(&key, names->entries.items, (size_t)names->entries.count, sizeof key, by_name);
    return entry || scope == FILE_WIDE ? entry : find(names, name, FILE_WIDE);
}

void tokens_name(Diagnostics *diag, Tokens *tokens) {
    Names names = {.arena = diag->arena,
                   .tokens = tokens->items,
                   .scopes = NEW_ARRAY(diag->arena, int, tokens->count)};
    EACH (i, *tokens) names.scopes[i] = FILE_WIDE;
    gather(&names, tokens->count);
    sort_entries(&names);
    EACH (i, *tokens) {
        Token *token = &tokens->items[i];
        if (token->kind != TOKEN_NAME && token->kind != TOKEN_PARTIAL) continue;
        const Entry *entry = find(&names, token->text, names.scopes[i]);
        token->declared = entry;
        token->is_function = entry && entry->meaning == MEANS_FUNCTION;
        token->is_field = entry && entry->meaning == MEANS_FIELD;
        token->is_index = entry ? entry->meaning == MEANS_INDEX : strcmp(token->text, "n") == 0;
        if (token->kind == TOKEN_PARTIAL || token->declares || (i && token[-1].kind == TOKEN_BY))
            continue;
        if (entry ? entry->meaning == MEANS_FUNCTION : names_built_in_arguments(token->text))
            token->kind = TOKEN_FUNCTION;
    }
}
