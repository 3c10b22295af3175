/* The table that makes equal nodes one, and what each node knows of itself: traits and fingerprint.
 */
#include "algebra/expr.h"

#include <flint/fmpz.h>
#include <flint/ulong_extras.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 1000000, MOST_DEPTH = 20000, MOST_MEGABYTES = 600, MOST_HALF_STEPS = 2000 };
enum { FRUGAL_NODES = 250000, FRUGAL_MEGABYTES = 128 };

static const uint64_t prime = (UINT64_C(1) << 61) - 1;

struct Graph {
    Diagnostics *diag;
    Span place;
    int dims;
    Expr **buckets;
    int bucket_count, node_count;
    bool is_frugal;
    uint64_t walks;
};

Graph *graph_new(Diagnostics *diag, int dims) {
    Graph *graph = NEW(diag->arena, Graph);
    *graph = (Graph){.diag = diag, .dims = dims, .bucket_count = 1024};
    graph->buckets = NEW_ARRAY(diag->arena, Expr *, graph->bucket_count);
    return graph;
}

void graph_free(Graph *graph) {
    for (int i = 0; i < graph->bucket_count; i++)
        for (Expr *e = graph->buckets[i]; e; e = e->next_in_bucket)
            if (e->kind == EXPR_NUMBER) fmpq_clear(e->number);
    graph->bucket_count = 0;
}

void algebra_end_thread(void) { flint_cleanup(); }

Arena *graph_arena(const Graph *graph) { return graph->diag->arena; }
Diagnostics *graph_diagnostics(const Graph *graph) { return graph->diag; }
void graph_set_place(Graph *graph, Span span) { graph->place = span; }
Span graph_place(const Graph *graph) { return graph->place; }

void graph_set_frugal(Graph *graph, bool is_frugal) { graph->is_frugal = is_frugal; }
uint64_t graph_new_walk(Graph *graph) { return ++graph->walks; }

void graph_check_size(Graph *graph) {
    const int nodes = graph->is_frugal ? FRUGAL_NODES : MOST_NODES,
              megabytes = graph->is_frugal ? FRUGAL_MEGABYTES : MOST_MEGABYTES;
    if (graph->node_count < nodes && arena_size(graph_arena(graph)) >> 20 < (size_t)megabytes)
        return;
    diag_error(graph->diag, graph->place, "this is too large once it is written out");
    diag_note(graph->diag, "the limits are %d distinct subexpressions and %d MiB", nodes,
              megabytes);
    diag_bail(graph->diag);
}

static uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0xd6e8feb86659fd93U + 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
    return hash ^ hash >> 32;
}

static uint64_t plus(uint64_t a, uint64_t b) { return (a + b) % prime; }
static uint64_t minus(uint64_t a, uint64_t b) { return (a + prime - b) % prime; }
static uint64_t times(uint64_t a, uint64_t b) { return n_mulmod2(a, b, prime); }

static uint64_t number_print(const fmpq_t number) {
    uint64_t num = fmpz_fdiv_ui(fmpq_numref(number), prime),
             den = fmpz_fdiv_ui(fmpq_denref(number), prime);
    return den > 1 ? times(num, n_invmod(den, prime)) : num;
}

/* Of all but the arguments and the number. */
static uint64_t own_hash(const Expr *e) {
    uint64_t hash = mix(mix(1, e->kind), (uint64_t)e->which);
    if (e->name)
        for (const char *c = e->name; *c; c++) hash = mix(hash, (uint64_t)*c);
    if (e->arity) return hash;
    for (int a = 0; a < MAX_AXES; a++) hash = mix(hash, (uint64_t)e->offset.half[a]);
    if (e->kind != EXPR_READ) return hash;
    for (int a = 0; a <= MAX_AXES; a++) hash = mix(hash, (uint64_t)e->derivative[a]);
    hash = mix(mix(hash, e->tag.kind), (uint64_t)e->tag.number);
    return mix(mix(hash, (uint64_t)e->tag.time.num), (uint64_t)e->tag.time.den);
}

static uint64_t fingerprint_of(const Expr *e) {
    uint64_t of[3] = {0};
    for (int i = 0; i < e->arity; i++) of[i] = e->args[i]->fingerprint;
    Ratio exponent;
    switch (e->kind) {
    case EXPR_NUMBER: return number_print(e->number);
    case EXPR_NAMED: return of[0];
    case EXPR_ADD: return plus(of[0], of[1]);
    case EXPR_SUBTRACT: return minus(of[0], of[1]);
    case EXPR_NEGATE: return minus(0, of[0]);
    case EXPR_MULTIPLY: return times(of[0], of[1]);
    /* A blend of its branches, so that it is linear in them. */
    case EXPR_IF: return plus(of[2], times(of[0], minus(of[1], of[2])));
    case EXPR_DIVIDE:
        if (of[1]) return times(of[0], n_invmod(of[1], prime));
        break;
    case EXPR_POWER:
        if (expr_as_ratio(e->args[1], &exponent) && exponent.den == 1 &&
            (of[0] || exponent.num > 0))
            return n_powmod2(of[0], exponent.num, prime);
        break;
    default: break;
    }
    return mix(mix(mix(own_hash(e), of[0]), of[1]), of[2]) % prime;
}

