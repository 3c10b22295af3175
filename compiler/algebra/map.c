#include "algebra/map.h"

/* A slot holds a member's place plus one. */
static int *slot_of(const ExprSet *set, const Expr *e) {
    unsigned mask = (unsigned)set->slot_count - 1;
    unsigned at = (unsigned)((uint64_t)e->id * 0x9e3779b97f4a7c15U >> 36) & mask;
    while (set->slots[at] && set->members.items[set->slots[at] - 1] != e) at = (at + 1) & mask;
    return &set->slots[at];
}

int set_find(const ExprSet *set, const Expr *e) { return set->slots ? *slot_of(set, e) - 1 : -1; }

int set_add(ExprSet *set, Expr *e) {
    Arena *arena = graph_arena(e->graph);
    if (2 * set->members.count >= set->slot_count) {
        graph_check_size(e->graph);
        set->slot_count = set->slot_count ? 4 * set->slot_count : 16;
        set->slots = NEW_ARRAY(arena, int, set->slot_count);
        EACH (i, set->members) *slot_of(set, set->members.items[i]) = i + 1;
    }
    int *slot = slot_of(set, e);
    if (!*slot) {
        PUSH(arena, set->members, e);
        *slot = set->members.count;
    }
    return *slot - 1;
}

Expr *map_get(const ExprMap *map, const Expr *key) {
    int at = set_find(&map->keys, key);
    return at < 0 ? NULL : map->values.items[at];
}

void map_put(ExprMap *map, Expr *key, Expr *value) {
    int at = set_add(&map->keys, key);
    if (at < map->values.count)
        map->values.items[at] = value;
    else
        PUSH(graph_arena(key->graph), map->values, value);
}
