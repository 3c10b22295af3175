#include "model/let_use.h"

#include "algebra/calculus.h"

#include <limits.h>
#include <string.h>

enum { MOST_TRIES = 4 };

Expr *let_named(const Model *model, const char *name) {
    EACH (i, model->lets) {
        Expr *let = model->lets.items[i];
        if (let->kind == EXPR_NAMED && !strcmp(let->name, name)) return let;
    }
    return NULL;
}

static int lowest_offset(Exprs nodes, int axis) {
    int lowest = INT_MAX;
    EACH (i, nodes) {
        const Expr *leaf = nodes.items[i];
        if (!leaf->arity && leaf->traits & 1U << axis && leaf->offset.half[axis] < lowest)
            lowest = leaf->offset.half[axis];
    }
    return lowest == INT_MAX ? 0 : lowest;
}

/* The time index that a read, or a node t + cΔt, points to. */
static bool hints_at(Expr *e, Tag *tag) {
    Ratio shift;
    if (e->kind == EXPR_READ) {
        *tag = e->tag;
        return true;
    }
    if ((e->kind != EXPR_ADD && e->kind != EXPR_SUBTRACT) || e->depth > 8 ||
        e->traits != (HOLDS_TIME | HOLDS_DT | HOLDS_PARAM) ||
        !expr_as_ratio(expr_partial(e, expr_leaf(e->graph, EXPR_STEP, TIME_AXIS)), &shift))
        return false;
    *tag = tag_at(shift);
    return true;
}

bool let_use_of(const Model *model, Expr *named, LetUse *out) {
    Expr *let = let_named(model, named->name);
    if (!let || let->traits & HOLDS_HOLE) return false;
    *out = (LetUse){.let = let, .tag.time = {0, 1}};
    Expr *value = expr_expand(let);
    Exprs before = expr_nodes(value, false), after = expr_nodes(named, false);
    for (int axis = 0; axis < model->dims; axis++)
        out->offset.half[axis] = lowest_offset(after, axis) - lowest_offset(before, axis);
    value = expr_shift(value, out->offset);
    if (expr_same(value, named)) return true;
    for (int i = 0, tries = 0; i < after.count && tries < MOST_TRIES; i++) {
        if (!hints_at(after.items[i], &out->tag)) continue;
        if (expr_same(expr_at_level(value, out->tag), named)) return true;
        tries++;
    }
    return false;
}
