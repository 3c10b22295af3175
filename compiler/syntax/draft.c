#include "syntax/draft.h"

#include "syntax/names.h"

#include <stdlib.h>
#include <string.h>

/* What goes before the name of an axis. */
static const struct {
    const char *unicode, *scanned, *ascii; /* `scanned` is `unicode` as a token has it */
    bool is_squared;
} PREFIXES[] = {
    {"Δ", "Δ", "d", false},    {"δ", "δ", "dc", false},   {"δ", "δ", "d2", true},
    {"δ₀", "δ0", "d0", false}, {"δ₊", "δ₊", "dp", false}, {"δ₋", "δ₋", "dm", false},
    {"D₀", "D0", "D0", false}, {"D₊", "D₊", "Dp", false}, {"D₋", "D₋", "Dm", false},
};

/* The first token that ends after the offset. */
static int token_at(const Draft *draft, int offset) {
    int low = 0, high = draft->tokens.count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (draft->tokens.items[middle].span.end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

int draft_first(const Draft *draft, const Node *node) { return token_at(draft, node->span.start); }

int draft_last(const Draft *draft, const Node *node) { return token_at(draft, node->span.end - 1); }

void draft_set(Draft *draft, int token, int kind, const char *text) {
    Piece *piece = &draft->pieces[token];
    piece->text = text;
    if (!piece->after) piece->kind = kind;
    piece->is_changed = true;
}

void draft_drop(Draft *draft, int first, int last) {
    for (int token = first; token <= last; token++) {
        draft->pieces[token].text = "";
        draft->pieces[token].loses_gap = true;
    }
}

/* Outer nodes come first, so each new pair goes inside those that are there. */
void draft_wrap(Draft *draft, int first, int last, const char *before, const char *after) {
    Piece *opening = &draft->pieces[first], *closing = &draft->pieces[last];
    opening->before =
        arena_printf(draft->arena, "%s%s", opening->before ? opening->before : "", before);
    closing->after =
        arena_printf(draft->arena, "%s%s", after, closing->after ? closing->after : "");
    closing->kind = ')';
    opening->is_changed = true;
}

bool draft_is_one_line(const Draft *draft, int first, int last) {
    for (int token = first + 1; token <= last; token++)
        if (draft->tokens.items[token].starts_line) return false;
    return true;
}

static bool holds(NameSet set, const char *name) {
    return set.count &&
           bsearch(&name, set.items, (size_t)set.count, sizeof *set.items, draft_order_of_names);
}

int draft_order_of_names(const void *first, const void *second) {
    return strcmp(*(const char *const *)first, *(const char *const *)second);
}

bool draft_declares(const Draft *draft, const char *name) { return holds(draft->declared, name); }

/* The axis that follows the prefix in this name, or NULL. Only the step applies to time. */
static const char *axis_after(const Draft *draft, const char *name, const char *prefix, int row) {
    size_t length = strlen(prefix);
    if (strncmp(name, prefix, length) != 0) return NULL;
    return holds(row == 0 ? draft->axes : draft->grids, name + length) ? name + length : NULL;
}

/* Beside an axis `x`, one called `cx` makes `dcx` mean two things. */
static bool is_free(const Draft *draft, const char *ascii, const char *scanned) {
    int meanings = 0;
    for (int row = 0; row < COUNT_OF(PREFIXES); row++)
        meanings += axis_after(draft, ascii, PREFIXES[row].ascii, row) != NULL;
    return meanings == 1 && !draft_declares(draft, ascii) && !draft_declares(draft, scanned) &&
           !names_built_in_arguments(ascii);
}

static const char *respell(const Draft *draft, int row, const char *axis, bool in_unicode) {
    /* These letters would start a word of their own. */
    if (!strncmp(axis, "Δ", 2) || !strncmp(axis, "δ", 2) || !strncmp(axis, "π", 2)) return NULL;
    const char *ascii = arena_printf(draft->arena, "%s%s", PREFIXES[row].ascii, axis);
    if (!is_free(draft, ascii, arena_printf(draft->arena, "%s%s", PREFIXES[row].scanned, axis)))
        return NULL;
    return in_unicode ? arena_printf(draft->arena, "%s%s", PREFIXES[row].unicode, axis) : ascii;
}

static bool is_pi_free(const Draft *draft) {
    return !draft_declares(draft, "pi") && !draft_declares(draft, "π");
}

const char *draft_name_in_unicode(const Draft *draft, const char *name, bool *is_squared) {
    *is_squared = false;
    if (strcmp(name, "pi") == 0) return is_pi_free(draft) ? "π" : NULL;
    for (int row = 0; row < COUNT_OF(PREFIXES); row++) {
        const char *axis = axis_after(draft, name, PREFIXES[row].ascii, row);
        if (!axis) continue;
        *is_squared = PREFIXES[row].is_squared;
        return respell(draft, row, axis, true);
    }
    return NULL;
}

const char *draft_name_in_ascii(const Draft *draft, const char *name, bool is_squared) {
    if (strcmp(name, "π") == 0) return !is_squared && is_pi_free(draft) ? "pi" : NULL;
    for (int row = 0; row < COUNT_OF(PREFIXES); row++) {
        const char *axis = axis_after(draft, name, PREFIXES[row].scanned, row);
        if (axis && PREFIXES[row].is_squared == is_squared) return respell(draft, row, axis, false);
    }
    return NULL;
}
