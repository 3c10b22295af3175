/* A value that a loop needs at several offsets, such as a flux, is computed once a point into an
 * array.
 *
 * Nodes that are shifts of one another are found by a hash that ignores where they stand. The
 * outermost such family is taken first, since storing it may leave the ones inside it with a single
 * use. */

#include "model/print.h"
#include "plan/passes.h"

/* Storing a value and reading it back costs as much as many operations, since they run beside the
 * loads. A `let` is taken at the user's word as soon as it holds a division or a root. */
enum { WORTH_STORING = 30, WORTH_STORING_A_LET = 16, MOST_SHARED = 48 };

typedef struct {
    uint64_t shape;
    Offset anchor;
    int cost; /* of the whole tree, up to a bound */
} Profile;

typedef struct {
    int array;
    Box box;
    Expr *value;
} Shared;

typedef struct {
    Plan *plan;
    Action *loop;
    LIST(Shared) shared;
    ExprSet nodes;
    Profile *profiles;
} Sharing;

static uint64_t blend(uint64_t hash, uint64_t word) {
    hash = (hash + word) * 0xbf58476d1ce4e5b9U;
    return hash ^ hash >> 31;
}

static Profile profile_of(const Sharing *work, Expr *e) {
    if (!varies_in_space(e)) return (Profile){.shape = blend(1, (uint64_t)e->id)};
    Profile profile = {.shape = blend(blend(2, e->kind), (uint64_t)e->which),
                       .cost = cost_of_node(e)};
    for (int a = 0; a < MAX_AXES && !e->arity; a++) {
        profile.anchor.half[a] = e->offset.half[a] & ~1;
        profile.shape = blend(profile.shape, (uint64_t)(e->offset.half[a] & 1));
    }
    unsigned anchored = 0;
    const bool is_tabulated = !varies_in_time(work->plan, e);
    for (int i = 0; i < e->arity; i++) {
        const Profile *part = &work->profiles[set_find(&work->nodes, e->args[i])];
        profile.shape = blend(profile.shape, part->shape);
        if (!i || e->args[i] != e->args[0]) profile.cost += part->cost < 1000 ? part->cost : 1000;
        for (int a = 0; a < MAX_AXES; a++) {
            if (!(e->args[i]->traits & 1U << a)) continue;
            if (!(anchored & 1U << a)) profile.anchor.half[a] = part->anchor.half[a];
            anchored |= 1U << a;
            profile.shape =
                blend(profile.shape, (uint64_t)(part->anchor.half[a] - profile.anchor.half[a]));
        }
    }
    if (is_tabulated) profile.cost = 0;
    return profile;
}

static void survey(Sharing *work) {
    Arena *arena = work->plan->arena;
    Assignments all = {0};
    EACH (i, work->loop->assignments) PUSH(arena, all, work->loop->assignments.items[i]);
    EACH (i, work->shared)
        PUSH(arena, all,
             (Assignment){.array = work->shared.items[i].array,
                          .value = work->shared.items[i].value});
    Exprs nodes = assignments_nodes(all);
    work->nodes = (ExprSet){0};
    work->profiles = NEW_ARRAY(arena, Profile, nodes.count);
    EACH (i, nodes) {
        set_add(&work->nodes, nodes.items[i]);
        work->profiles[i] = profile_of(work, nodes.items[i]);
    }
}

/* The deepest node that has enough shifted twins to be worth storing; -1 if there is none. */
static int best_family(const Sharing *work) {
    const Exprs nodes = work->nodes.members;
    const int slot_count = 4 * nodes.count + 1;
    struct {
        uint64_t shape;
        int members;
    } *slots = arena_alloc(work->plan->arena, sizeof *slots * (size_t)slot_count);
    int best = -1;
    EACH (i, nodes) {
        const Expr *e = nodes.items[i];
        if (!e->arity || !varies_in_space(e) || expr_is_condition(e)) continue;
        /* Formulas of the coordinates are for the tables. */
        if (!(e->traits & HOLDS_READ)) continue;
        size_t at = work->profiles[i].shape % (uint64_t)slot_count;
        while (slots[at].members && slots[at].shape != work->profiles[i].shape)
            at = (at + 1) % (size_t)slot_count;
        slots[at].shape = work->profiles[i].shape;
        int repeats = slots[at].members++;
        if (repeats * work->profiles[i].cost >=
                (e->kind == EXPR_NAMED ? WORTH_STORING_A_LET : WORTH_STORING) &&
            (best < 0 || e->depth > nodes.items[best]->depth))
            best = i;
    }
    return best;
}

