#include "algebra/rewrite.h"

Expr *rewrite_arguments(Rewriter *rewriter, Expr *e) {
    Expr *args[3] = {NULL};
    for (int i = 0; i < e->arity; i++) args[i] = rewrite(rewriter, e->args[i]);
    return expr_rebuild(e, args);
}

Expr *rewrite(Rewriter *rewriter, Expr *e) {
    Expr *result = map_get(&rewriter->done, e);
    if (result) return result;
    result = rewriter->visit(rewriter, e);
    if (!result) result = rewrite_arguments(rewriter, e);
    map_put(&rewriter->done, e, result);
    return result;
}

typedef struct {
    Rewriter base;
    const ExprMap *replacements;
} Substitution;

static Expr *substitute(Rewriter *self, Expr *e) {
    return map_get(((Substitution *)self)->replacements, e);
}

Expr *expr_substitute(Expr *e, const ExprMap *replacements) {
    Substitution pass = {{.visit = substitute}, replacements};
    return rewrite(&pass.base, e);
}

Expr *expr_replace(Expr *e, Expr *from, Expr *to) {
    ExprMap replacements = {0};
    map_put(&replacements, from, to);
    return expr_substitute(e, &replacements);
}

typedef struct {
    Rewriter base;
    Offset by;
    unsigned moved; /* the traits of what the shift changes */
} Shift;

static Expr *shift(Rewriter *self, Expr *e) {
    Shift *pass = (Shift *)self;
    if (!(e->traits & pass->moved)) return e;
    if (e->kind == EXPR_APPLY && pass->moved & HOLDS_HOLE) {
        Expr *outer = expr_shift(e->args[0], pass->by);
        return expr_apply(outer, rewrite(self, e->args[1]));
    }
    if (e->arity) return NULL;
    Expr moved = *e;
    for (int a = 0; a < MAX_AXES; a++)
        if (e->kind == EXPR_HOLE || e->traits & 1U << a) moved.offset.half[a] += pass->by.half[a];
    return expr_like(moved);
}

static Expr *shift_also(Expr *e, Offset by, unsigned moved) {
    if (offset_is_zero(by)) return e;
    for (int a = 0; a < MAX_AXES; a++) moved |= by.half[a] ? 1U << a : 0;
    Shift pass = {{.visit = shift}, by, moved};
    return e->traits & moved ? rewrite(&pass.base, e) : e;
}

Expr *expr_shift(Expr *e, Offset by) { return shift_also(e, by, 0); }

Offset expr_first_offset(const Expr *e) {
    Offset first = {{0}};
    for (int a = 0; a < MAX_AXES; a++) {
        const Expr *leaf = e;
        while (leaf->arity && leaf->traits & 1U << a) {
            int i = 0;
            while (!(leaf->args[i]->traits & 1U << a)) i++;
            leaf = leaf->args[i];
        }
        first.half[a] = leaf->offset.half[a];
    }
    return first;
}

typedef struct {
    Rewriter base;
    Tag tag;
} Levelling;

static Expr *level(Rewriter *self, Expr *e) {
    Tag tag = ((Levelling *)self)->tag;
    if (!(e->traits & (HOLDS_READ | HOLDS_TIME))) return e;
    if (e->arity) return NULL;
    if (e->kind == EXPR_READ) {
        Expr read = *e;
        if (e->tag.kind == TAG_NONE) read.tag = tag;
        if (e->tag.kind == TAG_TIME && tag.kind == TAG_TIME)
            read.tag.time = ratio_add(e->tag.time, tag.time);
        return expr_like(read);
    }
    if (!tag.time.num) return e;
    Expr *steps = expr_ratio(e->graph, tag.time.num, tag.time.den);
    if (e->kind == EXPR_INDEX) return expr_add(e, steps);
    return expr_add(e, expr_multiply(steps, expr_leaf(e->graph, EXPR_STEP, TIME_AXIS)));
}

Expr *expr_at_level(Expr *e, Tag tag) {
    Levelling pass = {{.visit = level}, tag};
    return rewrite(&pass.base, e);
}

typedef struct {
    Rewriter base;
    Expr *inner;
} Composition;

static Expr *fill_hole(Rewriter *self, Expr *e) {
    if (!(e->traits & HOLDS_HOLE)) return e;
    if (e->kind == EXPR_HOLE)
        return shift_also(((Composition *)self)->inner, e->offset, HOLDS_HOLE);
    if (e->kind == EXPR_APPLY) return expr_apply(e->args[0], rewrite(self, e->args[1]));
    return NULL;
}

Expr *expr_compose(Expr *outer, Expr *inner) {
    if (!(outer->traits & HOLDS_HOLE)) return expr_multiply(outer, inner);
    Composition pass = {{.visit = fill_hole}, inner};
    return rewrite(&pass.base, outer);
}

static Expr *expand(Rewriter *self, Expr *e) {
    if (!(e->traits & HOLDS_APPLY)) return e;
    if (e->kind != EXPR_APPLY) return NULL;
    Expr *outer = rewrite(self, e->args[0]);
    return expr_compose(outer, rewrite(self, e->args[1]));
}

Expr *expr_expand(Expr *e) { return rewrite(&(Rewriter){.visit = expand}, e); }

static Expr *unname(Rewriter *self, Expr *e) {
    if (!(e->traits & HOLDS_NAME)) return e;
    return e->kind == EXPR_NAMED ? rewrite(self, e->args[0]) : NULL;
}

Expr *expr_unname(Expr *e) { return rewrite(&(Rewriter){.visit = unname}, e); }

typedef struct {
    bool into_reductions, takes_all;
    ExprKind kind;   /* of the nodes taken, if not all are */
    unsigned traits; /* a node that lacks these holds none of them */
    uint64_t number;
    Exprs found; /* only counted while it has no items */
} Walk;

static void gather(Walk *walk, Expr *e) {
    if (e->walk == walk->number || (e->traits & walk->traits) != walk->traits) return;
    e->walk = walk->number;
    if (e->kind != EXPR_REDUCE || walk->into_reductions)
        for (int i = 0; i < e->arity; i++) gather(walk, e->args[i]);
    if (!walk->takes_all && e->kind != walk->kind) return;
    if (walk->found.items) walk->found.items[walk->found.count] = e;
    walk->found.count++;
}

/* Counts first, since this is asked very often and an arena takes nothing back. */
static Exprs walk_from(Expr *e, Walk walk) {
    graph_check_size(e->graph);
    walk.number = graph_new_walk(e->graph);
    gather(&walk, e);
    const int count = walk.found.count;
    if (!count) return walk.found;
    walk.found =
        (Exprs){.items = NEW_ARRAY(graph_arena(e->graph), Expr *, count), .capacity = count};
    walk.number = graph_new_walk(e->graph);
    gather(&walk, e);
    return walk.found;
}

Exprs expr_nodes(Expr *e, bool into_reductions) {
    return walk_from(e, (Walk){.into_reductions = into_reductions, .takes_all = true});
}

Exprs expr_collect(Expr *e, ExprKind kind) {
    const unsigned traits = kind == EXPR_READ ? HOLDS_READ : kind == EXPR_REDUCE ? HOLDS_REDUCE : 0;
    return walk_from(e, (Walk){.kind = kind, .traits = traits});
}