static unsigned leaf_traits(const Expr *e) {
    unsigned everywhere = (1U << e->graph->dims) - 1;
    bool is_derivative =
        e->derivative[0] || e->derivative[1] || e->derivative[2] || e->derivative[3];
    switch (e->kind) {
    case EXPR_PARAM:
    case EXPR_CELLS:
    case EXPR_SYMBOL: return HOLDS_PARAM;
    case EXPR_STEP: return HOLDS_PARAM | (e->which == TIME_AXIS ? HOLDS_DT : 0);
    case EXPR_COORDINATE:
    case EXPR_INDEX: return 1U << e->which;
    case EXPR_READ: return everywhere | HOLDS_READ | (is_derivative ? HOLDS_DERIVATIVE : 0);
    case EXPR_LOAD: return everywhere | HOLDS_LOAD;
    case EXPR_HOLE: return HOLDS_HOLE;
    case EXPR_STORED: return e->traits;
    default: return 0;
    }
}

static unsigned traits_of(const Expr *e) {
    if (!e->arity) return leaf_traits(e);
    unsigned traits = 0;
    for (int i = 0; i < e->arity; i++) traits |= e->args[i]->traits;
    if (e->kind == EXPR_NAMED) return traits | HOLDS_NAME;
    if (e->kind == EXPR_APPLY)
        return (e->args[0]->traits & ~(unsigned)HOLDS_HOLE) | e->args[1]->traits | HOLDS_APPLY;
    if (e->kind == EXPR_REDUCE) return (traits & ~(unsigned)VARIES_IN_SPACE) | HOLDS_REDUCE;
    return traits;
}

static uint64_t shape_hash(const Expr *e) {
    uint64_t hash = own_hash(e);
    if (e->kind == EXPR_NUMBER)
        return mix(mix(hash, fmpz_fdiv_ui(fmpq_numref(e->number), prime)),
                   fmpz_fdiv_ui(fmpq_denref(e->number), prime));
    for (int i = 0; i < e->arity; i++) hash = mix(hash, (uint64_t)e->args[i]->id);
    return hash;
}

static bool same_shape(const Expr *a, const Expr *b) {
    if (a->kind != b->kind || a->which != b->which) return false;
    if (a->kind == EXPR_NUMBER) return fmpq_equal(a->number, b->number);
    if (a->name && b->name && strcmp(a->name, b->name) != 0) return false;
    for (int i = 0; i < a->arity; i++)
        if (a->args[i] != b->args[i]) return false;
    return offset_equal(a->offset, b->offset) && tag_equal(a->tag, b->tag) &&
           memcmp(a->derivative, b->derivative, sizeof a->derivative) == 0;
}

static Expr **bucket_of(const Graph *graph, const Expr *e) {
    return &graph->buckets[shape_hash(e) % (uint64_t)graph->bucket_count];
}

static void insert(Graph *graph, Expr *e) {
    Expr **bucket = bucket_of(graph, e);
    e->next_in_bucket = *bucket;
    *bucket = e;
}

static void grow(Graph *graph) {
    Expr **old = graph->buckets;
    int old_count = graph->bucket_count;
    graph->bucket_count *= 4;
    graph->buckets = NEW_ARRAY(graph_arena(graph), Expr *, graph->bucket_count);
    for (int i = 0; i < old_count; i++)
        for (Expr *e = old[i], *next; e; e = next) {
            next = e->next_in_bucket;
            insert(graph, e);
        }
}

static void check_limits(const Expr *e) {
    Graph *graph = e->graph;
    graph_check_size(graph);
    if (e->depth > MOST_DEPTH)
        diag_fail(graph->diag, graph->place,
                  "this is more than %d operations deep once it is written out", MOST_DEPTH);
    for (int a = 0; a < MAX_AXES; a++)
        if (abs(e->offset.half[a]) > MOST_HALF_STEPS)
            diag_fail(graph->diag, graph->place,
                      "this stencil reaches too far: the limit is %d points each way",
                      MOST_HALF_STEPS / 2);
}

Expr *expr_like(Expr pattern) {
    Graph *graph = pattern.graph;
    if (!pattern.tag.time.num) pattern.tag.time.den = 1;
    for (Expr *e = *bucket_of(graph, &pattern); e; e = e->next_in_bucket)
        if (same_shape(e, &pattern)) return e;

    pattern.depth = 0;
    for (int i = 0; i < pattern.arity; i++)
        if (pattern.args[i]->depth >= pattern.depth) pattern.depth = pattern.args[i]->depth + 1;
    check_limits(&pattern);

    Expr *e = NEW(graph_arena(graph), Expr);
    *e = pattern;
    if (e->kind == EXPR_NUMBER) {
        fmpq_init(e->number);
        fmpq_set(e->number, pattern.number);
    }
    e->id = graph->node_count++;
    e->traits = traits_of(e);
    e->fingerprint = fingerprint_of(e);
    if (graph->node_count > graph->bucket_count) grow(graph);
    insert(graph, e);
    return e;
}

bool expr_same(const Expr *a, const Expr *b) { return a->fingerprint == b->fingerprint; }

bool expr_is_zero(const Expr *e) {
    return e->kind == EXPR_NUMBER ? fmpq_is_zero(e->number) : !e->fingerprint;
}

bool expr_is_constant_ratio(const Expr *e, Ratio *out) {
    uint64_t multiple = 0;
    for (int den = 1; den < 100; den++) {
        multiple = plus(multiple, e->fingerprint);
        if (multiple >= 100 && prime - multiple >= 100) continue;
        *out = ratio_of(multiple < 100 ? (long)multiple : -(long)(prime - multiple), den);
        return true;
    }
    return false;
}
