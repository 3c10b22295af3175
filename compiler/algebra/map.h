/* Sets of nodes, and tables from nodes to nodes. All zeros is the empty one. */
#ifndef ALGEBRA_MAP_H
#define ALGEBRA_MAP_H

#include "algebra/expr.h"

typedef struct {
    Exprs members; /* in the order of adding */
    int *slots;
    int slot_count;
} ExprSet;

/* Its place among the members, or -1. */
int set_find(const ExprSet *set, const Expr *e);
/* Its place among the members, new or not. */
int set_add(ExprSet *set, Expr *e);

typedef struct {
    ExprSet keys;
    Exprs values;
} ExprMap;

Expr *map_get(const ExprMap *map, const Expr *key);
void map_put(ExprMap *map, Expr *key, Expr *value);

#endif