static void store_family(Sharing *work, const Program *program, int member) {
    Plan *plan = work->plan;
    const Exprs nodes = work->nodes.members;
    const Profile family = work->profiles[member];
    /* The lowest stands for all, so that families that share their insides are stored at the same
     * place. */
    EACH (i, nodes)
        for (int a = 0; a < MAX_AXES && work->profiles[i].shape == family.shape; a++) {
            int lower = work->profiles[member].anchor.half[a] - work->profiles[i].anchor.half[a];
            if (lower > 0) member = i;
            if (lower) break;
        }
    const char *name =
        nodes.items[member]->kind == EXPR_NAMED ? nodes.items[member]->name : "shared";
    Shared shared = {add_temporary(plan, print_expr(plan->model, nodes.items[member]), name),
                     box_empty(), nodes.items[member]};
    ExprMap reads = {0};
    EACH (i, nodes) {
        if (work->profiles[i].shape != family.shape) continue;
        Offset shift =
            offset_add(work->profiles[i].anchor, offset_negate(work->profiles[member].anchor));
        map_put(&reads, nodes.items[i], expr_shift(array_read(plan, shared.array, NULL), shift));
    }
    EACH (i, work->loop->assignments)
        work->loop->assignments.items[i].value =
            expr_substitute(work->loop->assignments.items[i].value, &reads);
    EACH (i, work->shared)
        work->shared.items[i].value = expr_substitute(work->shared.items[i].value, &reads);
    PUSH(plan->arena, work->shared, shared);
    note_tuning(plan, program, "%s is read at several offsets, and computed once a point",
                shared.value->kind == EXPR_NAMED ? arena_printf(plan->arena, "`%s`", name)
                                                 : "a part of an equation");
}

/* Whether a reader has still to be placed, and the points that the placed ones read. */
static bool find_box(const Sharing *work, Shared *shared, Actions placed, const bool *is_placed) {
    EACH (i, work->shared) {
        Exprs reads =
            is_placed[i] ? (Exprs){0} : expr_collect(work->shared.items[i].value, EXPR_STORED);
        EACH (r, reads)
            if (reads.items[r]->which == shared->array) return false;
    }
    EACH (i, placed) {
        Accesses accesses = action_accesses(work->plan, &placed.items[i]);
        EACH (k, accesses) {
            if (accesses.items[k].array != shared->array) continue;
            Box box = placed.items[i].box;
            for (int a = 0; a < MAX_AXES; a++)
                for (int end = 0; end < 2; end++)
                    box.bound[a][end] += accesses.items[k].offsets.bound[a][end];
            shared->box = box_hull(shared->box, box);
        }
    }
    return true;
}

/* From the loop back to what it needs first, a layer at a time, so that loops that can be fused
 * stand together. */
static void append_in_order(const Sharing *work, Actions *out) {
    Arena *arena = work->plan->arena;
    Actions placed = {0};
    bool *is_placed = NEW_ARRAY(arena, bool, work->shared.count),
         *is_ready = NEW_ARRAY(arena, bool, work->shared.count);
    PUSH(arena, placed, *work->loop);
    while (placed.count <= work->shared.count) {
        EACH (i, work->shared)
            is_ready[i] =
                !is_placed[i] && find_box(work, &work->shared.items[i], placed, is_placed);
        EACH (first, work->shared) {
            if (!is_ready[first]) continue;
            EACH (i, work->shared) {
                const Shared *shared = &work->shared.items[i];
                if (!is_ready[i] || is_placed[i] ||
                    !box_equal(shared->box, work->shared.items[first].box))
                    continue;
                Action loop = {.kind = ACTION_LOOP,
                               .box = shared->box,
                               .equation = work->loop->equation,
                               .purpose = LOOP_HELPER};
                PUSH(arena, loop.assignments,
                     (Assignment){.array = shared->array, .value = shared->value});
                PUSH(arena, placed, loop);
                is_placed[i] = true;
            }
        }
    }
    for (int i = placed.count - 1; i >= 0; i--) PUSH(arena, *out, placed.items[i]);
}

void share_shifted_values(Plan *plan, Program *program) {
    Actions actions = {0};
    EACH (i, program->actions) {
        Sharing work = {.plan = plan, .loop = &program->actions.items[i]};
        while (work.loop->kind == ACTION_LOOP && !work.loop->rule &&
               work.shared.count < MOST_SHARED) {
            survey(&work);
            int member = best_family(&work);
            if (member < 0) break;
            store_family(&work, program, member);
        }
        append_in_order(&work, &actions);
    }
    program->actions = actions;
}
