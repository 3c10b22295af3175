/* Trees as text, for the tests of the parser and the formatter. */
#ifndef TESTS_SYNTAX_TEXT_H
#define TESTS_SYNTAX_TEXT_H

#include "syntax/parse.h"

#include <stdlib.h>
#include <string.h>

static inline Diagnostics *diagnostics_for(Arena *arena, const char *text) {
    const char *problem = NULL;
    Diagnostics *diag = NEW(arena, Diagnostics);
    diag->arena = arena;
    diag->source = source_decode(arena, "t.fds", text, strlen(text), &problem);
    if (!diag->source) abort();
    return diag;
}

typedef void NodeWriter(Text *out, const Node *node);

/* `2a − b` is (sum (product 2 ~a) -b): a tight joint is `~`, and a spaced one `_`. */
static inline void write_exactly(Text *out, const Node *node) {
    static const char *const kinds[] = {[NODE_GROUP] = "group", [NODE_LIST] = "list",
                                        [NODE_RANGE] = "range", [NODE_INDEXED] = "indexed",
                                        [NODE_SUM] = "sum",     [NODE_PRODUCT] = "product",
                                        [NODE_POWER] = "power", [NODE_NOT] = "not",
                                        [NODE_AND] = "and",     [NODE_OR] = "or"};
    static const char *const joints[] = {"", "+", "-", "*", "/", "_", "~"};
    text_put(out, joints[node->joint]);
    if (node->kind == NODE_STAR) {
        text_printf(out, "*%d", node->stars);
    } else if (!node->children.count) {
        text_printf(out, node->kind == NODE_STRING ? "\"%s\"" : "%s", node->text);
    } else {
        text_printf(out, "(%s", node->text ? node->text : kinds[node->kind]);
        EACH (i, node->children) {
            text_put(out, " ");
            write_exactly(out, node->children.items[i]);
        }
        text_put(out, ")");
    }
}

static inline void write_part(Text *out, NodeWriter *write, const char *label, const Node *node) {
    if (!node) return;
    text_put(out, label);
    write(out, node);
}

static inline void write_declaration(Text *out, NodeWriter *write, const char *keyword,
                                     const Declaration *it) {
    text_printf(out, "%s %s", keyword, it->name->text);
    EACH (i, it->arguments) write_part(out, write, " of ", it->arguments.items[i]);
    write_part(out, write, " = ", it->value);
    text_put(out, ";");
}

static inline void write_axis(Text *out, NodeWriter *write, const char *keyword,
                              const AxisLine *it) {
    text_printf(out, "%s %s", keyword, it->name->text);
    write_part(out, write, " index ", it->index);
    write_part(out, write, " from ", it->from);
    write_part(out, write, " to ", it->to);
    write_part(out, write, " count ", it->count);
    write_part(out, write, " step ", it->step);
    write_part(out, write, " centred at ", it->centred_at);
    write_part(out, write, " until ", it->until);
    text_printf(out, "%s%s;", it->periodic ? " periodic" : "", it->centred ? " centred" : "");
}

static inline void write_equations(Text *out, NodeWriter *write, const char *keyword,
                                   EquationLines lines) {
    EACH (i, lines) {
        const EquationLine *it = &lines.items[i];
        write_part(out, write, keyword, it->left);
        write_part(out, write, " = ", it->right);
        write_part(out, write, " where ", it->where);
        write_part(out, write, " by ", it->by);
        write_part(out, write, " of ", it->by_argument);
        write_part(out, write, " tol ", it->tol);
        text_put(out, it->otherwise ? " otherwise;" : ";");
    }
}

static inline const char *tree_text(Arena *arena, const Tree *tree, NodeWriter *write) {
    static const char *const blocks[] = {"step", "start", "solve"};
    Text text = {.arena = arena}, *out = &text;
    EACH (i, tree->params) write_declaration(out, write, "param", &tree->params.items[i]);
    EACH (i, tree->lets) write_declaration(out, write, "let", &tree->lets.items[i]);
    EACH (i, tree->fields) write_declaration(out, write, "field", &tree->fields.items[i]);
    EACH (i, tree->grids) write_axis(out, write, "grid", &tree->grids.items[i]);
    EACH (i, tree->times) write_axis(out, write, "time", &tree->times.items[i]);
    write_equations(out, write, "initial ", tree->initials);
    write_equations(out, write, "exact ", tree->exacts);
    write_equations(out, write, "pde ", tree->pdes);
    EACH (i, tree->ats) {
        const AtLine *at = &tree->ats.items[i];
        text_put(out, "at");
        EACH (j, at->sides) {
            text_printf(out, " %s",
                        at->sides.items[j].axis ? at->sides.items[j].axis->text : "all");
            write_part(out, write, "=", at->sides.items[j].end);
        }
        write_equations(out, write, ": ", at->conditions);
    }
    EACH (i, tree->blocks) {
        const BlockLines *block = &tree->blocks.items[i];
        text_put(out, blocks[block->kind]);
        write_part(out, write, " by ", block->by);
        write_part(out, write, " steps ", block->steps);
        write_equations(out, write, ": ", block->equations);
    }
    return text_string(out);
}

static inline void write_name_in_ascii(Text *out, const char *name) {
    static const char *const prefixes[][2] = {{"π", "pi"},  {"Δ", "d"},   {"δ0", "d0"},
                                              {"δ₊", "dp"}, {"δ₋", "dm"}, {"δ", "dc"},
                                              {"D₊", "Dp"}, {"D₋", "Dm"}};
    for (int i = 0; i < COUNT_OF(prefixes); i++) {
        if (strncmp(name, prefixes[i][0], strlen(prefixes[i][0])) != 0) continue;
        text_put(out, prefixes[i][1]);
        name += strlen(prefixes[i][0]);
        break;
    }
    if (strncmp(name, "d2", 2) == 0)
        text_printf(out, "{dc%s^2}", name + 2);
    else
        text_put(out, name);
}

static inline void write_meaning(Text *out, const Node *node);

/* Left to right, as ((a/b)*c). */
static inline void write_factors(Text *out, Nodes factors) {
    for (int i = 1; i < factors.count; i++) text_put(out, "{");
    EACH (i, factors) {
        if (i) text_put(out, factors.items[i]->joint == JOINT_DIVIDE ? "/" : "*");
        write_meaning(out, factors.items[i]);
        if (i) text_put(out, "}");
    }
}

/* The same for every spelling of one expression: fully bracketed, and in ASCII. */
static inline void write_meaning(Text *out, const Node *node) {
    if (node->kind == NODE_NAME) {
        write_name_in_ascii(out, node->text);
    } else if (node->kind == NODE_NUMBER || node->kind == NODE_STRING) {
        text_printf(out, strchr(node->text, '/') ? "{%s}" : "%s", node->text);
    } else if (node->kind == NODE_GROUP) {
        write_meaning(out, node->children.items[0]);
    } else if (node->kind == NODE_PRODUCT) {
        write_factors(out, node->children);
    } else if (node->kind == NODE_POWER) {
        text_put(out, "{");
        write_meaning(out, node->children.items[0]);
        text_put(out, "^");
        write_meaning(out, node->children.items[1]);
        text_put(out, "}");
    } else {
        text_printf(out, "(%d %d %s", node->kind, node->stars, node->text ? node->text : "");
        EACH (i, node->children) {
            text_put(out, node->children.items[i]->joint == JOINT_MINUS ? " -" : " ");
            write_meaning(out, node->children.items[i]);
        }
        text_put(out, ")");
    }
}

#endif
