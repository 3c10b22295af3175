/* Passes over the graph. Each visits a node once, however many paths lead to it. */
#ifndef ALGEBRA_REWRITE_H
#define ALGEBRA_REWRITE_H

#include "algebra/map.h"

/* A pass makes this the first member of its own state. */
typedef struct Rewriter Rewriter;
struct Rewriter {
    /* The node's replacement, or NULL to rewrite its arguments and rebuild it. */
    Expr *(*visit)(Rewriter *self, Expr *e);
    ExprMap done;
};

Expr *rewrite(Rewriter *rewriter, Expr *e);
Expr *rewrite_arguments(Rewriter *rewriter, Expr *e);

/* Puts each value of the map in place of its key. */
Expr *expr_substitute(Expr *e, const ExprMap *replacements);
Expr *expr_replace(Expr *e, Expr *from, Expr *to);

/* Holes stay where they are, and so does the inside of a reduction. */
Expr *expr_shift(Expr *e, Offset by);

/* For each axis, the offset of the first leaf that varies along it. */
Offset expr_first_offset(const Expr *e);

/* Gives the level to each field that has none; a time also shifts t, n and the fields that have
 * one. */
Expr *expr_at_level(Expr *e, Tag tag);

/* The operator that `outer` acting after `inner` is; or, if `inner` is a value, `outer` applied to
 * it. */
Expr *expr_compose(Expr *outer, Expr *inner);

/* Carries out every applied operator. */
Expr *expr_expand(Expr *e);

/* Puts each `let`'s value in place of its name. */
Expr *expr_unname(Expr *e);

/* Every node once, arguments before their users and left before right. A reduction's inside is left
 * out unless asked for. */
Exprs expr_nodes(Expr *e, bool into_reductions);

/* The nodes of one kind, in the same order, outside reductions. */
Exprs expr_collect(Expr *e, ExprKind kind);

#endif
